//! Proves that a goal can be reached where the way to it must first lead further away.
//!
//! The rank is fixed as a distance from the goal. A *detour* is a short sequence of steps that lowers
//! it or ends in the goal, and is enabled wherever each of its steps is in turn. A state in which
//! none is enabled is searched for the next one.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::descent::{Descent, Outcome};
use super::traps::trap_around;
use crate::arithmetic::{Condition, Interval, Linear, Program, Stop, integers};

const MOST_DETOURS: usize = 64;
/// The most states of the search for one detour.
const MOST_VISITED: usize = 5000;

impl Descent<'_> {
    /// `end` is a state of the goal.
    pub(super) fn prove_by_detours(&self, end: &[i128]) -> Result<Outcome, Stop> {
        let rank = self.distance(end)?;
        let lowering = self.steps.iter().filter(|step| rank.slope(&step.change) < 0);
        let mut stuck: Vec<Condition> = lowering.map(|step| step.enabled.negated()).collect();
        for _ in 0..MOST_DETOURS {
            let Some(state) = self.find_unfinished(&Condition::all(stuck.clone()))? else {
                return Ok(Outcome::Reached(None));
            };
            let Some(detour) = self.detour(&state, &rank)? else {
                return trap_around(self, &state)?.map(Outcome::Trap).ok_or(Stop::GaveUp);
            };
            let (mut change, mut enabled) = (Linear::default(), Vec::new());
            for step in detour.into_iter().map(|at| &self.steps[at]) {
                enabled.push(step.enabled.after(&change));
                change = change.add(1, &step.change);
            }
            enabled.extend((rank.slope(&change) >= 0).then(|| self.goal.after(&change)));
            stuck.push(Condition::all(enabled).within(self.solver.bounds()).negated());
        }
        Err(Stop::GaveUp)
    }

    /// A sum over the places that the goal names and that `end` has at a bound. It is least at `end`,
    /// and its weights let many steps lower it.
    fn distance(&self, end: &[i128]) -> Result<Linear, Stop> {
        let (bounds, mut signs) = (self.solver.bounds(), vec![0; end.len()]);
        for &(place, _) in self.goal.inequalities().into_iter().flat_map(Linear::terms) {
            let is_at = |bound| i128::from(bound == Some(end[place]));
            signs[place] = is_at(bounds[place].least) - is_at(bounds[place].greatest);
        }
        let mut program = Program::new();
        for place in (0..end.len()).filter(|&place| signs[place] != 0) {
            program.declare(place, 1e-3, Interval { least: Some(1), greatest: None });
        }
        for (at, step) in self.steps.iter().enumerate().filter(|(_, step)| !step.enabled.holds(end))
        {
            let slope = step.change.terms().iter().map(|&(place, c)| (place, c * signs[place]));
            program.declare(end.len() + at, 1.0, Interval::NATURAL);
            program.nonpositive(&Linear::new(slope.chain([(end.len() + at, -1)]), 1));
        }
        let mut weights = self.solver.optimum(&program)?.ok_or(Stop::GaveUp)?;
        weights.retain(|&(unknown, _)| unknown < end.len());
        let whole = integers(weights.iter().map(|weight| weight.1).collect()).last();
        let terms = weights.iter().zip(whole.ok_or(Stop::GaveUp)?);
        let rank =
            Linear::new(terms.map(|(&(place, _), weight)| (place, weight * signs[place])), 0);
        Some(rank).filter(Linear::is_small).ok_or(Stop::GaveUp)
    }

    /// The positions of the steps of a shortest detour from `start`, if one is found.
    fn detour(&self, start: &[i128], rank: &Linear) -> Result<Option<Vec<usize>>, Stop> {
        let mut seen = FxHashSet::from_iter([start.to_vec()]);
        let mut queue = VecDeque::from([(start.to_vec(), Vec::new())]);
        while let Some((state, way)) = queue.pop_front().filter(|_| seen.len() < MOST_VISITED) {
            for (at, step) in self.steps.iter().enumerate() {
                if !step.enabled.holds(&state) {
                    continue;
                }
                self.solver.spend(8 * (state.len() + self.steps.len()))?;
                let (next, way) = (step.change.added_to(&state), [&way[..], &[at]].concat());
                if rank.value(&next) < rank.value(start) || self.goal.holds(&next) {
                    return Ok(Some(way));
                }
                if seen.insert(next.clone()) {
                    queue.push_back((next, way));
                }
            }
        }
        Ok(None)
    }
}
