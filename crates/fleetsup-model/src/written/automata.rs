//! Plants and specifications as components.

use fleetsup_automata::EventId;
use fleetsup_expression::Expr;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::conditions::{Lowering, Written};
use super::declare::Located;
use super::events::flagged;
use crate::fields::Transition;
use crate::{Component, Edge, GroupId, Role};

impl<'a> Lowering<'a> {
    pub(super) fn automaton(&mut self, located: &Located<'a>) {
        let &Located { automaton, role, group, location, .. } = located;
        let least = self.declared.parts.variable(location).least;
        let value = |state: &str| located.states.get_index_of(state).map(|at| least + at as i64);
        let events = self.alphabet(located);
        let alphabet: IndexSet<EventId> = events.values().flatten().copied().collect();
        let mut component = Component::new(&automaton.name, role);
        (component.group, component.location) = (group, Some(location));
        component.alphabet = alphabet.into_iter().collect();

        let (mut written, mut seen) = (Vec::new(), FxHashSet::default());
        for transition in &automaton.transitions {
            let Transition { source, event: name, target, guard, updates } = transition;
            if !seen.insert([source, name, target, guard, updates].map(|text| &**text)) {
                continue;
            }
            if events[&**name].is_empty() && !guard.is_blank() {
                self.check_alone(guard, group);
            }
            for &event in &events[&**name] {
                let Some(edge) = self.edge(transition, event, group) else { continue };
                component.edges.push(Edge { locations: value(source).zip(value(target)), ..edge });
                written.push(Written { event: name, guard, updates });
            }
        }
        self.components.push(component);
        self.written.push(written);

        let marked: IndexSet<i64> =
            automaton.marked.iter().filter_map(|state| value(state)).collect();
        if marked.len() < located.states.len() {
            self.mark(group, Some(Expr::any(marked.into_iter().map(|value| location.is(value)))));
        }
    }

    /// What each event's name stands for.
    fn alphabet(&mut self, located: &Located<'a>) -> IndexMap<&'a str, Vec<EventId>> {
        let &Located { automaton, role, group, .. } = located;
        // An agent's events were entered as it has them, and a handshake compares its own parts.
        let must_agree = match role {
            Role::Plant => group.is_none(),
            _ => automaton.controllable.is_some(),
        };
        let mut found = IndexMap::new();
        for (key, (name, is_controllable)) in flagged(automaton, &mut self.faults) {
            let events = self.find(name, group);
            let alphabet = &mut self.events.alphabet;
            if must_agree
                && events.iter().any(|&it| alphabet.is_controllable(it) != is_controllable)
            {
                let [here, there] = if is_controllable { ["", "un"] } else { ["un", ""] };
                self.faults.add(name, format!(
                    "event `{name}` is {here}controllable in `{}` but {there}controllable in the \
                     first plant that has it",
                    automaton.name
                ));
            }
            if automaton.unobservable.contains(name) {
                events.iter().for_each(|&event| alphabet.set_observable(event, false));
            }
            found.insert(key, events);
        }
        found
    }

    fn edge(
        &mut self,
        transition: &Transition,
        event: EventId,
        owner: Option<GroupId>,
    ) -> Option<Edge> {
        let Transition { guard, updates, .. } = transition;
        let mut edge = Edge::new(event, None);
        if self.faults.is_full() {
            return None;
        }
        let acting = self.events.acting(event).to_vec();
        if !updates.is_blank() {
            let parsed = self.scope.parse_updates(updates, owner, &acting);
            let parsed = self.faults.parsed(updates, parsed).unwrap_or_default();
            edge.updates = parsed.iter().map(|(id, value)| (*id, self.folded(value))).collect();
        }
        if !guard.is_blank() {
            edge.guard = self.condition(guard, owner, &acting)?;
        }
        Some(edge)
    }
}
