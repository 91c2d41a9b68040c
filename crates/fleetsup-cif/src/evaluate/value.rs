//! The value of an expression.

use std::rc::Rc;

use fleetsup_expression::Operator;
use fleetsup_model::Formula;

use super::scalar::{Scalar, Sort};
use crate::error::{Error, Result};
use crate::scope::ScopeId;
use crate::syntax::tree::Function;

/// The shape is constant; only the scalars in it may depend on the state.
#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Scalar(Scalar),
    Real(f64),
    Text(String),
    List(Vec<Self>),
    /// Constant and distinct, or else good only for `in`.
    Set(Vec<Self>),
    /// With the names of the fields, once a type has given them.
    Tuple(Vec<Self>, Option<Rc<[&'a str]>>),
    /// Tuples of a key and a value.
    Dictionary(Vec<Self>),
    Function(ScopeId, &'a Function),
}

impl From<Scalar> for Value<'_> {
    fn from(scalar: Scalar) -> Self {
        Self::Scalar(scalar)
    }
}

/// The nodes and the depth of `formula`.
fn measure(formula: &Formula) -> (usize, usize) {
    formula.operands().iter().map(measure).fold((1, 1), around)
}

fn around(outer: (usize, usize), inner: (usize, usize)) -> (usize, usize) {
    (outer.0 + inner.0, outer.1.max(inner.1 + 1))
}

impl<'a> Value<'a> {
    pub(crate) fn int(value: i64) -> Self {
        Scalar::of(Sort::Int, value).into()
    }

    pub(crate) fn bool(value: bool) -> Self {
        Scalar::of(Sort::Bool, value.into()).into()
    }

    pub(super) fn real(value: f64) -> Result<Self> {
        let finite = value.is_finite().then_some(Self::Real(value));
        finite.ok_or_else(|| Error::new("the result is not a finite number"))
    }

    pub(super) fn noun(&self) -> &'static str {
        match self {
            Self::Scalar(Scalar { sort: Sort::Bool, .. }) => "a condition",
            Self::Scalar(Scalar { sort: Sort::Int, .. }) => "an integer",
            Self::Scalar(_) => "a value of an enumeration",
            Self::Real(_) => "a real number",
            Self::Text(_) => "a string",
            Self::List(_) => "a list",
            Self::Set(_) => "a set",
            Self::Tuple(..) => "a tuple",
            Self::Dictionary(_) => "a dictionary",
            Self::Function(..) => "a function",
        }
    }

    pub(crate) fn is_not(&self, wanted: &str) -> Error {
        Error::new(format!("expected {wanted}, found {}", self.noun()))
    }

    pub(super) fn items(&self) -> &[Self] {
        match self {
            Self::List(all) | Self::Set(all) | Self::Tuple(all, _) | Self::Dictionary(all) => all,
            _ => &[],
        }
    }

    /// The size and the depth.
    pub(super) fn measure(&self) -> (usize, usize) {
        match self {
            Self::Scalar(scalar) => measure(&scalar.formula),
            Self::Text(text) => (1 + text.len() / 16, 1),
            _ => self.items().iter().map(Self::measure).fold((1, 1), around),
        }
    }

    pub(super) fn is_constant(&self) -> bool {
        match self {
            Self::Scalar(scalar) => scalar.constant().is_some(),
            _ => self.items().iter().all(Self::is_constant),
        }
    }

    pub(crate) fn into_scalar(self, sort: Sort) -> Result<Scalar> {
        match (self, sort) {
            (Self::Scalar(scalar), _) if scalar.sort == sort => Ok(scalar),
            (Self::Scalar(Scalar { sort: Sort::Enum(_), .. }), Sort::Enum(_)) => {
                Err(Error::new("these values are of different enumerations"))
            }
            (other, _) => Err(other.is_not(Self::from(Scalar::of(sort, 0)).noun())),
        }
    }

    pub(super) fn into_integer(self) -> Result<i64> {
        let constant = self.into_scalar(Sort::Int)?.constant();
        constant.ok_or_else(|| Error::new("this must be constant, but reads a variable"))
    }

    pub(super) fn into_real(self) -> Result<f64> {
        match self {
            Self::Real(value) => Ok(value),
            Self::Scalar(Scalar { sort: Sort::Int, .. }) if !self.is_constant() => {
                Err(Error::new("real numbers are for constants only; on variables use `div`"))
            }
            Self::Scalar(Scalar { sort: Sort::Int, least, .. }) => Ok(least as f64),
            other => Err(other.is_not("a number")),
        }
    }

    /// The condition that both are the same.
    pub(crate) fn equals(&self, other: &Self) -> Result<Scalar> {
        let truth = |value: bool| Ok(Scalar::of(Sort::Bool, value.into()));
        match (self, other) {
            (Self::Real(_), _) | (_, Self::Real(_)) => {
                truth(self.clone().into_real()? == other.clone().into_real()?)
            }
            (Self::Scalar(a), _) => {
                Ok(a.clone().compare(Operator::Equal, other.clone().into_scalar(a.sort)?))
            }
            (Self::Text(a), Self::Text(b)) => truth(a == b),
            (Self::List(a), Self::List(b)) | (Self::Tuple(a, _), Self::Tuple(b, _)) => {
                if a.len() != b.len() {
                    return truth(false);
                }
                let each: Result<Vec<_>> = a.iter().zip(b).map(|(a, b)| a.equals(b)).collect();
                Ok(Scalar::join(false, each?))
            }
            (Self::Set(a), Self::Set(b)) | (Self::Dictionary(a), Self::Dictionary(b)) => {
                Ok(Scalar::join(false, [Self::all_in(a, b)?, Self::all_in(b, a)?]))
            }
            _ => Err(other.is_not(self.noun())),
        }
    }

    /// The condition that this is one of `items`.
    pub(crate) fn is_in(&self, items: &[Self]) -> Result<Scalar> {
        let each: Result<Vec<_>> = items.iter().map(|item| self.equals(item)).collect();
        Ok(Scalar::join(true, each?))
    }

    pub(super) fn all_in(some: &[Self], items: &[Self]) -> Result<Scalar> {
        let each: Result<Vec<_>> = some.iter().map(|one| one.is_in(items)).collect();
        Ok(Scalar::join(false, each?))
    }

    /// The value of the first of `cases` whose condition holds, or else `otherwise`.
    pub(crate) fn select(mut cases: Vec<(Scalar, Self)>, otherwise: Self) -> Result<Self> {
        // Halving keeps a long chain shallow.
        if cases.len() > 16 {
            let later = Self::select(cases.split_off(cases.len() / 2), otherwise)?;
            let early = Scalar::join(true, cases.iter().map(|case| case.0.clone()));
            let Some((_, last)) = cases.pop() else { return Ok(later) };
            return Self::choose(early, Self::select(cases, last)?, later);
        }
        cases.into_iter().try_rfold(otherwise, |rest, (when, then)| Self::choose(when, then, rest))
    }

    pub(super) fn choose(when: Scalar, then: Self, otherwise: Self) -> Result<Self> {
        let each = |a: Vec<Self>, b: Vec<Self>| -> Result<Vec<Self>> {
            a.into_iter().zip(b).map(|(a, b)| Self::choose(when.clone(), a, b)).collect()
        };
        match (when.known(), then, otherwise) {
            (Some(0), _, chosen) | (Some(_), chosen, _) => Ok(chosen),
            (_, Self::Scalar(a), b) => {
                let b = b.into_scalar(a.sort)?;
                Ok(when.choose(a, b).into())
            }
            (_, Self::List(a), Self::List(b)) if a.len() == b.len() => each(a, b).map(Self::List),
            (_, Self::Tuple(a, names), Self::Tuple(b, _)) if a.len() == b.len() => {
                Ok(Self::Tuple(each(a, b)?, names))
            }
            (_, then, _) => Err(Error::new(format!("{} cannot depend on a variable", then.noun()))),
        }
    }
}
