//! Supervisors as tables for models with counters and variables.
//!
//! A system is unfolded into automata, the verbs for automata do the work, and their results are put
//! back in the system's words.

mod explain;
mod synthesize;
mod verify;

pub(crate) use synthesize::{check, synthesize};
pub(crate) use verify::verify;
