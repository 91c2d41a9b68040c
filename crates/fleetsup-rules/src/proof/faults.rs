//! Judges given rules, and shows why no supervisor exists, at a cost that ignores the capacities.

use fleetsup_automata::Budget;

use super::descent::{Descent, Outcome, Step, steps};
use super::guards::{are_exact, enabled};
use super::regions::Kept;
use super::runs::{Failure, Target, nearest};
use super::{Effort, Proof};
use crate::arithmetic::{Condition, Linear, Stop};
use crate::counterexample::Fault;
use crate::net::{Move, Net};

/// The first failure of the closed loop under `guards`, in the order unsafe, blocking, not maximal.
/// The last takes `best`, the supremal supervisor of the fleet at hand.
pub(crate) fn judge(
    net: &Net<'_>,
    best: Option<&Proof<'_>>,
    guards: &[Condition],
    budget: &Budget,
) -> Result<Option<Failure>, Stop> {
    let effort = Effort::judging();
    let mut supremal = effort.everything(net, &net.places.sizes(), budget);
    if let Some(best) = best {
        supremal.regions.clone_from(&best.kept.regions);
        if are_exact(&supremal, guards)? {
            return Ok(None);
        }
    }
    let steps = steps(net, |step| enabled(step, guards));
    let mut lasting = supremal.clone();
    suppose_bounds(&mut lasting, guards);
    drop_entered(&mut lasting, &steps)?;
    if let Some(failure) = nearest(&lasting, &steps, &violations(net))? {
        return Ok(Some(failure));
    }
    if let Some(failure) = blocking(&lasting, &steps)? {
        return Ok(Some(failure));
    }
    best.ok_or(Stop::GaveUp)?;
    // The rules are correct, so their closed loop is part of the supremal one.
    let refusals = net.moves.iter().enumerate().filter(|(_, step)| step.is_controllable);
    let refusals = refusals.map(|(at, step)| Target {
        states: Condition::all([supremal.permitted(step), guards[step.event.index()].negated()]),
        last: Some(at),
        fault: Fault::Needless,
    });
    let refusals: Vec<Target> = refusals.collect();
    lasting.regions.extend(supremal.regions);
    nearest(&lasting, &steps, &refusals)
}

/// A run of uncontrollable moves that breaks a requirement, or else ends in the first of `traps`
/// that can be reached so.
pub(crate) fn unavoidable(
    net: &Net<'_>,
    traps: Vec<Condition>,
    budget: &Budget,
) -> Result<Failure, Stop> {
    let effort = Effort::judging();
    let all = effort.everything(net, &net.places.sizes(), budget);
    let forced =
        |step: &Move| if step.is_controllable { Condition::FALSE } else { step.allowed.clone() };
    let steps = steps(net, forced);
    if let Some(failure) = nearest(&all, &steps, &violations(net))? {
        return Ok(failure);
    }
    for trap in traps {
        if let Some(failure) = nearest(&all, &steps, &[blocks(trap)])? {
            return Ok(failure.perhaps_longer());
        }
    }
    Err(Stop::GaveUp)
}

fn violations(net: &Net<'_>) -> Vec<Target> {
    let target = |(last, why, states)| Target { states, last, fault: Fault::Breaks(why) };
    net.violations().into_iter().map(target).collect()
}

fn blocks(states: Condition) -> Target {
    Target { states, last: None, fault: Fault::Blocks }
}

/// Adds the regions that each inequality of `guards` may be meant to keep out of.
fn suppose_bounds(kept: &mut Kept<'_>, guards: &[Condition]) {
    for step in kept.net.moves.iter().filter(|step| step.is_controllable) {
        for sum in guards[step.event.index()].inequalities() {
            let beyond = sum.plus(-sum.slope(&step.change)).opposite();
            if sum.slope(&step.change) > 0 && beyond.value(&kept.net.places.start) > 0 {
                kept.suppose(beyond);
            }
        }
    }
}

/// Leaves just the regions that `steps` never enter.
fn drop_entered(kept: &mut Kept<'_>, steps: &[Step]) -> Result<(), Stop> {
    loop {
        let before = kept.regions.len();
        for at in (0..before).rev() {
            let inside = &kept.regions[at].inside;
            let near = steps.iter().filter(|step| inside.is_approached_by(&step.change));
            let enters =
                |step: &Step| Condition::all([step.enabled.clone(), inside.after(&step.change)]);
            if !kept.refutes(&[&Condition::any(near.map(enters))])? {
                kept.regions.remove(at);
            }
        }
        if kept.regions.len() == before {
            return Ok(());
        }
    }
}

/// A run to a state from which no marked one is reached, or `None` if it is proved that there is
/// none. It is known to be a shortest one if all such states were found.
fn blocking(lasting: &Kept<'_>, steps: &[Step]) -> Result<Option<Failure>, Stop> {
    let mut traps = Vec::new();
    let is_complete = match find_traps(lasting.clone(), steps, &mut traps) {
        Err(Stop::GaveUp) => false,
        other => other.map(|()| true)?,
    };
    let targets = traps.iter().map(|sides| blocks(Condition::polyhedron(sides)));
    match nearest(lasting, steps, &Vec::from_iter(targets))? {
        found if is_complete => Ok(found),
        found => Ok(Some(found.ok_or(Stop::GaveUp)?.perhaps_longer())),
    }
}

/// Adds to `traps` until they hold the initial state, or all states of `live` that block.
fn find_traps(
    mut live: Kept<'_>,
    steps: &[Step],
    traps: &mut Vec<Vec<Linear>>,
) -> Result<(), Stop> {
    let (net, mut steps, mut chosen) = (live.net, steps.to_vec(), Vec::new());
    while live.facts().iter().all(|fact| fact.holds(&net.places.start)) {
        let descent =
            Descent { solver: &live.solver, facts: live.facts(), steps: &steps, goal: &net.marked };
        let Outcome::Trap(sides) = descent.prove(&mut chosen, true)? else { break };
        let trap = Condition::polyhedron(&sides);
        for step in steps.iter_mut().filter(|step| trap.is_approached_by(&step.change)) {
            step.enabled =
                Condition::all([step.enabled.clone(), trap.after(&step.change).negated()]);
        }
        traps.push(sides.clone());
        live.exclude_trap(sides)?;
    }
    Ok(())
}
