//! The exact number of reachable states of a closed loop that was found by proof.
//!
//! The ranking argument, run backwards, shows that each kept state is reached, or finds a
//! polyhedron that is never entered. What remains is counted as integer points.

use rustc_hash::FxHashMap;

use super::descent::{Descent, Outcome, Step};
use super::regions::Kept;
use super::{Effort, Proof};
use crate::arithmetic::{Condition, Interval, Linear, Points, Share, Stop, Tally};
use crate::net::{Move, Place};

impl Proof<'_> {
    /// For the fleet at hand.
    pub(crate) fn count(&self, effort: &Effort) -> Result<Tally, Stop> {
        let (net, budget) = (self.kept.net, self.kept.solver.budget());
        let mut reached = effort.everything(net, &net.places.sizes(), budget);
        reached.regions.clone_from(&self.kept.regions);
        let mut chosen = Vec::new();
        loop {
            let steps: Vec<Step> = net.moves.iter().map(|step| backwards(&reached, step)).collect();
            let (solver, facts) = (&reached.solver, reached.facts());
            match (Descent { solver, facts, steps: &steps, goal: &net.initial })
                .prove(&mut chosen, true)?
            {
                Outcome::Reached(_) => return points(&reached),
                Outcome::Trap(sides) => reached.exclude_trap(sides)?,
            }
        }
    }
}

/// Undoes `step`, where it could have come from a state of `reached`.
fn backwards(reached: &Kept<'_>, step: &Move) -> Step {
    let (change, bounds) = (step.change.times(-1), reached.solver.bounds());
    let ranges =
        change.terms().iter().map(|&(place, _)| bounds[place].holds_of(&Linear::place(place)));
    let before = Condition::all(ranges.chain([step.allowed.clone()])).after(&change);
    let kept = reached.entered(&change).into_iter().map(|(_, enters)| enters.negated());
    let enabled = Condition::all(kept.chain([before])).within(bounds);
    Step { enabled: reached.net.without_implied(&enabled), change }
}

fn points(reached: &Kept<'_>) -> Result<Tally, Stop> {
    let places = &reached.net.places;
    let mut bounds = reached.solver.bounds().to_vec();
    let (values, is_free) = solve_equations(reached)?;
    let ranges = bounds.iter().zip(&values).map(|(range, value)| range.holds_of(value));
    let facts = reached.facts().into_iter().map(|fact| fact.substitute(&values));
    let all = Condition::all(facts.chain(ranges)).within(&bounds);
    // Counts of a group that every inequality treats alike are taken as one.
    let mut shares: Vec<Option<Share>> = vec![None; values.len()];
    let (mut free, mut by_column, mut kept) = (Vec::new(), FxHashMap::default(), values.clone());
    let sums = all.inequalities();
    for place in (0..values.len()).filter(|&place| is_free[place]) {
        if let Place::Count(_, group) = places.all[place] {
            let column: Vec<i128> = sums.iter().map(|sum| sum.coefficient(place)).collect();
            let first = *by_column.entry((group, column)).or_insert(place);
            shares[first].get_or_insert(Share { group, states: 0 }).states += 1;
            if first != place {
                kept[place] = Linear::default();
                continue;
            }
        }
        free.push(place);
    }
    let all = all.substitute(&kept);
    for conjunct in all.conjuncts() {
        if let Condition::Inequality(sum) = conjunct
            && let [(place, 1)] = *sum.terms()
        {
            let Interval { greatest, .. } = &mut bounds[place];
            *greatest = Some(greatest.map_or(-sum.constant(), |end| end.min(-sum.constant())));
        }
    }
    let sizes = places.resting.iter().map(|&place| places.start[place]).collect();
    // The equation of each group must stay, since it tells how many agents are left.
    let is_bound = |one: &&Condition| matches!(one, Condition::Inequality(sum) if matches!(*sum.terms(), [(place, 1)] if shares[place].is_none()));
    let conditions = all.conjuncts().iter().filter(|one| !is_bound(one)).cloned().collect();
    Points::new(&reached.solver, bounds, shares, sizes).count(conditions, &free, 0)
}

/// Each place in terms of free ones, and which those are. Counts stay free.
fn solve_equations(reached: &Kept<'_>) -> Result<(Vec<Linear>, Vec<bool>), Stop> {
    let places = &reached.net.places;
    let mut is_free: Vec<bool> =
        places.all.iter().map(|at| !matches!(at, Place::Size(_))).collect();
    let value =
        |at: usize| if is_free[at] { Linear::place(at) } else { Linear::number(places.start[at]) };
    let mut values: Vec<Linear> = (0..is_free.len()).map(value).collect();
    for equation in &reached.net.equations {
        let equation = equation.substitute(&values);
        let is_solvable = |term: &&(usize, i128)| {
            term.1.abs() == 1 && !matches!(places.all[term.0], Place::Count(..))
        };
        if let Some(&(place, c)) = equation.terms().iter().rfind(is_solvable) {
            is_free[place] = false;
            for value in values.iter_mut().filter(|value| value.coefficient(place) != 0) {
                *value = value.add(-c * value.coefficient(place), &equation);
                value.is_small().then_some(()).ok_or(Stop::GaveUp)?;
            }
        }
    }
    Ok((values, is_free))
}
