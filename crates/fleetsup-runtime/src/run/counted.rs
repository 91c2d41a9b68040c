//! States of a closed loop in which agents are only counted, and a breadth-first search over them.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Deployment;
use super::pool::Pool;
use super::registers::Registers;

/// A search holds about 64 MiB at most.
const MOST_BYTES: usize = 1 << 26;

/// A group, with the values of an agent's integers.
pub(super) type AgentState = (usize, Box<[i64]>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct CountedState {
    pub(super) values: Vec<i64>,
    /// How many agents are in each state that has any, in order.
    pub(super) agents: Vec<(AgentState, u32)>,
}

/// A move, with the position in [`CountedState::agents`] of each agent that takes it.
pub(super) type Action = (usize, Vec<usize>);

impl CountedState {
    pub(super) fn new(pools: &[Pool], registers: &Registers<'_>) -> Self {
        let mut agents = Vec::new();
        for (group, pool) in pools.iter().enumerate() {
            let states = pool.occupied(None).iter();
            agents.extend(
                states.map(|&state| ((group, pool.values(state).into()), pool.count(state))),
            );
        }
        agents.sort_unstable();
        Self { values: registers.shared(), agents }
    }

    /// Every choice of agents in the sources of `step`.
    fn casts(&self, deployment: &Deployment, step: usize) -> Vec<Vec<usize>> {
        let mut casts = vec![Vec::new()];
        for party in &deployment.index.moves[step].parties {
            let (program, location) =
                (&deployment.program, deployment.index.locations[party.group]);
            let place =
                program.groups[party.group].integers.iter().position(|&at| Some(at) == location);
            let wanted = location
                .zip(party.source)
                .map(|(at, source)| program.integers[at].least + source as i64);
            let fits = |at: &usize| {
                let (group, values) = &self.agents[*at].0;
                *group == party.group
                    && place.zip(wanted).is_none_or(|(place, wanted)| values[place] == wanted)
            };
            let fitting = (0..self.agents.len()).filter(fits);
            casts = casts
                .iter()
                .flat_map(|cast| fitting.clone().map(|at| [cast, &[at][..]].concat()))
                .collect();
        }
        casts
    }

    /// Loads this state, with the agents of `cast`.
    pub(super) fn load(&self, registers: &mut Registers<'_>, cast: &[usize]) {
        registers.values.copy_from_slice(&self.values);
        cast.iter()
            .map(|&at| &self.agents[at].0)
            .for_each(|(group, values)| registers.load(*group, values));
    }

    /// All that the closed loop can do here.
    pub(super) fn actions(
        &self,
        deployment: &Deployment,
        registers: &mut Registers<'_>,
    ) -> Vec<Action> {
        let of = |step| self.casts(deployment, step).into_iter().map(move |cast| (step, cast));
        let mut all: Vec<Action> = (0..deployment.program.moves.len()).flat_map(of).collect();
        all.retain(|(step, cast)| {
            self.load(registers, cast);
            registers.obstacle(*step).is_none()
        });
        all
    }

    /// The state after one of the [`actions`](Self::actions).
    pub(super) fn after(&self, registers: &mut Registers<'_>, (step, cast): &Action) -> Self {
        self.load(registers, cast);
        registers.apply(*step).expect("the action has no obstacle");
        let mut agents: BTreeMap<AgentState, u32> = self.agents.iter().cloned().collect();
        for (source, _) in cast.iter().map(|&at| &self.agents[at]) {
            agents.entry(source.clone()).and_modify(|count| *count -= 1);
            *agents.entry((source.0, registers.agent(source.0).collect())).or_default() += 1;
        }
        Self {
            values: registers.shared(),
            agents: agents.into_iter().filter(|one| one.1 > 0).collect(),
        }
    }

    /// With what the map and the allocator add.
    pub(super) fn bytes(&self) -> usize {
        160 + 8 * self.values.len()
            + self.agents.iter().map(|one| 56 + 8 * one.0.1.len()).sum::<usize>()
    }
}

/// A search that stops when it has the answer, and resumes when asked again.
#[derive(Clone, Debug)]
pub(super) struct Search {
    /// The states found, each with the state and the action that first led to it.
    pub(super) found: IndexMap<CountedState, Option<(usize, Action)>, FxBuildHasher>,
    /// How many of them have been expanded.
    pub(super) expanded: usize,
    bytes: usize,
}

impl Search {
    pub(super) fn new(starts: impl IntoIterator<Item = CountedState>) -> Self {
        let found = starts.into_iter().map(|start| (start, None)).collect();
        Self { found, expanded: 0, bytes: 0 }
    }

    pub(super) fn state(&self, at: usize) -> &CountedState {
        self.found.get_index(at).expect("it was found").0
    }

    pub(super) fn is_complete(&self) -> bool {
        self.expanded == self.found.len()
    }

    /// Expands the next state and returns its actions; `None` at the end or at the limit.
    pub(super) fn advance(
        &mut self,
        deployment: &Deployment,
        registers: &mut Registers<'_>,
    ) -> Option<Vec<Action>> {
        let here =
            self.found.get_index(self.expanded).filter(|_| self.bytes <= MOST_BYTES)?.0.clone();
        let actions = here.actions(deployment, registers);
        for action in &actions {
            self.found.entry(here.after(registers, action)).or_insert_with(|| {
                self.bytes += here.bytes();
                Some((self.expanded, action.clone()))
            });
        }
        self.expanded += 1;
        Some(actions)
    }

    /// The actions that lead to the state at `at`, each with the state before it.
    pub(super) fn path(&self, at: usize) -> Vec<(&CountedState, &Action)> {
        let links = std::iter::successors(self.found[at].as_ref(), |(before, _)| {
            self.found[*before].as_ref()
        });
        let mut path: Vec<_> =
            links.map(|(before, action)| (self.state(*before), action)).collect();
        path.reverse();
        path
    }
}
