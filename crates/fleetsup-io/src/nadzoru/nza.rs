//! The `.nza` of Nadzoru 1: a Lua table of states, events and transitions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lua::{self, Data, Value};
use crate::draft::Draft;
use crate::source::Source;
use crate::{Document, Error, Format, Role};

/// Whether `text` starts as a Lua table with a key, which JSON never does.
pub(crate) fn is_nza(text: &str) -> bool {
    let text = text.trim_start();
    let table = text.strip_prefix("return").unwrap_or(text).trim_start().strip_prefix('{');
    table.map(str::trim_start).is_some_and(|entries| {
        let after_name = entries.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '_');
        entries.starts_with('[')
            || entries.starts_with("--")
            || after_name.trim_start().starts_with('=')
    })
}

pub(crate) fn read_nza(source: &Arc<Source>) -> Result<Document, Error> {
    let root = lua::parse(source)?;
    let root = Record { source, value: &root };
    let mut draft = Draft::new(source, 0, "");
    let (mut states, mut events) = (FxHashMap::default(), FxHashMap::default());
    for (key, record) in root.list("states")? {
        let name = if record.field("name").is_some() { record.text("name")? } else { key };
        let state = draft.fresh_state(name);
        if record.flag("initial")? {
            draft.builder.set_initial(state);
        }
        if record.flag("marked")? {
            draft.builder.set_marked(state);
        }
        if states.insert(key, state).is_some() {
            return Err(record.error(format!("state {key} is listed twice")));
        }
    }
    for (key, record) in root.list("events")? {
        let name = record.text("name")?;
        let event = draft.event(name, record.value.at);
        if event.index() != events.len() || events.insert(key, event).is_some() {
            return Err(record.error(format!("event {key}, `{name}`, is listed twice")));
        }
        draft.set_flags(event, record.flag("controllable")?, record.flag("observable")?);
    }
    for (_, record) in root.list("transitions")? {
        draft.builder.add_transition(
            record.one_of("source", &states)?,
            record.one_of("event", &events)?,
            record.one_of("target", &states)?,
        );
    }
    Ok(Document::new(source, Format::Nadzoru, vec![draft.finish(Role::Unknown)]))
}

#[derive(Clone, Copy)]
struct Record<'a> {
    source: &'a Source,
    value: &'a Value,
}

impl<'a> Record<'a> {
    fn error(self, message: String) -> Error {
        self.source.error(self.value.at, message).into()
    }

    fn field(self, name: &str) -> Option<&'a Data> {
        let Data::Table(entries) = &self.value.data else { return None };
        entries.iter().rfind(|(key, _)| key == name).map(|(_, value)| &value.data)
    }

    fn list(self, name: &str) -> Result<impl Iterator<Item = (&'a str, Self)>, Error> {
        let Some(Data::Table(entries)) = self.field(name) else {
            return Err(self.error(format!("a file of Nadzoru 1 needs a table `{name}`")));
        };
        Ok(entries.iter().map(move |(key, value)| (&**key, Self { value, ..self })))
    }

    fn text(self, name: &str) -> Result<&'a str, Error> {
        match self.field(name) {
            Some(Data::Text(text)) => Ok(text),
            _ => Err(self.error(format!("this needs a string or a number as its `{name}`"))),
        }
    }

    /// As in Lua, what is absent is false.
    fn flag(self, name: &str) -> Result<bool, Error> {
        match self.field(name) {
            None => Ok(false),
            Some(&Data::Flag(flag)) => Ok(flag),
            Some(_) => Err(self.error(format!("`{name}` must be `true` or `false`"))),
        }
    }

    fn one_of<T: Copy>(self, name: &str, known: &FxHashMap<&str, T>) -> Result<T, Error> {
        let key = self.text(name)?;
        known.get(key).copied().ok_or_else(|| self.error(format!("the {name} {key} is not listed")))
    }
}
