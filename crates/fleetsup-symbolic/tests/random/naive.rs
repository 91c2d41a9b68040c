//! Synthesis by its definition, over the states that [`System::steps`] lists.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use fleetsup_automata::EventId;
use fleetsup_model::{Role, Rules, System};

pub(crate) type State = Vec<i64>;

pub(crate) struct Graph<'a> {
    system: &'a System,
    pub(crate) initial: BTreeSet<State>,
    /// For each reachable state, the events that are possible and not forbidden, with their targets.
    pub(crate) steps: BTreeMap<State, Vec<(EventId, Vec<State>)>>,
    pub(crate) hazards: BTreeSet<State>,
}

impl<'a> Graph<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        let mut initial = BTreeSet::from([Vec::new()]);
        for variable in &system.variables {
            let values =
                variable.initial.map_or(variable.least..=variable.greatest, |one| one..=one);
            let longer = |state: &State| {
                values.clone().map(|value| [&state[..], &[value]].concat()).collect::<Vec<_>>()
            };
            initial = initial.iter().flat_map(longer).collect();
        }
        initial.retain(|state| system.broken_invariant(Role::Plant, state).unwrap().is_none());
        let mut stack = Vec::from_iter(initial.clone());
        let mut graph = Self { system, initial, steps: BTreeMap::new(), hazards: BTreeSet::new() };
        while let Some(state) = stack.pop() {
            let mut is_hazard = system.broken_invariant(Role::Spec, &state).unwrap().is_some();
            let mut steps = Vec::new();
            for event in system.events.ids() {
                match system
                    .steps(&state, event)
                    .unwrap()
                    .into_iter()
                    .collect::<Result<Vec<_>, _>>()
                {
                    Ok(targets) if targets.is_empty() => {}
                    Ok(targets) => steps.push((event, targets)),
                    Err(_) => is_hazard |= !system.events.is_controllable(event),
                }
            }
            graph.hazards.extend(is_hazard.then(|| state.clone()));
            let targets: Vec<State> = steps.iter().flat_map(|step| step.1.clone()).collect();
            if graph.steps.insert(state, steps).is_none() {
                stack.extend(targets);
            }
        }
        graph
    }

    /// The greatest set of states that a supervisor can keep to.
    pub(crate) fn kept(&self) -> BTreeSet<State> {
        let mut kept: BTreeSet<State> =
            self.steps.keys().filter(|s| !self.hazards.contains(*s)).cloned().collect();
        loop {
            let supervisor = Supervisor::Keep(&kept);
            let mut live = self.live(&kept, &supervisor);
            live.retain(|state| self.next(state, &supervisor).all(|to| kept.contains(to)));
            if live == kept {
                return kept;
            }
            kept = live;
        }
    }

    pub(crate) fn enables(
        &self,
        state: &State,
        step: &(EventId, Vec<State>),
        supervisor: &Supervisor,
    ) -> bool {
        !self.system.events.is_controllable(step.0)
            || match supervisor {
                Supervisor::Keep(kept) => step.1.iter().all(|to| kept.contains(to)),
                Supervisor::Rules(rules) => rules.rules.get(&step.0).is_none_or(|rule| {
                    self.system.evaluate(rule, &rules.definitions, state) != Ok(0)
                }),
            }
    }

    fn next(&self, state: &State, supervisor: &Supervisor) -> impl Iterator<Item = &State> {
        let enabled =
            self.steps[state].iter().filter(move |step| self.enables(state, step, supervisor));
        enabled.flat_map(|step| &step.1)
    }

    /// Those of `states` that reach a marked state without leaving them.
    pub(crate) fn live(
        &self,
        states: &BTreeSet<State>,
        supervisor: &Supervisor,
    ) -> BTreeSet<State> {
        let mut live = BTreeSet::new();
        loop {
            let is_live = |state: &&State| {
                self.system.is_marked(state).unwrap()
                    || self.next(state, supervisor).any(|to| live.contains(to))
            };
            let more: BTreeSet<State> = states.iter().filter(is_live).cloned().collect();
            if more == live {
                return live;
            }
            live = more;
        }
    }

    /// Each state of the closed loop, and the fewest events that reach it.
    pub(crate) fn closed_loop(&self, supervisor: &Supervisor) -> BTreeMap<State, usize> {
        let starts = self.initial.iter().filter(|state| match supervisor {
            Supervisor::Keep(kept) => kept.contains(*state),
            Supervisor::Rules(rules) => rules.initial.as_ref().is_none_or(|condition| {
                self.system.evaluate(condition, &rules.definitions, state) != Ok(0)
            }),
        });
        let mut queue: VecDeque<_> = starts.map(|state| (state, 0)).collect();
        let mut depths = BTreeMap::new();
        while let Some((state, depth)) = queue.pop_front() {
            if !depths.contains_key(state) {
                depths.insert(state.clone(), depth);
                queue.extend(self.next(state, supervisor).map(|to| (to, depth + 1)));
            }
        }
        depths
    }
}

pub(crate) enum Supervisor<'a> {
    Keep(&'a BTreeSet<State>),
    Rules(&'a Rules),
}
