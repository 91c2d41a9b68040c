//! What each automaton follows, and what it refuses.
//!
//! Invariant: whatever makes a step impossible is refused by a plant's monitor, and whatever forbids
//! it by a specification's. A monitor loops on a step that is another one's to refuse.

use std::collections::BTreeSet;

use fleetsup_automata::EventId;
use indexmap::IndexMap;

use super::dependencies::{Dependencies, Variables, conjuncts};
use crate::count::Meaning;
use crate::{Formula, Kind, Role, VariableId};

/// An automaton that is yet to be explored.
#[derive(Clone, Debug)]
pub(super) struct Monitor<'a> {
    pub(super) name: String,
    pub(super) role: Role,
    /// Ascending, and with all that they depend on.
    pub(super) variables: Vec<VariableId>,
    /// The component whose edges it asks for, on the events `tested`.
    pub(super) component: Option<usize>,
    pub(super) tested: BTreeSet<EventId>,
    /// Whether it stands for that component, and not just for some of its guards.
    pub(super) is_main: bool,
    /// The variable whose range it keeps.
    pub(super) range: Option<VariableId>,
    /// The invariant that it keeps, by position, and the part of it.
    pub(super) invariant: Option<(usize, &'a Formula)>,
    /// What holds in its marked states.
    pub(super) marks: Vec<&'a Formula>,
}

impl<'a> Monitor<'a> {
    pub(super) fn new(name: String, role: Role, variables: Vec<VariableId>) -> Self {
        let (component, tested, is_main, range, invariant, marks) = Default::default();
        Self { name, role, variables, component, tested, is_main, range, invariant, marks }
    }

    fn follows(&self, variables: &Variables) -> bool {
        variables.iter().all(|id| self.variables.binary_search(id).is_ok())
    }

    /// What it is in a sentence, if not a specification.
    pub(super) fn phrase(&self, index: &Dependencies<'_>) -> Option<String> {
        let name = &self.name;
        match (self.component, self.range, name.strip_prefix("needs of ")) {
            _ if self.invariant.is_some() => Some(format!("invariant `{name}`")),
            (Some(_), Some(_), _) => Some(format!("counter `{name}`")),
            (None, Some(_), _) => Some(format!("the range of `{name}`")),
            (Some(at), _, Some(event)) if index.system.components[at].location.is_none() => {
                Some(format!("the `needs` of `{event}`"))
            }
            (None, None, _) => Some(format!("the marking of `{name}`")),
            _ => None,
        }
    }
}

/// The monitors of a system, but for those of its counts.
pub(super) struct Monitors<'a> {
    pub(super) all: Vec<Monitor<'a>>,
    /// The counts that are 0 in a marked state.
    pub(super) unmarked: IndexMap<VariableId, &'a Formula>,
}

impl<'a> Monitors<'a> {
    pub(super) fn new(index: &Dependencies<'a>) -> Self {
        let system = index.system;
        let mut all = Vec::new();
        // Per variable, the monitor that is there for it.
        let mut homes = vec![None; system.variables.len()];
        for (at, component) in system.components.iter().enumerate() {
            let variables = index.closure(component.location);
            component.location.into_iter().for_each(|id| homes[id.index()] = Some(at));
            all.push(Monitor {
                component: Some(at),
                tested: component.alphabet.iter().copied().collect(),
                is_main: true,
                ..Monitor::new(component.name.clone(), component.role, variables)
            });
        }
        let edges = system.components.iter().flat_map(|component| &component.edges);
        let updated: Variables = edges.flat_map(|edge| &edge.updates).map(|(id, _)| *id).collect();
        let plain = system.components.iter().enumerate().filter(|(_, one)| one.location.is_none());
        let counters = plain.filter(|(_, one)| one.role != Role::Plant);
        let mut counters: IndexMap<&str, usize> =
            counters.map(|(at, one)| (&*one.name, at)).collect();
        for (id, variable) in (0..).map(VariableId::new).zip(&system.variables) {
            if variable.kind == Kind::Count || homes[id.index()].is_some() && !updated.contains(&id)
            {
                continue;
            }
            let is_overflow = matches!(index.meaning(id), Some(Meaning::Overflow(_)));
            let is_counter = variable.kind == Kind::Counter && !is_overflow;
            let own = is_counter.then(|| counters.swap_remove(&*variable.name())).flatten();
            let at = own.unwrap_or_else(|| {
                all.push(Monitor::new(variable.name(), Role::Spec, Vec::new()));
                all.len() - 1
            });
            (all[at].variables, all[at].range) = (index.closure([id]), Some(id));
            homes[id.index()].get_or_insert(at);
        }
        let guards = guards(index, &all);
        all.extend(guards);
        for (at, invariant) in system.invariants.iter().enumerate() {
            for part in
                conjuncts(&invariant.condition).iter().filter(|_| invariant.role != Role::Plant)
            {
                let plain = Monitor::new(
                    invariant.name.clone(),
                    Role::Spec,
                    index.closure(index.reads(part)),
                );
                all.push(Monitor { invariant: Some((at, part)), ..plain });
            }
        }
        let mut unmarked = IndexMap::new();
        for mark in system.marked.iter().flat_map(|(_, condition)| conjuncts(condition)) {
            let read = index.reads(mark);
            let home =
                read.iter().filter_map(|id| homes[id.index()]).find(|&at| all[at].follows(&read));
            match (home, read.first().copied()) {
                (Some(at), _) => all[at].marks.push(mark),
                (_, Some(id)) if index.is_count(id) && *mark == id.is(0) => {
                    _ = unmarked.insert(id, mark)
                }
                (_, first) => {
                    let name =
                        first.map_or_else(|| system.name.clone(), |id| system.variable(id).name());
                    let plain = Monitor::new(name, Role::Spec, index.closure(read));
                    all.push(Monitor { marks: vec![mark], ..plain });
                }
            }
        }
        Self { all, unmarked }
    }

    /// The monitor of how many agents are in a state, which the group's plant `component` moves.
    pub(super) fn count(
        &self,
        index: &Dependencies<'a>,
        id: VariableId,
        component: usize,
        leaving: BTreeSet<EventId>,
    ) -> Monitor<'a> {
        let plain =
            Monitor::new(index.system.variable(id).name(), Role::Plant, index.closure([id]));
        let marks = self.unmarked.get(&id).copied().into_iter().collect();
        Monitor { component: Some(component), tested: leaving, marks, ..plain }
    }
}

/// A monitor for each component and set of variables that its guards read beyond its own.
fn guards<'a>(index: &Dependencies<'a>, main: &[Monitor<'a>]) -> Vec<Monitor<'a>> {
    let system = index.system;
    let mut found: IndexMap<(usize, Variables), BTreeSet<EventId>> = IndexMap::new();
    for event in system.events.ids() {
        for (at, edges) in system.takers(event) {
            let tests =
                edges.clone().flat_map(|edge| index.tests(edge)).map(|test| index.reads(test));
            // The conjuncts of a lone edge can be tested one by one.
            let sets: Vec<Variables> = match edges.count() {
                1 => tests.collect(),
                _ => vec![tests.flatten().collect()],
            };
            for read in sets.into_iter().filter(|read| !main[at].follows(read)) {
                found.entry((at, read)).or_default().insert(event);
            }
        }
    }
    let monitor = |((at, read), tested): ((usize, Variables), _)| {
        let component = &system.components[at];
        let variables = index.closure(read.into_iter().chain(component.location));
        let plain = Monitor::new(component.name.clone(), component.role, variables);
        Monitor { component: Some(at), tested, ..plain }
    };
    found.into_iter().map(monitor).collect()
}
