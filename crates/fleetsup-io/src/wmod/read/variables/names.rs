//! From words to formulas.

use std::collections::BTreeMap;

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Formula, Kind, Parts, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::collect::{Word, Written};
use crate::Error;
use crate::wmod::search::Trials;
use crate::xml::Element;

#[derive(Default)]
pub(super) struct Names {
    pub(super) parts: Parts,
    pub(super) variables: FxHashMap<String, VariableId>,
    /// The members of enumerations, and the states.
    pub(super) symbols: FxHashSet<String>,
    trials: Trials,
}

/// The next value of each variable that changes.
pub(super) type Next = BTreeMap<VariableId, Formula>;

/// Enumerations share their members by name, so such a value is a condition for each name.
enum Meaning {
    Number(Formula),
    Symbol(BTreeMap<String, Formula>),
}

impl Names {
    /// The variable that `word` assigns or primes.
    pub(super) fn target(&self, word: &Word) -> Result<VariableId, Error> {
        let id = self.variables.get(&*word.full).copied();
        id.filter(|&id| self.parts.variable(id).kind == Kind::Variable)
            .ok_or_else(|| word.element.error(format!("`{}` is not a variable", word.name)))
    }

    fn word(&self, word: &Word, next: &Next) -> Result<Meaning, Error> {
        let Some(&id) = self.variables.get(&*word.full) else {
            if word.is_primed || !(word.full.is_empty() || self.symbols.contains(&*word.name)) {
                return Err(word.element.error(format!("`{}` is not declared", word.name)));
            }
            return Ok(Meaning::Symbol([(word.name.to_string(), Expr::Bool(true))].into()));
        };
        let value = if word.is_primed { next.get(&id).cloned() } else { Some(id.value()) };
        let value = value.ok_or_else(|| word.element.error("only a guard has primes"))?;
        let labels = &self.parts.variable(id).labels;
        let case =
            |(label, at): (&String, i64)| (label.clone(), compare(Operator::Equal, &value, at));
        Ok(match labels.is_empty() {
            true => Meaning::Number(value),
            false => Meaning::Symbol(labels.iter().zip(0..).map(case).collect()),
        })
    }

    fn meaning(&self, at: Element, written: &Written, next: &Next) -> Result<Meaning, Error> {
        let number = |operand| self.number(at, operand, next);
        let each = || written.operands().iter().map(number).collect::<Result<Vec<_>, _>>();
        Ok(Meaning::Number(match written {
            Expr::Name(word) => return self.word(word, next),
            Expr::Int(value) => Expr::Int(*value),
            Expr::Bool(value) => Expr::Bool(*value),
            Expr::Not(inner) => !number(inner)?,
            Expr::Negate(inner) => Expr::Negate(Box::new(number(inner)?)),
            Expr::And(_) => Expr::And(each()?),
            Expr::Or(_) => Expr::Or(each()?),
            Expr::If(all) => {
                Expr::If(Box::new([number(&all[0])?, number(&all[1])?, number(&all[2])?]))
            }
            Expr::Binary(operator, pair) => {
                match (
                    self.meaning(at, &pair[0], next)?,
                    self.meaning(at, &pair[1], next)?,
                    operator,
                ) {
                    (Meaning::Number(a), Meaning::Number(b), _) => Expr::binary(*operator, a, b),
                    (
                        Meaning::Symbol(a),
                        Meaning::Symbol(mut b),
                        Operator::Equal | Operator::Unequal,
                    ) => {
                        let both = |(name, when)| Some(Expr::all([when, b.remove(&name)?]));
                        let same = Expr::any(a.into_iter().filter_map(both));
                        if *operator == Operator::Equal { same } else { !same }
                    }
                    _ => return Err(mismatch(at)),
                }
            }
            _ => Expr::Sum(each()?),
        }))
    }

    pub(super) fn number(
        &self,
        at: Element,
        written: &Written,
        next: &Next,
    ) -> Result<Formula, Error> {
        match self.meaning(at, written, next)? {
            Meaning::Number(formula) => Ok(formula),
            Meaning::Symbol(_) => Err(mismatch(at)),
        }
    }

    /// `written` as a value of `id`, and the condition that it is one.
    pub(super) fn value(
        &self,
        at: Element,
        id: VariableId,
        written: &Written,
    ) -> Result<(Formula, Formula), Error> {
        let variable = self.parts.variable(id);
        match (self.meaning(at, written, &Next::new())?, variable.labels.is_empty()) {
            (Meaning::Number(value), true) => {
                let ends =
                    [(Operator::AtLeast, variable.least), (Operator::AtMost, variable.greatest)];
                let inside = Expr::all(ends.map(|(operator, end)| compare(operator, &value, end)));
                Ok((value, inside))
            }
            (Meaning::Symbol(mut cases), false) => {
                let known = variable.labels.iter().zip(0..);
                let known: Vec<_> =
                    known.filter_map(|(label, at)| Some((cases.remove(label)?, at))).collect();
                let inside = Expr::any(known.iter().map(|(when, _)| when.clone()));
                let term = |(when, at)| Expr::binary(Operator::Times, Expr::Int(at), when);
                let value = match known[..] {
                    [(_, only)] => Expr::Int(only),
                    [] => Expr::Int(0),
                    _ => Expr::Sum(known.into_iter().map(term).collect()),
                };
                Ok((value, inside))
            }
            _ => Err(mismatch(at)),
        }
    }

    /// Whether `condition` holds in some state, or there are too many to try.
    pub(super) fn may_hold(&mut self, condition: &Formula) -> bool {
        self.trials.may_hold(&self.parts, condition)
    }
}

fn compare(operator: Operator, value: &Formula, with: i64) -> Formula {
    match value {
        Expr::Int(value) => Expr::Bool(operator.apply(*value, with) == Ok(1)),
        _ => Expr::binary(operator, value.clone(), Expr::Int(with)),
    }
}

fn mismatch(at: Element) -> Error {
    at.error("a state or a member of an enumeration stands for a number here")
}
