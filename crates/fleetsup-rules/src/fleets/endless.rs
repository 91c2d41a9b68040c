//! The system in which each pool holds endlessly many agents, up to a cutoff.

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Formula, Parts, System, SystemError, Term, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::pools::{Pool, emptied};

/// A pool whose states share one count, which starts at `agents`.
#[derive(Clone)]
pub(super) struct Supply {
    pub(super) pool: Pool,
    pub(super) agents: u32,
    /// Whether the place invariants alone show that it is never used up.
    pub(super) is_ample: bool,
}

/// `system` with each pool as one supply. A state in which one is used up counts as marked, so the
/// supremal supervisor allows at least what that of the endless system does.
pub(super) fn endless(system: &System, supplies: &[Supply]) -> Result<System, SystemError> {
    let mut parts = system.clone().into_parts();
    let mut merged: Vec<VariableId> = (0..parts.variables.len()).map(VariableId::new).collect();
    for Supply { pool, agents, .. } in supplies {
        resize(&mut parts, pool, *agents, *agents);
        for &id in &pool.resting[1..] {
            merged[id.index()] = pool.resting[0];
            parts.variables[id.index()].greatest = 0;
        }
    }
    let resting: FxHashSet<_> = supplies.iter().flat_map(|supply| &supply.pool.resting).collect();
    parts.marked.retain(|(_, one)| emptied(one).is_none_or(|id| !resting.contains(&id)));
    let rename = |formula: &Formula| {
        formula.substitute(&mut |term| match term {
            Term::Variable(id) => merged[id.index()].value(),
            other => Expr::Name(other.clone()),
        })
    };
    for edge in parts.components.iter_mut().flat_map(|component| &mut component.edges) {
        edge.guard = rename(&edge.guard);
        let targets: Vec<_> = edge.updates.iter().map(|(id, _)| merged[id.index()]).collect();
        // The two updates of a move within a pool cancel.
        let is_single = |id: &VariableId| targets.iter().filter(|other| *other == id).count() == 1;
        let updates = targets.iter().zip(&edge.updates).filter(|(id, _)| is_single(id));
        edge.updates = updates.map(|(id, (_, value))| (*id, rename(value))).collect();
    }
    let scarce = supplies.iter().filter(|supply| !supply.is_ample);
    let used_up: Vec<Formula> = scarce.map(|supply| supply.pool.resting[0].is(0)).collect();
    if !used_up.is_empty() {
        let marked = Expr::all(parts.marked.drain(..).map(|(_, condition)| condition));
        parts.marked.push((None, Expr::any(used_up.into_iter().chain([marked]))));
    }
    System::new(parts)
}

/// Lets the pool's group start with `agents` agents, and have up to `most`.
pub(super) fn resize(parts: &mut Parts, pool: &Pool, agents: u32, most: u32) {
    for id in pool.resting.iter().chain(&pool.active) {
        parts.variables[id.index()].greatest = most.into();
    }
    parts.variables[pool.resting[0].index()].initial = Some(agents.into());
}

/// Puts formulas over the endless system in terms of the active agents alone.
pub(super) fn without_resting(supplies: &[Supply]) -> impl Fn(&Formula) -> Formula {
    let mut values = FxHashMap::default();
    for Supply { pool, agents, .. } in supplies {
        let taken = pool.active.iter().map(|id| Expr::Negate(Box::new(id.value())));
        let left = [Expr::Int((*agents).into())].into_iter().chain(taken);
        values.insert(pool.resting[0], Expr::Sum(left.collect()));
        values.extend(pool.resting[1..].iter().map(|&id| (id, Expr::Int(0))));
    }
    move |formula| {
        formula.substitute(&mut |term| match term {
            Term::Variable(id) => values.get(id).cloned().unwrap_or_else(|| id.value()),
            other => Expr::Name(other.clone()),
        })
    }
}

/// The condition that `variable` is at least `least`.
pub(super) fn at_least(variable: VariableId, least: u32) -> Formula {
    Expr::binary(Operator::AtLeast, variable.value(), Expr::Int(least.into()))
}
