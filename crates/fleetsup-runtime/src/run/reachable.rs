//! Whether a fleet of other sizes can reach the state of a closed loop: a breadth-first search
//! over counts that stops when it has the answer, and resumes when asked again.

use crate::{Controller, MoveId, State};
use fleetsup_automata::StateId;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Deployment;
use super::monitor::Monitor;
use super::pool::Pool;

/// The search holds about 64 MiB at most.
const MOST_WORDS: usize = 1 << 24;
/// What the map and the allocator add to each state.
const OVERHEAD_WORDS: usize = 16;

/// The state of a closed loop, part by part.
pub(super) struct Parts<'r, 'a> {
    pub(super) deployment: &'a Deployment,
    pub(super) pools: &'r [Pool],
    pub(super) plants: &'r [Controller<'a>],
    pub(super) controllers: &'r [Option<Controller<'a>>],
    pub(super) monitors: &'r [Monitor<'a>],
}

pub(super) enum Answer {
    /// Yes, and this many agents of each group suffice.
    Reached(Vec<u32>),
    Unreachable,
    /// The search met its limit.
    Unknown,
}

/// Each group's counts, then the states of single plants, controllers and specifications.
type Key = Box<[u32]>;

#[derive(Clone, Debug)]
pub(super) struct Reachable {
    sizes: Vec<u32>,
    /// Where each group's counts begin in a key, and where the last end.
    offsets: Vec<usize>,
    /// The states found, each with the state and the move that first led to it.
    found: IndexMap<Key, Option<(usize, MoveId)>, FxBuildHasher>,
    /// How many of them have been expanded.
    expanded: usize,
}

impl Reachable {
    /// A search from `run`, which has taken no step.
    pub(super) fn new(run: &Parts<'_, '_>, sizes: Vec<u32>) -> Self {
        let mut offsets = vec![0];
        for pool in run.pools {
            offsets.push(offsets[offsets.len() - 1] + pool.counts().len());
        }
        let mut search = Self { sizes, offsets, found: IndexMap::default(), expanded: 0 };
        search.found.insert(search.key(run), None);
        search
    }

    pub(super) fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// The state of `run`, with as many resting agents as make up the sizes of this search.
    fn key(&self, run: &Parts<'_, '_>) -> Key {
        let counts = run.pools.iter().flat_map(|pool| pool.counts()).copied();
        let tables = automata(run).map(|one| one.state().index() as u32);
        let specs = run.monitors.iter().map(|monitor| monitor.state.index() as u32);
        let mut key: Key = counts.chain(tables).chain(specs).collect();
        for (group, pool) in run.pools.iter().enumerate() {
            key[self.offsets[group] + pool.initial().index()] = self.sizes[group] - pool.active();
        }
        key
    }

    pub(super) fn find(&mut self, run: &Parts<'_, '_>) -> Answer {
        let goal = self.key(run);
        loop {
            if let Some(at) = self.found.get_index_of(&goal) {
                return Answer::Reached(self.needed(run, at));
            }
            let Some((key, _)) = self.found.get_index(self.expanded) else {
                return Answer::Unreachable;
            };
            if self.found.len() * (goal.len() + OVERHEAD_WORDS) > MOST_WORDS {
                return Answer::Unknown;
            }
            let key = key.clone();
            for step in run.deployment.tables.moves().ids() {
                if let Some(next) = self.after(run, &key, step) {
                    self.found.entry(next).or_insert(Some((self.expanded, step)));
                }
            }
            self.expanded += 1;
        }
    }

    fn after(&self, run: &Parts<'_, '_>, key: &[u32], step: MoveId) -> Option<Key> {
        let mut next = Key::from(key);
        if let Some((group, own)) = &run.deployment.role(step).of_group {
            let counts = &mut next[self.offsets[*group]..];
            counts[own.source().index()] = counts[own.source().index()].checked_sub(1)?;
            counts[own.target().index()] += 1;
        }
        let mut words = next[self.offsets[self.sizes.len()]..].iter_mut();
        for (automaton, word) in automata(run).zip(&mut words) {
            *word = automaton.at(State::new(*word))?.after(step)?.index() as u32;
        }
        for (monitor, word) in run.monitors.iter().zip(words) {
            *word = monitor.after(StateId::new(*word as usize), step)?.index() as u32;
        }
        Some(next)
    }

    /// The most agents of each group that the path to the state at `at` uses at once.
    fn needed(&self, run: &Parts<'_, '_>, mut at: usize) -> Vec<u32> {
        let mut needed = vec![0; self.sizes.len()];
        while let Some((before, step)) = self.found[at] {
            if let Some((group, own)) = &run.deployment.role(step).of_group
                && own.source() == run.pools[*group].initial()
            {
                let (key, _) = self.found.get_index(before).expect("it was found earlier");
                let active = self.sizes[*group] - key[self.offsets[*group] + own.source().index()];
                needed[*group] = needed[*group].max(active + 1);
            }
            at = before;
        }
        needed
    }
}

fn automata<'r, 'a>(run: &Parts<'r, 'a>) -> impl Iterator<Item = &'r Controller<'a>> {
    run.plants.iter().chain(run.controllers.iter().flatten())
}
