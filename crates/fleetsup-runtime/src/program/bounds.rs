//! What the ranges of integers tell about formulas.

use std::collections::BTreeMap;

use fleetsup_expression::{Expr, Operator};

use super::{Formula, Kind, Move, Name, Program, Verdict};

/// The least and the greatest value.
pub(super) type Range = (i64, i64);

/// A factor for each integer, and a constant.
pub(crate) type Linear = (BTreeMap<usize, i128>, i128);

fn truth((least, greatest): Range) -> Range {
    ((least > 0 || greatest < 0).into(), (least != 0 || greatest != 0).into())
}

/// The range of `formula`, given that of each name; `None` if it may have no value.
pub(super) fn range(formula: &Formula, of: &impl Fn(Name) -> Option<Range>) -> Option<Range> {
    Some(match formula {
        Expr::Int(value) => (*value, *value),
        Expr::Bool(value) => ((*value).into(), (*value).into()),
        Expr::Name(name) => of(*name)?,
        Expr::Not(inner) => range(inner, of).map(truth).map(|(a, b)| (1 - b, 1 - a))?,
        Expr::Negate(inner) => {
            let (least, greatest) = range(inner, of)?;
            (greatest.checked_neg()?, least.checked_neg()?)
        }
        Expr::And(items) | Expr::Or(items) => {
            let is_or = matches!(formula, Expr::Or(_));
            let join = |a: i64, b: i64| if is_or { a | b } else { a & b };
            let mut all: Range = ((!is_or).into(), (!is_or).into());
            for item in items {
                if all.0 == all.1 && all.0 == i64::from(is_or) {
                    break;
                }
                let one = truth(range(item, of)?);
                all = (join(all.0, one.0), join(all.1, one.1));
            }
            all
        }
        Expr::Sum(terms) => terms.iter().try_fold((0_i64, 0_i64), |sum, term| {
            let term = range(term, of)?;
            Some((sum.0.checked_add(term.0)?, sum.1.checked_add(term.1)?))
        })?,
        Expr::Binary(operator, pair) => {
            apply(*operator, range(&pair[0], of)?, range(&pair[1], of)?)?
        }
        Expr::If(triple) => match truth(range(&triple[0], of)?) {
            (1, _) => range(&triple[1], of)?,
            (_, 0) => range(&triple[2], of)?,
            _ => {
                let (a, b) = (range(&triple[1], of)?, range(&triple[2], of)?);
                (a.0.min(b.0), a.1.max(b.1))
            }
        },
        _ => return None,
    })
}

fn apply(operator: Operator, a: Range, b: Range) -> Option<Range> {
    if a.0 == a.1 && b.0 == b.1 {
        return operator.apply(a.0, b.0).ok().map(|value| (value, value));
    }
    let may_meet = a.0 <= b.1 && b.0 <= a.1;
    match operator {
        Operator::Equal => Some((0, may_meet.into())),
        Operator::Unequal => Some(((!may_meet).into(), 1)),
        // A divisor that may be 0 is an error at run time; any other quotient is this small.
        Operator::Divide | Operator::Remainder if b.0 <= 0 && 0 <= b.1 => {
            let size = a.0.checked_abs()?.max(a.1.checked_abs()?).max(1);
            Some((-size, size))
        }
        Operator::Remainder => {
            let most = b.0.checked_abs()?.max(b.1.checked_abs()?) - 1;
            Some((a.0.clamp(-most, 0), a.1.clamp(0, most)))
        }
        // The others take their extremes in the corners.
        _ => [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)]
            .into_iter()
            .try_fold((i64::MAX, i64::MIN), |all, (a, b)| {
                operator.apply(a, b).ok().map(|one| (all.0.min(one), all.1.max(one)))
            }),
    }
}

impl Program {
    /// The least and greatest value of `formula`; `None` if 64 bits may not hold some part of it.
    pub fn bounds(&self, formula: &Formula) -> Option<(i64, i64)> {
        range(formula, &|name| match name {
            Name::Integer(at) => Some((self.integers[at].least, self.integers[at].greatest)),
            Name::Definition(at) => self.ranges[at],
            Name::Cell(at) => Some((-1, self.columns[at].cells.len() as i64 - 1)),
        })
    }

    /// `formula` with the integers of `known` filled in, and without what the ranges decide.
    pub(super) fn simplify(&self, formula: &Formula, known: &[(usize, i64)]) -> Formula {
        let each = |inner: &Formula| self.simplify(inner, known);
        let simple = match formula {
            Expr::Name(Name::Integer(at)) => match known.iter().find(|(one, _)| one == at) {
                Some(&(_, value)) => return Expr::Int(value),
                None => return formula.clone(),
            },
            Expr::Not(inner) => !each(inner),
            Expr::Negate(inner) => Expr::Negate(Box::new(each(inner))),
            Expr::And(items) => Expr::all(items.iter().map(|item| condition(each(item)))),
            Expr::Or(items) => Expr::any(items.iter().map(|item| condition(each(item)))),
            Expr::Sum(terms) => sum(terms.iter().map(each)),
            Expr::Binary(operator, pair) => Expr::binary(*operator, each(&pair[0]), each(&pair[1])),
            Expr::If(triple) => match condition(each(&triple[0])) {
                Expr::Bool(holds) => each(&triple[if holds { 1 } else { 2 }]),
                test => Expr::If(Box::new([test, each(&triple[1]), each(&triple[2])])),
            },
            other => other.clone(),
        };
        match self.bounds(&simple) {
            Some((a, b)) if a == b && simple.is_condition() => Expr::Bool(a != 0),
            Some((a, b)) if a == b => Expr::Int(a),
            _ => simple,
        }
    }

    /// Lowers the greatest value of each count that rises only under a linear bound, so that it
    /// fits a small integer however large the fleet.
    pub(super) fn narrow_counts(&mut self) {
        for count in 0..self.integers.len() {
            let integer = &self.integers[count];
            if integer.kind == Kind::Count && integer.per_agent.is_some_and(|(_, one)| one == 0) {
                let mut after = self.moves.iter().map(|step| self.greatest_after(step, count));
                if let Some(most) = after.try_fold(0, |most, one| Some(one?.max(most))) {
                    self.parts.integers[count].greatest = most.min(integer.greatest.into()) as i64;
                }
            }
        }
        for at in 0..self.ranges.len() {
            self.ranges[at] = self.bounds(&self.definitions[at].value);
        }
    }

    /// The most that `step` can raise `count` to.
    fn greatest_after(&self, step: &Move, count: usize) -> Option<i128> {
        let rise = match step.change(count)? {
            ..=0 => return Some(0),
            rise => rise,
        };
        let bound = |(factors, constant): Linear| {
            let own = *factors.get(&count).filter(|&&own| own > 0)?;
            let others = factors.iter().filter(|(at, _)| **at != count).map(|(&at, factor)| {
                let (least, greatest) = (self.integers[at].least, self.integers[at].greatest);
                (factor * i128::from(least)).min(factor * i128::from(greatest))
            });
            Some((-constant - others.fold(0, i128::saturating_add)).div_euclid(own) + rise)
        };
        let asked = step.conditions.iter().filter(|one| one.verdict != Verdict::Violation);
        asked.flat_map(|one| conjuncts(&one.holds)).filter_map(at_most_zero).filter_map(bound).min()
    }
}

impl Move {
    /// What it adds to `integer`, if that is a constant.
    pub(crate) fn change(&self, integer: usize) -> Option<i128> {
        let Some((_, new)) = self.updates.iter().find(|(at, _)| *at == integer) else {
            return Some(0);
        };
        let (factors, constant) = linear(new)?;
        factors.into_iter().eq([(integer, 1)]).then_some(constant)
    }
}

/// The same truth, as 0 or 1.
pub(super) fn condition(formula: Formula) -> Formula {
    match formula {
        Expr::Int(value) => Expr::Bool(value != 0),
        _ if formula.is_condition() => formula,
        _ => Expr::binary(Operator::Unequal, formula, Expr::Int(0)),
    }
}

fn sum(terms: impl Iterator<Item = Formula>) -> Formula {
    let (mut rest, mut total) = (Vec::new(), 0_i64);
    for term in terms {
        let constant = match term {
            Expr::Int(value) => total.checked_add(value).filter(|&new| new != i64::MIN),
            Expr::Bool(value) => total.checked_add(value.into()),
            _ => None,
        };
        match constant {
            Some(new) => total = new,
            None => rest.push(term),
        }
    }
    match total {
        _ if rest.is_empty() => return Expr::Int(total),
        0 if rest.len() == 1 => return rest.remove(0),
        0 => {}
        1.. => rest.push(Expr::Int(total)),
        _ => rest.push(Expr::Negate(Box::new(Expr::Int(-total)))),
    }
    Expr::Sum(rest)
}

pub(crate) fn conjuncts(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Expr::And(items) => items.iter().flat_map(conjuncts).collect(),
        _ => vec![formula],
    }
}

/// A sum that is at most 0 just where the inequality `formula` holds.
pub(crate) fn at_most_zero(formula: &Formula) -> Option<Linear> {
    let Expr::Binary(operator, pair) = formula else { return None };
    let (sign, gap) = match operator {
        Operator::AtMost => (1, 0),
        Operator::Less => (1, 1),
        Operator::AtLeast => (-1, 0),
        Operator::Greater => (-1, 1),
        _ => return None,
    };
    let mut all = (BTreeMap::new(), gap);
    gather(&pair[0], sign, &mut all)?;
    gather(&pair[1], -sign, &mut all).map(|()| all)
}

fn linear(formula: &Formula) -> Option<Linear> {
    let mut all = Linear::default();
    gather(formula, 1, &mut all).map(|()| all)
}

/// Factors stay within 32 bits, so that no sum of products can overflow.
fn gather(formula: &Formula, factor: i32, all: &mut Linear) -> Option<()> {
    match formula {
        Expr::Int(value) => all.1 += i128::from(factor) * i128::from(*value),
        Expr::Name(Name::Integer(at)) => *all.0.entry(*at).or_default() += i128::from(factor),
        Expr::Negate(inner) => gather(inner, factor.checked_neg()?, all)?,
        Expr::Sum(terms) => terms.iter().try_for_each(|term| gather(term, factor, all))?,
        Expr::Binary(Operator::Times, pair) => match &**pair {
            [Expr::Int(by), other] | [other, Expr::Int(by)] => {
                gather(other, factor.checked_mul((*by).try_into().ok()?)?, all)?;
            }
            _ => return None,
        },
        _ => return None,
    }
    Some(())
}
