//! Breadth-first search of a graph that is known only by the successors of each state.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::ids::{EventId, StateId};

/// Numbers states as they are found, and yields each once, nearest first. The caller tells it the
/// successors of the state that it last yielded.
#[derive(Debug)]
pub struct BreadthFirst<K> {
    /// Each state, with the step by which it was first reached.
    found: IndexMap<K, Option<(StateId, EventId)>, FxBuildHasher>,
    visited: usize,
}

impl<K: Clone + Eq + Hash> BreadthFirst<K> {
    /// A search from `starts`.
    pub fn new(starts: impl IntoIterator<Item = K>) -> Self {
        Self { found: starts.into_iter().map(|start| (start, None)).collect(), visited: 0 }
    }

    /// Moves to the next state.
    pub fn advance(&mut self) -> Option<(StateId, K)> {
        let (state, _) = self.found.get_index(self.visited)?;
        self.visited += 1;
        Some((StateId::new(self.visited - 1), state.clone()))
    }

    /// Records that `event` leads from the present state to `target`, and returns its number.
    pub fn reach(&mut self, event: EventId, target: K) -> StateId {
        let entry = self.found.entry(target);
        let number = StateId::new(entry.index());
        entry.or_insert(Some((StateId::new(self.visited - 1), event)));
        number
    }

    /// The states found so far, in the order of their numbers.
    pub fn states(&self) -> impl ExactSizeIterator<Item = &K> {
        self.found.keys()
    }

    /// A shortest string that leads to the present state.
    pub fn trace(&self) -> Vec<EventId> {
        let last = self.found[self.visited - 1];
        let steps = std::iter::successors(last, |(from, _)| self.found[from.index()]);
        let mut trace: Vec<EventId> = steps.map(|(_, event)| event).collect();
        trace.reverse();
        trace
    }
}
