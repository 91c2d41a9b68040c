//! Parts of lists, sets, tuples, dictionaries and strings.

use super::scalar::Sort;
use super::value::Value;
use crate::error::{Error, Result};

pub(super) fn keys<'a>(pairs: &[Value<'a>]) -> Vec<Value<'a>> {
    pairs.iter().map(|pair| pair.items()[0].clone()).collect()
}

pub(super) fn constant_items<'v, 'a>(whole: &'v Value<'a>) -> Result<&'v [Value<'a>]> {
    let constant = whole.is_constant().then(|| whole.items());
    constant.ok_or_else(|| Error::new(format!("{} must be constant here", whole.noun())))
}

/// `items` without those that plainly repeat an earlier one.
pub(super) fn distinct(items: Vec<Value<'_>>) -> Result<Vec<Value<'_>>> {
    let mut kept = Vec::new();
    for item in items {
        if item.is_in(&kept)?.constant() != Some(1) {
            kept.push(item);
        }
    }
    Ok(kept)
}

/// The position that `index` means among `length`; a negative one counts from the end.
pub(super) fn position(index: i64, length: usize) -> Result<usize> {
    let from_start = if index < 0 { index + length as i64 } else { index };
    let inside = usize::try_from(from_start).ok().filter(|&at| at < length);
    inside.ok_or_else(|| Error::new(format!("there is no index {index} among {length} items")))
}

/// `whole[index]`
pub(super) fn project<'a>(whole: Value<'a>, index: Value<'a>) -> Result<Value<'a>> {
    let mut cases = Vec::new();
    match whole {
        Value::Text(text) => {
            let letters: Vec<char> = text.chars().collect();
            let at = position(index.into_integer()?, letters.len())?;
            return Ok(Value::Text(letters[at].into()));
        }
        Value::List(items) | Value::Tuple(items, _) => {
            let bounds = index.clone().into_scalar(Sort::Int)?;
            for at in bounds.least..=bounds.greatest {
                let item = items[position(at, items.len())?].clone();
                cases.push((index.equals(&Value::int(at))?, item));
            }
        }
        Value::Dictionary(pairs) => {
            for pair in &pairs {
                let matches = index.equals(&pair.items()[0])?;
                if matches.known() != Some(0) {
                    cases.push((matches, pair.items()[1].clone()));
                }
            }
            let possible = match &index {
                Value::Scalar(key) => key.greatest.abs_diff(key.least).saturating_add(1),
                other => other.is_constant().into(),
            };
            if cases.len() as u64 != possible {
                cases.clear();
            }
        }
        other => return Err(other.is_not("a list, tuple, dictionary or string")),
    }
    let (_, last) = cases.pop().ok_or_else(|| Error::new("the dictionary may lack this key"))?;
    Value::select(cases, last)
}

/// `whole[from:to]`
pub(super) fn slice(whole: Value<'_>, [from, to]: [Option<i64>; 2]) -> Result<Value<'_>> {
    let range = |length: usize| {
        let clamp = |at: i64| {
            (if at < 0 { at + length as i64 } else { at }).clamp(0, length as i64) as usize
        };
        let start = from.map_or(0, clamp);
        start..to.map_or(length, clamp).max(start)
    };
    match whole {
        Value::List(items) => Ok(Value::List(items[range(items.len())].to_vec())),
        Value::Text(text) => {
            let letters: Vec<char> = text.chars().collect();
            Ok(Value::Text(letters[range(letters.len())].iter().collect()))
        }
        other => Err(other.is_not("a list or string")),
    }
}

/// The part of `whole` that `whole[index] := …` replaces.
pub(super) fn part<'v, 'a>(
    whole: &'v mut Value<'a>,
    index: Value<'a>,
) -> Result<&'v mut Value<'a>> {
    match whole {
        Value::List(items) | Value::Tuple(items, _) => {
            let at = position(index.into_integer()?, items.len())?;
            Ok(&mut items[at])
        }
        Value::Dictionary(pairs) => {
            constant_items(&index)?;
            let same = |key: &Value<'a>| key.equals(&index).is_ok_and(|it| it.least == 1);
            let at = keys(pairs).iter().position(same).unwrap_or(pairs.len());
            if at == pairs.len() {
                pairs.push(Value::Tuple(vec![index.clone(), index], None));
            }
            part(&mut pairs[at], Value::int(1))
        }
        other => Err(other.is_not("a list, tuple or dictionary")),
    }
}
