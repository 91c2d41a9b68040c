//! Proves that a goal can be reached from every state of a set, by a linear rank.
//!
//! Some steps are chosen that all lower one rank. If in each state outside the goal a chosen step is
//! enabled, they lead to the goal, since a fleet has finitely many states. A state in which none is
//! enabled shows which step to choose next.

use std::collections::BTreeMap;

use super::descent::{Descent, Outcome};
use super::traps::trap_around;
use crate::arithmetic::{Condition, Interval, Linear, Program, Stop, integers};

impl Descent<'_> {
    /// `chosen` holds the positions of the steps, and is kept from one attempt to the next.
    pub(crate) fn prove(
        &self,
        chosen: &mut Vec<usize>,
        seeks_traps: bool,
    ) -> Result<Outcome, Stop> {
        let Some(end) = self.find(&[self.goal])? else { return Ok(Outcome::Trap(Vec::new())) };
        if chosen.is_empty() {
            *chosen = self.acyclic(&end)?;
        }
        loop {
            let stuck = Condition::all(chosen.iter().map(|&at| self.steps[at].enabled.negated()));
            let Some(state) = self.find_unfinished(&stuck)? else {
                return Ok(Outcome::Reached(Some(self.rank(chosen)?.ok_or(Stop::GaveUp)?)));
            };
            if self.choose(chosen, &state, self.shortest_way(&state)?)? {
                continue;
            }
            if seeks_traps && let Some(trap) = trap_around(self, &state)? {
                return Ok(Outcome::Trap(trap));
            }
            let others = (0..self.steps.len()).filter(|&at| !self.steps[at].enabled.holds(&end));
            if !self.choose(chosen, &state, others.collect())? {
                return if seeks_traps { self.prove_by_detours(&end) } else { Err(Stop::GaveUp) };
            }
        }
    }

    /// Chooses the first of `candidates` that is enabled in `state` and leaves a rank possible.
    fn choose(
        &self,
        chosen: &mut Vec<usize>,
        state: &[i128],
        candidates: Vec<usize>,
    ) -> Result<bool, Stop> {
        for at in candidates.into_iter().filter(|&at| self.steps[at].enabled.holds(state)) {
            chosen.push(at);
            if self.rank(chosen)?.is_some() {
                return Ok(true);
            }
            chosen.pop();
        }
        Ok(false)
    }

    /// Of the steps that are not enabled at `end`, those on no cycle of such steps.
    fn acyclic(&self, end: &[i128]) -> Result<Vec<usize>, Stop> {
        let (mut program, places) = (Program::new(), end.len());
        for (at, step) in self.steps.iter().enumerate().filter(|(_, step)| !step.enabled.holds(end))
        {
            program.declare(places + at, -1.0, Interval::between(0, 1));
            step.change.terms().iter().for_each(|term| program.declare(term.0, 0.0, Interval::ALL));
            program.nonpositive(&step.change.add(1, &Linear::place(places + at)));
        }
        let solution = self.solver.optimum(&program)?.ok_or(Stop::GaveUp)?;
        let lowering = solution.into_iter().filter(|&(at, drop)| at >= places && drop > 0.5);
        Ok(lowering.map(|(at, _)| at - places).collect())
    }

    /// A sum that each of the `chosen` steps lowers.
    fn rank(&self, chosen: &[usize]) -> Result<Option<Linear>, Stop> {
        let changes = || chosen.iter().map(|&at| &self.steps[at].change);
        if changes().any(|change| change.terms().is_empty()) {
            return Ok(None);
        }
        // A weight is the difference of two unknowns, so that the least sum has small weights.
        let mut program = Program::new();
        for change in changes() {
            let split = |&(place, c): &(usize, i128)| [(2 * place, c), (2 * place + 1, -c)];
            let row = Linear::new(change.terms().iter().flat_map(split), 1);
            row.terms().iter().for_each(|term| program.declare(term.0, 1.0, Interval::NATURAL));
            program.nonpositive(&row);
        }
        let Some(solution) = self.solver.optimum(&program)? else { return Ok(None) };
        let mut ranks = integers(solution.iter().map(|weight| weight.1).collect()).map(|weights| {
            Linear::new(
                solution.iter().zip(weights).map(|((at, _), w)| (at / 2, [w, -w][at % 2])),
                0,
            )
        });
        Ok(ranks.find(|rank| rank.is_small() && changes().all(|change| rank.slope(change) < 0)))
    }

    /// The steps of a shortest way from `state` to the goal, if their conditions are ignored.
    fn shortest_way(&self, state: &[i128]) -> Result<Vec<usize>, Stop> {
        let mut program = Program::new();
        let mut columns: BTreeMap<usize, Vec<(usize, i128)>> = BTreeMap::new();
        for (at, step) in self.steps.iter().enumerate() {
            program.declare(at, 1.0, Interval::NATURAL);
            for &(place, c) in step.change.terms() {
                columns.entry(place).or_default().push((at, c));
            }
        }
        let mut ends: Vec<Linear> = state.iter().copied().map(Linear::number).collect();
        for (place, column) in columns {
            ends[place] = Linear::new(column, state[place]);
            if let Some(least) = self.solver.bounds()[place].least {
                program.nonpositive(&ends[place].times(-1).plus(least));
            }
        }
        for conjunct in self.goal.conjuncts() {
            if let Condition::Inequality(sum) = conjunct {
                program.nonpositive(&sum.substitute(&ends));
            }
        }
        let solution = self.solver.optimum(&program)?.unwrap_or_default();
        Ok(solution.into_iter().filter(|(_, times)| *times > 1e-6).map(|(at, _)| at).collect())
    }
}
