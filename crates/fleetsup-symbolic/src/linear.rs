//! Linear sums over the levels, and the sets on which they are bounded.

use rustc_hash::FxHashMap;

use crate::diagram::{Diagrams, Level, Node};

/// A constant plus a multiple of the value of some levels.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Linear {
    /// In the order of the levels, and none with the factor 0.
    pub(crate) terms: Vec<(Level, i128)>,
    pub(crate) constant: i128,
}

impl Linear {
    pub(crate) fn constant(constant: impl Into<i128>) -> Self {
        Self { terms: Vec::new(), constant: constant.into() }
    }

    /// This sum plus `factor` times `other`.
    pub(crate) fn plus(&self, factor: i128, other: &Self) -> Self {
        let scaled = other.terms.iter().map(|&(level, by)| (level, by.saturating_mul(factor)));
        let mut terms: Vec<_> = self.terms.iter().copied().chain(scaled).collect();
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            kept.1 = kept.1.saturating_add(if is_same { next.1 } else { 0 });
            is_same
        });
        terms.retain(|term| term.1 != 0);
        Self {
            terms,
            constant: self.constant.saturating_add(other.constant.saturating_mul(factor)),
        }
    }

    pub(crate) fn times(&self, factor: i128) -> Self {
        Self::default().plus(factor, self)
    }

    pub(crate) fn at(&self, point: &[u32]) -> i128 {
        let each = self.terms.iter().map(|&(level, by)| by * i128::from(point[level as usize]));
        self.constant + each.sum::<i128>()
    }

    /// The least and the greatest value.
    pub(crate) fn bounds(&self, sets: &Diagrams) -> (i128, i128) {
        self.terms.iter().fold((self.constant, self.constant), |(least, greatest), &(level, by)| {
            let reach = by * i128::from(sets.size(level) - 1);
            (least + reach.min(0), greatest + reach.max(0))
        })
    }

    /// The states in which the sum is at most `bound`.
    pub(crate) fn at_most(&self, sets: &mut Diagrams, bound: i128) -> Node {
        let mut rest = vec![(0, 0); self.terms.len() + 1];
        for (at, &(level, by)) in self.terms.iter().enumerate().rev() {
            let reach = by * i128::from(sets.size(level) - 1);
            rest[at] = (rest[at + 1].0 + reach.min(0), rest[at + 1].1 + reach.max(0));
        }
        let mut threshold =
            Threshold { sets, terms: &self.terms, rest, known: FxHashMap::default() };
        threshold.node(0, bound - self.constant)
    }

    /// The states in which the sum is `least`, `greatest` or between them.
    pub(crate) fn between(&self, sets: &mut Diagrams, least: i128, greatest: i128) -> Node {
        let (up_to, under) = (self.at_most(sets, greatest), self.at_most(sets, least - 1));
        sets.minus(up_to, under)
    }
}

struct Threshold<'a> {
    sets: &'a mut Diagrams,
    terms: &'a [(Level, i128)],
    /// The bounds of the terms from each one on.
    rest: Vec<(i128, i128)>,
    known: FxHashMap<(usize, i128), Node>,
}

impl Threshold<'_> {
    fn node(&mut self, at: usize, bound: i128) -> Node {
        if bound >= self.rest[at].1 {
            return Node::FULL;
        } else if bound < self.rest[at].0 || self.sets.spend() {
            return Node::EMPTY;
        } else if let Some(&known) = self.known.get(&(at, bound)) {
            return known;
        }
        let ((level, by), (least, greatest)) = (self.terms[at], self.rest[at + 1]);
        let size = i128::from(self.sets.size(level));
        // Before `start` and from `end` on, the other terms do not matter.
        let (start, end) = if by > 0 {
            ((bound - greatest).div_euclid(by) + 1, (bound - least).div_euclid(by) + 1)
        } else {
            (-(bound - least).div_euclid(-by), -(bound - greatest).div_euclid(-by))
        };
        let (before, after) =
            if by > 0 { (Node::FULL, Node::EMPTY) } else { (Node::EMPTY, Node::FULL) };
        let (start, end) = (start.clamp(0, size) as u32, end.clamp(0, size) as u32);
        let opened = self.sets.open();
        self.sets.push(opened, start, before);
        for value in start..end {
            let child = self.node(at + 1, bound - by * i128::from(value));
            self.sets.push(opened, value + 1, child);
            if self.sets.meter.has_stopped() {
                break;
            }
        }
        self.sets.push(opened, size as u32, after);
        let node = self.sets.close(opened, level);
        self.known.insert((at, bound), node);
        node
    }
}
