//! Which agent of a group is in which state, at no cost for those that have never moved.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Deployment;

/// The number of the initial state.
pub(super) const RESTING: usize = 0;

#[derive(Clone, Debug)]
pub(super) struct Pool {
    size: u32,
    /// The greatest number that an agent has had.
    highest: u32,
    /// The states that agents have been in, each the values of an agent's integers.
    states: IndexSet<Box<[i64]>, FxBuildHasher>,
    /// The position of the location among these, and its least value.
    location: Option<(usize, i64)>,
    /// For each location, the state there that was last asked for. Most locations have just one.
    recent: Vec<usize>,
    /// The location of each state.
    locations: Vec<usize>,
    /// For each location, its states that some agent is in; last, all of them.
    occupied: Vec<Vec<usize>>,
    /// How many agents are in each state.
    counts: Vec<u32>,
    /// The agents that have never moved, as ranges from first to last.
    fresh: BTreeMap<u32, u32>,
    /// The other agents, state by state.
    lists: Vec<Vec<u32>>,
    /// Where in `lists` each of them is.
    places: FxHashMap<u32, (usize, usize)>,
    /// A size of the group with which the current state of the closed loop can be reached.
    pub(super) needed: u32,
}

impl Pool {
    pub(super) fn new(deployment: &Deployment, at: usize) -> Self {
        let (integers, group) = (&deployment.program.integers, &deployment.program.groups[at]);
        let location =
            group.integers.iter().position(|&one| Some(one) == deployment.index.locations[at]);
        let mut pool = Self {
            size: 0,
            highest: 0,
            states: IndexSet::default(),
            location: location.map(|at| (at, integers[group.integers[at]].least)),
            occupied: vec![Vec::new(); deployment.index.from[at].len()],
            recent: vec![RESTING; deployment.index.from[at].len()],
            locations: Vec::new(),
            counts: Vec::new(),
            fresh: BTreeMap::new(),
            lists: Vec::new(),
            places: FxHashMap::default(),
            needed: 0,
        };
        pool.number(&group.integers.iter().map(|&at| integers[at].initial).collect::<Vec<_>>());
        if group.agents > 0 {
            pool.add(1..=group.agents);
        }
        pool
    }

    /// The number of the state with these values.
    #[inline]
    pub(super) fn number(&mut self, values: &[i64]) -> usize {
        let location = self.location.map_or(0, |(at, least)| (values[at] - least) as usize);
        let recent = self.states.get_index(self.recent[location]);
        if !recent.is_some_and(|recent| recent.iter().eq(values)) {
            self.recent[location] = self.states.get_index_of(values).unwrap_or_else(|| {
                self.counts.push(0);
                self.lists.push(Vec::new());
                self.locations.push(location);
                self.states.insert_full(values.into()).0
            });
        }
        self.recent[location]
    }

    #[inline]
    pub(super) fn values(&self, state: usize) -> &[i64] {
        &self.states[state]
    }

    #[inline]
    pub(super) fn location(&self, state: usize) -> usize {
        self.locations[state]
    }

    /// The states that some agent is in, at `location` or anywhere.
    #[inline]
    pub(super) fn occupied(&self, location: Option<usize>) -> &[usize] {
        &self.occupied[location.unwrap_or(self.occupied.len() - 1)]
    }

    #[inline]
    pub(super) fn count(&self, state: usize) -> u32 {
        self.counts[state]
    }

    #[inline]
    fn set_count(&mut self, state: usize, count: u32) {
        if (std::mem::replace(&mut self.counts[state], count) == 0) != (count == 0) {
            for list in [self.location(state), self.occupied.len() - 1] {
                match count {
                    0 => self.occupied[list].retain(|&other| other != state),
                    _ => self.occupied[list].push(state),
                }
            }
        }
    }

    #[inline]
    pub(super) fn size(&self) -> u32 {
        self.size
    }

    /// How many agents are outside the initial state.
    #[inline]
    pub(super) fn active(&self) -> u32 {
        self.size - self.counts[RESTING]
    }

    /// The agents outside the initial state, ascending.
    pub(super) fn active_agents(&self) -> Vec<u32> {
        let mut agents = self.lists[RESTING + 1..].concat();
        agents.sort_unstable();
        agents
    }

    /// The agents of the group, as the fewest ranges from first to last.
    pub(super) fn members(&self) -> Vec<(u32, u32)> {
        let mut ranges = Vec::from_iter(self.fresh.clone());
        ranges.extend(self.places.keys().map(|&agent| (agent, agent)));
        ranges.sort_unstable();
        let runs = ranges.chunk_by(|one, next| one.1 + 1 == next.0);
        runs.map(|run| (run[0].0, run[run.len() - 1].1)).collect()
    }

    /// `None` if the agent is not in the group.
    #[inline]
    pub(super) fn state(&self, agent: u32) -> Option<usize> {
        let moved = self.places.get(&agent).map(|&(state, _)| state);
        moved.or_else(|| self.fresh_range(agent).map(|_| RESTING))
    }

    fn fresh_range(&self, agent: u32) -> Option<(u32, u32)> {
        let (&first, &last) = self.fresh.range(..=agent).next_back()?;
        (agent <= last).then_some((first, last))
    }

    /// Some agent in `state`. One that has moved before is preferred, so that memory follows the
    /// number of agents that work at once.
    #[inline]
    pub(super) fn pick(&self, state: usize, choose: impl FnOnce(u32) -> u32) -> Option<u32> {
        match &self.lists[state][..] {
            [] => self.fresh.keys().next().copied().filter(|_| state == RESTING),
            list => Some(list[choose(list.len() as u32) as usize % list.len()]),
        }
    }

    /// The agent in `state` that has the least number.
    pub(super) fn first(&self, state: usize) -> Option<u32> {
        let fresh = self.fresh.keys().next().filter(|_| state == RESTING);
        self.lists[state].iter().chain(fresh).min().copied()
    }

    /// Moves `agent`, which is in `source`.
    #[inline]
    pub(super) fn shift(&mut self, agent: u32, source: usize, target: usize) {
        if source == RESTING {
            self.needed = self.needed.max(self.active() + 1);
        }
        let end = self.lists[target].len()
            - usize::from(source == target && self.places.contains_key(&agent));
        let place = self.places.insert(agent, (target, end));
        self.unlist(agent, place);
        self.lists[target].push(agent);
        self.set_count(source, self.counts[source] - 1);
        self.set_count(target, self.counts[target] + 1);
    }

    /// Takes `agent` from its `place` in the lists, or else from those that have never moved.
    #[inline]
    fn unlist(&mut self, agent: u32, place: Option<(usize, usize)>) {
        if let Some((state, at)) = place {
            let list = &mut self.lists[state];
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
        self.set_count(RESTING, self.counts[RESTING] + (last - first + 1));
    }

    /// Removes an agent that is in the initial state.
    pub(super) fn remove(&mut self, agent: u32) {
        let place = self.places.remove(&agent);
        self.unlist(agent, place);
        self.size -= 1;
        self.set_count(RESTING, self.counts[RESTING] - 1);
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
            self.set_count(RESTING, self.counts[RESTING] - taken);
            count -= taken;
        }
        for _ in 0..count {
            let agent = *self.lists[RESTING].last().expect("enough agents rest");
            self.remove(agent);
            gone.push(agent..=agent);
        }
        gone
    }
}
