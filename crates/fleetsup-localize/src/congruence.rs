//! Union-find with undo over the states of a table.
//!
//! Invariant: between calls the classes are a *control congruence*. No class both enables and
//! disables a column, and a column leads from one class to one class. A root's row in the table
//! holds the control data of its whole class.

use fleetsup_automata::internal::bits;

use crate::table::{ControlData, Table};
use crate::work::Work;

/// The rank of a pinned root, which therefore stays a root.
const PINNED: u8 = u8::MAX;

/// One union that can still be undone.
struct Union {
    loser: u32,
    raised_rank: bool,
}

pub(crate) struct Congruence {
    table: Table,
    /// Paths are not compressed, so that a union is undone by one store.
    parent: Vec<u32>,
    rank: Vec<u8>,
    classes: usize,
    unions: Vec<Union>,
    /// The winner's control data before each union. Targets need no undoing: a union fills only
    /// those of columns that were not enabled.
    saved: Vec<ControlData>,
    /// Pairs that must merge too. First in, first out meets the nearest contradiction first.
    pending: Vec<(u32, u32)>,
}

impl Congruence {
    /// Every state in a class of its own.
    pub(crate) fn new(table: Table) -> Self {
        let states = table.num_states();
        Self {
            table,
            parent: (0..states as u32).collect(),
            rank: vec![0; states],
            classes: states,
            unions: Vec::new(),
            saved: Vec::new(),
            pending: Vec::new(),
        }
    }

    pub(crate) fn table(&self) -> &Table {
        &self.table
    }

    pub(crate) fn num_classes(&self) -> usize {
        self.classes
    }

    #[inline]
    pub(crate) fn find(&self, mut state: u32) -> u32 {
        while self.parent[state as usize] != state {
            state = self.parent[state as usize];
        }
        state
    }

    /// Records that the class of `root` can merge with no other pinned class, which lets a merge
    /// that would join two of them fail early.
    pub(crate) fn pin(&mut self, root: u32) {
        self.rank[root as usize] = PINNED;
    }

    pub(crate) fn is_pinned(&self, root: u32) -> bool {
        self.rank[root as usize] == PINNED
    }

    /// Whether one of two roots enables a column that the other disables.
    #[inline]
    pub(crate) fn contradict(&self, a: u32, b: u32) -> bool {
        let (a, b) = (self.table.row(a as usize), self.table.row(b as usize));
        a.iter().zip(b).any(|(a, &b)| a.contradicts(b))
    }

    /// Merges two states and all that must follow. If that ends in a contradiction, it undoes
    /// everything since the last [`commit`](Self::commit) and returns false.
    pub(crate) fn merge(&mut self, a: u32, b: u32, work: &mut Work<'_>) -> bool {
        self.pending.clear();
        self.pending.push((a, b));
        let mut next = 0;
        while let Some(&(a, b)) = self.pending.get(next) {
            next += 1;
            let (a, b) = (self.find(a), self.find(b));
            if a == b {
                continue;
            }
            if self.is_pinned(a) && self.is_pinned(b) || self.contradict(a, b) {
                work.spend(self.pending.len() * self.table.words);
                self.undo();
                return false;
            }
            self.unite(a, b);
        }
        work.spend(next * self.table.words);
        true
    }

    #[inline]
    fn unite(&mut self, a: u32, b: u32) {
        let (rank_a, rank_b) = (self.rank[a as usize], self.rank[b as usize]);
        let (winner, loser) = if rank_a >= rank_b { (a, b) } else { (b, a) };
        self.parent[loser as usize] = winner;
        self.rank[winner as usize] += u8::from(rank_a == rank_b);
        self.unions.push(Union { loser, raised_rank: rank_a == rank_b });
        self.classes -= 1;

        let Table { words, ref mut data, ref mut targets, .. } = self.table;
        let (winner, loser) = (winner as usize, loser as usize);
        for word in 0..words {
            let (old, new) = (data[winner * words + word], data[loser * words + word]);
            self.saved.push(old);
            let (enabled, disabled) = (old.enabled | new.enabled, old.disabled | new.disabled);
            data[winner * words + word] = ControlData { enabled, disabled };
            for column in bits::ones(word, new.enabled & old.enabled) {
                self.pending.push((targets.get(winner, column), targets.get(loser, column)));
            }
            for column in bits::ones(word, new.enabled & !old.enabled) {
                targets.set(winner, column, targets.get(loser, column));
            }
        }
    }

    /// Makes the merges so far final.
    pub(crate) fn commit(&mut self) {
        self.unions.clear();
        self.saved.clear();
    }

    /// Takes back the merges since the last [`commit`](Self::commit).
    pub(crate) fn undo(&mut self) {
        let words = self.table.words;
        while let Some(Union { loser, raised_rank }) = self.unions.pop() {
            let winner = std::mem::replace(&mut self.parent[loser as usize], loser) as usize;
            self.rank[winner] -= u8::from(raised_rank);
            self.classes += 1;
            for word in (0..words).rev() {
                self.table.data[winner * words + word] =
                    self.saved.pop().expect("each union saved a row");
            }
        }
    }

    /// As [`quotient`](Self::quotient), without a copy if nothing merged.
    pub(crate) fn into_quotient(self) -> (Table, Vec<u32>) {
        if self.classes == self.parent.len() { (self.table, self.parent) } else { self.quotient() }
    }

    /// The table of the classes, numbered by their least members, and each state's class.
    pub(crate) fn quotient(&self) -> (Table, Vec<u32>) {
        let mut class = vec![u32::MAX; self.parent.len()];
        let mut roots = Vec::with_capacity(self.classes);
        for state in 0..self.parent.len() {
            let root = self.find(state as u32) as usize;
            if class[root] == u32::MAX {
                class[root] = roots.len() as u32;
                roots.push(root);
            }
            class[state] = class[root];
        }
        let Table { words, ref events, .. } = self.table;
        let mut quotient = Table::blank(roots.len(), events.clone());
        for (at, &root) in roots.iter().enumerate() {
            quotient.data[at * words..][..words].copy_from_slice(self.table.row(root));
            for (column, target) in self.table.transitions(root) {
                quotient.targets.set(at, column, class[target as usize]);
            }
        }
        (quotient, class)
    }
}
