//! The question whether a goal can always be reached.

use crate::arithmetic::{Condition, Linear, Solver, Stop};
use crate::net::{Move, Net};

/// A change, and where it can be made.
#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) enabled: Condition,
    pub(crate) change: Linear,
}

/// A step for each move of `net`.
pub(super) fn steps(net: &Net<'_>, enabled: impl Fn(&Move) -> Condition) -> Vec<Step> {
    let step = |step: &Move| Step {
        enabled: net.without_implied(&enabled(step)),
        change: step.change.clone(),
    };
    net.moves.iter().map(step).collect()
}

pub(crate) enum Outcome {
    /// Each state reaches the goal. If there is a sum, each state outside has a step that lowers it.
    Reached(Option<Linear>),
    /// A polyhedron from which the goal is missed.
    Trap(Vec<Linear>),
}

/// The question whether `steps`, which never leave the set of `facts`, lead to `goal`.
pub(crate) struct Descent<'a> {
    pub(crate) solver: &'a Solver<'a>,
    pub(crate) facts: Vec<&'a Condition>,
    pub(crate) steps: &'a [Step],
    pub(crate) goal: &'a Condition,
}

impl Descent<'_> {
    pub(super) fn contains(&self, state: &[i128]) -> bool {
        self.solver.is_solution(state, &self.facts)
    }

    /// A state of the set that meets `conditions`.
    pub(crate) fn find(&self, conditions: &[&Condition]) -> Result<Option<Vec<i128>>, Stop> {
        self.solver.find(&[&self.facts[..], conditions].concat())
    }

    /// A state outside the goal that meets `stuck`.
    ///
    /// Along a chain of buffers, one search would meet every combination of their cases. So if it is
    /// not soon done, the conjuncts of the goal are proved one by one, each with the help of those
    /// before it, the easiest first.
    pub(super) fn find_unfinished(&self, stuck: &Condition) -> Result<Option<Vec<i128>>, Stop> {
        let (mut open, mut proved) = (self.goal.conjuncts().to_vec(), Vec::new());
        let mut work = 100 * self.solver.bounds().len() + 2000;
        let attempt = |work: usize, proved: &[Condition], claim: &Condition| {
            let refutation = claim.negated();
            let all = self.facts.iter().copied().chain(proved).chain([&refutation, stuck]);
            self.solver.find_within(work, &Vec::from_iter(all))
        };
        loop {
            let rest = Condition::all(open.iter().cloned());
            if let Some(answer) = attempt(work.saturating_mul(100), &proved, &rest)? {
                return Ok(answer);
            }
            let before = proved.len();
            for claim in std::mem::take(&mut open) {
                match attempt(work.saturating_mul(4), &proved, &claim)? {
                    Some(None) => proved.push(claim),
                    Some(found) => return Ok(found),
                    None => open.push(claim),
                }
            }
            open.reverse();
            work = work.saturating_mul(if proved.len() == before { 4 } else { 1 });
        }
    }
}
