//! Sets of events as words of bits.

use fleetsup_automata::EventId;
pub(super) use fleetsup_automata::internal::bits::{contains as get, ones};

/// A set of events, with one more bit after the last event that stands for "marked".
#[derive(Clone, Debug, Default)]
pub(crate) struct Mask {
    pub(super) words: Vec<u64>,
}

impl Mask {
    /// The positions in `0..=events` for which `holds` is true.
    pub(super) fn new(events: usize, holds: impl Fn(usize) -> bool) -> Self {
        let mut words = vec![0; events / 64 + 1];
        (0..=events).filter(|&bit| holds(bit)).for_each(|bit| set(&mut words, bit, true));
        Self { words }
    }

    /// Every event, and "marked".
    pub(super) fn full(events: usize) -> Self {
        let mut words = vec![u64::MAX; events / 64];
        words.push(u64::MAX >> (63 - events % 64));
        Self { words }
    }

    #[inline]
    pub(crate) fn contains(&self, event: EventId) -> bool {
        get(&self.words, event.index())
    }

    pub(crate) fn intersect(&mut self, other: &Mask) {
        intersect(&mut self.words, &other.words);
    }
}

#[inline(always)]
pub(super) fn set(words: &mut [u64], bit: usize, value: bool) {
    words[bit / 64] = words[bit / 64] & !(1 << (bit % 64)) | u64::from(value) << (bit % 64);
}

#[inline(always)]
pub(super) fn intersect(words: &mut [u64], other: &[u64]) {
    words.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
}

/// Sets bit `lane` in `columns[i]` for each bit i of `words`: one step of a transposition.
pub(super) fn scatter(words: &[u64], lane: usize, columns: &mut [u64]) {
    for (&word, columns) in words.iter().zip(columns.chunks_mut(64)) {
        ones(0, word).for_each(|bit| columns[bit] |= 1 << lane);
    }
}
