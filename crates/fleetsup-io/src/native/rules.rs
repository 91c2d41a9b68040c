//! The file of a supervisor's rules.

use std::path::Path;
use std::sync::Arc;

use fleetsup_expression::{Expr, MAX_NESTING, Name};
use fleetsup_model::{Definition, Formula, GroupId, Rules, Scope, System, Term};
use serde_json::{Map, Value, json};

use super::VERSION;
use super::fields::{self, Reader, Record};
use super::syntax::Syntax;
use crate::diagnostic::suggestion;
use crate::source::Source;
use crate::{Error, decode, file};

/// Reads a file of rules for `system`.
///
/// # Errors
/// Every fault found, each with its line and column.
pub fn read_rules(path: impl AsRef<Path>, system: &System) -> Result<Rules, Error> {
    read_rules_bytes(&path, file::contents(path.as_ref())?, system)
}

/// As [`read_rules`], for content that is already in memory. `name` stands for the path in messages.
///
/// # Errors
/// As [`read_rules`].
pub fn read_rules_bytes(
    name: impl AsRef<Path>,
    bytes: impl Into<Vec<u8>>,
    system: &System,
) -> Result<Rules, Error> {
    let (source, assumed) = decode::decode(name.as_ref(), bytes.into())?;
    read(&Arc::new(source), system).map_err(|error| error.followed_by(assumed))
}

/// What a file of rules holds: `version`, `rules`, `definitions` and, if there is one, `initial`.
pub fn rules_to_json(system: &System, rules: &Rules) -> Value {
    let mut parts = Shallow { system, all: rules.definitions.clone(), order: Vec::new() };
    for (at, definition) in rules.definitions.iter().enumerate() {
        parts.all[at].value = parts.cut(&definition.value, 0);
        parts.order.push(at);
    }
    let each = Vec::from_iter(rules.rules.iter().map(|(&id, rule)| (id, parts.cut(rule, 0))));
    let initial = rules.initial.as_ref().map(|initial| parts.cut(initial, 0));

    let scope = system.scope(&parts.all);
    let entry = |key: String, formula| (key, Value::from(scope.print(formula)));
    let each = each.iter().map(|(id, rule)| entry(system.events.name(*id).into(), rule));
    let definitions = parts.order.iter().map(|&at| &parts.all[at]);
    let definitions =
        definitions.map(|it| entry(Name::new(it.path.clone()).to_string(), &it.value));
    let mut file = json!({
        "version": VERSION,
        "rules": each.collect::<Map<_, _>>(),
        "definitions": definitions.collect::<Map<_, _>>(),
    });
    if let Some(initial) = &initial {
        file["initial"] = scope.print(initial).into();
    }
    file
}

/// Gives names to the parts of formulas that lie deeper than a reader would go.
struct Shallow<'a> {
    system: &'a System,
    all: Vec<Definition>,
    /// Positions in `all`, each after those that it uses.
    order: Vec<usize>,
}

impl Shallow<'_> {
    /// A level of the tree may take two of the text, and a name may be a formula too.
    const DEPTH: usize = MAX_NESTING / 3;

    fn cut(&mut self, formula: &Formula, depth: usize) -> Formula {
        if formula.operands().is_empty() {
            return formula.clone();
        }
        if depth < Self::DEPTH {
            let is_inner = |part: &Formula| !std::ptr::eq(part, formula);
            return formula.rewrite(&mut |part| is_inner(part).then(|| self.cut(part, depth + 1)));
        }
        let value = self.cut(formula, 0);
        let mut names = (self.all.len() + 1..).map(|number| format!("part{number}"));
        let name = names.find(|name| self.system.parse(name, &self.all).is_err());
        self.order.push(self.all.len());
        self.all.push(Definition::new(Vec::from_iter(name), value));
        Expr::Name(Term::Definition(self.system.definitions.len() + self.all.len() - 1))
    }
}

fn read(source: &Arc<Source>, system: &System) -> Result<Rules, Error> {
    let mut reader = Reader::new(source, Syntax::Json);
    let root = reader.syntax.root(source)?;
    reader.version(&root.1)?;
    if root.1.iter().any(|(key, _)| ["groups", "plants", "transitions"].contains(&&**key)) {
        return Err(Error::in_file(source.path(), "the file holds automata, not rules"));
    }
    let record = reader.record(root, "Rules", &[&["version", "rules", "definitions", "initial"]]);
    let rules = reader.rules(&record, system);
    Error::check(reader.errors)?;
    system.check_rules(&rules).map_err(|fault| Error::in_file(source.path(), fault.to_string()))?;
    Ok(rules)
}

impl<'a> Reader<'a> {
    fn rules(&mut self, record: &Record<'a>, system: &System) -> Rules {
        let mut rules = Rules::default();
        let definitions = self.map(record.get("definitions"));
        let paths: Vec<_> = definitions.iter().map(|(name, _)| path(name)).collect();
        let groups: Vec<_> = (0..system.groups.len()).map(GroupId::new).collect();
        let mut scope = system.scope(&[]);
        for ((_, value), path) in definitions.iter().zip(&paths) {
            let value = self.formula(value, &scope, &groups);
            rules.definitions.push(Definition::new(path.clone(), value));
            scope.define(path);
        }
        let given = self.required(record, "rules");
        for (name, value) in self.map(given) {
            let event = system.events.id(&name.text);
            let rule =
                self.formula(value, &scope, event.map_or(&groups, |id| system.groups_of(id)));
            let message = match event {
                Some(event) if system.events.is_controllable(event) => {
                    rules.rules.insert(event, rule);
                    continue;
                }
                Some(_) => format!("`{}` is uncontrollable, so it can have no rule", name.text),
                None if self.is_full() => break,
                None => {
                    let hint = suggestion(&name.text, system.events.names());
                    format!("the model has no event `{}`{hint}", name.text)
                }
            };
            self.fail(name.at, message);
        }
        let initial = record.get("initial").filter(|value| !fields::is_nothing(value));
        rules.initial = initial.map(|value| self.formula(value, &scope, &[]));
        rules
    }

    fn formula(&mut self, value: &'a str, scope: &Scope, acting: &[GroupId]) -> Formula {
        let text = self.expect(self.syntax.text(value), value, "an expression in double quotes");
        let Some(text) = text.filter(|_| !self.is_full()) else { return Expr::Bool(true) };
        scope.parse_for(&text, acting).unwrap_or_else(|error| {
            for fault in error.faults() {
                self.fail_inside(value, fault.span().start, fault.to_string());
            }
            Expr::Bool(true)
        })
    }
}

/// A definition's key is a name as expressions write it, or else the one part of a name.
fn path(key: &fields::Name) -> Vec<String> {
    match fleetsup_expression::parse(&key.text) {
        Ok(Expr::Name(Name { path, over: None, .. })) => path,
        _ => vec![key.text.to_string()],
    }
}
