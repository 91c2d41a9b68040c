//! Judges given rules, whoever wrote them.

use std::borrow::Cow;

use fleetsup_automata::Budget;
use fleetsup_model::{Rules, System};

use crate::error::unless_given_up;
use crate::flat::Flat;
use crate::net::Net;
use crate::proof::{Effort, Proof};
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
    if let Some(effort) = Effort::first(flat.system())
        && let Some(net) = Net::new(flat.system(), &flat.groups)
        && let Some(guards) = net.conditions(&rules)
    {
        budget.enter("proving inequalities");
        let proof = Proof::own(&net, &effort, budget);
        if let Some(verdict) =
            unless_given_up(proof.and_then(|proof| proof.judge(&guards, &effort)))?
        {
            return Ok(verdict.map(|failure| flat.failed(&net, &failure)));
        }
    }
    budget.enter("verifying symbolically");
    let witness = fleetsup_symbolic::verify(flat.system(), &rules, budget)?;
    Ok(witness.map(|witness| flat.witnessed(&witness)))
}
