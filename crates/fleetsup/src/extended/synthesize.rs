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
    result.outcome.reword(&unfolding);
    if !unfolded.is_spelled_out() {
        result.model = unfolded.outline().clone();
    }
    if let Outcome::Solved(solution) = &mut result.outcome {
        solution.claim_exactly(&unfolding.fixed_groups());
        if options.method == Method::Auto {
            result.notes.extend(notes_on_counts(unfolded.counted_exactly()));
        }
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
    found.conditions.reword(&unfolding);
    Ok(found)
}

/// One sentence for the groups that are counted exactly for the same reason.
fn notes_on_counts(counted: &[(String, String)]) -> impl Iterator<Item = String> {
    counted.chunk_by(|a, b| a.1 == b.1).map(|alike| {
        let groups = Vec::from_iter(alike.iter().map(|(group, _)| format!("`{group}`")));
        format!(
            "Agents of {} are counted exactly, without a bound, since {}. Rules may hold for more fleets.",
            groups.join(" and "),
            alike[0].1
        )
    })
}
