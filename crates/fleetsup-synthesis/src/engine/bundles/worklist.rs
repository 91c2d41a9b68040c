//! A queue of bundles, each with the lanes that wait there.
//!
//! Invariant: a bundle is in the queue once if it has waiting lanes, and else not at all.

use std::collections::VecDeque;

#[derive(Default)]
pub(super) struct Worklist {
    waiting: Vec<u64>,
    queue: VecDeque<u32>,
}

impl Worklist {
    #[inline]
    pub(super) fn add(&mut self, bundle: usize, lanes: u64) {
        if lanes == 0 {
            return;
        }
        if bundle >= self.waiting.len() {
            self.waiting.resize(bundle + 1, 0);
        }
        if self.waiting[bundle] == 0 {
            self.queue.push_back(bundle as u32);
        }
        self.waiting[bundle] |= lanes;
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<(usize, u64)> {
        let bundle = self.queue.pop_front()? as usize;
        Some((bundle, std::mem::take(&mut self.waiting[bundle])))
    }

    /// The bundles that wait, first to last.
    pub(super) fn bundles(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.queue.iter().map(|&bundle| bundle as usize)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }
}
