//! Writes a model with variables in RON and JSON.

use std::io::{self, Write};

use fleetsup_model::System;
use fleetsup_model::written::{Automaton, Counter, Group, Model, Text, Values, Variable};

use super::write::Printer;
use crate::Format;
use crate::output::Out;

/// Writes `system` in the lowest version that holds it, or refuses what none does.
pub(crate) fn write_system(out: &mut Out, system: &System, format: Format) -> io::Result<()> {
    let model = Model::from_system(system).map_err(io::Error::other)?;
    let mut printer = Printer::new(out, format);
    printer.open_record("Model")?;
    printer.number("version", if needs_version_2(&model) { 2 } else { 1 })?;
    printer.text("name", &model.name)?;
    printer.map("constants", &model.constants, Printer::amount)?;
    printer.records("variables", "Variable", &model.variables, Printer::variable)?;
    printer.records("groups", "Group", &model.groups, Printer::group)?;
    printer.records("plants", "Automaton", &model.plants, Printer::single)?;
    printer.map("handshakes", &model.handshakes, |it, parts| it.names(parts))?;
    printer.records("counters", "Counter", &model.counters, Printer::counter)?;
    printer.records("specs", "Automaton", &model.specs, Printer::single)?;
    printer.map("invariants", &model.invariants, |it, text| it.quote(text))?;
    printer.map("needs", &model.needs, |it, text| it.quote(text))?;
    printer.close_record()?;
    out.write_all(b"\n")
}

fn needs_version_2(model: &Model) -> bool {
    let automata = model.groups.iter().map(|it| &it.agent).chain(&model.plants).chain(&model.specs);
    let lists = [
        model.constants.len(),
        model.variables.len(),
        model.handshakes.len(),
        model.counters.len(),
        model.invariants.len(),
        model.needs.len(),
    ];
    lists != [0; 6]
        || model
            .groups
            .iter()
            .any(|it| it.variables.len() + it.specs.len() > 0 || !is_number(&it.agents))
        || automata.flat_map(|it| &it.transitions).any(|it| it.guard.len() + it.updates.len() > 0)
}

fn is_number(text: &str) -> bool {
    text.parse::<i64>().is_ok_and(|number| number.to_string() == text)
}

impl Printer<'_, '_> {
    fn quote(&self, text: &str) -> String {
        format!("\"{}\"", self.escape(text))
    }

    /// A number, or an expression over the constants.
    fn amount(&self, text: &Text) -> String {
        if is_number(text) { text.to_string() } else { self.quote(text) }
    }

    fn names(&self, names: &[Text]) -> String {
        format!("[{}]", names.iter().map(|it| self.quote(it)).collect::<Vec<_>>().join(", "))
    }

    fn tuple(&self, items: &[String]) -> String {
        if self.is_ron {
            format!("({})", items.join(", "))
        } else {
            format!("[{}]", items.join(", "))
        }
    }

    fn put(&mut self, key: &str, value: &str) -> io::Result<()> {
        self.field(key)?;
        self.out.write_all(value.as_bytes())
    }

    fn records<T>(
        &mut self,
        key: &str,
        kind: &str,
        items: &[T],
        fields: fn(&mut Self, &T) -> io::Result<()>,
    ) -> io::Result<()> {
        if items.is_empty() {
            return Ok(());
        }
        self.field(key)?;
        self.open("[")?;
        for item in items {
            self.line()?;
            self.open_record(kind)?;
            fields(self, item)?;
            self.close_record()?;
        }
        self.close("]")
    }

    fn map<T>(
        &mut self,
        key: &str,
        entries: &[(Text, T)],
        value: fn(&Self, &T) -> String,
    ) -> io::Result<()> {
        if entries.is_empty() {
            return Ok(());
        }
        self.field(key)?;
        self.open("{")?;
        for (key, item) in entries {
            self.line()?;
            write!(self.out, "{}: {}", self.quote(key), value(self, item))?;
        }
        self.close("}")
    }

    fn variable(&mut self, variable: &Variable) -> io::Result<()> {
        self.text("name", &variable.name)?;
        if let Values::Range(least, greatest) = &variable.values {
            self.put("range", &self.tuple(&[self.amount(least), self.amount(greatest)]))?;
            self.put("initial", &self.amount(&variable.initial))?;
        } else if let Values::Names(names) = &variable.values {
            self.put("values", &self.names(names))?;
            self.text("initial", &variable.initial)?;
        }
        variable.marked.iter().try_for_each(|marked| self.text("marked", marked))
    }

    fn counter(&mut self, counter: &Counter) -> io::Result<()> {
        self.text("name", &counter.name)?;
        self.put("capacity", &self.amount(&counter.capacity))?;
        counter
            .initial
            .iter()
            .try_for_each(|initial| self.put("initial", &self.amount(initial)))?;
        counter.marked.iter().try_for_each(|marked| self.text("marked", marked))?;
        self.map("changes", &counter.changes, Self::amount)
    }

    fn group(&mut self, group: &Group) -> io::Result<()> {
        self.text("name", &group.agent.name)?;
        self.put("agents", &self.amount(&group.agents))?;
        group.parallel.map_or(Ok(()), |parallel| self.number("parallel", parallel))?;
        if group.subgroups > 1 {
            self.number("subgroups", group.subgroups)?;
        }
        self.records("variables", "Variable", &group.variables, Self::variable)?;
        self.behaviour(&group.agent)?;
        self.records("specs", "Automaton", &group.specs, Self::single)
    }

    fn single(&mut self, automaton: &Automaton) -> io::Result<()> {
        self.text("name", &automaton.name)?;
        self.behaviour(automaton)
    }

    fn behaviour(&mut self, automaton: &Automaton) -> io::Result<()> {
        self.text("initial", &automaton.initial)?;
        self.put("marked", &self.names(&automaton.marked))?;
        let lists = [
            ("states", &automaton.states[..]),
            ("events", &automaton.events),
            ("controllable", automaton.controllable.as_deref().unwrap_or_default()),
            ("unobservable", &automaton.unobservable),
        ];
        for (key, names) in lists.into_iter().filter(|(_, names)| !names.is_empty()) {
            self.put(key, &self.names(names))?;
        }
        self.field("transitions")?;
        self.open("[")?;
        for it in &automaton.transitions {
            let texts = [&it.source, &it.event, &it.target, &it.guard, &it.updates];
            let length =
                if !it.updates.is_empty() { 5 } else { 3 + usize::from(!it.guard.is_empty()) };
            self.line()?;
            write!(self.out, "{}", self.tuple(&texts.map(|text| self.quote(text))[..length]))?;
        }
        self.close("]")
    }
}
