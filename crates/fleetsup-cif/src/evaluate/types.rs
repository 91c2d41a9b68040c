//! Types with their names and ranges resolved.

use std::rc::Rc;

use super::evaluator::{Context, Evaluator};
use super::scalar::{Scalar, Sort};
use super::value::Value;
use crate::error::{Error, Result};
use crate::scope::{Entity, ScopeId};
use crate::syntax::tree::{Expression, Type};

#[derive(Clone, Debug)]
pub(crate) enum DataType<'a> {
    Void,
    /// With its least and greatest value; only `int` has none.
    Scalar(Sort, Option<(i64, i64)>),
    Real,
    Text,
    /// With its least size.
    List(usize, Rc<Self>),
    Set(Rc<Self>),
    /// Of tuples of a key and a value.
    Dictionary(Rc<Self>),
    Tuple(Rc<[Self]>, Option<Rc<[&'a str]>>),
    Other,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn data_type(&mut self, scope: ScopeId, written: &'a Type) -> Result<DataType<'a>> {
        self.deeper(|this| this.resolve_type(scope, written))
    }

    fn bound(&mut self, scope: ScopeId, bound: &'a Expression) -> Result<i64> {
        self.value(Context::of(scope), bound)?.into_integer().map_err(|error| error.at(bound.place))
    }

    fn resolve_type(&mut self, scope: ScopeId, written: &'a Type) -> Result<DataType<'a>> {
        Ok(match written {
            Type::Void => DataType::Void,
            Type::Bool => DataType::Scalar(Sort::Bool, Some((0, 1))),
            Type::Int(None) => DataType::Scalar(Sort::Int, None),
            Type::Int(Some(range)) => {
                let (least, greatest) =
                    (self.bound(scope, &range[0])?, self.bound(scope, &range[1])?);
                if least > greatest {
                    let message = format!("the range {least}..{greatest} is empty");
                    return Err(range[0].place.error(message));
                }
                DataType::Scalar(Sort::Int, Some((least, greatest)))
            }
            Type::Real => DataType::Real,
            Type::Text => DataType::Text,
            Type::Other => DataType::Other,
            Type::Named(name) => match self.scopes.resolve(scope, name)? {
                Entity::Enumeration(id) => {
                    let last = self.scopes.enumerations[id].len() as i64 - 1;
                    DataType::Scalar(Sort::Enum(id), Some((0, last)))
                }
                Entity::Alias(home, aliased) => {
                    self.data_type(home, aliased).map_err(|error| error.at(name.place))?
                }
                other => return Err(other.is_not(name, "a type")),
            },
            Type::List(size, item) => {
                let size = size.as_ref().map_or(Ok(0), |size| self.bound(scope, size))?;
                DataType::List(size.max(0) as usize, self.data_type(scope, item)?.into())
            }
            Type::Set(item) => DataType::Set(self.data_type(scope, item)?.into()),
            Type::Dictionary(pair) => {
                let pair = [self.data_type(scope, &pair[0])?, self.data_type(scope, &pair[1])?];
                DataType::Dictionary(DataType::Tuple(pair.into(), None).into())
            }
            Type::Tuple(fields) => {
                let (mut types, mut names) = (Vec::new(), Vec::new());
                for (field, all) in fields {
                    self.steps.take(all.len())?;
                    types.extend(vec![self.data_type(scope, field)?; all.len()]);
                    names.extend(all.iter().map(|name| &*name.text));
                }
                DataType::Tuple(types.into(), Some(names.into()))
            }
        })
    }

    /// The value of a function's variable that is given none.
    pub(super) fn default(&mut self, of: &DataType<'a>) -> Result<Value<'a>> {
        self.steps.take(1)?;
        Ok(match of {
            DataType::Scalar(sort, range) => {
                Scalar::of(*sort, range.map_or(0, |range| nearest_zero(range.0, range.1))).into()
            }
            DataType::Real => Value::Real(0.0),
            DataType::Text => Value::Text(String::new()),
            DataType::List(size, item) => {
                Value::List((0..*size).map(|_| self.default(item)).collect::<Result<_>>()?)
            }
            DataType::Set(_) => Value::Set(Vec::new()),
            DataType::Dictionary(_) => Value::Dictionary(Vec::new()),
            DataType::Tuple(fields, names) => {
                let items = fields.iter().map(|field| self.default(field));
                Value::Tuple(items.collect::<Result<_>>()?, names.clone())
            }
            DataType::Void | DataType::Other => return Err(Error::new("this needs a value")),
        })
    }
}

/// Where an integer starts unless it is told.
pub(super) fn nearest_zero(least: i64, greatest: i64) -> i64 {
    0.clamp(least, greatest)
}

impl<'a> DataType<'a> {
    /// `value` as one of this type. If `strict`, its bounds must lie within the type's range.
    pub(crate) fn admit(&self, value: Value<'a>, strict: bool) -> Result<Value<'a>> {
        let each = |of: &Self, items: Vec<Value<'a>>| -> Result<Vec<Value<'a>>> {
            items.into_iter().map(|item| of.admit(item, strict)).collect()
        };
        Ok(match (self, value) {
            (Self::Scalar(sort, range), value) => {
                let scalar = value.into_scalar(*sort)?;
                if let Some((least, greatest)) = *range
                    && let Some(outside) = [scalar.least, scalar.greatest]
                        .into_iter()
                        .find(|bound| !(least..=greatest).contains(bound))
                    && (strict || scalar.constant().is_some())
                {
                    let verb = if scalar.known().is_some() { "is" } else { "may be" };
                    let message = format!("this {verb} {outside}, outside {least}..{greatest}");
                    return Err(Error::new(message));
                }
                scalar.into()
            }
            (Self::Real, value) => Value::Real(value.into_real()?),
            (Self::List(_, of), Value::List(items)) => Value::List(each(of, items)?),
            (Self::Set(of), Value::Set(items)) => Value::Set(each(of, items)?),
            (Self::Dictionary(of), Value::Dictionary(pairs)) => Value::Dictionary(each(of, pairs)?),
            (Self::Dictionary(_), Value::Set(none)) if none.is_empty() => Value::Dictionary(none),
            (Self::Tuple(fields, names), Value::Tuple(items, _)) if fields.len() == items.len() => {
                let items = fields.iter().zip(items).map(|(of, item)| of.admit(item, strict));
                Value::Tuple(items.collect::<Result<_>>()?, names.clone())
            }
            (Self::Text, same @ Value::Text(_)) | (Self::Other, same @ Value::Function(..)) => same,
            (_, other) => return Err(other.is_not("a value of the declared type")),
        })
    }
}
