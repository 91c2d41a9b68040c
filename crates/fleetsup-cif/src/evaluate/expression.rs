//! The value of each form of expression.

use super::collection::{distinct, keys, project, slice};
use super::evaluator::{Context, Evaluator};
use super::scalar::{Scalar, Sort};
use super::types::DataType;
use super::value::Value;
use super::{library, operator};
use crate::error::{Error, Place, Result};
use crate::scope::{Entity, ScopeId};
use crate::syntax::tree::{Branches, Expression, Form, Name, Type};

type Cases = [(Option<Expression>, Expression)];

impl<'a> Evaluator<'a> {
    pub(crate) fn value(&mut self, cx: Context<'_, 'a>, of: &'a Expression) -> Result<Value<'a>> {
        self.deeper(|this| this.form(cx, &of.form)).map_err(|error| error.at(of.place))
    }

    pub(crate) fn values(
        &mut self,
        cx: Context<'_, 'a>,
        all: &'a [Expression],
    ) -> Result<Vec<Value<'a>>> {
        all.iter().map(|one| self.value(cx, one)).collect()
    }

    /// The condition that `all` hold.
    pub(crate) fn condition(
        &mut self,
        cx: Context<'_, 'a>,
        all: &'a [Expression],
    ) -> Result<Scalar> {
        let mut each = Vec::new();
        for one in all {
            each.push(self.value(cx, one)?.into_scalar(Sort::Bool).map_err(|e| e.at(one.place))?);
        }
        Ok(Scalar::join(false, each))
    }

    fn form(&mut self, cx: Context<'_, 'a>, form: &'a Form) -> Result<Value<'a>> {
        match form {
            Form::Bool(value) => Ok(Value::bool(*value)),
            Form::Int(value) => Ok(Value::int(*value)),
            Form::Name(name) => self.named(cx, name),
            Form::Unary(sign, operand) => operator::unary(sign, self.value(cx, operand)?),
            Form::Chain(first, rest) => self.chain(cx, first, rest),
            Form::If(branches) => self.branch(cx, branches),
            Form::Switch(subject, cases) => self.switch(cx, subject, cases),
            _ => {
                let value = self.compound(cx, form)?;
                self.charge(&value, 1).map(|()| value)
            }
        }
    }

    fn compound(&mut self, cx: Context<'_, 'a>, form: &'a Form) -> Result<Value<'a>> {
        match form {
            Form::Real(value) => Ok(Value::Real(*value)),
            Form::Text(text) => Ok(Value::Text(text.to_string())),
            Form::Received => {
                cx.received.cloned().ok_or_else(|| Error::new("no value is received here"))
            }
            Form::Timed(what) => Err(Error::new(format!("{what} has no meaning in synthesis"))),
            Form::List(items) => self.values(cx, items).map(Value::List),
            Form::Tuple(items) => Ok(Value::Tuple(self.values(cx, items)?, None)),
            Form::Set(items) => {
                let all = Value::List(self.values(cx, items)?);
                self.charge(&all, items.len())?;
                distinct(all.items().to_vec()).map(Value::Set)
            }
            Form::Dictionary(pairs) => self.dictionary(cx, pairs),
            Form::Index(pair) => {
                let whole = self.value(cx, &pair[0])?;
                let index = self.index(cx, &whole, &pair[1])?;
                self.charge(&index, whole.measure().0)?;
                project(whole, index)
            }
            Form::Slice(whole, ends) => {
                let mut end = |end: &'a Option<Expression>| {
                    end.as_ref().map(|end| self.value(cx, end)?.into_integer()).transpose()
                };
                let ends = [end(&ends[0])?, end(&ends[1])?];
                slice(self.value(cx, whole)?, ends)
            }
            Form::Library(name, arguments) if library::has(&name.text) => {
                library::call(&name.text, &self.values(cx, arguments)?)
            }
            Form::Library(name, arguments) => {
                let function = self.named(cx, name)?;
                self.call(cx, function, arguments)
            }
            Form::Call(function, arguments) => {
                let function = self.value(cx, function)?;
                self.call(cx, function, arguments)
            }
            Form::Cast(pair) => self.cast(cx, &pair.0, &pair.1),
            _ => Err(Error::new("`self` is read only as the subject of a `switch`")),
        }
    }

    fn named(&mut self, cx: Context<'_, 'a>, name: &Name) -> Result<Value<'a>> {
        if let Some((_, value)) = cx.locals.iter().find(|local| *local.0 == *name.text) {
            return self.charge(value, 1).map(|()| value.clone());
        }
        match self.scopes.resolve(cx.scope, name)? {
            Entity::Datum(id) => self.datum(id),
            Entity::Location(of, at) => Ok(Scalar::condition(self.is_at(of, at)).into()),
            Entity::Literal(of, at) => Ok(Scalar::of(Sort::Enum(of), at as i64).into()),
            Entity::Function(home, function) => Ok(Value::Function(home, function)),
            other => Err(other.is_not(name, "a value")),
        }
    }

    fn chain(
        &mut self,
        cx: Context<'_, 'a>,
        first: &'a Expression,
        rest: &'a [(&'static str, Place, Expression)],
    ) -> Result<Value<'a>> {
        let mut left = self.value(cx, first)?;
        if let (Value::Scalar(_), Some(&(sign @ ("and" | "or" | "=>"), ..))) = (&left, rest.first())
        {
            let head = left.into_scalar(Sort::Bool)?;
            let (mut each, decisive) =
                (vec![if sign == "=>" { head.not() } else { head }], sign != "and");
            for (_, _, operand) in rest {
                // What is never evaluated may have no value, as in `N > 0 and 6 div N = 2`.
                if each.last().and_then(Scalar::constant) == Some(decisive.into()) {
                    break;
                }
                each.push(self.condition(cx, std::slice::from_ref(operand))?);
            }
            return Ok(Scalar::join(decisive, each).into());
        }
        for (at, (sign, place, operand)) in rest.iter().enumerate() {
            let right = self.value(cx, operand)?;
            // Only sums stay flat and take linear time.
            if !matches!(right, Value::Scalar(_)) {
                self.charge(&left, if *sign == "+" { 1 } else { right.measure().0 })?;
            } else if at > 0 && !matches!(*sign, "+" | "-") {
                self.charge(&left, 1)?;
            }
            left = operator::binary(sign, left, right).map_err(|error| error.at(*place))?;
        }
        Ok(left)
    }

    fn branch(&mut self, cx: Context<'_, 'a>, all: &'a Branches<Expression>) -> Result<Value<'a>> {
        let (mut cases, mut last) = (Vec::new(), all.1.as_ref());
        for (conditions, value) in &all.0 {
            let when = self.condition(cx, conditions)?;
            match when.known() {
                Some(0) => {}
                Some(_) => {
                    last = Some(value);
                    break;
                }
                None => cases.push((when, self.value(cx, value)?)),
            }
        }
        let last = last.ok_or_else(|| Error::new("this `if` needs an `else`"))?;
        let last = self.value(cx, last)?;
        self.select(cases, last)
    }

    /// [`Value::select`], paid for: each scalar of the values gets a copy of the conditions.
    pub(super) fn select(
        &mut self,
        cases: Vec<(Scalar, Value<'a>)>,
        last: Value<'a>,
    ) -> Result<Value<'a>> {
        if !last.items().is_empty() {
            for (when, _) in &cases {
                self.charge(&when.clone().into(), last.measure().0)?;
            }
        }
        Value::select(cases, last)
    }

    fn automaton_named(&self, cx: Context<'_, 'a>, subject: &Expression) -> Option<ScopeId> {
        let scope = match &subject.form {
            Form::Own => cx.scope,
            Form::Name(name) if cx.locals.iter().all(|local| *local.0 != *name.text) => {
                let Ok(Entity::Scope(scope)) = self.scopes.resolve(cx.scope, name) else {
                    return None;
                };
                scope
            }
            _ => return None,
        };
        self.scopes.all[scope].automaton.map(|_| scope)
    }

    fn switch(
        &mut self,
        cx: Context<'_, 'a>,
        of: &'a Expression,
        all: &'a Cases,
    ) -> Result<Value<'a>> {
        let automaton = self.automaton_named(cx, of);
        let subject = match automaton.map(|automaton| self.locations[automaton]) {
            Some(Some(id)) => {
                let greatest = self.parts.variable(id).greatest;
                Scalar { formula: id.value(), sort: Sort::Int, least: 0, greatest }.into()
            }
            Some(None) => Value::int(0),
            None => self.value(cx, of)?,
        };
        self.charge(&subject, all.len())?;
        let (mut cases, mut covered) = (Vec::new(), std::collections::BTreeSet::new());
        for (key, value) in all {
            let key = match (key, automaton) {
                (None, _) => None,
                (Some(Expression { form: Form::Name(name), .. }), Some(automaton)) => {
                    Some(Value::int(self.scopes.location(automaton, name)? as i64))
                }
                (Some(key), Some(_)) => return Err(key.place.error("expected a location")),
                (Some(key), None) => Some(self.value(cx, key)?),
            };
            let when = key.as_ref().map(|key| subject.equals(key)).transpose()?;
            match when.filter(|when| when.known() != Some(1)) {
                Some(when) if when.known().is_some() => continue,
                Some(when) => cases.push((when, self.value(cx, value)?)),
                None => {
                    let last = self.value(cx, value)?;
                    return self.select(cases, last);
                }
            }
            covered.extend(if let Some(Value::Scalar(key)) = key { key.constant() } else { None });
        }
        match (subject, cases.pop()) {
            (Value::Scalar(it), Some((_, last)))
                if covered.len() as u64 > it.greatest.abs_diff(it.least) =>
            {
                self.select(cases, last)
            }
            _ => Err(Error::new("this `switch` misses a case; add an `else`")),
        }
    }

    fn dictionary(
        &mut self,
        cx: Context<'_, 'a>,
        written: &'a [(Expression, Expression)],
    ) -> Result<Value<'a>> {
        let mut pairs = Vec::new();
        for (key, value) in written {
            pairs.push(Value::Tuple(vec![self.value(cx, key)?, self.value(cx, value)?], None));
        }
        let all = Value::List(keys(&pairs));
        self.charge(&all, pairs.len())?;
        if !all.is_constant() || distinct(keys(&pairs))?.len() < pairs.len() {
            return Err(Error::new("the keys of a dictionary must be constant and distinct"));
        }
        Ok(Value::Dictionary(pairs))
    }

    /// The index of a tuple may be the name of a field.
    pub(super) fn index(
        &mut self,
        cx: Context<'_, 'a>,
        whole: &Value<'a>,
        index: &'a Expression,
    ) -> Result<Value<'a>> {
        if let (Value::Tuple(_, Some(fields)), Form::Name(name)) = (whole, &index.form)
            && let Some(at) = fields.iter().position(|field| **field == *name.text)
        {
            return Ok(Value::int(at as i64));
        }
        self.value(cx, index)
    }

    fn cast(&mut self, cx: Context<'_, 'a>, to: &'a Type, of: &'a Expression) -> Result<Value<'a>> {
        let (target, value) = (self.data_type(cx.scope, to)?, self.value(cx, of)?);
        let converted = match (&target, &value) {
            (DataType::Text, Value::Scalar(it)) => it.constant().and_then(|value| match it.sort {
                Sort::Bool => Some(Value::Text((value != 0).to_string())),
                Sort::Int => Some(Value::Text(value.to_string())),
                Sort::Enum(_) => None,
            }),
            (DataType::Scalar(Sort::Bool, _), Value::Text(it)) => it.parse().ok().map(Value::bool),
            (DataType::Scalar(Sort::Int, _), Value::Text(it)) => {
                it.parse::<i32>().ok().map(|value| Value::int(value.into()))
            }
            (DataType::Real, Value::Text(it)) => it.parse().ok().map(Value::real).transpose()?,
            _ => None,
        };
        target.admit(converted.unwrap_or(value), true)
    }
}
