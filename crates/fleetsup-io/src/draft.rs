//! A component while it is being read.

use std::borrow::Cow;
use std::sync::Arc;

use fleetsup_automata::{Builder, EventId, StateId};

use crate::name_map::NameMap;
use crate::source::Source;
use crate::{Component, Role};

/// A [`Builder`] that remembers where the file names things.
pub(crate) struct Draft {
    /// Named states are added through the draft, not here.
    pub(crate) builder: Builder,
    states: NameMap<StateId>,
    source: Arc<Source>,
    at: usize,
    events_at: Vec<usize>,
}

impl Draft {
    /// Starts the automaton at offset `at`. Without a name, it takes the stem of the file.
    pub(crate) fn new(source: &Arc<Source>, at: usize, name: &str) -> Self {
        let name = if name.trim().is_empty() { &source.stem() } else { name };
        let builder = Builder::new(&name.replace(char::is_control, " "));
        Self {
            builder,
            states: NameMap::default(),
            source: source.clone(),
            at,
            events_at: Vec::new(),
        }
    }

    /// The event called `name`, added as uncontrollable and observable if it is new.
    pub(crate) fn event(&mut self, name: &str, at: usize) -> EventId {
        let event = self.builder.alphabet_mut().insert(name, false);
        if event.index() == self.events_at.len() {
            self.events_at.push(at);
        }
        event
    }

    pub(crate) fn set_flags(&mut self, event: EventId, controllable: bool, observable: bool) {
        self.builder.alphabet_mut().set_controllable(event, controllable);
        self.builder.alphabet_mut().set_observable(event, observable);
    }

    #[inline]
    pub(crate) fn find_state(&self, name: &str) -> Option<StateId> {
        self.states.get(name)
    }

    /// The state called `name`, added if it is new.
    pub(crate) fn state(&mut self, name: &str) -> StateId {
        self.find_state(name).unwrap_or_else(|| {
            let state = self.builder.state(name);
            self.states.insert(name, state);
            state
        })
    }

    /// A new state, for formats in which names need not differ. A taken name gets a number.
    pub(crate) fn fresh_state(&mut self, name: &str) -> StateId {
        let mut name = Cow::Borrowed(name);
        while self.find_state(&name).is_some() {
            name = format!("{name}~{}", self.builder.num_states()).into();
        }
        self.state(&name)
    }

    /// The component, taken to state its controllability.
    pub(crate) fn finish(self, role: Role) -> Component {
        Component {
            generator: self.builder.build(),
            role,
            fleet: None,
            states_controllability: true,
            marked_by_default: false,
            forbidden: Vec::new(),
            numbers: Vec::new(),
            is_tct: false,
            unlabelled: 0,
            faults: Vec::new(),
            source: self.source,
            at: self.at,
            events_at: self.events_at,
        }
    }
}
