//! A list of automata in JSON.

use std::sync::Arc;

use fleetsup_automata::{EventId, StateId};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::is;
use crate::draft::Draft;
use crate::source::Source;
use crate::{Component, Document, Error, Format, Role};

#[derive(Deserialize)]
struct Automaton {
    #[serde(default)]
    name: String,
    states: Vec<State>,
    initial_state: i64,
    events: Vec<Event>,
    transitions: Vec<Transition>,
}

#[derive(Deserialize)]
struct State {
    id: i64,
    name: String,
    marking: String,
}

#[derive(Deserialize)]
struct Event {
    id: i64,
    name: String,
    controllability: String,
}

#[derive(Deserialize)]
struct Transition {
    origin: i64,
    trigger: i64,
    destination: i64,
}

pub(crate) fn read_json(source: &Arc<Source>) -> Result<Document, Error> {
    let list: Vec<&RawValue> = parse(source, source.text())?;
    let component = |text: &str| {
        let at = source.offset(text);
        let automaton: Automaton = parse(source, text)?;
        automaton.into_component(source, at).map_err(|cause| Error::from(source.error(at, cause)))
    };
    let components = list.iter().map(|one| component(one.get())).collect::<Result<_, _>>()?;
    Ok(Document::new(source, Format::Ultrades, components))
}

/// `text` is a slice of `source`.
fn parse<'a, T: Deserialize<'a>>(source: &Source, text: &'a str) -> Result<T, Error> {
    serde_json::from_str(text).map_err(|error| {
        let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let full = error.to_string();
        let cause = full.rsplit_once(" at line ").map_or(&*full, |(cause, _)| cause);
        let message = format!("a list in JSON must hold automata of UltraDES: {cause}");
        source.error(source.offset(text) + at, message).into()
    })
}

impl Automaton {
    fn into_component(self, source: &Arc<Source>, at: usize) -> Result<Component, String> {
        let mut draft = Draft::new(source, at, &self.name);
        let mut states: FxHashMap<i64, StateId> = FxHashMap::default();
        for State { id, name, marking } in &self.states {
            let state = draft.fresh_state(name);
            if is("marked", marking)? {
                draft.builder.set_marked(state);
            }
            if states.insert(*id, state).is_some() {
                return Err(format!("two states have the id {id}"));
            }
        }
        let mut events: FxHashMap<i64, EventId> = FxHashMap::default();
        for Event { id, name, controllability } in &self.events {
            let event = draft.event(name, at);
            draft.set_flags(event, is("controllable", controllability)?, true);
            if event.index() != events.len() || events.insert(*id, event).is_some() {
                return Err(format!("event {id}, `{name}`, is listed twice"));
            }
        }
        let state =
            |id| states.get(&id).copied().ok_or_else(|| format!("no state has the id {id}"));
        if !states.is_empty() {
            draft.builder.set_initial(state(self.initial_state)?);
        }
        for Transition { origin, trigger, destination } in self.transitions {
            let event =
                events.get(&trigger).ok_or_else(|| format!("no event has the id {trigger}"))?;
            draft.builder.add_transition(state(origin)?, *event, state(destination)?);
        }
        Ok(draft.finish(Role::Unknown))
    }
}
