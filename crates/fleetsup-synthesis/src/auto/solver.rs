//! The three steps that every attempt takes: choose pools, find k, and prove nonblocking.

use std::cell::Cell;

use fleetsup_automata::{Budget, Generator, LimitError};
use fleetsup_relabel::Group;

use super::claims::Proved;
use super::cutoff::{self, Effort, Found, Stop};
use super::pools::{Pools, given_bound};
use super::proof::Prover;
use super::{Search, widen};
use crate::Solution;
use crate::counted::{Abstraction, Cap, Counted};

pub(super) struct Solver<'a> {
    pub(super) counted: &'a Counted<'a>,
    pools: Vec<Pools>,
    effort: Effort,
    pub(super) search: &'a Search,
    pub(super) budget: &'a Budget,
    /// What last stopped the search for k, which the warning on a bound must name.
    pub(super) stop: Cell<Option<Stop>>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(counted: &'a Counted<'a>, search: &'a Search, budget: &'a Budget) -> Self {
        let fleet = counted.fleet;
        let pools = (0..fleet.groups().len()).map(|group| Pools::new(counted, group)).collect();
        let size: usize =
            fleet.specs().iter().chain(fleet.plants()).map(Generator::num_states).sum();
        let effort = match search.states {
            Some(states) => Effort { states, cutoff: u32::MAX / 2 },
            None => Effort {
                states: size.saturating_mul(size).saturating_mul(8).max(300_000),
                cutoff: (4 * size).clamp(16, 1 << 30) as u32,
            },
        };
        Self { counted, pools, effort, search, budget, stop: Cell::new(None) }
    }

    pub(super) fn groups(&self) -> &[Group] {
        self.counted.fleet.groups()
    }

    /// Each group with its `choice`th pool; past the last choice, with its least.
    pub(super) fn abstraction(&self, choice: usize) -> Vec<Abstraction> {
        let abstraction = |(group, pools): (&Group, &Pools)| {
            let bound = given_bound(group).map(Cap::Bound);
            let Some(choices) = &pools.choices else {
                return Abstraction {
                    pool: pools.least.clone(),
                    agents: Some(group.agents()),
                    cap: bound.unwrap_or(Cap::None),
                };
            };
            // A given bound is on every agent at work, so none may hide in a wider pool.
            let pool =
                choices.get(choice).filter(|_| bound.is_none()).unwrap_or(&pools.least).clone();
            let unbounded = if pool.contains(&false) { Cap::Cutoff(2) } else { Cap::None };
            Abstraction { pool, agents: None, cap: bound.unwrap_or(unbounded) }
        };
        self.groups().iter().zip(&self.pools).map(abstraction).collect()
    }

    /// The supervisor of `groups`, with each cutoff as far out as it takes.
    pub(super) fn find_k(&self, groups: &[Abstraction]) -> Result<Found, LimitError> {
        self.budget.enter("computing the supervisor");
        cutoff::search(self.counted, groups, self.effort, self.budget)
    }

    /// The solution, or else the most agents that are active in each group.
    pub(super) fn prove(
        &self,
        abstraction: &[Abstraction],
        supervisor: Generator,
    ) -> Result<Result<Box<Solution>, Vec<u32>>, LimitError> {
        self.budget.enter("proving the supervisor nonblocking");
        let prover =
            Prover::new(self.counted, abstraction, &supervisor, self.effort.states, self.budget);
        let asked: Vec<u32> = self.groups().iter().map(Group::agents).collect();
        let Some(sizes) = widen::widen(&prover, abstraction, &asked)? else {
            return Ok(Err(prover.peaks));
        };
        let (peaks, stop) = (prover.peaks, self.stop.get());
        let proved = Proved { counted: self.counted, abstraction, supervisor, sizes, peaks, stop };
        Ok(Ok(Box::new(proved.into_solution(self.effort.states, self.budget)?)))
    }
}
