//! The second pass: reads the expressions, and makes counters, `needs`, invariants and the marking.

use fleetsup_automata::EventId;
use fleetsup_expression::Expr;

use super::declare::{Declared, distinct};
use super::events::Events;
use super::fault::Faults;
use crate::fields::{Model, Text};
use crate::{Component, Edge, Formula, GroupId, Invariant, Role, Scope, Term};

/// Where an edge was written.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub(super) event: &'a Text,
    pub(super) guard: &'a Text,
    pub(super) updates: &'a Text,
}

pub(super) struct Lowering<'a> {
    pub(super) declared: &'a Declared<'a>,
    pub(super) scope: Scope<'a>,
    pub(super) events: Events,
    pub(super) faults: Faults,
    pub(super) components: Vec<Component>,
    /// For each edge of each component.
    pub(super) written: Vec<Vec<Written<'a>>>,
    pub(super) invariants: Vec<Invariant>,
    pub(super) marked: Vec<(Option<GroupId>, Formula)>,
    /// The conditions that are on no edge, to be checked for their arithmetic.
    pub(super) conditions: Vec<(&'a Text, Formula)>,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(model: &'a Model, declared: &'a Declared<'a>, mut faults: Faults) -> Self {
        let events = Events::new(model, &declared.parts, &mut faults);
        let scope = Scope::new(&declared.parts, &[]);
        let (components, written, invariants, marked, conditions) = Default::default();
        Self {
            declared,
            scope,
            events,
            faults,
            components,
            written,
            invariants,
            marked,
            conditions,
        }
    }

    pub(super) fn find(&mut self, event: &Text, owner: Option<GroupId>) -> Vec<EventId> {
        self.events.find(event, owner, &self.declared.parts, &mut self.faults)
    }

    /// `formula` with numbers in place of constants.
    pub(super) fn folded(&self, formula: &Formula) -> Formula {
        formula.substitute(&mut |term| match term {
            Term::Definition(at) => self.declared.parts.definitions[*at].value.clone(),
            Term::Sum(group, body) => Expr::Name(Term::Sum(*group, Box::new(self.folded(body)))),
            _ => Expr::Name(term.clone()),
        })
    }

    /// A condition of `owner`'s agent, or of none, for an event that agents of `acting` take.
    pub(super) fn condition(
        &mut self,
        text: &Text,
        owner: Option<GroupId>,
        acting: &[GroupId],
    ) -> Option<Formula> {
        let parsed = (!self.faults.is_full()).then(|| self.scope.parse_in(text, owner, acting))?;
        self.faults.parsed(text, parsed).map(|formula| self.folded(&formula))
    }

    fn on_states(&mut self, text: &'a Text, owner: Option<GroupId>) -> Option<Formula> {
        let condition = self.condition(text, owner, owner.as_slice())?;
        self.conditions.push((text, condition.clone()));
        Some(condition)
    }

    pub(super) fn counters(&mut self) {
        for &(counter, id) in &self.declared.counters {
            let (mut component, mut written) =
                (Component::new(&counter.name, Role::Spec), Vec::new());
            distinct(counter.changes.iter().map(|(event, _)| event), &mut self.faults);
            for (name, amount) in &counter.changes {
                let by =
                    self.declared.constants.number(amount, &mut self.faults).filter(|&by| by != 0);
                let updates =
                    Vec::from_iter(by.map(|by| (id, Expr::Sum(vec![id.value(), Expr::Int(by)]))));
                for event in self.find(name, None) {
                    component.alphabet.push(event);
                    component
                        .edges
                        .push(Edge { updates: updates.clone(), ..Edge::new(event, None) });
                    written.push(Written { event: name, guard: name, updates: amount });
                }
            }
            self.components.push(component);
            self.written.push(written);
            let marked = match &counter.marked {
                Some(text) => self.on_states(text, None),
                None => self.declared.parts.variable(id).initial.map(|initial| id.is(initial)),
            };
            self.mark(None, marked);
        }
    }

    pub(super) fn mark(&mut self, group: Option<GroupId>, condition: Option<Formula>) {
        self.marked.extend(condition.filter(|it| *it != Expr::Bool(true)).map(|it| (group, it)));
    }

    pub(super) fn conditions(&mut self, model: &'a Model) {
        for (name, text) in &model.needs {
            let (mut component, mut written) =
                (Component::new(&format!("needs of {name}"), Role::Spec), Vec::new());
            component.alphabet = self.find(name, None);
            if component.alphabet.is_empty() {
                self.check_alone(text, None);
            }
            for &event in &component.alphabet {
                let acting = self.events.acting(event).to_vec();
                let Some(guard) = self.condition(text, None, &acting) else { continue };
                component.edges.push(Edge { guard, ..Edge::new(event, None) });
                written.push(Written { event: name, guard: text, updates: text });
            }
            self.components.push(component);
            self.written.push(written);
        }
        for (name, text) in &model.invariants {
            let condition = self.on_states(text, None);
            self.invariants.extend(condition.map(|it| Invariant::new(name, Role::Spec, it)));
        }
        for &(variable, id) in &self.declared.variables {
            let group = self.declared.parts.variable(id).group;
            let marked = variable.marked.as_ref().and_then(|text| self.on_states(text, group));
            self.mark(group, marked);
        }
    }

    /// Finds the faults in a condition of an event that is unknown.
    pub(super) fn check_alone(&mut self, text: &Text, owner: Option<GroupId>) {
        let groups: Vec<_> = (0..self.declared.parts.groups.len()).map(GroupId::new).collect();
        self.condition(text, owner, &groups);
    }
}
