//! Writes the counted system: a variable for each state of an agent, and an event for each move.

use std::ops::Range;

use fleetsup_automata::{Budget, EventId};
use fleetsup_expression::{Expr, Operator};
use indexmap::IndexSet;

use super::UnfoldError;
use super::agents::{Agents, Effects, Move};
use super::lower::{Lowering, Totals};
use super::simplify::{Definitions, all, any, literal, plus};
use crate::{
    Component, Edge, Formula, GroupId, Invariant, Kind, Parts, Role, System, Variable, VariableId,
};

pub(super) struct Assembly<'a> {
    written: &'a System,
    agents: &'a Agents,
    moves: &'a [(Move, Effects)],
    /// Per written event, its moves.
    ranges: &'a [Range<usize>],
    lowering: Lowering<'a>,
    pub(super) parts: Parts,
    /// The agents' variables that can leave their range. Each has a counter without room.
    pub(super) overflows: IndexSet<VariableId>,
    /// The component, edge, group, source and target of each change of counts.
    changes: Vec<(usize, usize, GroupId, usize, usize)>,
}

impl<'a> Assembly<'a> {
    /// The variables and events.
    pub(super) fn new(
        written: &'a System,
        agents: &'a Agents,
        definitions: &'a Definitions,
        moves: &'a [(Move, Effects)],
        ranges: &'a [Range<usize>],
    ) -> Self {
        let mut parts = Parts { name: written.name.clone(), ..Parts::default() };
        parts.variables.extend(written.variables.iter().filter(|v| v.group.is_none()).cloned());
        for (group, states) in written.groups.iter().zip(&agents.states) {
            for (at, state) in states.iter().enumerate() {
                let (path, size) = (vec![group.name.clone(), state.name().into()], group.agents);
                let initial = Some(if at == 0 { size.into() } else { 0 });
                let count = Variable::new(path, Kind::Count, 0, size.into());
                parts.add_variable(Variable { initial, ..count });
            }
        }
        let ways = moves.iter().flat_map(|(_, effects)| effects.ways.iter().flatten());
        let overflows: IndexSet<_> = ways.filter_map(|(way, _)| way.out_of_range).collect();
        for &id in &overflows {
            parts.add_variable(Variable::new(
                written.variable(id).path.clone(),
                Kind::Counter,
                0,
                0,
            ));
        }
        for (step, _) in moves {
            let mut name = written.events.name(step.event).to_owned();
            if ranges[step.event.index()].len() > 1 {
                let state =
                    |&(group, at): &(GroupId, usize)| agents.states[group.index()][at].name();
                name =
                    format!("{name}@{}", Vec::from_iter(step.sources.iter().map(state)).join("&"));
                while written.events.id(&name).or(parts.events.id(&name)).is_some() {
                    name.push('\'');
                }
            }
            parts.events.insert(&name, written.events.is_controllable(step.event));
        }
        let lowering = Lowering::new(written, agents, definitions);
        Self { written, agents, moves, ranges, lowering, parts, overflows, changes: Vec::new() }
    }

    /// Keeps each sum with constant weights in a variable, which [`fill`](Self::fill) returns.
    pub(super) fn with_totals(mut self) -> Self {
        let first = self.parts.variables.len();
        self.lowering.totals = Some(Totals { first, weights: IndexSet::new() });
        self
    }

    /// The components and conditions.
    pub(super) fn fill(&mut self, budget: &Budget) -> Result<Option<Totals>, UnfoldError> {
        let written = self.written;
        self.parts.definitions = self.lowering.definitions(&written.definitions, 0)?;
        let mut edges = 0;
        for component in &written.components {
            let mut counted = Component::new(&component.name, component.role);
            if component.group.is_none() {
                self.copy(component, &mut counted)?;
            }
            edges += counted.edges.len();
            budget.check(0, edges * 4 * size_of::<Edge>())?;
            self.parts.components.push(counted);
        }
        self.add_moves(budget)?;
        for Invariant { name, role, condition } in &written.invariants {
            let condition = self.lowering.lower(condition, &[])?;
            self.parts.invariants.push(Invariant::new(name, *role, condition));
        }
        for condition in &written.initial {
            self.parts.initial.push(self.lowering.lower(condition, &[])?);
        }
        self.add_marking()?;
        let totals = self.lowering.totals.take();
        totals.as_ref().map(|totals| self.add_totals(totals)).transpose()?;
        Ok(totals)
    }

    fn copy(&mut self, shared: &Component, counted: &mut Component) -> Result<(), UnfoldError> {
        counted.location = shared.location.map(|id| self.lowering.shared(id));
        let moves = |event: EventId| self.ranges[event.index()].clone();
        counted.alphabet =
            shared.alphabet.iter().flat_map(|&e| moves(e)).map(EventId::new).collect();
        for edge in &shared.edges {
            for at in moves(edge.event) {
                let sources = &self.moves[at].0.sources;
                let guard = self.lowering.lower(&edge.guard, sources)?;
                if literal(&guard) != Some(0) {
                    let updates = self.lowering.updates(&edge.updates, sources)?;
                    let plain = Edge::new(EventId::new(at), edge.locations);
                    counted.edges.push(Edge { guard, updates, ..plain });
                }
            }
        }
        Ok(())
    }

    /// A group's first plant gets the effects of all its components, and its specifications keep
    /// just their guards.
    fn add_moves(&mut self, budget: &Budget) -> Result<(), UnfoldError> {
        let mut plants = vec![None; self.written.groups.len()];
        for (at, component) in self.written.components.iter().enumerate() {
            if let (Some(group), Role::Plant) = (component.group, component.role) {
                plants[group.index()].get_or_insert(at);
            }
        }
        let first_overflow = self.parts.variables.len() - self.overflows.len();
        for (event, (step, effects)) in (0..).map(EventId::new).zip(self.moves) {
            budget.check(0, 0)?;
            for (&(group, source), ways) in step.sources.iter().zip(&effects.ways) {
                let at = plants[group.index()].ok_or_else(|| {
                    let name = &self.written.groups[group.index()].name;
                    UnfoldError::Unsupported(format!("group `{name}` has no plant"))
                })?;
                let count = |state: usize| self.agents.states[group.index()][state].count();
                self.parts.components[at].alphabet.push(event);
                for (way, target) in ways {
                    let is_there =
                        Expr::binary(Operator::AtLeast, count(source).value(), Expr::Int(1));
                    let guard = all([is_there, self.lowering.lower(&way.guard, &[])?]);
                    let mut updates = Vec::new();
                    let edges = &mut self.parts.components[at].edges;
                    if *target != source {
                        updates.extend([plus(count(source), -1), plus(count(*target), 1)]);
                        self.changes.push((at, edges.len(), group, source, *target));
                    }
                    let overflow = way.out_of_range.and_then(|id| self.overflows.get_index_of(&id));
                    updates.extend(overflow.map(|k| plus(VariableId::new(first_overflow + k), 1)));
                    updates.extend(self.lowering.updates(&way.updates, &[])?);
                    edges.push(Edge { guard, updates, ..Edge::new(event, None) });
                }
            }
            for (at, guard) in &effects.allowed {
                let (guard, spec) =
                    (self.lowering.lower(guard, &[])?, &mut self.parts.components[*at]);
                spec.alphabet.push(event);
                if literal(&guard) != Some(0) {
                    spec.edges.push(Edge { guard, ..Edge::new(event, None) });
                }
            }
        }
        Ok(())
    }

    fn add_marking(&mut self) -> Result<(), UnfoldError> {
        let mut of_agents: Vec<Vec<Formula>> = vec![Vec::new(); self.written.groups.len()];
        for (group, condition) in &self.written.marked {
            match group {
                Some(group) => of_agents[group.index()].push(condition.clone()),
                None => self.parts.marked.push((None, self.lowering.lower(condition, &[])?)),
            }
        }
        for (group, conditions) in (0..).map(GroupId::new).zip(of_agents) {
            let condition = Expr::all(conditions);
            for (at, state) in self.agents.states[group.index()].iter().enumerate() {
                let holds =
                    any([state.count().is(0), self.lowering.lower(&condition, &[(group, at)])?]);
                self.parts.marked.extend(literal(&holds).is_none().then_some((None, holds)));
            }
        }
        Ok(())
    }

    fn add_totals(&mut self, totals: &Totals) -> Result<(), UnfoldError> {
        let mut by_group = vec![Vec::new(); self.written.groups.len()];
        let overflow = |group: GroupId| {
            let name = &self.written.groups[group.index()].name;
            UnfoldError::Unsupported(format!("a sum over `{name}` can overflow"))
        };
        for (group, weights) in &totals.weights {
            let size = i64::from(self.written.groups[group.index()].agents);
            let ends = weights.iter().map(|weight| weight.checked_mul(2 * size).map(|n| n / 2));
            let ends: Vec<i64> = ends.collect::<Option<_>>().ok_or_else(|| overflow(*group))?;
            let (least, greatest) =
                ends.iter().fold((ends[0], ends[0]), |(a, b), &n| (a.min(n), b.max(n)));
            let path = vec![self.written.groups[group.index()].name.clone()];
            let total = Variable::new(path, Kind::Count, least, greatest);
            let id = self.parts.add_variable(Variable { initial: Some(ends[0]), ..total });
            by_group[group.index()].push((id, weights));
        }
        for &(component, edge, group, source, target) in &self.changes {
            let changes =
                by_group[group.index()].iter().map(|(id, w)| (*id, w[target] - w[source]));
            let updates = changes.filter(|&(_, by)| by != 0).map(|(id, by)| plus(id, by));
            self.parts.components[component].edges[edge].updates.extend(updates);
        }
        Ok(())
    }
}
