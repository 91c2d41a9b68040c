//! Subset construction, and natural projection through it.

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::{Alphabet, Budget, EventId, Generator, LimitError, StateId, Transition};

impl Generator {
    /// A deterministic generator with the same languages and alphabet, by subset construction.
    /// It may have exponentially many states, which go by their numbers.
    ///
    /// # Errors
    /// If the result outgrows `budget`.
    pub fn determinize(&self, budget: &Budget) -> Result<Self, LimitError> {
        self.project(|_| true, budget)
    }

    /// Itself if it is deterministic, and else [determinized](Self::determinize).
    #[doc(hidden)]
    pub fn deterministic(&self, budget: &Budget) -> Result<Cow<'_, Self>, LimitError> {
        match self.nondeterminism() {
            Some(_) => self.determinize(budget).map(Cow::Owned),
            None => Ok(Cow::Borrowed(self)),
        }
    }

    /// The natural projection onto the events whose names satisfy `keep`: a deterministic
    /// generator of both languages with all other events erased. Its alphabet is the kept events.
    ///
    /// # Errors
    /// If the result outgrows `budget`.
    pub fn project(
        &self,
        keep: impl Fn(&str) -> bool,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let mut alphabet = Alphabet::new();
        let image: Vec<Option<EventId>> = (self.alphabet.ids())
            .map(|e| keep(self.alphabet.name(e)).then(|| alphabet.adopt(&self.alphabet, e)))
            .collect();
        let erases = image.contains(&None);
        let close = |states: Vec<StateId>| if erases { self.close(states, &image) } else { states };

        let mut subsets: IndexSet<Vec<StateId>, FxBuildHasher> = IndexSet::default();
        if !self.initial.is_empty() {
            subsets.insert(close(self.initial.clone()));
        }
        let (mut offsets, mut transitions, mut marked) = (vec![0], Vec::new(), Vec::new());
        let (mut moves, mut members) = (Vec::new(), 0);
        while let Some(subset) = subsets.get_index(marked.len()) {
            budget
                .check(subsets.len(), subsets.len() * 64 + members * 4 + transitions.len() * 8)?;
            marked.push(subset.iter().any(|&state| self.is_marked(state)));
            moves.clear();
            for t in subset.iter().flat_map(|&state| self.row(state)) {
                moves.extend(image[t.event().index()].map(|event| (event, t.target())));
            }
            moves.sort_unstable();
            moves.dedup();
            for same_event in moves.chunk_by(|a, b| a.0 == b.0) {
                let successor = close(same_event.iter().map(|&(_, target)| target).collect());
                let size = successor.len();
                let (target, is_new) = subsets.insert_full(successor);
                members += if is_new { size } else { 0 };
                transitions.push(Transition::new(same_event[0].0, StateId::new(target)));
            }
            offsets.push(transitions.len());
        }
        Ok(Self::from_rows(&self.name, alphabet, offsets, transitions, marked))
    }

    /// `states` and all that erased events lead to, ascending.
    fn close(&self, mut states: Vec<StateId>, image: &[Option<EventId>]) -> Vec<StateId> {
        let mut seen: FxHashSet<StateId> = states.iter().copied().collect();
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            let erased = self.row(state).iter().filter(|t| image[t.event().index()].is_none());
            states.extend(erased.map(|t| t.target()).filter(|&target| seen.insert(target)));
            next += 1;
        }
        states.sort_unstable();
        states
    }
}
