//! Automata whose XML refers to states and events by ids of its own.

use fleetsup_automata::{EventId, StateId};

use crate::Error;
use crate::draft::Draft;
use crate::name_map::NameMap;
use crate::xml::Element;

/// A [`Draft`] with the `id` of each state and event.
pub(crate) struct Identified {
    pub(crate) draft: Draft,
    /// The attribute that holds an id.
    pub(crate) key: &'static str,
    states: NameMap<StateId>,
    events: NameMap<EventId>,
}

impl Identified {
    pub(crate) fn new(automaton: Element, name: &str) -> Self {
        let draft = Draft::new(automaton.source(), automaton.at(), name);
        Self { draft, key: "id", states: NameMap::default(), events: NameMap::default() }
    }

    /// A state without a name is called by its id.
    pub(crate) fn add_state(
        &mut self,
        element: Element,
        name: Option<&str>,
        [is_initial, is_marked]: [bool; 2],
    ) -> Result<StateId, Error> {
        let id = element.required(self.key)?;
        let state = self.draft.fresh_state(name.filter(|name| !name.is_empty()).unwrap_or(&id));
        if is_initial {
            self.draft.builder.set_initial(state);
        }
        if is_marked {
            self.draft.builder.set_marked(state);
        }
        match self.states.insert(&id, state) {
            None => Ok(state),
            Some(_) => Err(element.error("another state has the same `id`")),
        }
    }

    /// Events of one name are one event, since automata synchronize on names.
    pub(crate) fn add_event(
        &mut self,
        element: Element,
        name: Option<&str>,
        flags @ [is_controllable, is_observable]: [bool; 2],
    ) -> Result<(), Error> {
        let id = element.required(self.key)?;
        let (name, alphabet) = (name.unwrap_or(&id), self.draft.builder.alphabet());
        let old =
            alphabet.id(name).map(|e| [alphabet.is_controllable(e), alphabet.is_observable(e)]);
        if old.is_some_and(|old| old != flags) {
            return Err(element.error(format!("`{name}` is declared twice, with different flags")));
        }
        let event = self.draft.event(name, element.at());
        self.draft.set_flags(event, is_controllable, is_observable);
        match self.events.insert(&id, event) {
            Some(other) if other != event => Err(element.error("another event has the same `id`")),
            _ => Ok(()),
        }
    }

    /// The state whose id is the attribute `key`.
    pub(crate) fn state(&self, element: Element, key: &str) -> Result<StateId, Error> {
        let id = element.required(key)?;
        let missing = || element.error(format!("no state has the id `{id}`"));
        self.states.get(&id).ok_or_else(missing)
    }

    pub(crate) fn event(&self, element: Element, id: &str) -> Result<EventId, Error> {
        let missing = || element.error(format!("no event has the id `{id}`"));
        self.events.get(id).ok_or_else(missing)
    }
}
