//! Reads a model or a lone automaton.

use std::sync::Arc;

use fleetsup_model::written::{self, Automaton, Faults, Text};
use indexmap::IndexMap;

use super::fields::{Reader, Record, is_nothing, struct_name};
use super::syntax::Syntax;
use super::{automaton, system};
use crate::component::GroupSize;
use crate::options::Reading;
use crate::source::Source;
use crate::{Component, Diagnostic, Document, Error, Format, Role};

const PARTS: &[&str] = &["constants", "groups", "plants", "relabel", "specs", "supervisors"];
const GROUP_FIELDS: &[&str] = &["agents", "parallel", "subgroups", "variables", "specs"];

/// Gives what could be read together with the faults, so that a caller can look for more of them.
pub(crate) fn read(
    source: &Arc<Source>,
    format: Format,
    reading: Reading,
) -> Result<Document, Error> {
    let syntax = if format == Format::Ron { Syntax::Ron } else { Syntax::Json };
    let mut reader = Reader::new(source, syntax);
    let root = syntax.root(source)?;
    let version = reader.version(&root.1)?;
    let has = |keys: &[&str]| root.1.iter().any(|(key, _)| keys.contains(&&**key));
    let is_model = match struct_name(root.0) {
        "Model" => true,
        "Automaton" => false,
        _ if has(&["rules"]) => {
            return Err(Error::in_file(
                source.path(),
                "the file holds rules, not a model or an automaton",
            ));
        }
        _ => has(PARTS) || has(system::FIELDS),
    };
    let mut document = Document::new(source, format, Vec::new());
    if is_model {
        let record = reader.record(root, "Model", &[&["name", "version"], PARTS, system::FIELDS]);
        document = reader.model(&record, document, reading)?;
        if let (Some(1), Some(at)) = (version, reader.needs_system.or(reader.uses_constants)) {
            reader.fail(at, "this needs version 2, but the file says that it has version 1");
        }
    } else {
        let record = reader.record(root, "Automaton", &[automaton::FIELDS, &["version"]]);
        document.components.push(reader.automaton(&record, Role::Unknown));
        if let Some(at) = reader.needs_system {
            reader.fail(at, "only an automaton in a `Model` can have guards and updates");
        }
    }
    document.warnings = reader.warnings;
    document.errors = reader.errors;
    document.is_partial = reader.is_partial;
    Ok(document)
}

impl<'a> Reader<'a> {
    fn model(
        &mut self,
        record: &Record<'a>,
        mut document: Document,
        reading: Reading,
    ) -> Result<Document, Error> {
        if let Some(name) = record.get("name").and_then(|value| self.name(value)) {
            document = document.named(&name.text);
        }
        let mut model = written::Model::new(&document.name);
        model.constants = self.expressions(record.get("constants"));
        for (name, value) in &mut model.constants {
            *value = reading.constant(name).map_or_else(|| value.clone(), Text::from);
            self.uses_constants = record.get("constants").map(|map| self.source.offset(map));
        }
        self.note_fields(record, system::FIELDS);
        self.conditions(record, &mut model);

        let lists = [
            ("groups", Role::Template),
            ("plants", Role::Plant),
            ("specs", Role::Spec),
            ("supervisors", Role::Supervisor),
        ];
        let mut parts = Vec::new();
        for (field, role) in lists {
            parts.extend(self.components(record.get(field), role));
        }
        let templates = parts.iter().filter(|(part, _)| part.role == Role::Template);
        model.groups = templates.map(|(_, record)| self.group(record)).collect();
        let relabeling = record.get("relabel").map(|map| self.relabeling(map)).unwrap_or_default();

        if self.needs_system.is_some() {
            let entry =
                |(own, (image, at)): (String, (String, usize))| (Text::at(own, at), image.into());
            model.relabel = relabeling.into_iter().map(entry).collect();
            document = self.system(&mut model, &parts, document)?;
        } else {
            let sizes =
                model.group_sizes().map_err(|faults| self.report(&faults)).unwrap_or_default();
            for (at, ((part, _), group)) in parts.iter_mut().zip(&model.groups).enumerate() {
                // A bad number was reported, and its stand-in causes no other error.
                let agents = sizes.get(at).copied().unwrap_or(u32::MAX);
                part.fleet = Some(GroupSize {
                    agents,
                    parallel: group.parallel,
                    subgroups: group.subgroups,
                });
            }
            document.components = parts.into_iter().map(|(part, _)| part).collect();
            document.components.sort_by_key(|component| component.at);
            document.relabeling_at = relabeling.values().map(|&(_, at)| at).collect();
            document.relabeling =
                relabeling.into_iter().map(|(own, (image, _))| (own, image)).collect();
            document.is_model = true;
        }
        document.constants = model.constants.iter().map(|(name, _)| name.to_string()).collect();
        Ok(document)
    }

    /// Notes the first of `fields` that holds anything.
    fn note_fields(&mut self, record: &Record<'a>, fields: &[&str]) {
        let is_empty = |value: &str| {
            self.syntax.items(value).is_some_and(|items| items.is_empty())
                || self.syntax.entries(value).is_some_and(|entries| entries.is_empty())
        };
        let used =
            fields.iter().filter_map(|field| record.get(field)).find(|value| !is_empty(value));
        self.needs_system = self.needs_system.or(used.map(|value| self.source.offset(value)));
    }

    fn system(
        &mut self,
        model: &mut written::Model,
        parts: &[(Component, Record<'a>)],
        document: Document,
    ) -> Result<Document, Error> {
        let mut left_out = Vec::new();
        for (at, (part, record)) in parts.iter().enumerate() {
            match part.role {
                Role::Template => {
                    let group = &mut model.groups[at];
                    (group.agent, group.variables) =
                        (self.written(part, record), self.variables(record));
                    for (spec, record) in self.components(record.get("specs"), Role::Spec) {
                        group.specs.push(self.written(&spec, &record));
                    }
                }
                Role::Plant => model.plants.push(self.written(part, record)),
                Role::Spec => model.specs.push(self.written(part, record)),
                role => left_out.push((part.name().to_owned(), role)),
            }
        }
        let system = model.lower().map_err(|faults| self.report(&faults));
        Error::check(std::mem::take(&mut self.errors))?;
        let (system, warnings) = system.expect("a fault is dropped only if its cause was reported");
        let warnings: Vec<_> = warnings.iter().map(|it| self.place_fault(it)).collect();
        self.warnings.extend(warnings.into_iter().map(Diagnostic::into_warning));
        Ok(Document { left_out, ..Document::of_system(self.source, document.format, system) })
    }

    /// Where a declaration could not be read, names look unknown that are not.
    fn report(&mut self, faults: &Faults) {
        let follows =
            |message: &str| message.contains("did you mean") || message.contains("no group");
        let own =
            faults.list().iter().filter(|fault| !(self.is_partial && follows(fault.message())));
        let placed: Vec<_> = own.map(|fault| self.place_fault(fault)).collect();
        self.errors.extend(placed);
    }

    fn components(&mut self, list: Option<&'a str>, role: Role) -> Vec<(Component, Record<'a>)> {
        let (kind, more): (_, &[&str]) = match role {
            Role::Template => ("Group", GROUP_FIELDS),
            _ => ("Automaton", &[]),
        };
        let items = self.items(list).into_iter();
        let component = |item| {
            let record = self.item(item, kind, &[automaton::FIELDS, more])?;
            Some((self.automaton(&record, role), record))
        };
        items.filter_map(component).collect()
    }

    /// The numbers of a group. A bad one is reported at its own place, and replaced.
    fn group(&mut self, record: &Record<'a>) -> written::Group {
        self.note_fields(record, &["variables", "specs"]);
        let positive = |reader: &mut Self, field: &str, value: Option<&'a str>| {
            let number = reader.number(value)?;
            if number == 0 {
                reader.fail(reader.source.offset(value?), format!("`{field}` must be at least 1"));
            }
            Some(number).filter(|&number| number > 0)
        };
        let given = self.required(record, "agents");
        if given.is_some_and(is_nothing) {
            self.fail(record.at, "`Group` lacks a number of `agents`");
        }
        let agents = match given.filter(|value| self.syntax.text(value).is_some()) {
            Some(text) => {
                self.uses_constants.get_or_insert(self.source.offset(text));
                self.expression(text)
            }
            None => positive(self, "agents", given).map(Text::from),
        };
        let mut group =
            written::Group::new(Automaton::default(), agents.unwrap_or(u32::MAX.into()));
        group.parallel = positive(self, "parallel", record.get("parallel"));
        group.subgroups = positive(self, "subgroups", record.get("subgroups")).unwrap_or(1);
        group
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
