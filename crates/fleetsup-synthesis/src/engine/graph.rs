//! An explored product in flat arrays.

use fleetsup_automata::{Alphabet, Generator, Transition};

use super::network::Label;

/// What became of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Kept,
    /// It violates a specification, or uncontrollable events lead to a state removed before.
    Uncontrollable,
    /// No marked state can be reached through states that were still kept.
    Blocking,
}

/// State 0, if there is one, is initial. The row of state s is `edges[offsets[s]..offsets[s + 1]]`.
#[derive(Debug)]
pub(crate) struct Graph {
    pub(super) key_words: usize,
    pub(super) keys: Vec<u64>,
    pub(super) offsets: Vec<usize>,
    pub(super) edges: Vec<Transition>,
    pub(super) labels: Vec<Label>,
}

impl Graph {
    pub(super) fn new(key_words: usize) -> Self {
        Self {
            key_words,
            keys: Vec::new(),
            offsets: vec![0],
            edges: Vec::new(),
            labels: Vec::new(),
        }
    }

    pub(crate) fn num_states(&self) -> usize {
        self.labels.len()
    }

    pub(super) fn bytes(&self) -> usize {
        (self.keys.len() + self.offsets.len() + self.edges.len()) * 8 + self.labels.len()
    }

    #[inline]
    pub(crate) fn row(&self, state: usize) -> &[Transition] {
        &self.edges[self.offsets[state]..self.offsets[state + 1]]
    }

    #[inline]
    pub(crate) fn key(&self, state: usize) -> &[u64] {
        &self.keys[state * self.key_words..][..self.key_words]
    }

    pub(crate) fn is_violating(&self, state: usize) -> bool {
        self.labels[state] == Label::Violating
    }

    /// Takes the keys out, which a generator has no use for.
    pub(crate) fn take_keys(&mut self) -> Vec<u64> {
        std::mem::take(&mut self.keys)
    }

    pub(crate) fn into_generator(self, name: &str, alphabet: &Alphabet) -> Generator {
        let marked = self.labels.iter().map(|&label| label == Label::Marked).collect();
        Generator::from_rows(name, alphabet.clone(), self.offsets, self.edges, marked)
    }
}
