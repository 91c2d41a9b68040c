//! One automaton of a file, with what the file says about it.

use std::fmt;
use std::sync::Arc;

use fleetsup_automata::{Generator, StateId};

use crate::Diagnostic;
use crate::source::Source;

/// What an automaton is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// One agent of a group, over events without the group's name.
    Template,
    /// What can happen.
    Plant,
    /// What may happen.
    Spec,
    /// A result of synthesis.
    Supervisor,
    /// What is to be verified, not enforced.
    Property,
    /// The format does not say.
    Unknown,
}

impl Role {
    /// What a component of a model with variables is for.
    pub fn of(component: &fleetsup_model::Component) -> Self {
        match (component.role, component.group) {
            (fleetsup_model::Role::Plant, Some(_)) => Self::Template,
            (fleetsup_model::Role::Plant, None) => Self::Plant,
            _ => Self::Spec,
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Template => "template",
            Self::Plant => "plant",
            Self::Spec => "specification",
            Self::Supervisor => "supervisor",
            Self::Property => "property",
            Self::Unknown => "automaton",
        })
    }
}

/// The numbers that a model gives with a template.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GroupSize {
    pub(crate) agents: u32,
    pub(crate) parallel: Option<u32>,
    pub(crate) subgroups: u32,
}

/// One automaton of a [`Document`](crate::Document).
#[derive(Clone, Debug)]
pub struct Component {
    pub(crate) generator: Generator,
    pub(crate) role: Role,
    pub(crate) fleet: Option<GroupSize>,
    pub(crate) states_controllability: bool,
    /// All states are marked only because the file marks none.
    pub(crate) marked_by_default: bool,
    /// Ascending.
    pub(crate) forbidden: Vec<StateId>,
    /// The number of each event, if the file is TCT's.
    pub(crate) numbers: Vec<u32>,
    /// Whether the file is TCT's, which stores no alphabet.
    pub(crate) is_tct: bool,
    /// Transitions without an event, which `generator` lacks.
    pub(crate) unlabelled: usize,
    /// Why it can be counted but not used.
    pub(crate) faults: Vec<Diagnostic>,
    pub(crate) source: Arc<Source>,
    pub(crate) at: usize,
    /// Where each event is first named.
    pub(crate) events_at: Vec<usize>,
}

impl Component {
    /// The name; the stem of the file if the automaton has none.
    pub fn name(&self) -> &str {
        self.generator.name()
    }

    /// The automaton. One from a `.wmod` file that marks no state has all states marked.
    pub fn generator(&self) -> &Generator {
        &self.generator
    }

    /// What the file says that it is for.
    pub fn role(&self) -> Role {
        self.role
    }

    /// Whether the file says which events are controllable. If not, none reads as controllable.
    pub fn states_controllability(&self) -> bool {
        self.states_controllability
    }

    /// Its size, as the file has it.
    pub fn counts(&self) -> Counts {
        let (generator, alphabet) = (&self.generator, self.generator.alphabet());
        let marked = generator.states().filter(|&state| generator.is_marked(state)).count();
        Counts {
            states: generator.num_states(),
            transitions: generator.num_transitions() + self.unlabelled,
            events: alphabet.len(),
            controllable: alphabet.ids().filter(|&event| alphabet.is_controllable(event)).count(),
            marked: if self.marked_by_default { 0 } else { marked },
            initial: generator.initial_states().len(),
            deterministic: generator.nondeterminism().is_none(),
        }
    }

    /// An error at the place of `event`, or else of the component.
    pub(crate) fn error(&self, event: Option<&str>, message: impl AsRef<str>) -> Diagnostic {
        let event = event.and_then(|name| self.generator.alphabet().id(name));
        let at = event.and_then(|event| self.events_at.get(event.index()));
        self.source.error(*at.unwrap_or(&self.at), message)
    }

    /// If there are forbidden states, the generator in which they are unmarked dead ends, so that
    /// every nonblocking supervisor avoids them.
    pub(crate) fn without_forbidden(&self) -> Option<Generator> {
        self.forbidden.first()?;
        Some(self.generator.clone().with_forbidden(&self.forbidden))
    }
}

/// The size of a [`Component`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// States, reachable or not.
    pub states: usize,
    /// Distinct triples of source, event and target.
    pub transitions: usize,
    /// Events of the automaton's own alphabet.
    pub events: usize,
    /// Controllable events.
    pub controllable: usize,
    /// States that the file marks explicitly.
    pub marked: usize,
    /// Initial states.
    pub initial: usize,
    /// At most one initial state, and at most one target for a state and an event.
    pub deterministic: bool,
}
