//! The fields of the model file. A number may be an expression over the constants.

mod text;

pub use text::Text;

/// A whole model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// The name.
    pub name: String,
    /// Names for numbers. Each may use those before it.
    pub constants: Vec<(Text, Text)>,
    /// The variables that all share.
    pub variables: Vec<Variable>,
    /// The groups.
    pub groups: Vec<Group>,
    /// The single plants.
    pub plants: Vec<Automaton>,
    /// Events of plants, each with the `group.event` that it is a case of.
    pub relabel: Vec<(Text, Text)>,
    /// Named events, each with the events of groups that happen together as it.
    pub handshakes: Vec<(Text, Vec<Text>)>,
    /// The counters.
    pub counters: Vec<Counter>,
    /// The specifications.
    pub specs: Vec<Automaton>,
    /// Named conditions that must hold in every state.
    pub invariants: Vec<(Text, Text)>,
    /// Events, each with a condition that must hold just before it.
    pub needs: Vec<(Text, Text)>,
}

/// Agents that are alike.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// One agent, over short event names. The group has its name.
    pub agent: Automaton,
    /// The number of agents.
    pub agents: Text,
    /// k, how many may work at once.
    pub parallel: Option<u32>,
    /// Into how many parts the paper's method divides the group.
    pub subgroups: u32,
    /// The variables of which each agent has its own.
    pub variables: Vec<Variable>,
    /// The specifications of which each agent has a copy, over short event names.
    pub specs: Vec<Automaton>,
}

/// A plant, a specification or an agent.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Automaton {
    /// The name.
    pub name: Text,
    /// States; needed for one that is on no transition.
    pub states: Vec<Text>,
    /// The initial state.
    pub initial: Text,
    /// The states in which work may end.
    pub marked: Vec<Text>,
    /// Events; one that is on no transition can never happen.
    pub events: Vec<Text>,
    /// The events that can be disabled. A specification may leave that to the plants.
    pub controllable: Option<Vec<Text>>,
    /// The events that cannot be seen.
    pub unobservable: Vec<Text>,
    /// The transitions.
    pub transitions: Vec<Transition>,
}

/// A transition.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The state before.
    pub source: Text,
    /// The event.
    pub event: Text,
    /// The state after.
    pub target: Text,
    /// What must hold before; may be empty.
    pub guard: Text,
    /// `x := e, y := e`; may be empty.
    pub updates: Text,
}

/// A specification with the values from 0 to a capacity.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counter {
    /// The name.
    pub name: Text,
    /// The greatest value.
    pub capacity: Text,
    /// Events, each with what it adds.
    pub changes: Vec<(Text, Text)>,
    /// The value at the start, if it is not 0.
    pub initial: Option<Text>,
    /// When work may end; by default, at the initial value.
    pub marked: Option<Text>,
}

/// A variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// The name.
    pub name: Text,
    /// What it may be.
    pub values: Values,
    /// The number or the name that it starts with.
    pub initial: Text,
    /// When work may end; by default, always.
    pub marked: Option<Text>,
}

/// What a variable may be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Values {
    /// The numbers from the first to the second.
    Range(Text, Text),
    /// One of these names.
    Names(Vec<Text>),
}

impl Automaton {
    /// Each event, once for each time that it is declared or used.
    pub(crate) fn all_events(&self) -> impl Iterator<Item = &Text> {
        self.events.iter().chain(self.transitions.iter().map(|transition| &transition.event))
    }
}
