//! Shortest runs, without a search through the states.
//!
//! Any run solves the state equation, so the least solution bounds its length. If the steps of that
//! solution can be put in an order in which each is enabled, they are a shortest run.

use super::descent::Descent;
use crate::arithmetic::{Condition, Linear, Solver, Stop};

/// How often the order is changed before giving up.
const MOST_ORDERS: usize = 12;

/// Steps, each with how often it is taken in a row.
pub(crate) type Run = Vec<(usize, i128)>;

impl Descent<'_> {
    /// How often each step is taken in a least solution from `start` to the goal; `None` if it is
    /// proved that no run gets there.
    pub(super) fn least_solution(&self, start: &[i128]) -> Result<Option<Vec<i128>>, Stop> {
        let places = start.len();
        let mut ends: Vec<_> = (0..places).map(|place| vec![(place, -1)]).collect();
        for (at, step) in self.steps.iter().enumerate() {
            if !self.solver.refutes(&[&self.facts[..], &[&step.enabled]].concat())? {
                step.change
                    .terms()
                    .iter()
                    .for_each(|&(place, c)| ends[place].push((places + at, c)));
            }
        }
        let ends = ends.into_iter().zip(start).map(|(terms, &value)| Linear::new(terms, value));
        let equation = Condition::all(ends.map(Condition::zero));
        let length = Linear::new((0..self.steps.len()).map(|at| (places + at, 1)), 0);
        let solver: Solver<'_> = self.solver.extended(self.steps.len());
        let within = |most: &Condition| {
            solver.find(&[&self.facts[..], &[&equation, most, self.goal]].concat())
        };
        let Some(mut best) = within(&Condition::TRUE)? else { return Ok(None) };
        // The first solution is often the least, so one below it is tried before halving.
        let (mut least, mut most) = (0, length.value(&best) - 1);
        while least < length.value(&best) {
            match within(&Condition::nonpositive(length.plus(-most)))? {
                Some(shorter) => best = shorter,
                None => least = most + 1,
            }
            most = (least + length.value(&best) - 1).div_euclid(2);
        }
        Ok(Some(best.split_off(places)))
    }

    /// A run from `start` that takes each step as often as `times` says, and its last state.
    pub(super) fn schedule(
        &self,
        start: &[i128],
        times: &[i128],
    ) -> Result<(Run, Vec<i128>), Stop> {
        let mut order: Vec<usize> = (0..times.len()).filter(|&at| times[at] > 0).collect();
        for _ in 0..MOST_ORDERS {
            let (mut state, mut left, mut run) = (start.to_vec(), times.to_vec(), Run::new());
            while let Some(&at) =
                order.iter().find(|&&at| left[at] > 0 && self.steps[at].enabled.holds(&state))
            {
                self.solver.spend(200 + 20 * order.len())?;
                let waiting = order.iter().copied().filter(|&other| other != at && left[other] > 0);
                let repeats = self.repeats(at, waiting, &state).min(left[at]);
                let change = self.steps[at].change.terms();
                change.iter().for_each(|&(place, c)| state[place] += c * repeats);
                left[at] -= repeats;
                run.push((at, repeats));
            }
            let waiting = order.iter().filter(|&&at| left[at] > 0);
            let mut unmet: Vec<_> =
                waiting.flat_map(|&at| self.steps[at].enabled.inequalities()).collect();
            unmet.retain(|sum| sum.value(&state) > 0);
            if left.iter().all(|&times| times == 0) {
                return Ok((run, state));
            }
            // The steps that stand in the way of others come later next time.
            let hinders = |at: usize| {
                unmet.iter().filter(|sum| sum.slope(&self.steps[at].change) > 0).count()
            };
            order.sort_by_cached_key(|&at| hinders(at));
        }
        Err(Stop::GaveUp)
    }

    /// How often the step can be taken before an inequality in its condition turns false. It stops
    /// one short of doing that to a `waiting` step, which so gets its turn.
    fn repeats(&self, at: usize, waiting: impl Iterator<Item = usize>, state: &[i128]) -> i128 {
        let lasting = |sum: &Linear| {
            let (value, slope) = (sum.value(state), sum.slope(&self.steps[at].change));
            (value <= 0 && slope > 0).then(|| -value / slope)
        };
        let of =
            |step: usize| self.steps[step].enabled.inequalities().into_iter().filter_map(lasting);
        let sparing = waiting.flat_map(of).filter(|&times| times > 0);
        of(at).map(|times| times + 1).chain(sparing).min().unwrap_or(i128::MAX)
    }
}
