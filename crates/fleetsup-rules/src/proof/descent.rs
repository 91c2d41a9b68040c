//! The question whether a goal can always be reached.

use crate::arithmetic::{Condition, Linear, Solver, Stop};
use crate::net::{Move, Net};

/// A change, and where it can be made.
pub(crate) struct Step {
    pub(crate) enabled: Condition,
    pub(crate) change: Linear,
}

/// A step for each move of `net`.
pub(super) fn steps(net: &Net<'_>, enabled: impl Fn(&Move) -> Condition) -> Vec<Step> {
    let step = |step: &Move| Step { enabled: enabled(step), change: step.change.clone() };
    net.moves.iter().map(step).collect()
}

/// The question whether `steps`, which never leave the set of `facts`, lead to `goal`.
pub(crate) struct Descent<'a> {
    pub(crate) solver: &'a Solver<'a>,
    pub(crate) facts: Vec<&'a Condition>,
    pub(crate) steps: &'a [Step],
    pub(crate) goal: &'a Condition,
}

impl Descent<'_> {
    /// A state of the set that meets `conditions`.
    pub(crate) fn find(&self, conditions: &[&Condition]) -> Result<Option<Vec<i128>>, Stop> {
        self.solver.find(&[&self.facts[..], conditions].concat())
    }
}
