//! The moves that can be taken, as bits.

use fleetsup_runtime::MoveId;

#[derive(Clone, Debug)]
pub(crate) struct Enabled {
    words: Vec<u64>,
    /// No `usize`: drawing one would make a run depend on the machine's word size.
    pub(crate) count: u32,
}

impl Enabled {
    /// None of so many `moves`.
    pub(crate) fn new(moves: usize) -> Self {
        Self { words: vec![0; moves.div_ceil(64)], count: 0 }
    }

    #[inline]
    pub(crate) fn set(&mut self, step: MoveId, is_enabled: bool) {
        let (word, bit) = (&mut self.words[step.index() / 64], step.index() % 64);
        self.count = self.count + u32::from(is_enabled) - (*word >> bit & 1) as u32;
        *word = *word & !(1 << bit) | u64::from(is_enabled) << bit;
    }

    /// The one that has `rank` others before it, which is less than `count`.
    #[inline]
    pub(crate) fn nth(&self, mut rank: u32) -> MoveId {
        let mut at = 0;
        while let Some(rest) = rank.checked_sub(self.words[at].count_ones()) {
            (at, rank) = (at + 1, rest);
        }
        let word = (0..rank).fold(self.words[at], |word, _| word & (word - 1));
        MoveId::new(at as u32 * 64 + word.trailing_zeros())
    }
}
