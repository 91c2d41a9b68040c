//! How hard a proof is tried. Work is counted and never timed, so every run gives the same answer.

use std::cell::Cell;

use fleetsup_automata::Budget;
use fleetsup_model::{Kind, System};
use fleetsup_relabel::Sizes;

use super::regions::Kept;
use crate::arithmetic::Solver;
use crate::net::Net;

/// From this range of a variable on, a proof also looks for deadlocks before the engine is asked.
const WIDE: u64 = 64;
const HUGE: u64 = 2000;

pub(crate) struct Effort {
    allowance: Cell<usize>,
    /// How many regions may be added beyond those that the requirements name.
    regions: usize,
    pub(super) seeks_traps: bool,
    /// Whether the ranges are so wide that the symbolic engine is not expected to finish.
    pub(crate) is_last_resort: bool,
}

impl Effort {
    /// The allowance for counting, which lasts a few seconds.
    pub(crate) const COUNTING: usize = 3_000_000_000;

    /// For a try before the symbolic engine, whose cost grows with the ranges. `None` if there are
    /// neither groups nor wide ranges, so that a proof has nothing to add.
    pub(crate) fn first(system: &System) -> Option<Self> {
        let (counts, others): (Vec<_>, Vec<_>) =
            system.variables.iter().partition(|variable| variable.kind == Kind::Count);
        let numbers = others.iter().filter(|variable| variable.labels.is_empty());
        let range = numbers.map(|one| one.greatest.abs_diff(one.least)).max().unwrap_or(0);
        let size = system.variables.len().min(2000).pow(2) * 2000;
        (range >= WIDE || !counts.is_empty()).then(|| Self {
            allowance: Cell::new(size.max(50_000_000) + range.min(HUGE) as usize * 1_000_000),
            regions: if range >= WIDE { 200 } else { 16 },
            seeks_traps: range >= WIDE,
            is_last_resort: range >= HUGE,
        })
    }

    /// For a try at more fleets than the symbolic engine could speak for.
    pub(crate) fn second() -> Self {
        let allowance = Cell::new(30_000_000);
        Self { allowance, regions: 16, seeks_traps: true, is_last_resort: false }
    }

    /// For the run to a failure, which the symbolic engine would have to find step by step.
    pub(super) fn judging() -> Self {
        Self { allowance: Cell::new(1_000_000_000), regions: 24, ..Self::second() }
    }

    /// For counting states, which was asked for and may take a while.
    pub(crate) fn counting() -> Self {
        Self { allowance: Cell::new(Self::COUNTING), regions: 1000, ..Self::second() }
    }

    /// Whether the ranges are wide, so that a proof is much quicker than the symbolic engine.
    pub(crate) fn is_wide(&self) -> bool {
        self.seeks_traps
    }

    /// All states of the fleets with `sizes`.
    pub(super) fn everything<'a>(
        &'a self,
        net: &'a Net<'a>,
        sizes: &[Sizes],
        budget: &'a Budget,
    ) -> Kept<'a> {
        Kept::new(net, self.solver(net, sizes, budget), self.regions)
    }

    pub(crate) fn solver<'a>(
        &'a self,
        net: &Net<'_>,
        sizes: &[Sizes],
        budget: &'a Budget,
    ) -> Solver<'a> {
        Solver::new(net.places.bounds(sizes), &net.places.start, &self.allowance, budget)
    }
}
