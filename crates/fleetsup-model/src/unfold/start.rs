//! The one initial state that a table has.

use fleetsup_automata::Budget;

use super::dependencies::{Dependencies, conjuncts};
use crate::{Formula, Role, UnfoldError, VariableId};

/// The most values tried for the variables that have no initial value of their own.
const MOST_TRIED: usize = 1_000_000;

/// The initial state; `None` if the conditions admit none.
///
/// # Errors
/// If they admit several.
pub(super) fn start(
    index: &Dependencies<'_>,
    budget: &Budget,
) -> Result<Option<Vec<i64>>, UnfoldError> {
    let system = index.system;
    let ids = (0..system.variables.len()).map(VariableId::new);
    let free: Vec<VariableId> = ids.filter(|&id| system.variable(id).initial.is_none()).collect();
    // Each condition is tested once, when the last free variable that it reads gets its value.
    let mut tests: Vec<Vec<&Formula>> = vec![Vec::new(); free.len() + 1];
    let laws = system.invariants.iter().filter(|one| one.role == Role::Plant);
    for test in system.initial.iter().chain(laws.map(|one| &one.condition)).flat_map(conjuncts) {
        let last = index.reads(test).iter().rev().find_map(|id| free.binary_search(id).ok());
        tests[last.map_or(0, |at| at + 1)].push(test);
    }
    let several = |id: VariableId| {
        UnfoldError::Unsupported(format!(
            "a table has one initial state, but `{}` may start at several values; rules take such models",
            system.variable(id).name()
        ))
    };
    let mut state: Vec<i64> =
        system.variables.iter().map(|v| v.initial.unwrap_or(v.least)).collect();
    let (mut found, mut depth): (Option<Vec<i64>>, usize) = (None, 0);
    for tried in 0.. {
        budget.check(0, 0)?;
        if tried > MOST_TRIED + free.len() {
            return Err(several(free[0]));
        }
        let holds = tests[depth]
            .iter()
            .try_fold(true, |all, test| Ok(all && system.evaluate(test, &[], &state)? != 0));
        let holds = holds.map_err(|error: fleetsup_expression::ArithmeticError| {
            UnfoldError::Unsupported(format!("{error} in a condition on the initial state"))
        })?;
        if holds && depth < free.len() {
            state[free[depth].index()] = system.variable(free[depth]).least;
            depth += 1;
            continue;
        }
        if holds && let Some(other) = found.replace(state.clone()) {
            let differs = |id: &&VariableId| other[id.index()] != state[id.index()];
            return Err(several(*free.iter().find(differs).unwrap_or(&free[0])));
        }
        let can_rise = |&id: &VariableId| state[id.index()] < system.variable(id).greatest;
        let Some(last) = free[..depth].iter().rposition(can_rise) else { break };
        state[free[last].index()] += 1;
        depth = last + 1;
    }
    Ok(found)
}
