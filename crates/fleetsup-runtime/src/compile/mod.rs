//! From generators to owned tables, by name.

mod dense;
mod moves;
mod stepper;
mod tables;

use fleetsup_automata::LimitError;

pub use moves::Moves;
pub use stepper::{NameError, Stepper};
pub use tables::Tables;

/// Why generators cannot become tables.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CompileError {
    /// The generator of this name has no initial state.
    #[error("`{0}` is empty, so there is nothing to run")]
    Empty(String),
    /// The generator of this name is not deterministic, for this reason.
    #[error("`{0}` is not deterministic: {1}")]
    Nondeterministic(String, String),
    /// The controller of this name has this event, which the fleet lacks.
    #[error("controller `{0}` has event `{1}`, which the model does not have")]
    ForeignEvent(String, String),
    /// The rules cannot run, for this reason.
    #[error("{0}")]
    Rules(String),
    /// The tables would be too large.
    #[error(transparent)]
    Limit(#[from] LimitError),
}
