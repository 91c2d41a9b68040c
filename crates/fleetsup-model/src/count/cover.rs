//! A short condition that tells some states of agents from others.

use fleetsup_expression::{Expr, Operator};

use super::simplify::{all, any};
use crate::{Formula, Kind, Parts, Term, VariableId};

/// For each variable, the least and greatest value admitted; `None` admits any.
pub(super) type Cube = Vec<Option<(i64, i64)>>;

fn contains(cube: &Cube, row: &[i64]) -> bool {
    cube.iter().zip(row).all(|(ends, value)| ends.is_none_or(|(a, b)| (a..=b).contains(value)))
}

/// A few cubes that hold all rows of `yes` and none of `no`. A row has a value for each variable.
pub(super) fn cover(
    parts: &Parts,
    variables: &[VariableId],
    yes: &[&[i64]],
    no: &[&[i64]],
) -> Vec<Cube> {
    if let [only] = variables
        && !parts.variable(*only).labels.is_empty()
        && !no.is_empty()
    {
        return yes.iter().map(|row| vec![Some((row[0], row[0]))]).collect();
    }
    // A location says more to a reader than a variable does, so it is given up last.
    let mut order: Vec<usize> = (0..variables.len()).rev().collect();
    order.sort_by_key(|&at| parts.variable(variables[at]).kind == Kind::Location);
    let mut cubes: Vec<Cube> = Vec::new();
    for row in yes {
        if cubes.iter().any(|cube| contains(cube, row)) {
            continue;
        }
        let mut cube: Cube = row.iter().map(|&value| Some((value, value))).collect();
        for &at in &order {
            let variable = parts.variable(variables[at]);
            cube[at] = None;
            let near: Vec<i64> = no.iter().filter(|r| contains(&cube, r)).map(|r| r[at]).collect();
            let below = near.iter().filter(|&&value| value < row[at]).max().map(|value| value + 1);
            let above = near.iter().filter(|&&value| value > row[at]).min().map(|value| value - 1);
            cube[at] = (!near.is_empty()).then(|| match variable.labels.is_empty() {
                true => (below.unwrap_or(variable.least), above.unwrap_or(variable.greatest)),
                false => (row[at], row[at]),
            });
        }
        cubes.push(cube);
    }
    cubes
}

/// The condition that a row is in one of `cubes`.
pub(super) fn condition(
    parts: &Parts,
    variables: &[VariableId],
    cubes: &[Cube],
    name: fn(VariableId) -> Term,
) -> Formula {
    let bounds = |(&id, ends): (&VariableId, &Option<(i64, i64)>)| {
        let variable = parts.variable(id);
        let compare =
            |operator, value| Expr::binary(operator, Expr::Name(name(id)), Expr::Int(value));
        match *ends {
            None => Expr::Bool(true),
            Some((least, greatest)) if least == greatest => compare(Operator::Equal, least),
            Some((least, greatest)) => {
                let lower = (least > variable.least).then(|| compare(Operator::AtLeast, least));
                let upper =
                    (greatest < variable.greatest).then(|| compare(Operator::AtMost, greatest));
                all(lower.into_iter().chain(upper))
            }
        }
    };
    any(cubes.iter().map(|cube| all(variables.iter().zip(cube).map(bounds))))
}
