//! Judges given rules, whoever wrote them.

use std::borrow::Cow;

use fleetsup_automata::Budget;
use fleetsup_model::{Rules, System};

use crate::error::unless_given_up;
use crate::flat::Flat;
use crate::net::Net;
use crate::proof::{Effort, Failure, Proof, judge};
use crate::spare::if_in_time;
use crate::{Counterexample, Error, fleets};

/// Up to this size of the groups, the symbolic engine is asked as soon as a proof gets hard.
const MANY_AGENTS: u32 = 100;

/// The first failure of the closed loop of `system` under `rules`, in the order unsafe or
/// uncontrollable, blocking, not maximal; `None` if it is the supremal one.
///
/// # Errors
/// If the rules do not fit the system, a formula has no value in a state that matters, or `budget`
/// runs out.
#[tracing::instrument(skip_all)]
pub fn verify(
    system: &System,
    rules: &Rules,
    budget: &Budget,
) -> Result<Option<Counterexample>, Error> {
    system.check_rules(rules)?;
    let flat = Flat::new(system, budget)?;
    let rules = match &flat.counted {
        Some(counted) => Cow::Owned(counted.lower_rules(rules)?),
        None => Cow::Borrowed(rules),
    };
    let by_engine = |budget: &Budget| {
        budget.enter("verifying symbolically");
        let witness = fleetsup_symbolic::verify(flat.system(), &rules, budget)?;
        Ok::<_, Error>(witness.map(|witness| flat.witnessed(&witness)))
    };
    let Some(effort) = Effort::first(flat.system()) else { return by_engine(budget) };
    let is_large = flat.groups.iter().any(|group| group.agents > MANY_AGENTS);
    let net = Net::new(flat.system(), &flat.groups);
    if let Some(net) = &net
        && let Some(verdict) = by_proof(net, &rules, &effort, is_large, budget)?
    {
        let Some(failure) = verdict else { return Ok(None) };
        let shorter = if failure.is_shortest { None } else { if_in_time(budget, by_engine)? };
        return Ok(shorter.unwrap_or_else(|| Some(flat.failed(net, &failure))));
    }
    budget.enter("verifying symbolically");
    if is_large && fleets::confirms(&flat, net.as_ref(), &rules, budget)? {
        return Ok(None);
    }
    by_engine(budget)
}

/// The first failure if there is one, unless the proof gives up.
fn by_proof(
    net: &Net<'_>,
    rules: &Rules,
    first: &Effort,
    is_large: bool,
    budget: &Budget,
) -> Result<Option<Option<Failure>>, Error> {
    let Some(guards) = net.conditions(rules) else { return Ok(None) };
    budget.enter("proving inequalities");
    let second = Effort::second();
    let mut best = unless_given_up(Proof::any(net, first, budget))?;
    if best.is_none() && !first.is_wide() {
        if !is_large {
            return Ok(None);
        }
        best = unless_given_up(Proof::any(net, &second, budget))?;
    }
    unless_given_up(judge(net, best.as_ref(), &guards, budget))
}
