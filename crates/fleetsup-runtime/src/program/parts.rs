//! What a program is made of, as plain data. Every `usize` is a position in a list of [`Parts`].

use fleetsup_expression::Expr;

/// An expression over a program's integers.
pub type Formula = Expr<Name>;

/// What a name in a [`Formula`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Name {
    /// An integer; if each agent has one, that of the agent which takes the move.
    Integer(usize),
    /// A definition.
    Definition(usize),
    /// The cell of a [`Column`] in the current row. Only programs made from tables have any.
    Cell(usize),
}

/// What an [`Integer`] is to the model's author.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The state of an agent, a single plant, a specification or a controller.
    Location,
    /// A counter.
    Counter,
    /// A declared variable.
    Variable,
    /// An input.
    Input,
    /// A count or sum over the agents of a group.
    Count,
}

/// A named integer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Integer {
    /// The name, as a rule has it.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// No state of a fleet that the program is proved for has a lesser value.
    pub least: i64,
    /// Nor a greater one.
    pub greatest: i64,
    /// A name for each value from the least up, or none.
    pub labels: Vec<String>,
    /// The value in the first initial state.
    pub initial: i64,
    /// Whether it may start at any value that [`Parts::initial`] admits.
    pub is_free: bool,
    /// The group of which each agent has one.
    pub agent: Option<usize>,
    /// For a count, its group and what each resting agent adds to it.
    pub per_agent: Option<(usize, i64)>,
}

impl Integer {
    /// The label of `value`, or else the number.
    pub fn spell(&self, value: i64) -> String {
        let at = value.checked_sub(self.least).and_then(|at| usize::try_from(at).ok());
        at.and_then(|at| self.labels.get(at).cloned()).unwrap_or_else(|| value.to_string())
    }
}

/// A name for a formula, which may use earlier definitions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition {
    /// The name.
    pub name: String,
    /// What it stands for.
    pub value: Formula,
}

/// One event's column in the table of an automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// The integer that holds the automaton's state.
    pub row: usize,
    /// For each state the next one, or −1.
    pub cells: Vec<i32>,
}

/// Agents that are alike.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// The name.
    pub name: String,
    /// The number of agents at the start.
    pub agents: u32,
    /// The integers of which each agent has one.
    pub integers: Vec<usize>,
    /// What holds for each agent in a marked state.
    pub marked: Formula,
}

/// An event of the model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// The name.
    pub name: String,
    /// Whether it can be held back.
    pub controllable: bool,
    /// The groups of which one agent each takes it.
    pub groups: Vec<usize>,
    /// The single plants that take part.
    pub plants: Vec<usize>,
}

/// What it means for a move that a [`Condition`] fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// It cannot happen.
    Impossible,
    /// It could happen, but is not allowed for now.
    HeldBack,
    /// Nothing stops it, yet it must not happen. Under a correct supervisor this never occurs.
    Violation,
}

/// Where a [`Condition`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The state or guard of an acting agent.
    Agent,
    /// A single plant, or an invariant of the plant.
    Plant,
    /// A specification or a `needs`.
    Specification,
    /// The range of a counter or variable.
    Range,
    /// The event's rule.
    Rule,
    /// An invariant, in the next state.
    Invariant,
    /// The table of a controller.
    Controller,
    /// An unmarked state of the agent that has no way out.
    DeadEnd,
}

/// Something that must hold for a move.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// What it means if this is the first that fails.
    pub verdict: Verdict,
    /// Where it comes from.
    pub cause: Cause,
    /// The name of that.
    pub name: String,
    /// The condition.
    pub holds: Formula,
}

/// One way to take an event, with one outcome.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The event, then `@state` if agents take it from several states, then the `branch`.
    pub label: String,
    /// The event.
    pub event: usize,
    /// Where the event may have several outcomes, `>` and a number or an input's new value.
    pub branch: String,
    /// The conditions, sorted by verdict. Each may rely on those before it.
    pub conditions: Vec<Condition>,
    /// New values, all read from the state before.
    pub updates: Vec<(usize, Formula)>,
}

/// The lists of a [`Program`](super::Program).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parts {
    /// The name of the model.
    pub name: String,
    /// The groups.
    pub groups: Vec<Group>,
    /// The names of the single plants.
    pub plants: Vec<String>,
    /// For each single plant, the integers that are its state: its location, or else what it sets.
    pub plant_integers: Vec<Vec<usize>>,
    /// All that a state consists of.
    pub integers: Vec<Integer>,
    /// The definitions.
    pub definitions: Vec<Definition>,
    /// The columns of tables.
    pub columns: Vec<Column>,
    /// The events.
    pub events: Vec<Event>,
    /// The moves.
    pub moves: Vec<Move>,
    /// Conditions that all hold in an initial state.
    pub initial: Vec<Formula>,
    /// Conditions that all hold in a marked state, beside those of the groups.
    pub marked: Vec<Formula>,
}
