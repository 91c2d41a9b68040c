//! The number of states of the closed loop. The rules stand even where it is out of reach.

use fleetsup_automata::{Budget, LimitError};
use fleetsup_symbolic::Supremal;

use crate::Error;
use crate::arithmetic::Tally;
use crate::error::unless_given_up;
use crate::flat::Flat;
use crate::proof::{Effort, Proof};
use crate::spare::at_most;

/// The memory for diagrams that are built only to be counted.
const MOST_BYTES: usize = 1_000_000_000;

/// What is known of the closed loop of the fleet at hand.
pub(crate) enum Source<'a> {
    Proof(Box<Proof<'a>>),
    Engine(Box<Supremal>),
    None,
}

/// The numbers, or a sentence on why there are none.
pub(crate) fn tally(
    flat: &Flat<'_>,
    source: Source<'_>,
    budget: &Budget,
) -> Result<Result<Tally, String>, Error> {
    let work = || match count(flat, source, budget) {
        Err(Error::Limit(limit)) => Err(limit),
        other => Ok(other),
    };
    match budget.optional("counting states", "The number of states is left out", work)? {
        Ok(counted) => counted.map(Ok),
        Err(sentence) => Ok(Err(sentence)),
    }
}

fn count(flat: &Flat<'_>, source: Source<'_>, budget: &Budget) -> Result<Tally, Error> {
    if let Source::Proof(proof) = &source {
        if let Some(tally) = unless_given_up(proof.count(&Effort::counting()))? {
            return Ok(tally);
        }
        if Effort::first(flat.system()).is_some_and(|effort| effort.is_last_resort) {
            return Err(LimitError::Count(Effort::COUNTING, "steps").into());
        }
    }
    let mut supremal = match source {
        Source::Engine(supremal) => *supremal,
        _ => fleetsup_symbolic::solve(flat.system(), &at_most(budget, MOST_BYTES))?,
    };
    let counts: Vec<_> = flat.groups.iter().map(|group| group.variables.clone()).collect();
    let counted = supremal.states()?;
    let apart = if counts.is_empty() { counted.clone() } else { supremal.states_apart(&counts)? };
    Ok([counted, apart])
}
