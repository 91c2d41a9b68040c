//! From the kept states to a short condition for each controllable event, and the check of those.

use fleetsup_model::Violation;

use super::regions::{Kept, merge};
use crate::arithmetic::{Condition, Linear, Stop};
use crate::net::Move;

/// Where the event of `moves` keeps to the kept states, with what it could otherwise lead to.
pub(super) fn guard(
    kept: &Kept<'_>,
    moves: &[Move],
) -> Result<(Condition, Vec<Option<Violation>>), Stop> {
    let permitted = Condition::any(moves.iter().map(|step| kept.permitted(step)));
    let (mut refusals, mut causes): (Vec<Condition>, _) = Default::default();
    for step in moves {
        for (region, enters) in kept.entered(&step.change) {
            if kept.refutes(&[&step.allowed, &enters])? {
                continue;
            }
            merge(&mut causes, &region.causes);
            let others = Condition::any(refusals.iter().cloned()).negated();
            if !kept.refutes(&[&others, &step.allowed, &enters])? {
                let sides = [enters.conjuncts(), step.possible.conjuncts()].concat();
                refusals.push(widened(kept, sides, &permitted)?);
            }
        }
    }
    let allowed = Condition::any(moves.iter().map(|step| step.allowed.clone()));
    for at in (0..refusals.len()).rev() {
        let refusal = refusals.remove(at);
        let others = Condition::any(refusals.iter().cloned()).negated();
        if !kept.refutes(&[&others, &allowed, &refusal])? {
            refusals.insert(at, refusal);
        }
    }
    Ok((Condition::any(refusals).negated(), causes))
}

/// The conjunction of as few of `sides` as keep it clear of `permitted`, or their sum if that does.
fn widened(
    kept: &Kept<'_>,
    mut sides: Vec<Condition>,
    permitted: &Condition,
) -> Result<Condition, Stop> {
    for at in (0..sides.len()).rev() {
        let side = sides.remove(at);
        if !kept.refutes(&[permitted, &Condition::all(sides.iter().cloned())])? {
            sides.insert(at, side);
        }
    }
    let add = |total: Linear, side: &Condition| match side {
        Condition::Inequality(sum) => Some(total.add(1, sum)),
        _ => None,
    };
    let total = sides.iter().try_fold(Linear::default(), add).filter(|_| sides.len() > 1);
    match total.filter(|total| total.terms().iter().all(|term| term.1 < 0)) {
        Some(total) if kept.refutes(&[permitted, &Condition::nonpositive(total.clone())])? => {
            Ok(Condition::nonpositive(total))
        }
        _ => Ok(Condition::all(sides)),
    }
}

/// Where `step` happens in the closed loop under `guards`, which has an entry for each event.
pub(super) fn enabled(step: &Move, guards: &[Condition]) -> Condition {
    if step.is_controllable {
        Condition::all([step.allowed.clone(), guards[step.event.index()].clone()])
    } else {
        step.allowed.clone()
    }
}

/// Whether it is proved that the kept states hold the initial one, break nothing, and are left by
/// no move that `guards` enable, and that `guards` enable every move between them.
pub(super) fn are_exact(kept: &Kept<'_>, guards: &[Condition]) -> Result<bool, Stop> {
    let net = kept.net;
    for region in &kept.regions {
        if !kept.solver.refutes(&[&net.initial, &region.inside])? {
            return Ok(false);
        }
    }
    let mut faults: Vec<Condition> = net.violations().into_iter().map(|(.., at)| at).collect();
    faults.extend(net.overlaps.iter().cloned());
    for step in &net.moves {
        let enabled = enabled(step, guards);
        let entering = kept.entered(&step.change).into_iter();
        faults.extend(entering.map(|(_, enters)| Condition::all([enabled.clone(), enters])));
        if step.is_controllable {
            faults
                .push(Condition::all([kept.permitted(step), guards[step.event.index()].negated()]));
        }
    }
    for fault in &faults {
        if !kept.refutes(&[fault])? {
            return Ok(false);
        }
    }
    Ok(true)
}
