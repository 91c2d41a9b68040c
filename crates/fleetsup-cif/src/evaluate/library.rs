//! The standard library.

use fleetsup_expression::Operator;

use super::collection::{constant_items, position};
use super::scalar::{Scalar, Sort};
use super::value::Value;
use crate::error::{Error, Result};

fn on_reals(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "acos" => f64::acos,
        "acosh" => f64::acosh,
        "asin" => f64::asin,
        "asinh" => f64::asinh,
        "atan" => f64::atan,
        "atanh" => f64::atanh,
        "cbrt" => f64::cbrt,
        "cos" => f64::cos,
        "cosh" => f64::cosh,
        "exp" => f64::exp,
        "ln" => f64::ln,
        "log" => f64::log10,
        "sin" => f64::sin,
        "sinh" => f64::sinh,
        "sqrt" => f64::sqrt,
        "tan" => f64::tan,
        "tanh" => f64::tanh,
        _ => return None,
    })
}

pub(super) fn has(name: &str) -> bool {
    let others = [
        "abs", "ceil", "del", "empty", "floor", "fmt", "max", "min", "pop", "pow", "round",
        "scale", "sign", "size",
    ];
    others.contains(&name) || on_reals(name).is_some()
}

pub(super) fn call<'a>(name: &str, arguments: &[Value<'a>]) -> Result<Value<'a>> {
    let real = |value: &Value<'_>| value.clone().into_real();
    let int = |value: &Value<'_>| value.clone().into_scalar(Sort::Int);
    let number = |value| Scalar::of(Sort::Int, value);
    Ok(match (name, arguments) {
        (_, [x]) if let Some(function) = on_reals(name) => Value::real(function(real(x)?))?,
        ("abs", [Value::Real(x)]) => Value::Real(x.abs()),
        ("abs", [x]) => {
            let size = int(x)?.combine(Operator::Max, int(x)?.negate()?)?;
            Scalar { least: size.least.max(0), ..size }.into()
        }
        ("sign", [Value::Real(x)]) => Value::int(i64::from(*x > 0.0) - i64::from(*x < 0.0)),
        ("sign", [x]) => {
            int(x)?.combine(Operator::Min, number(1))?.combine(Operator::Max, number(-1))?.into()
        }
        ("ceil" | "floor" | "round", [Value::Scalar(_)]) => int(&arguments[0])?.into(),
        ("ceil", [x]) => whole(real(x)?.ceil())?,
        ("floor", [x]) => whole(real(x)?.floor())?,
        ("round", [x]) => whole((real(x)? + 0.5).floor())?,
        ("min", [a @ Value::Scalar(_), b @ Value::Scalar(_)]) => {
            int(a)?.combine(Operator::Min, int(b)?)?.into()
        }
        ("max", [a @ Value::Scalar(_), b @ Value::Scalar(_)]) => {
            int(a)?.combine(Operator::Max, int(b)?)?.into()
        }
        ("min", [a, b]) => Value::Real(real(a)?.min(real(b)?)),
        ("max", [a, b]) => Value::Real(real(a)?.max(real(b)?)),
        ("pow", [base @ Value::Scalar(_), Value::Scalar(power)])
            if let (Sort::Int, Some(power @ 0..64)) = (power.sort, power.constant()) =>
        {
            let times = |product: Scalar, _| product.combine(Operator::Times, int(base)?);
            (0..power).try_fold(number(1), times)?.into()
        }
        ("pow", [base, power]) => Value::real(real(base)?.powf(real(power)?))?,
        ("scale", [x, a, b, c, d]) => {
            let fraction = (real(x)? - real(a)?) / (real(b)? - real(a)?);
            Value::real(real(c)? + fraction * (real(d)? - real(c)?))?
        }
        ("size", [Value::Text(text)]) => Value::int(text.chars().count() as i64),
        ("size", [Value::List(items) | Value::Dictionary(items)]) => Value::int(items.len() as i64),
        ("size", [set @ Value::Set(_)]) => Value::int(constant_items(set)?.len() as i64),
        ("empty", [Value::List(items) | Value::Set(items) | Value::Dictionary(items)]) => {
            Value::bool(items.is_empty())
        }
        ("del", [Value::List(items), index]) => {
            let at = position(index.clone().into_integer()?, items.len())?;
            Value::List([&items[..at], &items[at + 1..]].concat())
        }
        ("pop", [Value::List(items)]) => {
            let first = items[position(0, items.len())?].clone();
            Value::Tuple(vec![first, Value::List(items[1..].to_vec())], None)
        }
        ("fmt", _) => return Err(Error::new("`fmt` is read only in output, which is ignored")),
        _ => {
            let nouns: Vec<_> = arguments.iter().map(Value::noun).collect();
            return Err(Error::new(format!("`{name}` does not take ({})", nouns.join(", "))));
        }
    })
}

fn whole<'a>(value: f64) -> Result<Value<'a>> {
    let exact = (value.abs() < 2_f64.powi(53)).then(|| Value::int(value as i64));
    exact.ok_or_else(|| Error::new(format!("{value:e} is too large for an integer")))
}
