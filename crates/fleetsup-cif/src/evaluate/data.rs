//! The values of constants, variables and parameters.

use fleetsup_expression::Expr;
use fleetsup_model::{Definition, Term};

use super::evaluator::{Context, Evaluator, Memo};
use super::scalar::{Scalar, Sort};
use super::types::{DataType, nearest_zero};
use super::value::Value;
use crate::error::{Error, Result};
use crate::scope::{Datum, Member, Source};
use crate::syntax::tree::{Expression, Item, Start, Storage};

impl<'a> Evaluator<'a> {
    /// The value of the datum at this position.
    pub(crate) fn datum(&mut self, id: usize) -> Result<Value<'a>> {
        let datum = self.scopes.data[id];
        let value = match &self.values[id] {
            Memo::Known(value) => value.clone(),
            Memo::Underway => {
                return Err(Error::new(format!("`{}` is defined by itself", datum.name.text)));
            }
            Memo::Unknown => {
                self.values[id] = Memo::Underway;
                let value = self.define(id, datum).map_err(|error| error.at(datum.name.place))?;
                self.values[id] = Memo::Known(value.clone());
                value
            }
        };
        self.charge(&value, 1)?;
        Ok(value)
    }

    fn define(&mut self, id: usize, datum: Datum<'a>) -> Result<Value<'a>> {
        let data_type = self.data_type(datum.scope, datum.data_type)?;
        let mut typed = |scope, written: &'a Expression| {
            let value = self.value(Context::of(scope), written)?;
            data_type.admit(value, true).map_err(|error| error.at(written.place))
        };
        let value = match datum.source {
            Source::Argument(scope, argument) => return typed(scope, argument),
            Source::Declared(Storage::Discrete | Storage::Input, start) => {
                return self.variable(id, datum, &data_type, start);
            }
            Source::Declared(Storage::Constant, Start::Is(written)) => {
                let value = typed(datum.scope, written)?;
                if !value.is_constant() {
                    return Err(written.place.error("a constant cannot read a variable"));
                }
                self.overridden(datum, &data_type)?.unwrap_or(value)
            }
            Source::Declared(Storage::Algebraic, start @ (Start::Is(_) | Start::Default)) => {
                self.solve(datum, &data_type, start)?
            }
            Source::Declared(..) => return Err(Error::new("this needs `=` and a value")),
        };
        let Value::Scalar(scalar) = value else { return Ok(value) };
        let path = self.scopes.path(datum.scope, &datum.name.text);
        let name = Expr::Name(Term::Definition(self.parts.definitions.len()));
        self.parts.definitions.push(Definition::new(path, scalar.formula.clone()));
        Ok(if scalar.constant().is_some() { scalar } else { Scalar { formula: name, ..scalar } }
            .into())
    }

    /// Completes the variable of a datum, whose range may have had to wait for a constant.
    fn variable(
        &mut self,
        id: usize,
        datum: Datum<'a>,
        data_type: &DataType<'a>,
        start: &Start,
    ) -> Result<Value<'a>> {
        let (&DataType::Scalar(sort, Some((least, greatest))), Some(id)) =
            (data_type, self.variables[id])
        else {
            let name = &datum.name.text;
            return Err(Error::new(format!(
                "the variable `{name}` must be a `bool`, an enumeration or a range as in `int[0..9]`"
            )));
        };
        let variable = &mut self.parts.variables[id.index()];
        (variable.least, variable.greatest) = (least, greatest);
        let is_discrete = matches!(datum.source, Source::Declared(Storage::Discrete, _));
        variable.initial =
            (is_discrete && matches!(start, Start::Default)).then(|| nearest_zero(least, greatest));
        if let Sort::Enum(of) = sort {
            let literals = &self.scopes.enumerations[of];
            self.steps.take(literals.iter().map(|literal| 1 + literal.len() / 16).sum())?;
            variable.labels = literals.iter().map(|&literal| literal.to_owned()).collect();
        }
        Ok(Scalar { formula: id.value(), sort, least, greatest }.into())
    }

    /// A constant is known by its full name, and in an instance also by its definition's.
    fn overridden(&mut self, datum: Datum<'a>, of: &DataType<'a>) -> Result<Option<Value<'a>>> {
        if self.overrides.is_empty() {
            return Ok(None);
        }
        let own = self.scopes.path(datum.scope, &datum.name.text).join(".");
        let general = self.scopes.all[datum.scope].instance_of.map(|(home, definition)| {
            format!(
                "{}.{}",
                self.scopes.path(home, &definition.name.text).join("."),
                datum.name.text
            )
        });
        let mut new = None;
        for name in general.iter().chain([&own]) {
            if let Some((value, used)) = self.overrides.get_mut(name.as_str()) {
                (new, *used) = (Some(*value), true);
            }
        }
        let Some(new) = new else { return Ok(None) };
        let value = match of {
            DataType::Scalar(Sort::Bool, _) if matches!(new, 0 | 1) => Value::bool(new == 1),
            _ => Value::int(new.max(-i64::MAX)),
        };
        let refusal = |why| Error::new(format!("`{own}` cannot be set to {new}: {why}"));
        of.admit(value, true).map(Some).map_err(refusal)
    }

    /// The first override that named no constant.
    pub(crate) fn unused_override(&self) -> Option<&str> {
        self.overrides.iter().find(|(_, (_, used))| !used).map(|(name, _)| *name)
    }

    /// An algebraic variable has a value, or an equation, or one in each location.
    fn solve(
        &mut self,
        datum: Datum<'a>,
        of: &DataType<'a>,
        start: &'a Start,
    ) -> Result<Value<'a>> {
        let scope = &self.scopes.all[datum.scope];
        let equations = |item: &'a Item| {
            let all = if let Item::Equations(all) = item { &all[..] } else { &[] };
            all.iter().filter(|(name, _)| name.text == datum.name.text).map(|(_, value)| value)
        };
        let mut found: Vec<(Option<usize>, &'a Expression)> = Vec::new();
        if let Start::Is(value) = start {
            found.push((None, value));
        } else {
            self.steps.take(scope.members.len() / 16)?;
            for member in &scope.members {
                if let Member::Condition(item) = member {
                    found.extend(equations(item).map(|value| (None, value)));
                }
            }
        }
        let locations = scope.automaton.map_or(&[][..], |(_, body)| &body.locations);
        if matches!(start, Start::Default) {
            for (at, location) in locations.iter().enumerate() {
                self.steps.take(location.items.len())?;
                found.extend(location.items.iter().flat_map(equations).map(|it| (Some(at), it)));
            }
        }
        let in_each = found.iter().map(|it| it.0).eq((0..locations.len()).map(Some));
        let mut cases = Vec::new();
        if in_each || matches!(found[..], [(None, _)]) {
            for (at, written) in found {
                let value = self.value(Context::of(datum.scope), written)?;
                let value = of.admit(value, true).map_err(|error| error.at(written.place))?;
                cases.push((Scalar::condition(self.is_at(datum.scope, at.unwrap_or(0))), value));
            }
        }
        let (_, last) = cases.pop().ok_or_else(|| {
            let name = &datum.name.text;
            Error::new(format!("`{name}` needs one value, or one equation in each location"))
        })?;
        Value::select(cases, last)
    }
}
