//! Evaluation in checked 64-bit arithmetic.

use core::fmt;

use crate::{Expr, Operator};

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArithmeticError {
    /// A result needs more than 64 bits.
    Overflow,
    /// A divisor is 0.
    DivisionByZero,
}

impl fmt::Display for ArithmeticError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Overflow => "overflow",
            Self::DivisionByZero => "division by zero",
        })
    }
}

impl core::error::Error for ArithmeticError {}

impl Operator {
    /// The result for `a` and `b`.
    ///
    /// # Errors
    /// On overflow and division by zero.
    pub fn apply(self, a: i64, b: i64) -> Result<i64, ArithmeticError> {
        let result = match self {
            Self::Equal => Some((a == b).into()),
            Self::Unequal => Some((a != b).into()),
            Self::Less => Some((a < b).into()),
            Self::AtMost => Some((a <= b).into()),
            Self::Greater => Some((a > b).into()),
            Self::AtLeast => Some((a >= b).into()),
            Self::Times => a.checked_mul(b),
            Self::Divide | Self::Remainder if b == 0 => {
                return Err(ArithmeticError::DivisionByZero);
            }
            Self::Divide => a.checked_div(b),
            Self::Remainder => a.checked_rem(b),
            Self::Min => Some(a.min(b)),
            Self::Max => Some(a.max(b)),
        };
        result.ok_or(ArithmeticError::Overflow)
    }
}

impl<N> Expr<N> {
    /// The value, where `value_of` gives that of each name.
    ///
    /// # Errors
    /// On overflow and division by zero, here or in `value_of`.
    pub fn evaluate(
        &self,
        value_of: &mut impl FnMut(&N) -> Result<i64, ArithmeticError>,
    ) -> Result<i64, ArithmeticError> {
        match self {
            Self::Int(value) => Ok(*value),
            Self::Bool(value) => Ok((*value).into()),
            Self::Name(name) => value_of(name),
            Self::Not(inner) => Ok((inner.evaluate(value_of)? == 0).into()),
            Self::Negate(inner) => {
                inner.evaluate(value_of)?.checked_neg().ok_or(ArithmeticError::Overflow)
            }
            Self::And(items) | Self::Or(items) => {
                let decisive = matches!(self, Self::Or(_));
                for item in items {
                    if (item.evaluate(value_of)? != 0) == decisive {
                        return Ok(decisive.into());
                    }
                }
                Ok((!decisive).into())
            }
            Self::Sum(terms) => terms.iter().try_fold(0_i64, |sum, term| {
                sum.checked_add(term.evaluate(value_of)?).ok_or(ArithmeticError::Overflow)
            }),
            Self::Binary(operator, pair) => {
                operator.apply(pair[0].evaluate(value_of)?, pair[1].evaluate(value_of)?)
            }
            Self::If(triple) => {
                let branch = if triple[0].evaluate(value_of)? != 0 { 1 } else { 2 };
                triple[branch].evaluate(value_of)
            }
        }
    }
}
