//! Shortest runs, without a search through the states.
//!
//! Any run solves the state equation, so the least solution bounds its length. If the steps of that
//! solution can be put in an order in which each is enabled, they are a shortest run.

use super::descent::Step;
use super::regions::Kept;
use crate::arithmetic::{Condition, Linear, Solver, Stop};
use crate::counterexample::Fault;

/// How often the order is changed before giving up.
const MOST_ORDERS: usize = 12;

/// Steps, each with how often it is taken in a row.
type Run = Vec<(usize, i128)>;

/// A run of moves from the initial state, and what is wrong at its end.
pub(crate) struct Failure {
    pub(crate) run: Run,
    pub(crate) fault: Fault,
    pub(crate) is_shortest: bool,
}

impl Failure {
    /// The same, where states nearer to the start may have the fault too.
    pub(super) fn perhaps_longer(self) -> Self {
        Self { is_shortest: self.run.is_empty(), ..self }
    }
}

/// Some states, perhaps a last move from them, and what is wrong then.
pub(super) struct Target {
    pub(super) states: Condition,
    pub(super) last: Option<usize>,
    pub(super) fault: Fault,
}

/// A run by `steps`, which never leave `kept`, to any of `targets`; or `None` if it is proved that
/// none is reached.
pub(super) fn nearest(
    kept: &Kept<'_>,
    steps: &[Step],
    targets: &[Target],
) -> Result<Option<Failure>, Stop> {
    let (mut equation, mut found) = (None, Vec::new());
    for target in targets {
        if kept.refutes(&[&target.states])? {
            continue;
        }
        let equation = match &equation {
            Some(equation) => equation,
            None => equation.insert(Equation::new(kept, steps)?),
        };
        if let Some(times) = equation.least_solution(&target.states)? {
            let length = times.iter().sum::<i128>() + i128::from(target.last.is_some());
            found.push((length, times, target));
        }
    }
    found.sort_by_key(|one| one.0);
    let Some(equation) = equation.filter(|_| !found.is_empty()) else { return Ok(None) };
    for (length, times, target) in &found {
        if let Some(mut run) = equation.schedule(times)? {
            run.extend(target.last.map(|last| (last, 1)));
            return Ok(Some(Failure {
                run,
                fault: target.fault,
                is_shortest: *length == found[0].0,
            }));
        }
    }
    Err(Stop::GaveUp)
}

/// The state equation. Its unknowns say how often each step is taken.
struct Equation<'a> {
    solver: Solver<'a>,
    steps: &'a [Step],
    start: &'a [i128],
    /// What each place holds at the end.
    ends: Vec<Linear>,
    /// That the end is a kept state.
    is_kept: Condition,
}

impl<'a> Equation<'a> {
    fn new(kept: &'a Kept<'a>, steps: &'a [Step]) -> Result<Self, Stop> {
        let start = &kept.net.places.start;
        let mut changes = vec![Vec::new(); start.len()];
        for (at, step) in steps.iter().enumerate() {
            if !kept.refutes(&[&step.enabled])? {
                step.change.terms().iter().for_each(|&(place, c)| changes[place].push((at, c)));
            }
        }
        let ends = changes.into_iter().zip(start).map(|(terms, &value)| Linear::new(terms, value));
        let ends: Vec<Linear> = ends.collect();
        let ranges = kept.solver.bounds().iter().zip(&ends).map(|(range, end)| range.holds_of(end));
        let facts = kept.facts().into_iter().map(|fact| fact.substitute(&ends));
        let is_kept = Condition::all(ranges.chain(facts));
        Ok(Self { solver: kept.solver.for_least_sum(steps.len()), steps, start, ends, is_kept })
    }

    /// A least solution that ends in `states`; `None` if it is proved that there is none.
    fn least_solution(&self, states: &Condition) -> Result<Option<Vec<i128>>, Stop> {
        let (arrives, length) =
            (states.substitute(&self.ends), (0..self.steps.len()).map(|at| (at, 1)));
        let length = Linear::new(length, 0);
        let within = |most: &Condition| self.solver.find(&[&self.is_kept, most, &arrives]);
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
        Ok(Some(best))
    }

    /// A run that takes each step as often as `times` says, if one is found.
    fn schedule(&self, times: &[i128]) -> Result<Option<Run>, Stop> {
        let mut order: Vec<usize> = (0..times.len()).filter(|&at| times[at] > 0).collect();
        for _ in 0..MOST_ORDERS {
            let (mut state, mut left, mut run) = (self.start.to_vec(), times.to_vec(), Run::new());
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
                return Ok(Some(run));
            }
            // The steps that stand in the way of others come later next time.
            let hinders = |at: usize| {
                unmet.iter().filter(|sum| sum.slope(&self.steps[at].change) > 0).count()
            };
            order.sort_by_cached_key(|&at| hinders(at));
        }
        Ok(None)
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
