//! ESCET's tools on decision diagrams add variables, and divide them by constants, but do no other
//! arithmetic on them. So a multiple becomes a sum, and `min` or `max` a choice.

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Formula, Parts};

use super::bounds::Bounds;

/// A greater multiple is put together from the binary digits of the variable.
const MOST_REPEATED: i64 = 3;

pub(super) fn make_additive(parts: &mut Parts) {
    let before = parts.clone();
    let bounds = Bounds::new(&before);
    parts.formulas_mut().for_each(|formula| *formula = additive(formula, &bounds));
}

fn is_extreme(formula: &Formula) -> bool {
    matches!(formula, Expr::Binary(Operator::Min | Operator::Max, _))
}

fn has_extreme(formula: &Formula) -> bool {
    is_extreme(formula) || formula.operands().iter().any(has_extreme)
}

fn additive(formula: &Formula, bounds: &Bounds) -> Formula {
    formula.rewrite(&mut |part| match part {
        Expr::Name(_) => Some(part.clone()),
        // Each level would double the text.
        Expr::Binary(operator, pair) if is_extreme(part) && !pair.iter().any(has_extreme) => {
            let [a, b] = pair.each_ref().map(|side| additive(side, bounds));
            let sign = if *operator == Operator::Min { Operator::Less } else { Operator::Greater };
            Some(Expr::If(Box::new([Expr::binary(sign, a.clone(), b.clone()), a, b])))
        }
        _ if matches!(part, Expr::Sum(_) | Expr::Negate(_))
            || multiple(part, 1, bounds).is_some() =>
        {
            let mut terms = Vec::new();
            add_terms(part, 1, bounds, &mut terms);
            Some(Expr::Sum(terms))
        }
        _ => None,
    })
}

/// `factor` times `formula` as another factor and what that multiplies, if `formula` has a constant one.
fn multiple<'f>(formula: &'f Formula, factor: i32, bounds: &Bounds) -> Option<(i32, &'f Formula)> {
    let Expr::Binary(Operator::Times, pair) = formula else { return None };
    [(&pair[0], &pair[1]), (&pair[1], &pair[0])].into_iter().find_map(|(constant, rest)| {
        let (least, greatest) = constant.operands().is_empty().then(|| bounds.of(constant))?;
        let product = i32::try_from(least).ok()?.checked_mul(factor)?;
        (least == greatest && product != 0 && product != i32::MIN).then_some((product, rest))
    })
}

fn add_terms(formula: &Formula, factor: i32, bounds: &Bounds, terms: &mut Vec<Formula>) {
    match formula {
        Expr::Sum(all) => all.iter().for_each(|term| add_terms(term, factor, bounds, terms)),
        Expr::Negate(inner) => add_terms(inner, -factor, bounds, terms),
        Expr::Int(value) => terms.push(Expr::Int(value.saturating_mul(factor.into()))),
        _ if let Some((factor, rest)) = multiple(formula, factor, bounds) => {
            add_terms(rest, factor, bounds, terms)
        }
        _ => {
            let term = match formula {
                Expr::Binary(Operator::Times, pair) => Expr::binary(
                    Operator::Times,
                    additive(&pair[0], bounds),
                    additive(&pair[1], bounds),
                ),
                other => additive(other, bounds),
            };
            let signed = |term| if factor < 0 { Expr::Negate(Box::new(term)) } else { term };
            terms.extend(times(factor.abs().into(), term, bounds).into_iter().map(signed));
        }
    }
}

/// Terms whose sum is `factor` times `term`.
fn times(factor: i64, term: Formula, bounds: &Bounds) -> Vec<Formula> {
    let only_if = |when, value| Expr::If(Box::new([when, Expr::Int(value), Expr::Int(0)]));
    let by = |operator, left, right| Expr::binary(operator, left, Expr::Int(right));
    match (&term, bounds.of(&term)) {
        _ if factor == 1 => vec![term],
        (_, (0, 1)) => vec![only_if(term, factor)],
        (Expr::If(all), _) if let [when, Expr::Int(value), Expr::Int(0)] = &**all => {
            vec![only_if(when.clone(), value.saturating_mul(factor))]
        }
        (Expr::Name(_), _) if factor <= MOST_REPEATED => vec![term; factor as usize],
        (Expr::Name(_), (0.., greatest @ ..=0x7fff_ffff)) => {
            let digit = |weight| {
                let shifted = if weight == 1 {
                    term.clone()
                } else {
                    by(Operator::Divide, term.clone(), weight)
                };
                only_if(
                    by(Operator::Equal, by(Operator::Remainder, shifted, 2), 1),
                    factor * weight,
                )
            };
            (0..).map(|at| 1 << at).take_while(|&weight| weight <= greatest).map(digit).collect()
        }
        _ => vec![Expr::binary(Operator::Times, Expr::Int(factor), term)],
    }
}
