//! Judges given rules, whoever wrote them.

use std::borrow::Cow;

use fleetsup_automata::Budget;
use fleetsup_model::{Rules, System};

use crate::error::unless_given_up;
use crate::flat::Flat;
use crate::net::Net;
use crate::proof::{Effort, Proof, judge};
use crate::spare::if_in_time;
use crate::{Counterexample, Error};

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
    let Some(net) = Net::new(flat.system(), &flat.groups) else { return by_engine(budget) };
    let Some(guards) = net.conditions(&rules) else { return by_engine(budget) };
    budget.enter("proving inequalities");
    let best = unless_given_up(Proof::any(&net, &effort, budget))?;
    if best.is_none() && !effort.is_wide() {
        return by_engine(budget);
    }
    match unless_given_up(judge(&net, best.as_ref(), &guards, budget))? {
        None => by_engine(budget),
        Some(None) => Ok(None),
        Some(Some(failure)) => {
            let shorter = if failure.is_shortest { None } else { if_in_time(budget, by_engine)? };
            Ok(shorter.unwrap_or_else(|| Some(flat.failed(&net, &failure))))
        }
    }
}
