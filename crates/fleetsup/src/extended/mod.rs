//! Supervisors as tables for models with counters and variables.
//!
//! A system is unfolded into automata, the verbs for automata do the work, and their results are put
//! back in the system's words.

mod explain;
mod run;
mod synthesize;
mod unfolding;
mod verify;

pub(crate) use synthesize::{check, synthesize};
pub(crate) use unfolding::Unfolding;
pub(crate) use verify::verify;
