//! The operators on values.

use fleetsup_expression::Operator;

use super::collection::{constant_items, distinct, keys};
use super::scalar::{Scalar, Sort};
use super::value::Value;
use crate::error::{Error, Result};

pub(super) fn unary<'a>(sign: &str, operand: Value<'a>) -> Result<Value<'a>> {
    Ok(match (sign, operand) {
        ("not", Value::Scalar(operand)) if operand.sort != Sort::Bool => {
            return Err(Error::new("`not` takes a condition, and binds tighter than `=`"));
        }
        ("not", operand) => operand.into_scalar(Sort::Bool)?.not().into(),
        (_, Value::Real(value)) => Value::Real(if sign == "-" { -value } else { value }),
        ("-", operand) => operand.into_scalar(Sort::Int)?.negate()?.into(),
        (_, operand) => operand.into_scalar(Sort::Int)?.into(),
    })
}

pub(super) fn binary<'a>(sign: &str, left: Value<'a>, right: Value<'a>) -> Result<Value<'a>> {
    let condition = |value: Value<'_>| value.into_scalar(Sort::Bool);
    let scalar = match (sign, left, right) {
        ("=", a, b) => a.equals(&b)?,
        ("!=", Value::Scalar(a), Value::Scalar(b)) if a.sort == b.sort => {
            a.compare(Operator::Unequal, b)
        }
        ("!=", a, b) => a.equals(&b)?.not(),
        ("<=>", a, b) => condition(a)?.compare(Operator::Equal, condition(b)?),
        ("=>", a, b) => Scalar::join(true, [condition(a)?.not(), condition(b)?]),
        ("in", a, Value::List(items) | Value::Set(items)) => a.is_in(&items)?,
        ("in", a, Value::Dictionary(pairs)) => a.is_in(&keys(&pairs))?,
        ("in", _, other) => return Err(other.is_not("a list, set or dictionary")),
        ("sub", Value::Set(a), Value::Set(b)) => Value::all_in(&a, &b)?,
        ("+", Value::Text(a), Value::Text(b)) => return Ok(Value::Text(a + &b)),
        ("+", Value::List(a), Value::List(b)) => return Ok(Value::List([a, b].concat())),
        (_, a @ (Value::Set(_) | Value::Dictionary(_)), b) => return sets(sign, &a, &b),
        ("and" | "or" | "sub", a, b) => return Err(mismatch(sign, &a, &b)),
        ("/", a, b) | (_, a @ Value::Real(_), b) | (_, a, b @ Value::Real(_)) => {
            return reals(sign, a.into_real()?, b.into_real()?);
        }
        (_, a, b) => integers(sign, a.into_scalar(Sort::Int)?, b.into_scalar(Sort::Int)?)?,
    };
    Ok(scalar.into())
}

fn mismatch(sign: &str, left: &Value<'_>, right: &Value<'_>) -> Error {
    Error::new(format!("`{sign}` does not take {} and {}", left.noun(), right.noun()))
}

fn integers(sign: &str, a: Scalar, b: Scalar) -> Result<Scalar> {
    match sign {
        "+" => a.add(b),
        "-" => a.add(b.negate()?),
        "*" => a.combine(Operator::Times, b),
        "div" => a.combine(Operator::Divide, b),
        "mod" => a.combine(Operator::Remainder, b),
        "<" => Ok(a.compare(Operator::Less, b)),
        "<=" => Ok(a.compare(Operator::AtMost, b)),
        ">" => Ok(a.compare(Operator::Greater, b)),
        _ => Ok(a.compare(Operator::AtLeast, b)),
    }
}

fn reals<'a>(sign: &str, a: f64, b: f64) -> Result<Value<'a>> {
    match sign {
        "+" => Value::real(a + b),
        "-" => Value::real(a - b),
        "*" => Value::real(a * b),
        "/" => Value::real(a / b),
        "<" => Ok(Value::bool(a < b)),
        "<=" => Ok(Value::bool(a <= b)),
        ">" => Ok(Value::bool(a > b)),
        ">=" => Ok(Value::bool(a >= b)),
        _ => Err(Error::new(format!("`{sign}` takes integers"))),
    }
}

/// Union, intersection and difference of sets, and the like on dictionaries.
fn sets<'a>(sign: &str, left: &Value<'a>, right: &Value<'a>) -> Result<Value<'a>> {
    let (own, other) = (constant_items(left)?, constant_items(right)?);
    let filter = |own_keys: &[Value<'a>], other_keys: &[Value<'a>], wanted: bool| {
        let mut kept = Vec::new();
        for (item, key) in own.iter().zip(own_keys) {
            if key.is_in(other_keys)?.constant() == Some(wanted.into()) {
                kept.push(item.clone());
            }
        }
        Ok::<_, Error>(kept)
    };
    Ok(match (sign, left, right) {
        ("or", Value::Set(_), Value::Set(_)) => Value::Set(distinct([own, other].concat())?),
        ("and" | "-", Value::Set(_), Value::Set(_)) => {
            Value::Set(filter(own, other, sign == "and")?)
        }
        ("+", Value::Dictionary(_), Value::Dictionary(_)) => {
            Value::Dictionary([&filter(&keys(own), &keys(other), false)?, other].concat())
        }
        ("-", Value::Dictionary(_), Value::Dictionary(_)) => {
            Value::Dictionary(filter(&keys(own), &keys(other), false)?)
        }
        ("-", Value::Dictionary(_), Value::Set(_) | Value::List(_)) => {
            Value::Dictionary(filter(&keys(own), other, false)?)
        }
        _ => return Err(mismatch(sign, left, right)),
    })
}
