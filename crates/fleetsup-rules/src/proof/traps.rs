//! Finds a polyhedron that no step leaves and that misses the goal: a deadlock or a livelock.

use super::descent::Descent;
use crate::arithmetic::{Condition, Linear, Stop};

/// A trap with few sides that holds `state`. Its sides are among the reasons why steps are not
/// enabled there, and why it is not in the goal.
pub(super) fn trap_around(
    descent: &Descent<'_>,
    state: &[i128],
) -> Result<Option<Vec<Linear>>, Stop> {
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
