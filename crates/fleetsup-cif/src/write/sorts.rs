//! A system has only integers, where CIF tells `bool`, `int` and enumerations apart. The choice
//! here only makes the text natural: formulas convert wherever they must.

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Formula, Kind, Parts, Term};

use super::bounds::Bounds;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Bool,
    Int,
    /// An enumeration, declared with the variable at this position.
    Enum(usize),
    /// The location of the component at this position.
    Location(usize),
}

pub(super) fn sorts(parts: &Parts, bounds: &Bounds) -> Vec<Sort> {
    let mut firsts = rustc_hash::FxHashMap::default();
    let mut sorts = Vec::new();
    for (at, it) in parts.variables.iter().enumerate() {
        let is_flag = (it.least, it.greatest) == (0, 1) && it.kind != Kind::Counter;
        sorts.push(match it.labels.is_empty() {
            true if is_flag => Sort::Bool,
            true => Sort::Int,
            false => Sort::Enum(*firsts.entry((it.least, &it.labels)).or_insert(at)),
        });
    }
    let edges = || parts.components.iter().flat_map(|component| &component.edges);
    for (id, value) in edges().flat_map(|edge| &edge.updates) {
        let (variable, (least, greatest)) = (parts.variable(*id), bounds.of(value));
        let is_literal = matches!(value, Expr::Int(_)) && variable.kind != Kind::Input;
        let is_number = sorts[id.index()] == Sort::Bool && is_literal;
        if is_number || least < variable.least || greatest > variable.greatest {
            sorts[id.index()] = Sort::Int;
        }
        note_numbers(value, &mut sorts);
    }
    let guards = edges().map(|edge| &edge.guard);
    let named = parts.definitions.iter().map(|it| &it.value);
    let invariants = parts.invariants.iter().map(|it| &it.condition);
    let ends = parts.initial.iter().chain(parts.marked.iter().map(|it| &it.1));
    guards.chain(named).chain(invariants).chain(ends).for_each(|it| note_numbers(it, &mut sorts));
    for (at, component) in parts.components.iter().enumerate() {
        if let Some(id) = component.location {
            sorts[id.index()] = Sort::Location(at);
        }
    }
    sorts
}

/// A flag that is added or ordered is an integer.
fn note_numbers(formula: &Formula, sorts: &mut [Sort]) {
    let is_arithmetic = match formula {
        Expr::Binary(Operator::Equal | Operator::Unequal, _) => false,
        other => matches!(other, Expr::Sum(_) | Expr::Negate(_) | Expr::Binary(..)),
    };
    for operand in formula.operands() {
        match operand {
            Expr::Name(Term::Variable(id)) if is_arithmetic && sorts[id.index()] == Sort::Bool => {
                sorts[id.index()] = Sort::Int;
            }
            _ => note_numbers(operand, sorts),
        }
    }
}
