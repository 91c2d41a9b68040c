//! Finds a polyhedron from which no steps lead to the goal: a deadlock or a livelock.

use super::descent::Descent;
use crate::arithmetic::{Condition, Interval, Linear, Program, Stop, integers};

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
    let factors = integers(&Vec::from_iter(solution.iter().map(|factor| factor.1)));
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
    // Houdini: drop each side that some step crosses inwards, until none does.
    'shrinking: while let Some(side) = sides.iter().find(|side| side.value(state) > 0) {
        let inside = Condition::polyhedron(&sides);
        for step in descent.steps.iter().filter(|step| inside.is_approached_by(&step.change)) {
            let crossed = sides.iter().filter(|sum| sum.slope(&step.change) < 0);
            let outside = Condition::polyhedron(crossed).negated();
            if let Some(before) =
                descent.find(&[&inside.after(&step.change), &step.enabled, &outside])?
            {
                sides.retain(|sum| sum.value(&before) <= 0);
                continue 'shrinking;
            }
        }
        return Ok(Some(side.opposite()));
    }
    Ok(None)
}

/// A trap with few sides that no step leaves. Its sides are among the reasons why steps are not
/// enabled in `state`, and why that is not in the goal.
fn never_enabled(descent: &Descent<'_>, state: &[i128]) -> Result<Option<Vec<Linear>>, Stop> {
    let conditions = descent.steps.iter().map(|step| &step.enabled).chain([descent.goal]);
    let failing = conditions.flat_map(Condition::inequalities).filter(|sum| sum.value(state) > 0);
    let mut lasting: Vec<Linear> = failing.map(Linear::opposite).collect();
    lasting.sort_unstable();
    lasting.dedup();
    // Houdini: drop each side that some step crosses, until none does.
    while let Some([_, after]) = exit(descent, &lasting)? {
        lasting.retain(|sum| sum.value(&after) <= 0);
    }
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
    for at in (0..sides.len()).rev() {
        let side = sides.remove(at);
        if intruder(descent, &sides)?.is_some() {
            sides.insert(at, side);
        }
    }
    Ok(Some(sides))
}

/// A state that keeps the polyhedron of `sides` from being a trap.
fn intruder(descent: &Descent<'_>, sides: &[Linear]) -> Result<Option<Vec<i128>>, Stop> {
    match descent.find(&[&Condition::polyhedron(sides), descent.goal])? {
        None => Ok(exit(descent, sides)?.map(|[before, _]| before)),
        found => Ok(found),
    }
}

/// The states before and after a step out of the polyhedron of `sides`.
fn exit(descent: &Descent<'_>, sides: &[Linear]) -> Result<Option<[Vec<i128>; 2]>, Stop> {
    let inside = Condition::polyhedron(sides);
    for step in descent.steps {
        let crossed = sides.iter().filter(|sum| sum.slope(&step.change) > 0);
        let leaves = Condition::polyhedron(crossed).after(&step.change).negated();
        if let Some(before) = descent.find(&[&inside, &step.enabled, &leaves])? {
            let after = step.change.added_to(&before);
            return Ok(Some([before, after]));
        }
    }
    Ok(None)
}
