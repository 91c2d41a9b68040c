//! Judges given rules, and shows why no supervisor exists, at a cost that ignores the capacities.

use std::collections::VecDeque;

use fleetsup_automata::Budget;
use fleetsup_model::Violation;
use rustc_hash::FxHashSet;

use super::descent::{Descent, Outcome, Step, steps};
use super::guards::{are_exact, enabled};
use super::regions::Kept;
use super::runs::Run;
use super::{Effort, Proof};
use crate::arithmetic::{Condition, Stop};
use crate::counterexample::Fault;
use crate::net::Net;

/// How many states near the start are tested for blocking, one by one.
const MOST_NEAR: usize = 60;

/// A run of moves from the initial state, and what is wrong at its end.
pub(crate) struct Failure {
    pub(crate) run: Run,
    pub(crate) fault: Fault,
    pub(crate) is_shortest: bool,
}

/// Some states, perhaps a last move from them, and what is wrong then.
struct Target {
    states: Condition,
    last: Option<usize>,
    fault: Fault,
}

impl Proof<'_> {
    /// The first failure of the closed loop under `guards`, in the order unsafe, blocking, not
    /// maximal. Only as a last resort is the run other than a shortest one.
    pub(crate) fn judge(
        &self,
        guards: &[Condition],
        effort: &Effort,
    ) -> Result<Option<Failure>, Stop> {
        if are_exact(&self.kept, guards)? {
            return Ok(None);
        }
        let net = self.kept.net;
        let steps = steps(net, |step| enabled(step, guards));
        let mut lasting = effort.everything(net, &self.sizes, self.kept.solver.budget());
        lasting.regions.clone_from(&self.kept.regions);
        drop_entered(&mut lasting, &steps)?;
        if let Some(failure) = nearest(&lasting, &steps, &violations(net))? {
            return Ok(Some(failure));
        }
        if let Some(failure) = blocking(&lasting, &steps, effort.is_last_resort)? {
            return Ok(Some(failure));
        }
        // The rules are correct, so their closed loop is part of the supremal one.
        let refusals = net.moves.iter().enumerate().filter(|(_, step)| step.is_controllable);
        let refusals = refusals.map(|(at, step)| Target {
            states: Condition::all([
                self.kept.permitted(step),
                guards[step.event.index()].negated(),
            ]),
            last: Some(at),
            fault: Fault::Needless,
        });
        nearest(&self.kept, &steps, &refusals.collect::<Vec<_>>())
    }
}

/// A shortest run of uncontrollable moves that breaks a requirement.
pub(crate) fn unavoidable(
    net: &Net<'_>,
    effort: &Effort,
    budget: &Budget,
) -> Result<Failure, Stop> {
    let all = effort.everything(net, &net.places.sizes(), budget);
    let steps =
        steps(
            net,
            |step| if step.is_controllable { Condition::FALSE } else { step.allowed.clone() },
        );
    nearest(&all, &steps, &violations(net))?.ok_or(Stop::GaveUp)
}

fn violations(net: &Net<'_>) -> Vec<Target> {
    let target = |(last, violation, states): (_, Violation, _)| Target {
        states,
        last,
        fault: Fault::Breaks(violation),
    };
    net.violations().into_iter().map(target).collect()
}

/// Leaves just the regions that `steps` never enter.
fn drop_entered(kept: &mut Kept<'_>, steps: &[Step]) -> Result<(), Stop> {
    let mut at = 0;
    while let Some(region) = kept.regions.get(at) {
        let near = steps.iter().filter(|step| region.inside.is_approached_by(&step.change));
        let enters =
            |step: &Step| Condition::all([step.enabled.clone(), region.inside.after(&step.change)]);
        if kept.refutes(&[&Condition::any(near.map(enters))])? {
            at += 1;
        } else {
            kept.regions.remove(at);
            at = 0;
        }
    }
    Ok(())
}

/// A shortest run to any of `targets`, or `None` if it is proved that none is reached.
fn nearest(kept: &Kept<'_>, steps: &[Step], targets: &[Target]) -> Result<Option<Failure>, Stop> {
    let start = &kept.net.places.start;
    let towards = |goal| Descent { solver: &kept.solver, facts: kept.facts(), steps, goal };
    let mut found = Vec::new();
    for target in targets {
        if !kept.refutes(&[&target.states])?
            && let Some(times) = towards(&target.states).least_solution(start)?
        {
            found.push((
                times.iter().sum::<i128>() + i128::from(target.last.is_some()),
                times,
                target,
            ));
        }
    }
    let Some(least) = found.iter().map(|one| one.0).min() else { return Ok(None) };
    for (_, times, target) in found.iter().filter(|one| one.0 == least) {
        match towards(&target.states).schedule(start, times) {
            Ok((mut run, _)) => {
                run.extend(target.last.map(|last| (last, 1)));
                return Ok(Some(Failure { run, fault: target.fault, is_shortest: true }));
            }
            Err(Stop::GaveUp) => {}
            Err(limit) => return Err(limit),
        }
    }
    Err(Stop::GaveUp)
}

/// A run to a state from which no marked one is reached, or `None` if it is proved that there is none.
fn blocking(
    kept: &Kept<'_>,
    steps: &[Step],
    is_last_resort: bool,
) -> Result<Option<Failure>, Stop> {
    let descent =
        Descent { solver: &kept.solver, facts: kept.facts(), steps, goal: &kept.net.marked };
    let trap = match descent.prove(&mut Vec::new(), true) {
        Ok(Outcome::Reached(_)) => return Ok(None),
        Ok(Outcome::Trap(sides)) => Some(sides),
        Err(Stop::GaveUp) => None,
        Err(limit) => return Err(limit),
    };
    let near = blocking_nearby(&descent, &kept.net.places.start);
    let (Err(Stop::GaveUp), Some(sides), true) = (&near, trap, is_last_resort) else {
        return near.map(|run| Some(Failure { run, fault: Fault::Blocks, is_shortest: true }));
    };
    let trap = Target { states: Condition::polyhedron(&sides), last: None, fault: Fault::Blocks };
    let failure = nearest(kept, steps, &[trap])?.ok_or(Stop::GaveUp)?;
    Ok(Some(Failure { is_shortest: false, ..failure }))
}

/// Breadth first, as long as each state is shown to reach the goal or to miss it.
fn blocking_nearby(descent: &Descent<'_>, start: &[i128]) -> Result<Run, Stop> {
    let mut seen = FxHashSet::from_iter([start.to_vec()]);
    let mut queue = VecDeque::from([(start.to_vec(), Run::new())]);
    for _ in 0..MOST_NEAR {
        let (state, run) = queue.pop_front().ok_or(Stop::GaveUp)?;
        let Some(times) = descent.least_solution(&state)? else { return Ok(run) };
        descent.schedule(&state, &times)?;
        for (at, step) in descent.steps.iter().enumerate() {
            let next = step.change.added_to(&state);
            if step.enabled.holds(&state) && seen.insert(next.clone()) {
                queue.push_back((next, [&run[..], &[(at, 1)]].concat()));
            }
        }
    }
    Err(Stop::GaveUp)
}
