//! A supervisor as one condition for each controllable event.

use std::collections::BTreeMap;

use fleetsup_automata::EventId;

use crate::{Definition, Formula};

/// A supervisor of a [`System`](crate::System). A controllable event is enabled when it is
/// possible, breaks nothing, and its rule holds. The rules alone see to the invariants.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// The events that need a rule.
    pub rules: BTreeMap<EventId, Formula>,
    /// What rules share. They are numbered after the system's own, and may use earlier ones.
    pub definitions: Vec<Definition>,
    /// Which initial states are safe, if not all are.
    pub initial: Option<Formula>,
}
