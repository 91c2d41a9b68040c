//! No modules import each other in a circle.
//!
//! A module stands for all that is inside it, so circles are sought among siblings. Using what an
//! enclosing module defines is no import; using what it re-exports from a sibling is one.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};
use syn::{Item, UseTree};

type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    /// The names of its own items.
    items: BTreeSet<String>,
    /// What each imported name stands for.
    imports: BTreeMap<String, Segments>,
    globs: Vec<Segments>,
    /// The paths in its code.
    paths: Vec<Segments>,
}

impl Module {
    fn import(&mut self, mut path: Segments, tree: &UseTree) {
        let (ident, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(path.clone(), tree));
            }
            UseTree::Glob(_) => return self.globs.push(path),
            UseTree::Name(leaf) => (&leaf.ident, &leaf.ident),
            UseTree::Rename(leaf) => (&leaf.ident, &leaf.rename),
        };
        path.extend((ident != "self").then(|| ident.to_string()));
        let name = if name == "self" { path[path.len() - 1].clone() } else { name.to_string() };
        self.paths.push(path.clone());
        self.imports.insert(name, path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|step| step.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

/// The modules of a crate, by their paths.
#[derive(Default)]
struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    /// Adds the module `at`, whose children's files are in `folder`.
    fn add(&mut self, at: Segments, items: &[Item], folder: &Path) {
        let mut module = Module::default();
        for item in items {
            let Item::Mod(child) = item else {
                module.items.extend(name_of(item).map(ToString::to_string));
                module.visit_item(item);
                continue;
            };
            if child.attrs.iter().any(is_for_tests) {
                continue;
            }
            let name = child.ident.to_string();
            let (folder, at) = (folder.join(&name), [&at[..], &[name]].concat());
            let mut files = [folder.with_extension("rs"), folder.join("mod.rs")].into_iter();
            match (&child.content, files.find(|file| file.exists())) {
                (Some((_, items)), _) => self.add(at, items, &folder),
                (None, Some(file)) => self.add(at, &items_in(&file), &folder),
                (None, None) => panic!("no file holds {}", folder.display()),
            }
        }
        self.0.insert(at, module);
    }

    /// The first module outside the ancestors of `user` that `path` enters, when read in `at`.
    fn resolve(&self, user: &[String], at: &[String], path: &[String]) -> Option<Segments> {
        if !user.starts_with(at) {
            return Some(at.to_vec());
        }
        let (first, rest) = path.split_first()?;
        let (module, child) = (&self.0[at], [at, &path[..1]].concat());
        match &**first {
            "crate" => self.resolve(user, &[], rest),
            "self" => self.resolve(user, at, rest),
            "super" => self.resolve(user, at.split_last()?.1, rest),
            _ if self.0.contains_key(&child) => self.resolve(user, &child, rest),
            _ => match module.imports.get(first) {
                Some(import) if import[0] == *first => None,
                Some(import) => self.resolve(user, at, &[import, rest].concat()),
                None if at == user => None,
                None => module.globs.iter().find_map(|glob| {
                    let is_child = self.0.contains_key(&[at, &glob[..1]].concat());
                    if !is_child && glob[0] != "self" {
                        return None;
                    }
                    let from = self.resolve(user, at, glob)?;
                    let inside = self.0.iter().filter(|(path, _)| path.starts_with(&from));
                    let has = inside.map(|(_, one)| one).any(|one| one.items.contains(first));
                    has.then_some(from)
                }),
            },
        }
    }

    /// The imports between siblings that lie on a circle.
    fn circles(&self) -> Vec<String> {
        let mut edges = BTreeSet::new();
        for (user, module) in &self.0 {
            let paths = module.paths.iter().chain(&module.globs);
            for used in paths.filter_map(|path| self.resolve(user, user, path)) {
                if used.len() <= user.len() {
                    edges.insert((user[..used.len()].join("::"), used.join("::")));
                }
            }
        }
        let leads = |from: &String, to: &String| {
            let (mut seen, mut open) = (BTreeSet::new(), vec![from]);
            while let Some(at) = open.pop() {
                let next = edges.iter().filter(|edge| edge.0 == *at).map(|edge| &edge.1);
                open.extend(next.filter(|&next| seen.insert(next)));
            }
            seen.contains(to)
        };
        let closed = edges.iter().filter(|(from, to)| leads(to, from));
        closed.map(|(from, to)| format!("{from} -> {to}")).collect()
    }
}

fn name_of(item: &Item) -> Option<&syn::Ident> {
    match item {
        Item::Const(item) => Some(&item.ident),
        Item::Enum(item) => Some(&item.ident),
        Item::Fn(item) => Some(&item.sig.ident),
        Item::Struct(item) => Some(&item.ident),
        Item::Trait(item) => Some(&item.ident),
        Item::Type(item) => Some(&item.ident),
        _ => None,
    }
}

fn is_for_tests(attribute: &syn::Attribute) -> bool {
    attribute.path().is_ident("cfg")
        && attribute.parse_args().is_ok_and(|on: syn::Ident| on == "test")
}

fn items_in(file: &Path) -> Vec<Item> {
    syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap().items
}

fn circles_in(items: &[Item], folder: &Path) -> Vec<String> {
    let mut modules = Crate::default();
    modules.add(Vec::new(), items, folder);
    modules.circles()
}

#[test]
fn no_crate_has_a_circle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let crates = root.join("crates").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let tops = ["src/lib.rs", "src/main.rs", "src/bin/fleetsup/main.rs"];
    let files = crates.chain([root.join("xtask")]).flat_map(|one| tops.map(|top| one.join(top)));
    let files: Vec<PathBuf> = files.filter(|file| file.exists()).collect();
    assert!(files.len() > 10);
    let mut found = Vec::new();
    for file in files {
        let circles = circles_in(&items_in(&file), file.parent().unwrap());
        let name = file.strip_prefix(root).unwrap().display();
        found.extend((!circles.is_empty()).then(|| format!("{name}: {}", circles.join(", "))));
    }
    assert!(found.is_empty(), "these imports form circles:\n{}", found.join("\n"));
}

#[test]
fn circles_are_found_through_re_exports_and_inner_modules() {
    let circles = |code| circles_in(&syn::parse_file(code).unwrap().items, Path::new(""));
    let both = ["a -> b", "b -> a"];
    assert_eq!(circles("mod a { use crate::B; } mod b { use super::a::A; } pub use b::B;"), both);
    assert_eq!(circles("mod a { mod x { type X = crate::b::B; } } mod b { use crate::a; }"), both);
    assert_eq!(circles("mod a { use crate::B; } mod b { struct B(crate::a::A); } use b::*;"), both);
    assert!(circles("mod a { use crate::{Own, b}; } mod b {} use a::A; struct Own;").is_empty());
}
