//! An edge with its guards and updates.

use std::collections::BTreeMap;

use fleetsup_automata::EventId;
use fleetsup_model::Edge;

use super::lowering::{Lowering, Port};
use crate::error::{Place, Result};
use crate::evaluate::{Context, Scalar, Value};
use crate::scope::{Entity, Source};
use crate::syntax::tree::{Branches, Expression, Form, Statement, Storage};

/// The new value of each datum that is assigned, and where.
type Updates<'a> = BTreeMap<usize, (Value<'a>, Place)>;

impl<'a> Lowering<'a> {
    pub(super) fn edge(
        &mut self,
        port: Port<'a>,
        event: EventId,
        received: Option<&Value<'a>>,
    ) -> Result<Edge> {
        let Port { scope, source, edge: written, .. } = port;
        let target = written.target.as_ref().map(|name| self.scopes.location(scope, name));
        let target = target.transpose()?.unwrap_or(source);
        let locations = self.evaluator.locations[scope].map(|_| (source as i64, target as i64));
        let (mut edge, mut cx) = (Edge::new(event, locations), Context::of(scope));
        edge.guard = self.evaluator.condition(cx, &written.guards)?.formula;
        cx.received = received;
        for (datum, (value, _)) in self.updates(cx, &written.updates)? {
            if let (Some(id), Value::Scalar(value)) = (self.evaluator.variables[datum], value) {
                edge.updates.push((id, value.formula));
            }
        }
        Ok(edge)
    }

    fn updates(&mut self, cx: Context<'_, 'a>, all: &'a [Statement]) -> Result<Updates<'a>> {
        let mut updates = Updates::new();
        for update in all {
            match update {
                Statement::Assign(target, written) => {
                    let value = self.evaluator.value(cx, written)?;
                    self.assign(cx, target, value, written, &mut updates)?;
                }
                Statement::If(branches) => self.conditional(cx, branches, &mut updates)?,
                _ => {}
            }
        }
        Ok(updates)
    }

    fn assign(
        &mut self,
        cx: Context<'_, 'a>,
        target: &'a Expression,
        value: Value<'a>,
        written: &Expression,
        updates: &mut Updates<'a>,
    ) -> Result<()> {
        let (name, value) = match (&target.form, value) {
            (Form::Tuple(targets), Value::Tuple(values, _)) if targets.len() == values.len() => {
                let mut pairs = targets.iter().zip(values);
                return pairs
                    .try_for_each(|(one, value)| self.assign(cx, one, value, written, updates));
            }
            (Form::Name(name), value) => (name, value),
            _ => {
                return Err(target
                    .place
                    .error("expected a variable, or as many as there are values"));
            }
        };
        let id = match self.scopes.resolve(cx.scope, name)? {
            Entity::Datum(id)
                if self.scopes.data[id].scope == cx.scope
                    && matches!(
                        self.scopes.data[id].source,
                        Source::Declared(Storage::Discrete, _)
                    ) =>
            {
                id
            }
            _ => {
                let message = format!("`{}` is no `disc` variable of this automaton", name.text);
                return Err(name.place.error(message));
            }
        };
        if let Value::Scalar(Scalar { sort, least, greatest, .. }) = self.evaluator.datum(id)? {
            let value = value.into_scalar(sort).map_err(|error| error.at(written.place))?;
            if let Form::Int(number) = written.form
                && !(least..=greatest).contains(&number)
            {
                return Err(written
                    .place
                    .error(format!("{number} is outside {least}..{greatest}")));
            }
            self.record(id, value.into(), name.place, updates)?;
        }
        Ok(())
    }

    fn record(
        &self,
        id: usize,
        value: Value<'a>,
        place: Place,
        all: &mut Updates<'a>,
    ) -> Result<()> {
        if all.insert(id, (value, place)).is_some() {
            let name = &self.scopes.data[id].name.text;
            return Err(place.error(format!("`{name}` is assigned twice on this edge")));
        }
        Ok(())
    }

    /// A variable keeps its value in the branches that do not assign it.
    fn conditional(
        &mut self,
        cx: Context<'_, 'a>,
        (branches, otherwise): &'a Branches<Vec<Statement>>,
        updates: &mut Updates<'a>,
    ) -> Result<()> {
        let mut each = Vec::new();
        for (conditions, body) in branches {
            each.push((self.evaluator.condition(cx, conditions)?, self.updates(cx, body)?));
        }
        let last = self.updates(cx, otherwise.as_deref().unwrap_or_default())?;
        let assigned = each.iter().flat_map(|(_, updates)| updates).chain(&last);
        let assigned: BTreeMap<usize, Place> = assigned.map(|(id, new)| (*id, new.1)).collect();
        for (id, place) in assigned {
            let old = self.evaluator.datum(id)?;
            let new = |updates: &Updates<'a>| updates.get(&id).map_or(&old, |new| &new.0).clone();
            let cases = each.iter().map(|(when, updates)| (when.clone(), new(updates))).collect();
            let value = Value::select(cases, new(&last))?;
            self.evaluator.charge(&value, 1).map_err(|error| error.at(place))?;
            self.evaluator.steps.take(each.len()).map_err(|error| error.at(place))?;
            self.record(id, value, place, updates)?;
        }
        Ok(())
    }
}
