//! What one agent, in a known state, does on an event.

use fleetsup_automata::{Budget, EventId, LimitError};
use fleetsup_expression::{Expr, Operator};
use rustc_hash::FxHashMap;

use super::simplify::{Definitions, all, any, literal};
use crate::{Edge, Formula, Role, System, Term, VariableId};

/// An update is tried on all values of the variables that it reads, if there are at most so many.
const MOST_TRIED: i128 = 4096;

/// One enabled edge of each of an agent's components.
#[derive(Clone, Debug)]
pub(super) struct Way {
    /// What is left of the guards once the acting agents are known.
    pub(super) guard: Formula,
    /// The updates of shared variables.
    pub(super) updates: Vec<(VariableId, Formula)>,
    /// The agent's values afterwards.
    pub(super) next: Vec<i64>,
    /// Whether a specification of its own has no edge.
    pub(super) is_refused: bool,
    /// A variable of its own that would leave its range.
    pub(super) out_of_range: Option<VariableId>,
}

/// A system with its edges indexed by source.
pub(super) struct Edges<'a> {
    pub(super) system: &'a System,
    pub(super) definitions: &'a Definitions,
    /// The place of each group's variable among an agent's values.
    pub(super) slots: &'a [usize],
    /// Whether it matters where a forbidden step ends: a plant's invariant may rule it out.
    pub(super) follows_refused: bool,
    by_source: FxHashMap<(usize, EventId, Option<i64>), Vec<&'a Edge>>,
}

impl<'a> Edges<'a> {
    pub(super) fn new(
        system: &'a System,
        definitions: &'a Definitions,
        slots: &'a [usize],
    ) -> Self {
        let mut by_source: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let components = system.components.iter().enumerate();
        for (at, component) in components.filter(|(_, component)| component.group.is_some()) {
            for edge in &component.edges {
                let source = edge.locations.map(|(from, _)| from);
                by_source.entry((at, edge.event, source)).or_default().push(edge);
            }
        }
        let follows_refused = system.invariants.iter().any(|one| one.role == Role::Plant);
        Self { system, definitions, slots, follows_refused, by_source }
    }

    /// The edges of an agent's component that may be enabled, each with what is left of its guard.
    pub(super) fn enabled(
        &self,
        component: usize,
        event: EventId,
        known: &impl Fn(VariableId) -> Option<i64>,
    ) -> Vec<(Formula, &'a Edge)> {
        let here = self.system.components[component].location.and_then(known);
        let sources = here.map(Some).into_iter().chain([None]);
        let edges = sources.filter_map(|source| self.by_source.get(&(component, event, source)));
        let guarded = edges.flatten().map(|&edge| (self.definitions.fix(&edge.guard, known), edge));
        guarded.filter(|(guard, _)| literal(guard) != Some(0)).collect()
    }

    /// The ways of an agent with `values` through its `components`; none if it cannot take `event`.
    pub(super) fn ways(
        &self,
        components: &[usize],
        event: EventId,
        values: &[i64],
        known: &impl Fn(VariableId) -> Option<i64>,
        budget: &Budget,
    ) -> Result<Vec<Way>, LimitError> {
        let (guard, updates, next) = (Expr::Bool(true), Vec::new(), values.to_vec());
        let mut ways = vec![Way { guard, updates, next, is_refused: false, out_of_range: None }];
        for &at in components {
            let component = &self.system.components[at];
            let mut enabled = self.enabled(at, event, known);
            let mut refusal = Expr::Bool(false);
            if component.role != Role::Plant {
                // The specification's own guard forbids the step, wherever that is taken to end.
                if let [(guard, edge)] = &mut enabled[..]
                    && edge.updates.is_empty()
                    && !self.follows_refused
                {
                    *guard = Expr::Bool(true);
                }
                refusal = !any(enabled.iter().map(|(guard, _)| guard.clone()));
            }
            for way in std::mem::take(&mut ways) {
                for (guard, edge) in &enabled {
                    let mut way = way.under(guard.clone());
                    if let (Some(id), Some((_, to))) = (component.location, edge.locations) {
                        way.next[self.slots[id.index()]] = to;
                    }
                    let mut branches = vec![way];
                    for (id, update) in &edge.updates {
                        let value = self.definitions.fix(update, known);
                        branches = self.assign(branches, *id, &value, budget)?;
                    }
                    ways.extend(branches);
                }
                if literal(&refusal) != Some(0) {
                    ways.push(Way { is_refused: true, ..way.under(refusal.clone()) });
                }
                budget.admit(ways.len(), ways.len() * size_of::<Way>() * 4)?;
            }
        }
        Ok(ways)
    }

    /// `ways` after `id := value`. A value that depends on the shared state gives one way for each.
    fn assign(
        &self,
        mut ways: Vec<Way>,
        id: VariableId,
        value: &Formula,
        budget: &Budget,
    ) -> Result<Vec<Way>, LimitError> {
        let variable = self.system.variable(id);
        if variable.group.is_none() {
            ways.iter_mut().for_each(|way| way.updates.push((id, value.clone())));
            return Ok(ways);
        }
        let range = variable.least..=variable.greatest;
        let compare = |operator, bound| Expr::binary(operator, value.clone(), Expr::Int(bound));
        let mut cases: Vec<(Formula, Option<i64>)> = Vec::new();
        if let Some(value) = literal(value) {
            cases.push((Expr::Bool(true), range.contains(&value).then_some(value)));
        } else {
            let tried = self.values_of(value);
            if tried.as_ref().is_none_or(|values| !values.iter().all(|one| range.contains(one))) {
                let (least, greatest) = (variable.least, variable.greatest);
                let outside =
                    [compare(Operator::Less, least), compare(Operator::Greater, greatest)];
                cases.push((any(outside), None));
            }
            let values: Vec<i64> = match tried {
                Some(values) => values.into_iter().filter(|one| range.contains(one)).collect(),
                None => {
                    let size = range.size_hint().0.saturating_mul(ways.len());
                    budget.admit(size, size.saturating_mul(size_of::<Way>() * 4))?;
                    range.collect()
                }
            };
            cases.extend(values.into_iter().map(|one| (compare(Operator::Equal, one), Some(one))));
        }
        let case = |way: &Way, (guard, result): &(Formula, Option<i64>)| {
            let mut way = way.under(guard.clone());
            match result {
                Some(value) => way.next[self.slots[id.index()]] = *value,
                None => way.out_of_range = way.out_of_range.or(Some(id)),
            }
            way
        };
        Ok(ways.iter().flat_map(|way| cases.iter().map(|one| case(way, one))).collect())
    }

    /// Every value that `formula` can have, if it reads just a few small variables and never fails.
    fn values_of(&self, formula: &Formula) -> Option<Vec<i64>> {
        let (mut read, mut is_plain) = (Vec::new(), true);
        formula.for_each_name(&mut |term| match term {
            Term::Variable(id) if read.contains(id) => {}
            Term::Variable(id) => read.push(*id),
            _ => is_plain = false,
        });
        let size = |id: &VariableId| {
            let variable = self.system.variable(*id);
            i128::from(variable.greatest) - i128::from(variable.least) + 1
        };
        let cases = read.iter().map(size).fold(1, i128::saturating_mul);
        if !is_plain || cases > MOST_TRIED {
            return None;
        }
        let value_in = |case: i128| {
            formula.evaluate(&mut |term| {
                let at = read.iter().position(|id| *term == Term::Variable(*id)).unwrap_or(0);
                let digit = case / read[..at].iter().map(size).product::<i128>() % size(&read[at]);
                Ok(self.system.variable(read[at]).least + digit as i64)
            })
        };
        let mut values = (0..cases).map(value_in).collect::<Result<Vec<_>, _>>().ok()?;
        values.sort_unstable();
        values.dedup();
        Some(values)
    }
}

impl Way {
    fn under(&self, guard: Formula) -> Self {
        Self { guard: all([self.guard.clone(), guard]), ..self.clone() }
    }
}
