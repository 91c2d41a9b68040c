//! What a system is made of, as plain data.

use fleetsup_automata::{Alphabet, EventId};
use fleetsup_expression::{Expr, Operator};

macro_rules! index_type {
    ($name:ident, $of:literal) => {
        #[doc = concat!("A position in [`Parts::", $of, "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id at position `index`.
            ///
            /// # Panics
            /// If `index` needs more than 32 bits.
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("limits keep indices within 32 bits"))
            }

            /// The position, counted from 0.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type!(VariableId, "variables");
index_type!(GroupId, "groups");

/// An expression whose names are resolved.
pub type Formula = Expr<Term>;

/// What a name in a [`Formula`] stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term {
    /// A variable; if it is a group's, that of the agent which takes the event.
    Variable(VariableId),
    /// A position in [`Parts::definitions`].
    Definition(usize),
    /// The sum of a formula over the agents of a group.
    Sum(GroupId, Box<Formula>),
    /// A group's variable, for the agent of the innermost [`Sum`](Self::Sum) over that group.
    Each(VariableId),
}

impl VariableId {
    /// The variable's value.
    pub fn value(self) -> Formula {
        Expr::Name(Term::Variable(self))
    }

    /// The condition that the variable has `value`.
    pub fn is(self, value: i64) -> Formula {
        Expr::binary(Operator::Equal, self.value(), Expr::Int(value))
    }
}

/// What a variable is to the model's author.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The state of the component of the same name.
    Location,
    /// A counter, or an automaton that acts as one.
    Counter,
    /// A declared variable.
    Variable,
    /// An input. An uncontrollable event of its own has an edge to each other value.
    Input,
    /// How many agents of a group are in one state.
    Count,
}

/// An integer in a range.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// The parts of its name.
    pub path: Vec<String>,
    /// What it is.
    pub kind: Kind,
    /// The group of which each agent has one.
    pub group: Option<GroupId>,
    /// The least value.
    pub least: i64,
    /// The greatest value.
    pub greatest: i64,
    /// A name for each value from the least up, or none.
    pub labels: Vec<String>,
    /// The value at the start; `None` for any that [`Parts::initial`] admits.
    pub initial: Option<i64>,
}

impl Variable {
    /// A shared variable that starts at `least`.
    pub fn new(path: Vec<String>, kind: Kind, least: i64, greatest: i64) -> Self {
        Self { path, kind, group: None, least, greatest, labels: Vec::new(), initial: Some(least) }
    }

    /// The name, with dots between its parts.
    pub fn name(&self) -> String {
        self.path.join(".")
    }
}

/// Agents that are alike.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// The name.
    pub name: String,
    /// The number of agents.
    pub agents: u32,
    /// k, how many may work at once, if the model says.
    pub parallel: Option<u32>,
    /// Into how many parts the paper's method divides the group.
    pub subgroups: u32,
}

impl Group {
    /// A group of `agents` agents.
    pub fn new(name: &str, agents: u32) -> Self {
        Self { name: name.to_owned(), agents, parallel: None, subgroups: 1 }
    }
}

/// Whether something says what is possible, or what is allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// What it rules out cannot happen.
    Plant,
    /// What it rules out must not happen.
    Spec,
}

/// One way for a component to take an event.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// The event.
    pub event: EventId,
    /// The values of the component's location before and after, if it has one.
    pub locations: Option<(i64, i64)>,
    /// What else must hold before.
    pub guard: Formula,
    /// New values, all read from the state before. One outside its range is forbidden.
    pub updates: Vec<(VariableId, Formula)>,
}

impl Edge {
    /// An edge without guard or updates.
    pub fn new(event: EventId, locations: Option<(i64, i64)>) -> Self {
        Self { event, locations, guard: Expr::Bool(true), updates: Vec::new() }
    }
}

/// An automaton, a counter (an edge with an update for each event) or a `needs` (a guarded edge).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Component {
    /// The name, for messages.
    pub name: String,
    /// What it means when no edge is enabled for an event of its alphabet.
    pub role: Role,
    /// The group of which each agent has a copy. One agent of that group takes each of its events.
    pub group: Option<GroupId>,
    /// The variable that holds its state.
    pub location: Option<VariableId>,
    /// The events that need one of its edges.
    pub alphabet: Vec<EventId>,
    /// The edges. No two components update one variable on one event.
    pub edges: Vec<Edge>,
}

impl Component {
    /// A component without group, location or events.
    pub fn new(name: &str, role: Role) -> Self {
        let (alphabet, edges) = Default::default();
        Self { name: name.to_owned(), role, group: None, location: None, alphabet, edges }
    }
}

/// A condition on every state. A plant's removes the steps into states that break it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invariant {
    /// The name, for messages.
    pub name: String,
    /// Whether other states are impossible or forbidden.
    pub role: Role,
    /// The condition.
    pub condition: Formula,
}

impl Invariant {
    /// The invariant of these parts.
    pub fn new(name: &str, role: Role, condition: Formula) -> Self {
        Self { name: name.to_owned(), role, condition }
    }
}

/// A name for a formula, which may use earlier definitions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition {
    /// The parts of the name.
    pub path: Vec<String>,
    /// What it stands for.
    pub value: Formula,
}

impl Definition {
    /// The definition of these parts.
    pub fn new(path: Vec<String>, value: Formula) -> Self {
        Self { path, value }
    }
}

/// A [`System`](crate::System) before it is checked. Start from the default and fill it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parts {
    /// The name of the model.
    pub name: String,
    /// The events. One that is in no component's alphabet never happens.
    pub events: Alphabet,
    /// The groups.
    pub groups: Vec<Group>,
    /// All that a state consists of, locations and counters included.
    pub variables: Vec<Variable>,
    /// Constants and other named formulas.
    pub definitions: Vec<Definition>,
    /// The plants and specifications.
    pub components: Vec<Component>,
    /// The invariants.
    pub invariants: Vec<Invariant>,
    /// Conditions that all hold in an initial state, as the plant's invariants do.
    pub initial: Vec<Formula>,
    /// Conditions that all hold in a marked state; one with a group holds for each of its agents,
    /// whose variables it reads as [`Term::Variable`].
    pub marked: Vec<(Option<GroupId>, Formula)>,
    /// The name of each instance of a definition, with that of the definition. The names of an
    /// instance's parts start with its own. They add no meaning, but tell
    /// [`gather`](crate::System::gather) where to look.
    pub instances: Vec<(String, String)>,
}

impl Parts {
    /// Adds `variable`.
    pub fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.variables.push(variable);
        VariableId::new(self.variables.len() - 1)
    }

    /// The variable `id`.
    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.index()]
    }
}
