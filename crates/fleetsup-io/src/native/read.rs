//! Reads a model or a lone automaton.

use std::sync::Arc;

use indexmap::IndexMap;

use super::automaton;
use super::fields::{Reader, Record, struct_name};
use super::syntax::Syntax;
use crate::component::GroupSize;
use crate::source::Source;
use crate::{Component, Document, Error, Format, Role};

const PARTS: &[&str] = &["groups", "plants", "relabel", "specs", "supervisors"];

/// Gives what could be read together with the faults, so that a caller can look for more of them.
pub(crate) fn read(source: &Arc<Source>, format: Format) -> Result<Document, Error> {
    let syntax = if format == Format::Ron { Syntax::Ron } else { Syntax::Json };
    let mut reader = Reader::new(source, syntax);
    let root = syntax.root(source)?;
    reader.version(&root.1)?;
    let is_model = match struct_name(root.0) {
        "Model" => true,
        "Automaton" => false,
        _ => root.1.iter().any(|(key, _)| PARTS.contains(&&**key)),
    };
    let mut document = Document::new(source, format, Vec::new());
    if is_model {
        let record = reader.record(root, "Model", &[&["name", "version"], PARTS]);
        document = reader.model(&record, document);
    } else {
        let record = reader.record(root, "Automaton", &[automaton::FIELDS, &["version"]]);
        document.components.push(reader.automaton(&record, Role::Unknown));
    }
    document.warnings = reader.warnings;
    document.errors = reader.errors;
    document.is_partial = reader.is_partial;
    Ok(document)
}

impl<'a> Reader<'a> {
    fn model(&mut self, record: &Record<'a>, mut document: Document) -> Document {
        let lists = [
            ("groups", Role::Template),
            ("plants", Role::Plant),
            ("specs", Role::Spec),
            ("supervisors", Role::Supervisor),
        ];
        for (field, role) in lists {
            for item in self.items(record.get(field)) {
                document.components.extend(self.component(item, role));
            }
        }
        document.components.sort_by_key(|component| component.at);
        let relabeling = record.get("relabel").map(|map| self.relabeling(map)).unwrap_or_default();
        document.relabeling_at = relabeling.values().map(|&(_, at)| at).collect();
        document.relabeling =
            relabeling.into_iter().map(|(own, (image, _))| (own, image)).collect();
        document.is_model = true;
        match record.get("name").and_then(|value| self.name(value)) {
            Some(name) => document.named(&name.text),
            None => document,
        }
    }

    fn component(&mut self, value: &'a str, role: Role) -> Option<Component> {
        let (kind, sizes): (_, &[&str]) = match role {
            Role::Template => ("Group", &["agents", "parallel", "subgroups"]),
            _ => ("Automaton", &[]),
        };
        let shape = format!("`{kind}` with named fields");
        let entries = self.expect(self.syntax.entries(value), value, &shape);
        self.is_partial |= entries.is_none();
        let record = self.record((value, entries?), kind, &[automaton::FIELDS, sizes]);
        let mut component = self.automaton(&record, role);
        if role == Role::Template {
            component.fleet = Some(self.group_size(&record));
        }
        Some(component)
    }

    /// A bad number is reported at its own place, and replaced so that it causes no other error.
    fn group_size(&mut self, record: &Record<'a>) -> GroupSize {
        let positive = |reader: &mut Self, field: &str, value: Option<&'a str>| {
            let number = reader.number(value)?;
            if number == 0 {
                reader.fail(reader.source.offset(value?), format!("`{field}` must be at least 1"));
            }
            Some(number).filter(|&number| number > 0)
        };
        let given = self.required(record, "agents");
        if given.is_some_and(super::fields::is_nothing) {
            self.fail(record.at, "`Group` lacks a number of `agents`");
        }
        GroupSize {
            agents: positive(self, "agents", given).unwrap_or(u32::MAX),
            parallel: positive(self, "parallel", record.get("parallel")),
            subgroups: positive(self, "subgroups", record.get("subgroups")).unwrap_or(1),
        }
    }

    /// Each event with its image and its place.
    fn relabeling(&mut self, map: &'a str) -> IndexMap<String, (String, usize)> {
        let shape = r#"a map such as `{"111": "input.start"}`"#;
        let mut images = IndexMap::new();
        for (key, value) in self.expect(self.syntax.entries(map), map, shape).unwrap_or_default() {
            let event = self.checked(key, value);
            if images.contains_key(&*event.text) {
                self.fail(event.at, format!("`{}` is relabeled twice", event.text));
            } else if let Some(image) = self.name(value) {
                images.insert(event.text.into_owned(), (image.text.into_owned(), event.at));
            }
        }
        images
    }
}
