//! Which agent is in which state, at a cost that follows the agents that have moved.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::EventId;

use crate::{Counted, GroupId};

/// Follows real agents along a run of a [`Counted`] system. Agents are numbered from 1, and states
/// are positions in [`Counted::states`].
#[derive(Clone, Debug)]
pub struct Roster<'a> {
    counted: &'a Counted,
    /// The agents that have moved; all others are in the initial state.
    states: BTreeMap<(GroupId, u32), usize>,
    by_state: BTreeSet<(GroupId, usize, u32)>,
    /// Per group, the number up to which all agents have moved.
    moved: Vec<u32>,
}

impl<'a> Roster<'a> {
    /// Every agent in its initial state.
    pub fn new(counted: &'a Counted) -> Self {
        let moved = vec![0; counted.written().groups.len()];
        Self { counted, states: BTreeMap::new(), by_state: BTreeSet::new(), moved }
    }

    /// The state of an agent.
    pub fn state(&self, group: GroupId, agent: u32) -> usize {
        self.states.get(&(group, agent)).copied().unwrap_or(0)
    }

    /// The agent with the lowest number in `state`.
    pub fn first_in(&self, group: GroupId, state: usize) -> Option<u32> {
        let there = self.by_state.range((group, state, 0)..=(group, state, u32::MAX)).next();
        let moved = self.moved[group.index()];
        let is_fresh = state == 0 && moved < self.counted.written().groups[group.index()].agents;
        there.map(|&(_, _, agent)| agent).into_iter().chain(is_fresh.then(|| moved + 1)).min()
    }

    /// Lets `agents`, one for each acting group, take the counted `event` from `before` to `after`.
    pub fn take(&mut self, event: EventId, agents: &[u32], before: &[i64], after: &[i64]) {
        let targets = self.counted.targets(event, before, after);
        let sources = self.counted.origin(event).1;
        for ((&(group, source), &agent), target) in sources.iter().zip(agents).zip(targets) {
            self.by_state.remove(&(group, source, agent));
            self.by_state.insert((group, target, agent));
            self.states.insert((group, agent), target);
            let moved = &mut self.moved[group.index()];
            while self.states.contains_key(&(group, moved.saturating_add(1))) && *moved < u32::MAX {
                *moved += 1;
            }
        }
    }

    /// The agents with the lowest numbers that can take the counted `event`.
    pub fn choose(&self, event: EventId) -> Option<Vec<u32>> {
        let sources = self.counted.origin(event).1.iter();
        sources.map(|&(group, state)| self.first_in(group, state)).collect()
    }
}

impl Counted {
    /// A run from the state `initial`, given as each event and the state after it, as the events of
    /// real agents. The agent with the lowest number acts.
    pub fn trace(&self, initial: &[i64], steps: &[(EventId, Vec<i64>)]) -> Vec<String> {
        let (mut roster, mut before, mut trace) = (Roster::new(self), initial, Vec::new());
        for (event, after) in steps {
            let agents = roster.choose(*event).unwrap_or_default();
            roster.take(*event, &agents, before, after);
            trace.push(self.written().agent_event(self.origin(*event).0, &agents));
            before = after;
        }
        trace
    }
}
