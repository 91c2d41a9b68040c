//! The files of a module and of all that it instantiates.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use crate::file::folder_of;
use crate::file::{self, Neighbours};
use crate::source::Source;
use crate::xml::{Element, Tree};
use crate::{Diagnostic, Error, decode, limits};

/// Modules by the names that instances use; the first has none.
pub(super) struct Modules(IndexMap<Option<String>, Tree>);

impl Modules {
    /// Also gives the warnings on encodings.
    pub(super) fn load(
        source: &Arc<Source>,
        neighbours: Neighbours,
    ) -> Result<(Self, Vec<Diagnostic>), Error> {
        let mut trees = IndexMap::from([(None, parse(source)?)]);
        let (mut errors, mut warnings, mut next) = (Vec::new(), Vec::new(), 0);
        while let Some((_, tree)) = trees.get_index(next) {
            let mut found = IndexMap::new();
            for instance in tree.root().find("Instance") {
                let name = Some(instance.required("ModuleName")?.into_owned());
                if trees.contains_key(&name) || found.contains_key(&name) {
                    continue;
                }
                match locate(source.path(), name.as_deref().unwrap_or_default(), neighbours) {
                    Ok(path) => {
                        let (source, assumed) = decode::decode(&path, file::contents(&path)?)?;
                        warnings.extend(assumed);
                        found.insert(name, parse(&Arc::new(source))?);
                    }
                    Err(_) if errors.len() > limits::DIAGNOSTICS => break,
                    Err(message) => errors.push(instance.source().error(instance.at(), message)),
                }
            }
            trees.extend(found);
            next += 1;
        }
        Error::check(errors).map(|()| (Self(trees), warnings))
    }

    pub(super) fn root(&self) -> Element<'_> {
        self.0[0].root()
    }

    /// The module that an instance names.
    pub(super) fn get(&self, name: &str) -> Element<'_> {
        self.0[&Some(name.to_owned())].root()
    }

    /// Whether any has a variable, a guard or an action.
    pub(super) fn have_variables(&self) -> bool {
        self.0.values().map(Tree::root).any(|module| {
            let lists = module.find("GuardActionBlock").flat_map(Element::children);
            module
                .find("VariableComponent")
                .chain(lists.flat_map(Element::children))
                .next()
                .is_some()
        })
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.values().map(|tree| tree.root().source().size()).sum()
    }
}

fn parse(source: &Arc<Source>) -> Result<Tree, Error> {
    let is_ignored =
        |name: &str| name.ends_with("Geometry") || matches!(name, "Comment" | "AttributeMap");
    let tree = Tree::parse(source, is_ignored)?;
    match tree.root().name() {
        "Module" => Ok(tree),
        other => Err(tree.root().error(format!("expected `<Module>`, found `<{other}>`"))),
    }
}

/// The file of the module `name`, which must lie beside `top`.
fn locate(top: &Path, name: &str, neighbours: Neighbours) -> Result<PathBuf, String> {
    if name.contains(['/', '\\', ':']) {
        return Err(format!("`{name}` is a path; instances load only from beside their module"));
    }
    if neighbours == Neighbours::Ignore {
        return Err(format!("the instance of `{name}` needs this module to be read from a file"));
    }
    let paths = ["wmod", "WMOD"].map(|extension| top.with_file_name(format!("{name}.{extension}")));
    let path = (paths.into_iter().find(|path| path.is_file()))
        .ok_or_else(|| format!("the instance needs the file `{name}.wmod` beside this one"))?;
    let real = path.canonicalize().ok();
    if real.as_deref().and_then(Path::parent) != folder_of(top).canonicalize().ok().as_deref() {
        return Err(format!(
            "`{name}.wmod` links elsewhere; instances load only from beside their module"
        ));
    }
    Ok(path)
}
