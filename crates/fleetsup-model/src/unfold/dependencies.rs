//! Which variables must be followed to know another one.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::EventId;
use fleetsup_expression::{ArithmeticError, Expr, Operator};
use rustc_hash::FxHashMap;

use crate::count::{Meaning, may_fail};
use crate::{Edge, Formula, System, Term, VariableId};

pub(super) type Variables = BTreeSet<VariableId>;

/// A system without sums over groups, indexed for following a few of its variables.
pub(super) struct Dependencies<'a> {
    pub(super) system: &'a System,
    /// What each variable stands for, if the system is a counted one.
    meanings: &'a [Meaning],
    /// Per definition, the variables that it reads.
    definitions: Vec<Variables>,
    /// Per variable, each event and component that may change it.
    pub(super) writers: Vec<Vec<(EventId, usize)>>,
    /// Per variable, those that decide its next value.
    sources: Vec<Variables>,
    /// Per variable, the invariants of which it is the first.
    pub(super) invariants: Vec<Vec<usize>>,
    by_source: FxHashMap<(usize, EventId, Option<i64>), Vec<&'a Edge>>,
}

/// The parts of `formula` that must all hold.
pub(super) fn conjuncts(formula: &Formula) -> &[Formula] {
    match formula {
        Expr::And(items) => items,
        Expr::Bool(true) => &[],
        other => std::slice::from_ref(other),
    }
}

impl<'a> Dependencies<'a> {
    pub(super) fn new(system: &'a System, meanings: &'a [Meaning]) -> Self {
        let size = system.variables.len();
        let (writers, sources) = (vec![Vec::new(); size], vec![Variables::new(); size]);
        let (definitions, by_source, invariants) =
            (vec![], FxHashMap::default(), vec![vec![]; size]);
        let mut this =
            Self { system, meanings, definitions, writers, sources, invariants, by_source };
        for definition in &system.definitions {
            this.definitions.push(this.reads(&definition.value));
        }
        for (at, invariant) in system.invariants.iter().enumerate() {
            if let Some(first) = this.reads(&invariant.condition).first() {
                this.invariants[first.index()].push(at);
            }
        }
        for event in system.events.ids() {
            for (at, edges) in system.takers(event) {
                this.add(at, event, &edges.collect::<Vec<_>>());
            }
        }
        this
    }

    fn add(&mut self, component: usize, event: EventId, edges: &[&'a Edge]) {
        let location = self.system.components[component].location;
        // Edges that can be enabled together: those of one source, or all if one has no source.
        let has_sources = edges.iter().all(|edge| edge.locations.is_some());
        let mut rivals: BTreeMap<Option<i64>, Vec<&Edge>> = BTreeMap::new();
        let mut written = Variables::new();
        for &edge in edges {
            let source = edge.locations.map(|(from, _)| from);
            self.by_source.entry((component, event, source)).or_default().push(edge);
            rivals.entry(source.filter(|_| has_sources)).or_default().push(edge);
            written.extend(edge.updates.iter().map(|(id, _)| id));
            written
                .extend(location.filter(|_| edge.locations.is_some_and(|(from, to)| from != to)));
        }
        for id in written {
            let update =
                |edge: &'a Edge| edge.updates.iter().find(|one| one.0 == id).map(|one| &one.1);
            let effect =
                |edge: &'a Edge| (update(edge), edge.locations.filter(|_| location == Some(id)));
            let is_open = |edges: &[&'a Edge]| {
                edges.iter().any(|edge| {
                    effect(edge) != effect(edges[0]) || update(edge).is_some_and(may_fail)
                })
            };
            let mut sources: Variables = edges
                .iter()
                .filter_map(|edge| update(edge))
                .flat_map(|one| self.reads(one))
                .collect();
            sources.extend(location.filter(|_| is_open(edges)));
            for edge in rivals.values().filter(|edges| is_open(edges)).flatten() {
                sources.extend(self.tests(edge).flat_map(|test| self.reads(test)));
            }
            self.sources[id.index()].extend(sources);
            self.writers[id.index()].push((event, component));
        }
    }

    /// The conjuncts of a guard, but for the one that asks for an agent: its group sees to that.
    pub(super) fn tests(&self, edge: &'a Edge) -> impl Iterator<Item = &'a Formula> {
        conjuncts(&edge.guard).iter().filter(|test| match test {
            Expr::Binary(Operator::AtLeast, pair) => match **pair {
                [Expr::Name(Term::Variable(id)), Expr::Int(1)] => !self.is_count(id),
                _ => true,
            },
            _ => true,
        })
    }

    pub(super) fn meaning(&self, id: VariableId) -> Option<&'a Meaning> {
        self.meanings.get(id.index())
    }

    pub(super) fn is_count(&self, id: VariableId) -> bool {
        matches!(self.meaning(id), Some(Meaning::Count(..)))
    }

    pub(super) fn reads(&self, formula: &Formula) -> Variables {
        let mut read = Variables::new();
        formula.for_each_name(&mut |term| match *term {
            Term::Variable(id) => _ = read.insert(id),
            Term::Definition(at) => read.extend(&self.definitions[at]),
            _ => {}
        });
        read
    }

    /// `variables` with all that they depend on, ascending.
    pub(super) fn closure(
        &self,
        variables: impl IntoIterator<Item = VariableId>,
    ) -> Vec<VariableId> {
        let mut closed: Variables = variables.into_iter().collect();
        let mut stack: Vec<VariableId> = closed.iter().copied().collect();
        while let Some(id) = stack.pop() {
            stack.extend(self.sources[id.index()].iter().filter(|&&source| closed.insert(source)));
        }
        closed.into_iter().collect()
    }

    /// The edges of `component` for `event` that can leave `location`.
    pub(super) fn edges(
        &self,
        component: usize,
        event: EventId,
        location: Option<i64>,
    ) -> impl Iterator<Item = &'a Edge> {
        let sources = location.map(Some).into_iter().chain([None]);
        sources
            .filter_map(move |from| self.by_source.get(&(component, event, from)))
            .flatten()
            .copied()
    }

    /// The value of `formula`; `None` if it rests on a variable that `known` lacks.
    pub(super) fn value(
        &self,
        formula: &Formula,
        known: &impl Fn(VariableId) -> Option<i64>,
    ) -> Result<Option<i64>, ArithmeticError> {
        let mut is_known = true;
        let value = self.evaluate(formula, known, &mut is_known, &mut FxHashMap::default());
        if is_known { value.map(Some) } else { Ok(None) }
    }

    fn evaluate(
        &self,
        formula: &Formula,
        known: &impl Fn(VariableId) -> Option<i64>,
        is_known: &mut bool,
        defined: &mut FxHashMap<usize, i64>,
    ) -> Result<i64, ArithmeticError> {
        formula.evaluate(&mut |term| match *term {
            Term::Definition(at) if defined.contains_key(&at) => Ok(defined[&at]),
            Term::Definition(at) => {
                let value =
                    self.evaluate(&self.system.definitions[at].value, known, is_known, defined)?;
                Ok(*defined.entry(at).or_insert(value))
            }
            _ => {
                let value = if let Term::Variable(id) = *term { known(id) } else { None };
                *is_known &= value.is_some();
                // Any error ends the evaluation, and `value` knows this one by the flag.
                value.ok_or(ArithmeticError::Overflow)
            }
        })
    }
}
