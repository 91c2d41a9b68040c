//! The search for a small control cover.
//!
//! The smallest is NP-hard to find, so this is greedy. It first hides whole events, which costs
//! about one pass each and shrinks the table fast, and only then tries pairs of states. Every
//! step keeps a control congruence, so the search can stop anywhere.

use fleetsup_automata::LimitError;
use fleetsup_automata::internal::bits::{self, BitRows};

use crate::congruence::Congruence;
use crate::table::Table;
use crate::work::Work;

/// A quotient of a table.
pub(crate) struct Cover {
    pub(crate) table: Table,
    /// For each state of the original table, its state here.
    pub(crate) cell: Vec<u32>,
    /// Whether no two states can merge.
    pub(crate) finished: bool,
}

impl Cover {
    /// Whether the controller is marked when the original table is in `state`.
    pub(crate) fn marks(&self, state: usize) -> bool {
        self.table.target(self.cell[state] as usize, self.table.marking()).is_some()
    }
}

/// Hides what it can of the events of `order`, and merges no more than that takes.
pub(crate) fn project(
    table: Table,
    order: &[usize],
    work: &mut Work<'_>,
) -> Result<Cover, LimitError> {
    Ok(Shrinking::hiding(table, order, work)?.into_cover(false))
}

/// Shrinks `table`, trying to hide the events of `order` one after the other.
pub(crate) fn search(
    table: Table,
    order: &[usize],
    work: &mut Work<'_>,
) -> Result<Cover, LimitError> {
    let mut search = Shrinking::hiding(table, order, work)?;
    search.compact(work);
    let finished = search.merge_pairs(work)?;
    Ok(search.into_cover(finished))
}

struct Shrinking {
    congruence: Congruence,
    /// Per column, the states that enabled it at the last compaction.
    sources: BitRows,
    /// For each compaction, the new number of each state.
    steps: Vec<Vec<u32>>,
}

impl Shrinking {
    fn hiding(table: Table, order: &[usize], work: &mut Work<'_>) -> Result<Self, LimitError> {
        let mut search = Self {
            sources: table.sources(),
            congruence: Congruence::new(table),
            steps: Vec::new(),
        };
        order.iter().try_for_each(|&column| search.hide(column, work))?;
        Ok(search)
    }

    fn into_cover(self, finished: bool) -> Cover {
        let (table, mut cell) = self.congruence.into_quotient();
        for mut step in self.steps.into_iter().rev() {
            step.iter_mut().for_each(|state| *state = cell[*state as usize]);
            cell = step;
        }
        Cover { table, cell, finished }
    }

    /// Makes `column` a self-loop wherever it is enabled, if the decisions allow it.
    fn hide(&mut self, column: usize, work: &mut Work<'_>) -> Result<(), LimitError> {
        let states = self.congruence.table().num_states();
        work.spend(states / 64);
        for state in bits::members(self.sources.row(column).iter().copied()) {
            let target = self.congruence.table().targets.get(state, column);
            if !work.remains(states)? || !self.congruence.merge(state as u32, target, work) {
                self.congruence.undo();
                return Ok(());
            }
        }
        self.congruence.commit();
        if self.congruence.num_classes() <= states / 2 {
            self.compact(work);
        }
        Ok(())
    }

    /// Goes on with the quotient, whose states lie closer together in memory.
    fn compact(&mut self, work: &mut Work<'_>) {
        let states = self.congruence.table().num_states();
        if self.congruence.num_classes() < states {
            let (table, step) = self.congruence.quotient();
            (self.sources, self.congruence) = (table.sources(), Congruence::new(table));
            self.steps.push(step);
            work.spend(states);
        }
    }

    /// Merges each state into the first earlier class that can take it, as Su and Wonham do.
    fn merge_pairs(&mut self, work: &mut Work<'_>) -> Result<bool, LimitError> {
        let congruence = &mut self.congruence;
        let states = congruence.table().num_states();
        let mut pinned: Vec<u32> = Vec::new();
        'states: for state in 0..states as u32 {
            let root = congruence.find(state);
            if congruence.is_pinned(root) {
                continue;
            }
            work.spend(pinned.len() * congruence.table().words / 4);
            for &earlier in &pinned {
                if congruence.contradict(earlier, root) {
                    continue;
                }
                if !work.remains(states)? {
                    return Ok(false);
                }
                if congruence.merge(earlier, root, work) {
                    congruence.commit();
                    continue 'states;
                }
            }
            if !work.remains(states)? {
                return Ok(false);
            }
            congruence.pin(root);
            pinned.push(root);
        }
        Ok(true)
    }
}
