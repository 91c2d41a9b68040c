//! What a file means, whatever its format.

use crate::System;

/// A checked control problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a run has one model")]
pub enum Model {
    /// One that is written in automata alone.
    Automata(fleetsup_relabel::Model),
    /// One with counters, variables, invariants or handshakes.
    System(System),
}

impl Model {
    /// The name.
    pub fn name(&self) -> &str {
        match self {
            Self::Automata(model) => model.name(),
            Self::System(system) => &system.name,
        }
    }
}
