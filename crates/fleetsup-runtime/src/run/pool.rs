//! Which agent of a group is in which state, at no cost for those that have never moved.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use fleetsup_automata::StateId;
use fleetsup_relabel::{Group, Move};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(super) struct Pool {
    initial: StateId,
    size: u32,
    /// The greatest number that an agent has had.
    highest: u32,
    /// How many agents are in each state.
    counts: Vec<u32>,
    /// The agents that have never moved, as ranges from first to last.
    fresh: BTreeMap<u32, u32>,
    /// The other agents, state by state.
    lists: Vec<Vec<u32>>,
    /// Where in `lists` each of them is.
    places: FxHashMap<u32, (StateId, usize)>,
    /// A size of the group with which the current state of the closed loop can be reached.
    pub(super) needed: u32,
}

impl Pool {
    pub(super) fn new(group: &Group) -> Self {
        let states = group.template().num_states();
        let mut pool = Self {
            initial: group.template().initial().expect("a model's groups have initial states"),
            size: 0,
            highest: 0,
            counts: vec![0; states],
            fresh: BTreeMap::new(),
            lists: vec![Vec::new(); states],
            places: FxHashMap::default(),
            needed: 0,
        };
        pool.add(1..=group.agents());
        pool
    }

    pub(super) fn initial(&self) -> StateId {
        self.initial
    }

    pub(super) fn size(&self) -> u32 {
        self.size
    }

    pub(super) fn counts(&self) -> &[u32] {
        &self.counts
    }

    /// How many agents are outside the initial state.
    pub(super) fn active(&self) -> u32 {
        self.size - self.counts[self.initial.index()]
    }

    /// The agents outside the initial state, ascending.
    pub(super) fn active_agents(&self) -> Vec<u32> {
        let active = self.places.iter().filter(|(_, (state, _))| *state != self.initial);
        let mut agents: Vec<u32> = active.map(|(&agent, _)| agent).collect();
        agents.sort_unstable();
        agents
    }

    /// `None` if the agent is not in the group.
    pub(super) fn state(&self, agent: u32) -> Option<StateId> {
        let moved = self.places.get(&agent).map(|&(state, _)| state);
        moved.or_else(|| self.fresh_range(agent).map(|_| self.initial))
    }

    fn fresh_range(&self, agent: u32) -> Option<(u32, u32)> {
        let (&first, &last) = self.fresh.range(..=agent).next_back()?;
        (agent <= last).then_some((first, last))
    }

    /// Some agent in `state`. One that has moved before is preferred, so that memory follows the
    /// number of agents that work at once.
    pub(super) fn pick(&self, state: StateId, choose: impl FnOnce(u32) -> u32) -> Option<u32> {
        match &self.lists[state.index()][..] {
            [] => self.fresh.keys().next().copied().filter(|_| state == self.initial),
            list => Some(list[choose(list.len() as u32) as usize % list.len()]),
        }
    }

    /// Lets `agent`, which is in the source of `step`, take it.
    pub(super) fn take(&mut self, agent: u32, step: &Move) {
        if step.source() == self.initial {
            self.needed = self.needed.max(self.active() + 1);
        }
        self.shift(agent, step.source(), step.target());
    }

    #[inline]
    pub(super) fn shift(&mut self, agent: u32, source: StateId, target: StateId) {
        self.unlist(agent);
        let list = &mut self.lists[target.index()];
        self.places.insert(agent, (target, list.len()));
        list.push(agent);
        self.counts[source.index()] -= 1;
        self.counts[target.index()] += 1;
    }

    /// The agents of the group, as the fewest ranges from first to last.
    pub(super) fn members(&self) -> Vec<(u32, u32)> {
        let mut ranges = Vec::from_iter(self.fresh.clone());
        ranges.extend(self.places.keys().map(|&agent| (agent, agent)));
        ranges.sort_unstable();
        let runs = ranges.chunk_by(|one, next| one.1 + 1 == next.0);
        runs.map(|run| (run[0].0, run[run.len() - 1].1)).collect()
    }

    fn unlist(&mut self, agent: u32) {
        if let Some((state, at)) = self.places.remove(&agent) {
            let list = &mut self.lists[state.index()];
            list.swap_remove(at);
            if let Some(&moved) = list.get(at) {
                self.places.insert(moved, (state, at));
            }
        } else if let Some((first, last)) = self.fresh_range(agent) {
            self.fresh.remove(&first);
            self.fresh.extend((first < agent).then(|| (first, agent - 1)));
            self.fresh.extend((agent < last).then(|| (agent + 1, last)));
        }
    }

    /// The next `count` numbers that no agent has had, if there are that many.
    pub(super) fn unused(&self, count: u32) -> Option<RangeInclusive<u32>> {
        Some(self.highest.checked_add(1)?..=self.highest.checked_add(count)?)
    }

    /// Adds agents that are not in the group, at least one.
    pub(super) fn add(&mut self, agents: RangeInclusive<u32>) {
        let (first, last) = agents.into_inner();
        self.fresh.insert(first, last);
        self.highest = self.highest.max(last);
        self.size += last - first + 1;
        self.counts[self.initial.index()] += last - first + 1;
    }

    /// Removes an agent that is in the initial state.
    pub(super) fn remove(&mut self, agent: u32) {
        self.unlist(agent);
        self.size -= 1;
        self.counts[self.initial.index()] -= 1;
    }

    /// Removes `count` of the agents in the initial state, those that never moved first.
    pub(super) fn remove_resting(&mut self, mut count: u32) -> Vec<RangeInclusive<u32>> {
        let mut gone = Vec::new();
        while count > 0
            && let Some((first, last)) = self.fresh.pop_last()
        {
            let taken = count.min(last - first + 1);
            self.fresh.extend((taken <= last - first).then(|| (first, last - taken)));
            gone.push(last - taken + 1..=last);
            self.size -= taken;
            self.counts[self.initial.index()] -= taken;
            count -= taken;
        }
        for _ in 0..count {
            let agent = *self.lists[self.initial.index()].last().expect("enough agents rest");
            self.remove(agent);
            gone.push(agent..=agent);
        }
        gone
    }
}
