//! A group as the variables that count its agents.

use fleetsup_model::VariableId;

/// One group of a counted system.
#[derive(Clone, Debug)]
pub(crate) struct Counts {
    /// One for each state of an agent. All agents start in the first.
    pub(crate) variables: Vec<VariableId>,
    pub(crate) agents: u32,
}
