//! Linear integer arithmetic. Floating point only proposes: every answer is confirmed exactly.

mod condition;
mod linear;
mod points;
mod program;
mod propagate;
mod solver;

pub(crate) use condition::Condition;
pub(crate) use linear::{Interval, Linear};
pub(crate) use points::{Points, Share, Tally};
pub(crate) use program::{Program, integers};
pub(crate) use solver::{Solver, Stop};
