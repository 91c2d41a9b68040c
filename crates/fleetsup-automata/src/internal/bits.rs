//! Small sets as slices of words, and many of them in one array.

use rayon::prelude::*;

/// The words that hold a set of numbers below `width`.
pub fn words_for(width: usize) -> usize {
    width.div_ceil(64).max(1)
}

/// The set of `members`, all below `width`.
pub fn set_of(width: usize, members: impl IntoIterator<Item = usize>) -> Vec<u64> {
    let mut set = vec![0; words_for(width)];
    members.into_iter().for_each(|member| insert(&mut set, member));
    set
}

/// Adds `member`.
#[inline]
pub fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

/// Whether `member` is in the set.
#[inline(always)]
pub fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

/// The members that `word` stands for as word number `position` of a set, ascending.
#[inline(always)]
pub fn ones(position: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| position * 64 + word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

/// The members of a set that comes word by word, ascending.
#[inline]
pub fn members(words: impl IntoIterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.into_iter().enumerate().flat_map(|(position, word)| ones(position, word))
}

/// One set per row, all of one width.
#[derive(Clone, Debug, Default)]
pub struct BitRows {
    words: usize,
    bits: Vec<u64>,
}

impl BitRows {
    /// The memory that [`new`](Self::new) takes.
    pub fn bytes(rows: usize, width: usize) -> usize {
        rows.saturating_mul(8 * words_for(width))
    }

    /// Empty sets.
    pub fn new(rows: usize, width: usize) -> Self {
        let words = words_for(width);
        Self { words, bits: vec![0; rows * words] }
    }

    /// The number of sets.
    pub fn num_rows(&self) -> usize {
        self.bits.len().checked_div(self.words).unwrap_or(0)
    }

    /// One set.
    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.bits[row * self.words..][..self.words]
    }

    /// One set, to change.
    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.bits[row * self.words..][..self.words]
    }

    /// Every set, to change in parallel.
    pub fn par_rows_mut(&mut self) -> impl IndexedParallelIterator<Item = &mut [u64]> {
        self.bits.par_chunks_mut(self.words)
    }

    /// The union of all rows.
    pub fn union(&self) -> Vec<u64> {
        let mut union = vec![0; self.words];
        for row in 0..self.num_rows() {
            union.iter_mut().zip(self.row(row)).for_each(|(all, word)| *all |= word);
        }
        union
    }
}
