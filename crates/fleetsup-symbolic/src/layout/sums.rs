//! Finds the counters and resting counts that are fixed sums of other variables, and the bounds
//! that those sums put on the others.

use std::collections::BTreeMap;

use fleetsup_expression::Expr;
use fleetsup_model::{Formula, Kind, Role, System, Term, VariableId};
use num_integer::Integer;
use rustc_hash::FxHashMap;

use crate::linear::Linear;

/// The search is optional, so it ends after this many entries have been combined.
const MOST_WORK: usize = 20_000_000;
const LARGEST_FACTOR: i128 = 1 << 31;
const ROUNDS_OF_BOUNDS: usize = 4;

/// For each variable that others fix, its value as a sum whose "levels" are positions of variables.
pub(super) fn fixed_sums(system: &System) -> Vec<Option<Linear>> {
    let mut sums = vec![None; system.variables.len()];
    // A plant's invariant also judges forbidden steps, after which no sum need hold.
    if system.invariants.iter().any(|invariant| invariant.role == Role::Plant) {
        return sums;
    }
    // Those that may be dropped come last, so that they are spelled in the others.
    let rank = |at: usize| match &system.variables[at] {
        count if count.kind == Kind::Count && count.initial > Some(0) => 2,
        other => u8::from(other.kind == Kind::Counter),
    };
    let mut columns: Vec<_> = shifts(system).into_iter().collect();
    columns.sort_by_key(|column| rank(column.0));
    // Echelon form: by its last event, a vector of changes and the variables that make it up.
    let mut basis: FxHashMap<u32, (Linear, Linear)> = FxHashMap::default();
    let mut work = 0;
    'columns: for (at, mut changes) in columns {
        let mut made_of = Linear { terms: vec![(at as u32, 1)], constant: 0 };
        while let Some(&(event, change)) = changes.terms.last() {
            let Some((other, its_parts)) = basis.get(&event) else {
                basis.insert(event, (changes, made_of));
                continue 'columns;
            };
            let pivot = other.terms[other.terms.len() - 1].1;
            changes = changes.times(pivot).plus(-change, other);
            made_of = made_of.times(pivot).plus(-change, its_parts);
            let divisor = changes.terms.iter().chain(&made_of.terms).fold(0, |d, t| t.1.gcd(&d));
            for term in changes.terms.iter_mut().chain(&mut made_of.terms) {
                term.1 /= divisor;
                work += 1;
                if term.1.abs() > LARGEST_FACTOR || work > MOST_WORK {
                    continue 'columns;
                }
            }
        }
        let own = made_of.terms.iter().position(|term| term.0 == at as u32);
        let factor = own.map(|own| made_of.terms.remove(own).1);
        if let Some(factor @ (1 | -1)) = factor.filter(|_| rank(at) > 0) {
            let mut sum = made_of.times(-factor);
            let initial = |at: usize| i128::from(system.variables[at].initial.unwrap_or(0));
            let others: i128 = sum.terms.iter().map(|&(at, by)| by * initial(at as usize)).sum();
            sum.constant = initial(at) - others;
            sums[at] = Some(sum);
        }
    }
    sums
}

/// The variables with one initial value to which each event adds a constant, and those constants
/// as a sum whose "levels" are events.
fn shifts(system: &System) -> BTreeMap<usize, Linear> {
    let is_candidate = |&at: &usize| {
        let variable = &system.variables[at];
        variable.initial.is_some() && matches!(variable.kind, Kind::Count | Kind::Counter)
    };
    let candidates = (0..system.variables.len()).filter(is_candidate);
    let mut columns: BTreeMap<_, _> = candidates.map(|at| (at, Linear::default())).collect();
    for id in system.components.iter().filter_map(|component| component.location) {
        columns.remove(&id.index());
    }
    for event in system.events.ids() {
        for (_, edges) in system.takers(event) {
            let mut seen: BTreeMap<VariableId, Vec<Option<i64>>> = BTreeMap::new();
            for (id, update) in edges.clone().flat_map(|edge| &edge.updates) {
                seen.entry(*id).or_default().push(shift(*id, update));
            }
            let count = edges.count();
            for (id, shifts) in seen {
                let is_uniform = shifts.len() == count && shifts.iter().all(|by| *by == shifts[0]);
                match (shifts[0].filter(|_| is_uniform), columns.get_mut(&id.index())) {
                    (Some(0), _) => {}
                    (Some(by), Some(column)) => {
                        column.terms.push((event.index() as u32, by.into()))
                    }
                    _ => _ = columns.remove(&id.index()),
                }
            }
        }
    }
    columns
}

/// The constant that `update` adds to the variable `id`, if that is all it does.
fn shift(id: VariableId, update: &Formula) -> Option<i64> {
    let terms = if let Expr::Sum(terms) = update { terms } else { std::slice::from_ref(update) };
    let (own, others): (Vec<_>, Vec<_>) =
        terms.iter().partition(|term| **term == Expr::Name(Term::Variable(id)));
    let constant = |term: &Formula| match term {
        Expr::Int(value) => Some(*value),
        Expr::Negate(inner) if let Expr::Int(value) = **inner => value.checked_neg(),
        _ => None,
    };
    let by = others.into_iter().try_fold(0_i64, |sum, term| sum.checked_add(constant(term)?));
    by.filter(|by| own.len() == 1 && i128::from(*by).abs() <= LARGEST_FACTOR)
}

/// The least and greatest value of each variable in states where the `sums` are within their ranges.
pub(super) fn bounds(system: &System, sums: &[Option<Linear>]) -> Vec<(i128, i128)> {
    let declared = system.variables.iter().map(|one| (one.least.into(), one.greatest.into()));
    let mut bounds: Vec<(i128, i128)> = declared.collect();
    for _ in 0..ROUNDS_OF_BOUNDS {
        for (at, sum) in sums.iter().enumerate().filter_map(|(at, sum)| Some((at, sum.as_ref()?))) {
            for (sum, most) in [(sum.clone(), bounds[at].1), (sum.times(-1), -bounds[at].0)] {
                let least = |&(at, by): &(u32, i128)| {
                    (by * bounds[at as usize].0).min(by * bounds[at as usize].1)
                };
                let slack = most - sum.constant - sum.terms.iter().map(least).sum::<i128>();
                for &(at, by) in sum.terms.iter().filter(|_| slack >= 0) {
                    let (least, greatest) = &mut bounds[at as usize];
                    if by > 0 {
                        *greatest = (*greatest).min(*least + slack / by);
                    } else {
                        *least = (*least).max(*greatest + slack / by);
                    }
                }
            }
        }
    }
    bounds
}
