//! Reads what version 2 adds to a model.

use fleetsup_model::written::{self, Automaton, Counter, Fault, Text, Values, Variable};

use super::fields::{Name, Reader, Record, is_nothing};
use crate::{Component, Diagnostic};

/// The fields of a `Model` that automata alone cannot hold.
pub(super) const FIELDS: &[&str] = &["counters", "handshakes", "invariants", "needs", "variables"];

impl From<Name<'_>> for Text {
    fn from(name: Name<'_>) -> Self {
        Self::at(name.text, name.at)
    }
}

impl<'a> Reader<'a> {
    /// A string, or a number or a truth value without quotes.
    pub(super) fn expression(&mut self, value: &'a str) -> Option<Text> {
        let text = self.syntax.text(value).map(|text| text.into_owned());
        let text = text.or_else(|| self.syntax.parse::<i64>(value).map(|it| it.to_string()));
        let text = text.or_else(|| self.syntax.parse::<bool>(value).map(|it| it.to_string()));
        let text = self.expect(text, value, "a whole number, or an expression in double quotes");
        self.is_partial |= text.is_none();
        Some(Text::at(text?, self.source.offset(value)))
    }

    pub(super) fn expressions(&mut self, map: Option<&'a str>) -> Vec<(Text, Text)> {
        let entries = self.map(map).into_iter();
        entries.filter_map(|(name, value)| Some((name.into(), self.expression(value)?))).collect()
    }

    fn optional(&mut self, record: &Record<'a>, field: &str) -> Option<Text> {
        self.expression(record.get(field).filter(|value| !is_nothing(value))?)
    }

    /// A number that is missing or unreadable is reported, and replaced so that its owner stays known.
    fn given(&mut self, record: &Record<'a>, field: &str, otherwise: i64) -> Text {
        let value = self.required(record, field).and_then(|value| self.expression(value));
        value.unwrap_or_else(|| otherwise.into())
    }

    fn named(
        &mut self,
        value: &'a str,
        kind: &'static str,
        fields: &[&'static str],
    ) -> Option<(Text, Record<'a>)> {
        let record = self.item(value, kind, &[&["name", "initial", "marked"], fields])?;
        let name = self.required(&record, "name").and_then(|value| self.name(value));
        self.is_partial |= name.is_none();
        Some((name?.into(), record))
    }

    /// Adds all but automata and constants to `model`.
    pub(super) fn conditions(&mut self, record: &Record<'a>, model: &mut written::Model) {
        model.variables = self.variables(record);
        model.counters = self
            .items(record.get("counters"))
            .into_iter()
            .filter_map(|it| self.counter(it))
            .collect();
        for (name, parts) in self.map(record.get("handshakes")) {
            let parts = self.names(Some(parts)).into_iter().map(Text::from).collect();
            model.handshakes.push((name.into(), parts));
        }
        model.invariants = self.expressions(record.get("invariants"));
        model.needs = self.expressions(record.get("needs"));
    }

    fn counter(&mut self, value: &'a str) -> Option<Counter> {
        let (name, record) = self.named(value, "Counter", &["capacity", "changes"])?;
        let mut counter = Counter::new(name, self.given(&record, "capacity", i32::MAX.into()));
        let changes = self.required(&record, "changes");
        counter.changes = self.expressions(changes);
        counter.initial = self.optional(&record, "initial");
        counter.marked = self.optional(&record, "marked");
        Some(counter)
    }

    pub(super) fn variables(&mut self, record: &Record<'a>) -> Vec<Variable> {
        self.items(record.get("variables")).into_iter().filter_map(|it| self.variable(it)).collect()
    }

    fn variable(&mut self, value: &'a str) -> Option<Variable> {
        let (name, record) = self.named(value, "Variable", &["range", "values"])?;
        let values = match (record.get("range"), record.get("values")) {
            (Some(range), None) => {
                let ends = self.syntax.tuple(range).and_then(|ends| <[_; 2]>::try_from(ends).ok());
                let ends = self.expect(ends, range, "the least and the greatest value");
                let ends = ends.map(|ends| ends.map(|end| self.expression(end)));
                ends.and_then(|[least, greatest]| Some(Values::Range(least?, greatest?)))
            }
            (None, Some(names)) => {
                Some(Values::Names(self.names(Some(names)).into_iter().map(Text::from).collect()))
            }
            _ => {
                self.fail(record.at, "`Variable` needs either `range` or `values`");
                None
            }
        };
        let initial = self.required(&record, "initial").and_then(|value| self.expression(value));
        let initial = initial.or_else(|| match values.as_ref()? {
            Values::Range(least, _) => Some(least.clone()),
            Values::Names(names) => names.first().cloned(),
            _ => None,
        });
        self.is_partial |= values.is_none();
        let mut variable = Variable::new(name, values?, initial?);
        variable.marked = self.optional(&record, "marked");
        Some(variable)
    }

    /// `component` with its guards and updates, and with the places of its events.
    pub(super) fn written(&mut self, component: &Component, record: &Record<'a>) -> Automaton {
        let generator = &component.generator;
        let mut automaton = Automaton::from_generator(generator).unwrap_or_else(|| {
            if record.get("initial").is_some() {
                let message = format!("`{}` needs one initial state", generator.name());
                self.fail(component.at, message);
            }
            self.is_partial = true;
            Automaton::default()
        });
        automaton.name = Text::at(generator.name(), component.at);
        let events = generator.alphabet().names().zip(&component.events_at);
        automaton.events = events.map(|(name, &at)| Text::at(name, at)).collect();
        automaton.controllable.take_if(|_| !component.states_controllability);
        automaton.transitions.clear();
        let items = record.get("transitions").and_then(|list| self.syntax.items(list));
        for item in items.unwrap_or_default() {
            let elements = self.syntax.tuple(item).unwrap_or_default().into_iter();
            let text = |it| Some(Text::at(self.syntax.text(it)?, self.source.offset(it)));
            let Some(mut texts) = elements.map(text).collect::<Option<Vec<_>>>() else { continue };
            if texts.len() >= 3 {
                texts.resize(5, Text::default());
                let mut next = || texts.remove(0);
                let mut transition = written::Transition::new(next(), next(), next());
                (transition.guard, transition.updates) = (next(), next());
                automaton.transitions.push(transition);
            }
        }
        automaton
    }

    pub(super) fn place_fault(&self, fault: &Fault) -> Diagnostic {
        let Some(origin) = fault.origin() else {
            return Diagnostic::error(fault.to_string()).in_file(self.source.path());
        };
        let literal = &self.source.text()[origin..];
        let inside = fault.inside().map_or(0, |at| super::quoted::offset_in(literal, at));
        self.source.error(origin + inside, fault.message())
    }
}
