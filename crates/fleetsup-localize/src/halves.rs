//! Covers for any number of owners, by halves.
//!
//! A search for each owner in the whole supervisor is quadratic at best. But a cover for half of the
//! owners together is again a supervisor, and where owners deal with their neighbours only, it has
//! half the states and events. So many owners are halved until they are few.

use fleetsup_automata::{Budget, LimitError};

use crate::Decisions;
use crate::local_covers::{Covering, Covers};
use crate::plan::Plan;
use crate::scope::Scope;
use crate::table::{Size, Table};

/// Up to so many owners of controllable events each search the table as it is.
const FEW_OWNERS: usize = 32;

/// Covers that together make every decision; `None` if there is none to make, or the tables would
/// be too large.
pub(crate) fn covers(
    decisions: &Decisions<'_>,
    scopes: &[Scope<'_>],
    budget: &Budget,
) -> Result<Option<Covers>, LimitError> {
    let supervisor = decisions.supervisor();
    let Some(initial) = supervisor.initial().filter(|_| scopes.iter().any(|s| s.has_decisions))
    else {
        return Ok(None);
    };
    let (states, events) = (supervisor.num_states(), supervisor.alphabet().len());
    let size = Size { states, events, transitions: supervisor.num_transitions() };
    divide(size, Box::new(|| Table::new(decisions, initial)), scopes, 0, budget)
}

/// `table` is made only if searches of its `size` fit. The owners have been halved `depth` times.
fn divide(
    size: Size,
    table: Box<dyn FnOnce() -> Table + '_>,
    scopes: &[Scope<'_>],
    depth: u32,
    budget: &Budget,
) -> Result<Option<Covers>, LimitError> {
    let owners: Vec<usize> = (0..scopes.len()).filter(|&at| scopes[at].may_withhold).collect();
    if owners.len() <= FEW_OWNERS {
        let Some(plan) = Plan::new(size, scopes, depth, budget) else { return Ok(None) };
        return Covering::new(table(), scopes, plan, budget).covers().map(Some);
    }
    let halves: [_; 2] = scopes.split_at(owners[owners.len() / 2]).into();
    let joint = halves.map(Scope::joint);
    let Some(plan) = Plan::new(size, &joint, depth, budget) else { return Ok(None) };
    let tables = Covering::new(table(), &joint, plan, budget).into_tables()?;
    let mut all = Vec::new();
    for (half, table) in halves.into_iter().zip(tables) {
        let covers = match table {
            Some(table) => divide(Size::of(&table), Box::new(|| table), half, depth + 1, budget)?,
            None => Some(half.iter().map(|_| None).collect()),
        };
        let Some(covers) = covers else { return Ok(None) };
        all.extend(covers);
    }
    Ok(Some(all))
}
