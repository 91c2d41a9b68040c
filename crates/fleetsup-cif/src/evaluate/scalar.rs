//! Conditions, integers and literals of enumerations: what a formula can hold.

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::Formula;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Bool,
    Int,
    /// The value is the position of a literal in this enumeration.
    Enum(usize),
}

/// A formula with bounds on its value in any state.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scalar {
    pub(crate) formula: Formula,
    pub(crate) sort: Sort,
    pub(crate) least: i64,
    pub(crate) greatest: i64,
}

impl Scalar {
    pub(crate) fn of(sort: Sort, value: i64) -> Self {
        let formula = if sort == Sort::Bool { Expr::Bool(value != 0) } else { Expr::Int(value) };
        Self { formula, sort, least: value, greatest: value }
    }

    pub(crate) fn condition(formula: Formula) -> Self {
        match formula {
            Expr::Bool(value) => Self::of(Sort::Bool, value.into()),
            formula => Self { formula, sort: Sort::Bool, least: 0, greatest: 1 },
        }
    }

    fn number(formula: Formula, least: i128, greatest: i128) -> Result<Self> {
        let fit = |bound: i128| i64::try_from(bound).ok().filter(|bound| *bound != i64::MIN);
        match (fit(least), fit(greatest)) {
            (Some(least), Some(greatest)) => Ok(Self { formula, sort: Sort::Int, least, greatest }),
            _ => Err(Error::new("this may need more than 64 bits")),
        }
    }

    /// The value, if the formula is a literal.
    pub(crate) fn constant(&self) -> Option<i64> {
        matches!(self.formula, Expr::Int(_) | Expr::Bool(_)).then_some(self.least)
    }

    /// The value, if the bounds leave only one.
    pub(crate) fn known(&self) -> Option<i64> {
        (self.least == self.greatest).then_some(self.least)
    }

    fn bounds(&self) -> (i128, i128) {
        (self.least.into(), self.greatest.into())
    }

    pub(crate) fn not(self) -> Self {
        let formula = if let Expr::Not(inner) = self.formula { *inner } else { !self.formula };
        Self { formula, sort: Sort::Bool, least: 1 - self.greatest, greatest: 1 - self.least }
    }

    /// `a or b or …` if `decisive`, else `a and b and …`.
    pub(crate) fn join(decisive: bool, items: impl IntoIterator<Item = Self>) -> Self {
        let (neutral, mut formulas) = (i64::from(!decisive), Vec::new());
        let (mut least, mut greatest) = (neutral, neutral);
        let pick = if decisive { i64::max } else { i64::min };
        for item in items {
            (least, greatest) = (pick(least, item.least), pick(greatest, item.greatest));
            match item.formula {
                Expr::Bool(value) if value == decisive => {
                    return Self::of(Sort::Bool, value.into());
                }
                Expr::Or(inner) if decisive => formulas.extend(inner),
                Expr::And(inner) if !decisive => formulas.extend(inner),
                other => formulas.push(other),
            }
        }
        let formula = if decisive { Expr::any(formulas) } else { Expr::all(formulas) };
        Self { formula, sort: Sort::Bool, least, greatest }
    }

    pub(crate) fn negate(self) -> Result<Self> {
        let (least, greatest) = self.bounds();
        let formula = match self.formula {
            Expr::Int(value) => Expr::Int(value.saturating_neg()),
            other => Expr::Negate(Box::new(other)),
        };
        Self::number(formula, -greatest, -least)
    }

    pub(crate) fn add(self, other: Self) -> Result<Self> {
        let ((a, b), (c, d)) = (self.bounds(), other.bounds());
        let formula = match (self.formula, other.formula) {
            (Expr::Int(left), Expr::Int(right)) => Expr::Int(left.saturating_add(right)),
            (Expr::Sum(mut terms), term) => {
                terms.push(term);
                Expr::Sum(terms)
            }
            (left, right) => Expr::Sum(vec![left, right]),
        };
        Self::number(formula, a + c, b + d)
    }

    /// One of the six comparisons.
    pub(crate) fn compare(self, operator: Operator, other: Self) -> Self {
        let ((a, b), (c, d)) = (self.bounds(), other.bounds());
        // The signs that the difference can have decide which results are possible.
        let signs = [(a < d, -1), (a <= d && c <= b, 0), (b > c, 1)];
        let results = signs.iter().filter(|sign| sign.0).flat_map(|sign| operator.apply(sign.1, 0));
        let (least, greatest) = (results.clone().min().unwrap_or(0), results.max().unwrap_or(1));
        let formula = match (self.formula, other.formula) {
            (Expr::Int(_), Expr::Int(_)) => Expr::Bool(least != 0),
            (Expr::Bool(value), plain) | (plain, Expr::Bool(value)) => {
                if value == (operator == Operator::Equal) { plain } else { !plain }
            }
            (left, right) => Expr::binary(operator, left, right),
        };
        Self { formula, sort: Sort::Bool, least, greatest }
    }

    /// `*`, `div`, `mod`, `min` or `max`.
    pub(crate) fn combine(self, operator: Operator, other: Self) -> Result<Self> {
        if let (Some(a), Some(b)) = (self.constant(), other.constant()) {
            let value = operator.apply(a, b).map_err(|error| Error::new(error.to_string()))?;
            return Self::number(Expr::Int(value), value.into(), value.into());
        }
        let ((a, b), (c, d)) = (self.bounds(), other.bounds());
        let extremes = match operator {
            Operator::Min => vec![a.min(c), b.min(d)],
            Operator::Max => vec![a.max(c), b.max(d)],
            Operator::Times => vec![a * c, a * d, b * c, b * d],
            _ if (c, d) == (0, 0) => return Err(Error::new("division by zero")),
            Operator::Divide => {
                let divisors =
                    [c, d, -1, 1].into_iter().filter(|&by| by != 0 && c <= by && by <= d);
                divisors.flat_map(|by| [a / by, b / by]).collect()
            }
            _ if c == d && a / c == b / c => vec![a % c, b % c],
            _ => {
                let most = c.abs().max(d.abs()) - 1;
                vec![a.clamp(-most, 0), b.clamp(0, most)]
            }
        };
        let least = extremes.iter().copied().min().unwrap_or_default();
        let greatest = extremes.iter().copied().max().unwrap_or_default();
        Self::number(Expr::binary(operator, self.formula, other.formula), least, greatest)
    }

    /// `then` where this condition holds, and else `otherwise`, which has the same sort.
    pub(crate) fn choose(self, then: Self, otherwise: Self) -> Self {
        if then == otherwise {
            return then;
        }
        let (least, greatest) =
            (then.least.min(otherwise.least), then.greatest.max(otherwise.greatest));
        match (&then.formula, &otherwise.formula) {
            (Expr::Bool(true), _) => Self::join(true, [self, otherwise]),
            (Expr::Bool(false), _) => Self::join(false, [self.not(), otherwise]),
            (_, Expr::Bool(true)) => Self::join(true, [self.not(), then]),
            (_, Expr::Bool(false)) => Self::join(false, [self, then]),
            _ => {
                let formula = Expr::If(Box::new([self.formula, then.formula, otherwise.formula]));
                Self { formula, sort: then.sort, least, greatest }
            }
        }
    }
}
