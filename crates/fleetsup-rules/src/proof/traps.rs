//! Finds a polyhedron from which no steps lead to the goal: a deadlock or a livelock.

use super::descent::{Descent, Step};
use crate::arithmetic::{Condition, Interval, Linear, Program, Stop, integers};

/// A walk ends after so many rounds through the steps in which it has shown nothing.
const IDLE_ROUNDS: usize = 6;

/// The sides of a polyhedron of states from which the goal is missed, and which holds `state`.
pub(super) fn trap_around(
    descent: &Descent<'_>,
    state: &[i128],
) -> Result<Option<Vec<Linear>>, Stop> {
    for search in [never_lowered, never_regained] {
        if let Some(side) = search(descent, state)? {
            return Ok(Some(vec![side]));
        }
    }
    never_enabled(descent, state)
}

/// Sums that are at most 0 throughout the goal.
fn bounds_of_goal(descent: &Descent<'_>) -> Vec<Linear> {
    let sum = |conjunct: &Condition| match conjunct {
        Condition::Inequality(sum) => Some(sum.clone()),
        _ => None,
    };
    descent.goal.conjuncts().iter().filter_map(sum).collect()
}

/// Where a sum that no step lowers is greater than in the goal. By Farkas' lemma there is one if
/// the state equation has no solution from `state`.
fn never_lowered(descent: &Descent<'_>, state: &[i128]) -> Result<Option<Linear>, Stop> {
    let mut parts = bounds_of_goal(descent);
    for (place, range) in descent.solver.bounds().iter().enumerate() {
        parts.extend(range.least.map(|least| Linear::new([(place, -1)], least)));
    }
    let combined = |of: &dyn Fn(&Linear) -> i128, least: i128| {
        Linear::new(parts.iter().enumerate().map(|(at, part)| (at, -of(part))), least)
    };
    let mut program = Program::new();
    (0..parts.len()).for_each(|at| program.declare(at, 1.0, Interval::NATURAL));
    program.nonpositive(&combined(&|part| part.value(state), 1));
    for step in descent.steps {
        if descent.find(&[&step.enabled])?.is_some() {
            program.nonpositive(&combined(&|part| part.slope(&step.change), 0));
        }
    }
    let Some(solution) = descent.solver.optimum(&program)? else { return Ok(None) };
    let factors = integers(solution.iter().map(|factor| factor.1).collect()).next();
    let terms = parts.iter().zip(factors.into_iter().flatten().map(|it| it.clamp(0, 1 << 24)));
    let side = terms.fold(Linear::default(), |sum, (part, by)| sum.add(by, part)).opposite();
    let is_trap = side.is_small()
        && side.value(state) <= 0
        && intruder(descent, std::slice::from_ref(&side))?.is_none();
    Ok(is_trap.then_some(side))
}

/// A side of a polyhedron around the goal that no step enters, turned outwards.
fn never_regained(descent: &Descent<'_>, state: &[i128]) -> Result<Option<Linear>, Stop> {
    let mut sides = bounds_of_goal(descent);
    for (place, range) in descent.solver.bounds().iter().enumerate() {
        let side = Linear::place(place);
        if *range == Interval::between(0, 1)
            && descent.find(&[descent.goal, &Condition::nonpositive(side.opposite())])?.is_none()
        {
            sides.push(side);
        }
    }
    let Some(end) = descent.find(&[descent.goal])? else { return Ok(None) };
    drop_crossed_nearby(descent, end, &mut sides, |step, state| {
        let before = step.change.times(-1).added_to(state);
        (step.enabled.holds(&before) && descent.contains(&before)).then_some(before)
    })?;
    let entry = |step: &Step, sides: &[Linear]| {
        let crossed = sides.iter().filter(|sum| sum.slope(&step.change) < 0);
        let outside = Condition::polyhedron(crossed).negated();
        if outside == Condition::FALSE || sides.iter().all(|side| side.value(state) <= 0) {
            return Ok(None);
        }
        let after =
            sides.iter().map(|sum| Condition::Inequality(sum.plus(sum.slope(&step.change))));
        descent.find(&[&Condition::All(after.collect()), &step.enabled, &outside])
    };
    let sides = uncrossed(descent, sides, entry)?;
    Ok(sides.iter().find(|side| side.value(state) > 0).map(Linear::opposite))
}

/// A trap with few sides that no step leaves. Its sides are among the reasons why steps are not
/// enabled in `state`, and why that is not in the goal.
fn never_enabled(descent: &Descent<'_>, state: &[i128]) -> Result<Option<Vec<Linear>>, Stop> {
    let conditions = descent.steps.iter().map(|step| &step.enabled).chain([descent.goal]);
    let failing = conditions.flat_map(Condition::inequalities).filter(|sum| sum.value(state) > 0);
    let mut lasting: Vec<Linear> = failing.map(Linear::opposite).collect();
    lasting.sort_unstable();
    lasting.dedup();
    drop_crossed_nearby(descent, state.to_vec(), &mut lasting, |step, state| {
        step.enabled.holds(state).then(|| step.change.added_to(state))
    })?;
    let after_exit = |step: &Step, sides: &[Linear]| {
        Ok(exit(descent, step, sides)?.map(|before| step.change.added_to(&before)))
    };
    let lasting = uncrossed(descent, lasting, after_exit)?;
    // Then take only the sides that are called for, so that the trap is wide.
    let mut sides: Vec<Linear> = Vec::new();
    while let Some(intruder) = intruder(descent, &sides)? {
        let excluding = lasting.iter().filter(|sum| sum.value(&intruder) > 0);
        // A side that says "full" tends to last by itself, and one that says "empty" does not.
        match excluding.min_by_key(|sum| sum.terms().iter().any(|term| term.1 > 0)) {
            Some(side) => sides.push(side.clone()),
            None => return Ok(None),
        }
    }
    for side in sides.clone().iter().rev() {
        let others = uncrossed(
            descent,
            sides.iter().filter(|one| *one != side).cloned().collect(),
            after_exit,
        )?;
        if descent.find(&[&Condition::polyhedron(&others), descent.goal])?.is_none() {
            sides = others;
        }
    }
    merged(descent, sides).map(Some)
}

/// The trap of `sides`, with two of them replaced by their sum wherever it then still is one. A full
/// buffer before a full machine so becomes any way to share as many parts between the two.
fn merged(descent: &Descent<'_>, mut sides: Vec<Linear>) -> Result<Vec<Linear>, Stop> {
    for last in (1..sides.len()).rev() {
        for other in 0..last {
            let mut wider = sides.clone();
            wider[other] = wider[other].add(1, &sides[last]);
            wider.remove(last);
            if intruder(descent, &wider)?.is_none() {
                sides = wider;
                break;
            }
        }
    }
    Ok(sides)
}

/// Drops each of `sides` that a walk from `state` crosses. That spares most questions to the solver.
fn drop_crossed_nearby(
    descent: &Descent<'_>,
    mut state: Vec<i128>,
    sides: &mut Vec<Linear>,
    next: impl Fn(&Step, &[i128]) -> Option<Vec<i128>>,
) -> Result<(), Stop> {
    let mut idle = 0;
    while idle < IDLE_ROUNDS {
        let before = sides.len();
        // Steps that undo each other would cancel if every round took all of them.
        let taken = descent
            .steps
            .iter()
            .enumerate()
            .filter(|(at, _)| !(at + before + idle).is_multiple_of(3));
        for (_, step) in taken {
            descent.solver.spend(state.len() + sides.len())?;
            state = next(step, &state).unwrap_or(state);
            sides.retain(|sum| sum.value(&state) <= 0);
        }
        idle = if sides.len() == before { idle + 1 } else { 0 };
    }
    Ok(())
}

/// Drops each of `sides` beyond which `crossing` finds a state for some step, until it finds none.
fn uncrossed(
    descent: &Descent<'_>,
    mut sides: Vec<Linear>,
    crossing: impl Fn(&Step, &[Linear]) -> Result<Option<Vec<i128>>, Stop>,
) -> Result<Vec<Linear>, Stop> {
    loop {
        let before = sides.len();
        for step in descent.steps {
            while let Some(beyond) = crossing(step, &sides)? {
                sides.retain(|sum| sum.value(&beyond) <= 0);
            }
        }
        if sides.len() == before {
            return Ok(sides);
        }
    }
}

/// A state that keeps the polyhedron of `sides` from being a trap.
fn intruder(descent: &Descent<'_>, sides: &[Linear]) -> Result<Option<Vec<i128>>, Stop> {
    let exits = descent.steps.iter().map(|step| exit(descent, step, sides));
    let marked = descent.find(&[&Condition::polyhedron(sides), descent.goal]);
    std::iter::once(marked).chain(exits).find_map(Result::transpose).transpose()
}

/// A state from which `step` leaves the polyhedron of `sides`.
fn exit(descent: &Descent<'_>, step: &Step, sides: &[Linear]) -> Result<Option<Vec<i128>>, Stop> {
    let crossed = sides.iter().filter(|sum| sum.slope(&step.change) > 0);
    let leaves = Condition::polyhedron(crossed).after(&step.change).negated();
    if leaves == Condition::FALSE {
        return Ok(None);
    }
    let inside = Condition::All(sides.iter().cloned().map(Condition::Inequality).collect());
    descent.find(&[&inside, &step.enabled, &leaves])
}
