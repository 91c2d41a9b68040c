//! An automaton: its alphabet, locations and monitor.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::EventId;
use fleetsup_expression::Expr;
use fleetsup_model::{Component, Edge, Formula, Role};

use super::lowering::{Lowering, Port};
use crate::error::Result;
use crate::evaluate::{Context, Scalar};
use crate::scope::ScopeId;
use crate::syntax::tree::{Body, Item, Name, Usage};

impl<'a> Lowering<'a> {
    pub(super) fn automaton(&mut self, scope: ScopeId) -> Result<()> {
        let Some((name, body)) = self.scopes.all[scope].automaton else { return Ok(()) };
        let role = body.role.ok_or_else(|| {
            name.place.error(format!("`{}` must be a `plant` or a `requirement`", name.text))
        })?;
        let mut component = Component::new(&self.scopes.all[scope].path.join("."), role);
        component.location = self.evaluator.locations[scope];
        let (declared, monitored) = self.event_lists(scope, body)?;
        let mut alphabet = declared.clone().unwrap_or_default();
        let mut ends = BTreeMap::new();
        for (source, location) in body.locations.iter().enumerate() {
            for item in &location.items {
                let Item::Edge(edge) = item else { continue };
                for (name, usage) in &edge.events {
                    let port = Port {
                        scope,
                        component: self.evaluator.parts.components.len(),
                        source,
                        edge,
                        name,
                        usage,
                    };
                    let (position, event) = self.event(scope, name)?;
                    if !matches!(usage, Usage::Synchronize) {
                        self.check_end(port, position, role, &mut ends, event)?;
                        self.channels.entry(position).or_default().push(port);
                    } else if alphabet.insert(event) && declared.is_some() {
                        return Err(name
                            .place
                            .error(format!("`{}` is not in the alphabet", name.text)));
                    } else {
                        self.note_channel(position);
                        component.edges.push(self.edge(port, event, None)?);
                    }
                }
            }
        }
        if let Some((_, port)) = ends.iter().find(|(event, _)| alphabet.contains(event)) {
            return Err(one_role(port.name));
        }
        let monitored: Vec<EventId> = match monitored {
            Some(listed) if listed.is_empty() => alphabet.iter().copied().collect(),
            listed => listed.unwrap_or_default().intersection(&alphabet).copied().collect(),
        };
        self.monitor(&mut component, body.locations.len(), &monitored)
            .map_err(|e| e.at(name.place))?;
        component.edges.retain(|edge| edge.guard != Expr::Bool(false));
        component.alphabet = alphabet.into_iter().collect();
        self.evaluator.parts.components.push(component);
        self.locations(scope, body)
    }

    /// A channel that only synchronizes still needs a sender and a receiver.
    fn note_channel(&mut self, position: usize) {
        if self.scopes.events[position].channel.is_some() {
            self.channels.entry(position).or_default();
        }
    }

    /// The events after `alphabet` and after `monitor`, where those words stand.
    fn event_lists(&mut self, scope: ScopeId, body: &'a Body) -> Result<(Listed, Listed)> {
        let (mut alphabet, mut monitor) = (None, None);
        for item in &body.items {
            let (list, place, names) = match item {
                Item::Alphabet(place, names) => (&mut alphabet, place, names),
                Item::Monitor(place, names) => (&mut monitor, place, names),
                _ => continue,
            };
            let mut events = BTreeSet::new();
            for name in names {
                let (position, event) = self.event(scope, name)?;
                if matches!(item, Item::Alphabet(..)) {
                    self.note_channel(position);
                }
                events.insert(event);
            }
            if list.replace(events).is_some() {
                return Err(place.error("an automaton says this only once"));
            }
        }
        Ok((alphabet, monitor))
    }

    /// Checks an edge that sends or receives; `ends` has the automaton's first one for each event.
    fn check_end(
        &self,
        port: Port<'a>,
        position: usize,
        role: Role,
        ends: &mut BTreeMap<EventId, Port<'a>>,
        event: EventId,
    ) -> Result<()> {
        let receives = |port: &Port<'_>| matches!(port.usage, Usage::Receive);
        let name = port.name;
        if self.scopes.events[position].channel.is_none() {
            Err(name.place.error(format!("`{}` has no type, so it is no channel", name.text)))
        } else if role != Role::Plant {
            Err(name.place.error(format!("only a plant may send or receive on `{}`", name.text)))
        } else if receives(ends.entry(event).or_insert(port)) != receives(&port) {
            Err(one_role(name))
        } else {
            Ok(())
        }
    }

    /// Adds a loop wherever no guard for one of `events` holds.
    fn monitor(
        &mut self,
        component: &mut Component,
        locations: usize,
        events: &[EventId],
    ) -> Result<()> {
        if events.is_empty() {
            return Ok(());
        }
        self.evaluator.steps.take(4 * locations * events.len())?;
        let mut guards: BTreeMap<_, Vec<Scalar>> = BTreeMap::new();
        for edge in &component.edges {
            let source = edge.locations.unwrap_or_default().0;
            guards
                .entry((source, edge.event))
                .or_default()
                .push(Scalar::condition(edge.guard.clone()));
        }
        for source in 0..locations as i64 {
            for &event in events {
                let mut stay = Edge::new(event, component.location.map(|_| (source, source)));
                let moves = Scalar::join(true, guards.remove(&(source, event)).unwrap_or_default());
                stay.guard = moves.not().formula;
                component.edges.push(stay);
            }
        }
        Ok(())
    }

    fn locations(&mut self, scope: ScopeId, body: &'a Body) -> Result<()> {
        let (mut initial, mut marked) = (Vec::new(), Vec::new());
        for (at, location) in body.locations.iter().enumerate() {
            let here = self.evaluator.is_at(scope, at);
            let (mut starts, mut ends) = (Vec::new(), Vec::new());
            for item in &location.items {
                match item {
                    Item::Initial(all) => {
                        starts.push(self.evaluator.condition(Context::of(scope), all)?)
                    }
                    Item::Marked(all) => {
                        ends.push(self.evaluator.condition(Context::of(scope), all)?)
                    }
                    _ => self.constraint(scope, item, &here)?,
                }
            }
            for (list, conditions) in [(&mut initial, starts), (&mut marked, ends)] {
                let condition = (!conditions.is_empty()).then(|| Scalar::join(false, conditions));
                list.extend(condition.filter(|it| it.constant() != Some(0)).map(|it| (at, it)));
            }
        }
        let count = body.locations.len();
        if let Some(id) = self.evaluator.locations[scope] {
            let only = if let [(at, _)] = initial[..] { Some(at as i64) } else { None };
            self.evaluator.parts.variables[id.index()].initial = only;
        }
        let initial = match <[_; 1]>::try_from(initial) {
            Ok([(_, only)]) => only.formula,
            Err(several) => self.somewhere(scope, several, count),
        };
        let marked = self.somewhere(scope, marked, count);
        let parts = &mut self.evaluator.parts;
        parts.initial.extend((initial != Expr::Bool(true)).then_some(initial));
        parts.marked.extend((marked != Expr::Bool(true)).then_some((None, marked)));
        Ok(())
    }

    /// The condition that the automaton, of `count` locations, is in one of `some` and meets its
    /// condition.
    fn somewhere(&self, scope: ScopeId, some: Vec<(usize, Scalar)>, count: usize) -> Formula {
        if some.len() == count && some.iter().all(|(_, condition)| condition.constant().is_some()) {
            return Expr::Bool(true);
        }
        let there = |(at, condition)| {
            Scalar::join(false, [Scalar::condition(self.evaluator.is_at(scope, at)), condition])
        };
        Scalar::join(true, some.into_iter().map(there)).formula
    }
}

type Listed = Option<BTreeSet<EventId>>;

fn one_role(channel: &Name) -> crate::Error {
    let name = &channel.text;
    channel.place.error(format!("an automaton only sends, receives or synchronizes on `{name}`"))
}
