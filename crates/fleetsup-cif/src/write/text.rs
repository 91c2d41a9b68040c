//! The text of a whole model.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::{Budget, EventId};
use fleetsup_expression::Expr;
use fleetsup_model::{
    Component, Edge, Formula, Role, Rules, System, Term, UnfoldError, VariableId,
};

use super::additive::make_additive;
use super::bounds::Bounds;
use super::declare::{Shape, declare, owners, shapes};
use super::formula::Printer;
use super::names::Name;
use super::owners::give_owners;
use super::sorts::Sort;
use super::supervisor::supervised;
use crate::error::Error;

/// The text of `system`, in which each agent of a group is written out.
///
/// With `rules`, it is the controlled system as ESCET's synthesis would write it: the requirements
/// are called supervisors, and one more of these has the rules as its guards.
///
/// # Errors
/// If a number needs more than CIF's 32 bits, `rules` are another system's, or at a limit.
pub fn write(system: &System, rules: Option<&Rules>) -> Result<String, Error> {
    let invalid = |error: fleetsup_model::SystemError| Error::new(error.to_string());
    let (mut system, supervisor) = match rules {
        Some(rules) => {
            system.check_rules(rules).map_err(invalid)?;
            let (parts, name) = supervised(system, rules);
            (System::new(parts).map_err(invalid)?, Some(name))
        }
        None => (system.clone(), None),
    };
    if !system.groups.is_empty() {
        system = system.separate(&Budget::default()).map_err(|error| {
            Error::new(error.to_string()).limited(matches!(error, UnfoldError::Limit(_)))
        })?;
    }
    let mut parts = system.into_parts();
    make_additive(&mut parts);
    give_owners(&mut parts)?;
    let mut shapes = shapes(&parts, supervisor.as_deref());
    let owners = owners(&mut parts, &mut shapes);
    let bounds = Bounds::new(&parts);
    let (printer, events) = declare(&parts, &bounds, &shapes, &owners);
    let spec = if supervisor.is_some() { "supervisor" } else { "requirement" };
    let (out, initial, marked) = Default::default();
    let mut writer = Writer { printer: &printer, bounds, events, spec, out, initial, marked };
    writer.model(&shapes);
    match printer.too_large.get() {
        Some(number) => Err(Error::new(format!("{number} does not fit the 32 bits of CIF"))),
        None => Ok(writer.out),
    }
}

struct Writer<'p> {
    printer: &'p Printer<'p>,
    bounds: Bounds<'p>,
    events: Vec<Name>,
    /// The word for a specification.
    spec: &'static str,
    out: String,
    /// The conditions that read only one location, by its variable; the others have no key.
    initial: BTreeMap<Option<VariableId>, Vec<&'p Formula>>,
    marked: BTreeMap<Option<VariableId>, Vec<&'p Formula>>,
}

impl<'p> Writer<'p> {
    fn line(&mut self, depth: usize, text: &str) {
        self.out.extend(std::iter::repeat_n("  ", depth).chain([text, "\n"]));
    }

    fn kind(&self, role: Role) -> &'static str {
        if role == Role::Plant { "plant" } else { self.spec }
    }

    fn event(&self, from: usize, event: EventId) -> String {
        self.printer.names.refer(from, &self.events[event.index()])
    }

    /// The location that `formula` compares with numbers, if it does nothing else.
    fn sole_location(&self, formula: &Formula) -> Option<VariableId> {
        match formula {
            Expr::Binary(operator, pair) if operator.is_comparison() => match **pair {
                [Expr::Name(Term::Variable(id)), Expr::Int(_)] => {
                    matches!(self.printer.sorts[id.index()], Sort::Location(_)).then_some(id)
                }
                _ => None,
            },
            Expr::Not(_) | Expr::And(_) | Expr::Or(_) => {
                let mut each = formula.operands().iter().map(|it| self.sole_location(it));
                each.next()?.filter(|&first| each.all(|other| other == Some(first)))
            }
            _ => None,
        }
    }

    fn model(&mut self, shapes: &[Shape]) {
        let (printer, parts) = (self.printer, self.printer.parts);
        for condition in &parts.initial {
            self.initial.entry(self.sole_location(condition)).or_default().push(condition);
        }
        for (_, condition) in &parts.marked {
            self.marked.entry(self.sole_location(condition)).or_default().push(condition);
        }
        self.scope(0, 0);
        for (word, all) in
            [("initial", self.initial.remove(&None)), ("marked", self.marked.remove(&None))]
        {
            for condition in
                all.unwrap_or_default().into_iter().filter(|it| **it != Expr::Bool(true))
            {
                self.line(0, &format!("{word} {};", printer.condition(0, condition)));
            }
        }
        for (component, _) in parts.components.iter().zip(shapes).filter(|it| *it.1 == Shape::Needs)
        {
            for edge in &component.edges {
                let (kind, event) = (self.kind(component.role), self.event(0, edge.event));
                let condition = printer.condition(0, &edge.guard);
                self.line(0, &format!("{kind} invariant {event} needs {condition};"));
            }
        }
        for invariant in &parts.invariants {
            let (kind, condition) =
                (self.kind(invariant.role), printer.condition(0, &invariant.condition));
            let name = invariant.name.replace(char::is_control, " ");
            self.line(0, &format!("{kind} invariant {condition}; // {name}"));
        }
    }

    fn scope(&mut self, id: usize, depth: usize) {
        let (printer, scope) = (self.printer, &self.printer.names.scopes[id]);
        scope.declarations.iter().for_each(|line| self.line(depth, line));
        if let Some(at) = scope.automaton {
            self.locations(id, &printer.parts.components[at], depth);
        }
        for &inner in &scope.inner {
            let role =
                printer.names.scopes[inner].automaton.map(|at| printer.parts.components[at].role);
            let kind =
                role.map_or("group".to_owned(), |role| format!("{} automaton", self.kind(role)));
            self.line(depth, &format!("{kind} {}:", printer.names.scopes[inner].name.word));
            self.scope(inner, depth + 1);
            self.line(depth, "end");
        }
    }

    fn locations(&mut self, scope: usize, component: &Component, depth: usize) {
        let alphabet: BTreeSet<EventId> = component.alphabet.iter().copied().collect();
        if alphabet != component.edges.iter().map(|edge| edge.event).collect() {
            let events: Vec<String> = alphabet.iter().map(|&it| self.event(scope, it)).collect();
            self.line(depth, &format!("alphabet {};", events.join(", ")));
        }
        let mut edges: BTreeMap<Option<i64>, Vec<&Edge>> = BTreeMap::new();
        for edge in &component.edges {
            edges.entry(edge.locations.map(|(from, _)| from)).or_default().push(edge);
        }
        let anywhere = edges.remove(&None).unwrap_or_default();
        let Some(id) = component.location else {
            self.line(depth, "location:");
            self.line(depth + 1, "initial; marked;");
            return anywhere.iter().for_each(|edge| self.edge(scope, edge, "", depth + 1));
        };
        let (variable, labels) =
            (self.printer.parts.variable(id), &self.printer.labels[id.index()]);
        for (label, value) in labels.iter().zip(variable.least..) {
            let holds = |all: Option<&Vec<&Formula>>| {
                all.into_iter().flatten().all(|it| it.evaluate(&mut |_| Ok(value)) != Ok(0))
            };
            let is_initial =
                variable.initial.is_none_or(|it| it == value) && holds(self.initial.get(&Some(id)));
            let flags = [(is_initial, "initial;"), (holds(self.marked.get(&Some(id))), "marked;")];
            let flags: Vec<&str> = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
            let own = edges.remove(&Some(value)).unwrap_or_default();
            let is_empty = flags.is_empty() && own.is_empty() && anywhere.is_empty();
            self.line(
                depth,
                &format!("location {}{}", label.word, if is_empty { ";" } else { ":" }),
            );
            if !flags.is_empty() {
                self.line(depth + 1, &flags.join(" "));
            }
            for edge in own.iter().chain(&anywhere) {
                let target = edge.locations.filter(|(from, to)| from != to);
                let target =
                    target.map_or("", |(_, to)| &labels[(to - variable.least) as usize].word);
                self.edge(scope, edge, target, depth + 1);
            }
        }
    }

    fn edge(&mut self, scope: usize, edge: &Edge, target: &str, depth: usize) {
        let printer = self.printer;
        let mut text = format!("edge {}", self.event(scope, edge.event));
        if edge.guard != Expr::Bool(true) {
            text += &format!(" when {}", printer.condition(scope, &edge.guard));
        }
        for (at, (id, value)) in edge.updates.iter().enumerate() {
            let (variable, (least, greatest)) =
                (printer.parts.variable(*id), self.bounds.of(value));
            let mut value = printer.value(scope, *id, value);
            if greatest < variable.least || least > variable.greatest {
                // CIF's type check refuses a value that can never fit.
                let outside = printer.literal(variable.greatest.saturating_add(1));
                value = format!("if true: {outside} else {} end", variable.least);
            }
            let lead = if at == 0 { " do" } else { "," };
            text += &format!("{lead} {} := {value}", printer.variables[id.index()].word);
        }
        self.line(
            depth,
            &format!("{text}{}{target};", if target.is_empty() { "" } else { " goto " }),
        );
    }
}
