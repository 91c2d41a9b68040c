//! Synthesis and the paper's conditions, on a system's automata.

use std::sync::Arc;

use fleetsup_model::System;
use fleetsup_synthesis::{Conditions, Outcome};

use crate::unfolding::Unfolding;
use crate::{Assumptions, Error, Method, Options, Synthesis};

pub(crate) fn synthesize(system: &System, options: &Options) -> Result<Synthesis, Error> {
    let (unfolding, mut rest) =
        Unfolding::new(system, options.method == Method::Monolithic, options)?;
    let unfolded = &unfolding.unfolded;
    if let Some(obstacle) = unfolded.obstacle().filter(|_| options.method == Method::Paper) {
        return Ok(Synthesis::of(
            options.method,
            unfolded.outline().clone(),
            Outcome::uncovered(obstacle),
        ));
    }
    rest.helpers = unfolded.helpers().to_vec();
    let mut result = crate::synthesize(unfolded.model(), &rest)?;
    result.outcome.reword(&unfolding.words(&[]));
    if !unfolded.is_spelled_out() {
        result.model = unfolded.outline().clone();
    }
    if let Outcome::Solved(solution) = &mut result.outcome {
        solution.claim_exactly(&unfolding.fixed_groups());
        let note = |(group, reason): &(String, String)| {
            format!(
                "Agents of `{group}` are counted exactly, without a bound, since {reason}. Rules may hold for more fleets."
            )
        };
        let counted = unfolded.counted_exactly().iter().filter(|_| options.method == Method::Auto);
        result.notes.extend(counted.map(note));
    }
    result.unfolding = Some(Arc::new(unfolding));
    Ok(result)
}

pub(crate) fn check(system: &System, options: &Options) -> Result<Assumptions, Error> {
    let (unfolding, rest) = Unfolding::new(system, false, options)?;
    let unfolded = &unfolding.unfolded;
    if let Some(obstacle) = unfolded.obstacle() {
        let (model, conditions) = (unfolded.outline().clone(), Conditions::uncovered(obstacle));
        return Ok(Assumptions { model, conditions, notes: Vec::new() });
    }
    let mut found = crate::check::check(unfolded.model(), &rest)?;
    found.conditions.reword(&unfolding.words(&[]));
    Ok(found)
}

impl Synthesis {
    /// Refuses a supervisor whose events cannot be given to real agents, since its fleet has some
    /// group only as counts.
    pub(crate) fn require_agents(&self) -> Result<(), Error> {
        let Some((group, reason)) =
            self.unfolding.iter().flat_map(|one| one.unfolded.counted_exactly()).next()
        else {
            return Ok(());
        };
        Err(Error::Input(format!(
            "this table has the agents of `{group}` only as counts, since {reason}; rules and the monolithic method tell them apart"
        )))
    }
}
