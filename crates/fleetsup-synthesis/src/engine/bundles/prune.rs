//! The fixed point on bundles. Sweeps need no predecessors, and run on all threads.
//!
//! Invariant: a sweep only adds lanes that belong to the least fixed point, so threads may race and
//! still agree. A lane is lost only if no supervisor can keep it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use fleetsup_automata::{Budget, LimitError};
use rayon::prelude::*;

use super::Bundles;
use super::row::Along;
use super::worklist::Worklist;
use crate::engine::prune::WHOLE_ROUNDS;

/// Sweeps can be quadratic, so they give up after this many looks at each bundle.
const MOST_LOOKS: usize = 64;
const BLOCK: usize = 256;

impl Bundles<'_> {
    /// Loses the uncontrollable and the blocking lanes, and says whether it got to the end.
    #[tracing::instrument(level = "debug", skip_all)]
    pub(super) fn prune(&mut self, budget: &Budget) -> Result<bool, LimitError> {
        let all = 0..self.rows.len();
        for _ in 0..WHOLE_ROUNDS {
            if self.has_losses() && !self.has_lost_start() {
                let bad = self.reaching(Along::Uncontrollable, |at| self.lost[at], budget)?;
                let Some(bad) = bad else { return Ok(false) };
                self.lost = bad;
            }
            if self.has_lost_start() {
                return Ok(true);
            }
            let marked =
                |at: usize| self.rows[at].as_ref().map_or(0, |row| row.marked & self.alive(at));
            let Some(coreachable) = self.reaching(Along::All, marked, budget)? else {
                return Ok(false);
            };
            if all.clone().all(|at| coreachable[at] == self.alive(at)) {
                return Ok(true);
            }
            all.clone().for_each(|at| self.lost[at] |= self.reached[at] & !coreachable[at]);
        }
        Ok(false)
    }

    fn has_losses(&self) -> bool {
        self.reached.iter().zip(&self.lost).any(|(reached, lost)| reached & lost != 0)
    }

    /// Per bundle, the lanes of `goal` and those that reach one through lanes that are alive.
    fn reaching(
        &self,
        along: Along,
        goal: impl Fn(usize) -> u64,
        budget: &Budget,
    ) -> Result<Option<Vec<u64>>, LimitError> {
        let sets: Vec<AtomicU64> = (0..self.rows.len()).map(|at| goal(at).into()).collect();
        let set = |at: usize| sets[at].load(Relaxed);
        let has_grown = AtomicBool::new(true);
        let look_at = |&at: &usize| {
            let Some(row) = &self.rows[at] else { return };
            let known = set(at);
            let grown = row.reaching(along, known, self.alive(at) & !known, set, &self.rules.lanes);
            if grown != known {
                sets[at].store(grown, Relaxed);
                if !has_grown.load(Relaxed) {
                    has_grown.store(true, Relaxed);
                }
            }
        };

        let (mut open, mut looks): (Vec<usize>, _) = ((0..sets.len()).collect(), 0);
        while has_grown.swap(false, Relaxed) {
            budget.check(0, 0)?;
            open.retain(|&at| self.alive(at) & !set(at) != 0);
            looks += open.len();
            if looks > MOST_LOOKS * sets.len() {
                return Ok(None);
            }
            // Blocks are handed out in order, and each sweep goes back the way that the last one came.
            open.chunks(BLOCK).par_bridge().for_each(|block| block.iter().for_each(look_at));
            open.reverse();
        }
        tracing::debug!(looks);
        Ok(Some(sets.into_iter().map(AtomicU64::into_inner).collect()))
    }

    /// Per bundle, the lanes that are reached through lanes that are alive.
    #[tracing::instrument(level = "debug", skip_all)]
    pub(super) fn reachable(&self) -> Vec<u64> {
        if !self.has_losses() {
            return self.reached.clone();
        }
        let mut open: Vec<u64> = (0..self.rows.len()).map(|at| self.alive(at)).collect();
        let mut worklist = Worklist::default();
        worklist.add(0, open[0] & 1);
        while let Some((at, set)) = worklist.pop() {
            let Some(row) = &self.rows[at] else { continue };
            let set = row.close(Along::All, set, |edge, set| {
                edge.targets(set, &self.rules.lanes) & open[at]
            });
            open[at] &= !set;
            for edge in
                row.edges[row.leaving(Along::All)].iter().filter(|edge| edge.lanes & set != 0)
            {
                let target = edge.target as usize;
                let found = edge.targets(set, &self.rules.lanes) & open[target];
                open[target] &= !found;
                worklist.add(target, found);
            }
        }
        open.iter().enumerate().map(|(at, unreached)| self.alive(at) & !unreached).collect()
    }
}
