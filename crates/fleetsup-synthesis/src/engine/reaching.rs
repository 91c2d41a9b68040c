//! Which states can reach a goal, found without storing predecessors.
//!
//! A depth-first search runs until it meets a state that is known to reach the goal. Then every
//! state of its unfinished components does too, while a finished component cannot. Most states are
//! settled by one look at their row, and the whole is linear in each thread.
//!
//! Invariant: a verdict is written only when it is true, so threads may race and still agree.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use fleetsup_automata::{Generator, StateId, Transition};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::PARALLEL_FROM;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Open,
    Yes,
    No,
}

/// Per state, whether it reaches the goal. Goals start as `Yes`, and states to avoid as `No`.
#[derive(Debug, Default)]
pub(super) struct Verdicts(Vec<AtomicU8>);

impl Verdicts {
    pub(super) fn extend(&mut self, verdicts: impl Iterator<Item = Verdict>) {
        self.0.extend(verdicts.map(|verdict| AtomicU8::new(verdict as u8)));
    }

    #[inline]
    pub(super) fn get(&self, state: usize) -> Verdict {
        match self.0[state].load(Relaxed) {
            0 => Verdict::Open,
            1 => Verdict::Yes,
            _ => Verdict::No,
        }
    }

    #[inline]
    fn set(&self, state: usize, verdict: Verdict) {
        self.0[state].store(verdict as u8, Relaxed);
    }

    /// Decides every open state among `states`.
    pub(super) fn settle<I>(&self, states: Range<usize>, successors: impl Fn(usize) -> I + Sync)
    where
        I: Iterator<Item = usize>,
    {
        let settle_all = |states: Range<usize>| {
            let mut search = Search {
                members: Vec::new(),
                position: FxHashMap::default(),
                roots: Vec::new(),
                path: Vec::new(),
            };
            for state in states {
                if self.get(state) == Verdict::Open {
                    match self.by_successors(successors(state), state) {
                        Ok(verdict) => self.set(state, verdict),
                        Err(_) => search.run(self, state, &successors),
                    }
                }
            }
        };
        if states.len() < 4 * PARALLEL_FROM {
            return settle_all(states);
        }
        // Blocks are handed out in order: states near the start decide those behind them.
        let starts = states.clone().step_by(PARALLEL_FROM).par_bridge();
        starts.for_each(|start| settle_all(start..states.end.min(start + PARALLEL_FROM)));
    }

    /// The verdict if the successors' verdicts decide it, else the lowest open successor: states
    /// are numbered from the start, and that is where marked states tend to be.
    #[inline]
    fn by_successors(
        &self,
        successors: impl Iterator<Item = usize>,
        state: usize,
    ) -> Result<Verdict, usize> {
        let mut lowest = usize::MAX;
        for next in successors {
            match self.get(next) {
                Verdict::Yes => return Ok(Verdict::Yes),
                Verdict::Open if next != state => lowest = lowest.min(next),
                _ => {}
            }
        }
        if lowest == usize::MAX { Ok(Verdict::No) } else { Err(lowest) }
    }
}

/// Gabow's path-based search for strongly connected components.
struct Search<I> {
    /// The states of unfinished components, and where each lies among them.
    members: Vec<u32>,
    position: FxHashMap<u32, u32>,
    /// Where each unfinished component starts in `members`.
    roots: Vec<u32>,
    /// The current path: each state's position, and its successors still to be tried.
    path: Vec<(u32, I)>,
}

impl<I: Iterator<Item = usize>> Search<I> {
    fn run(&mut self, verdicts: &Verdicts, start: usize, successors: &impl Fn(usize) -> I) {
        let mut candidate = Some(start);
        loop {
            let Some(state) = candidate.take().or_else(|| self.path.last_mut()?.1.next()) else {
                let Some((at, _)) = self.path.pop() else { return };
                if self.roots.pop_if(|root| *root == at).is_some() {
                    self.conclude(verdicts, at, Verdict::No);
                }
                continue;
            };
            match (verdicts.get(state), self.position.get(&(state as u32))) {
                (Verdict::Yes, _) => break,
                (Verdict::No, _) => {}
                (Verdict::Open, Some(&at)) => {
                    while self.roots.pop_if(|root| *root > at).is_some() {}
                }
                (Verdict::Open, None) => match verdicts.by_successors(successors(state), state) {
                    Ok(verdict) => {
                        verdicts.set(state, verdict);
                        candidate = Some(state);
                    }
                    Err(lowest) => {
                        let at = self.members.len() as u32;
                        self.members.push(state as u32);
                        self.position.insert(state as u32, at);
                        self.roots.push(at);
                        self.path.push((at, successors(state)));
                        candidate = Some(lowest);
                    }
                },
            }
        }
        self.conclude(verdicts, 0, Verdict::Yes);
        self.roots.clear();
        self.path.clear();
    }

    fn conclude(&mut self, verdicts: &Verdicts, from: u32, verdict: Verdict) {
        for state in self.members.drain(from as usize..) {
            verdicts.set(state as usize, verdict);
            self.position.remove(&state);
        }
    }
}

/// Per state, whether it reaches a marked state by transitions that are `usable`.
pub(crate) fn coreachable(
    generator: &Generator,
    usable: impl Fn(usize, &Transition) -> bool + Sync,
) -> Vec<bool> {
    let mut verdicts = Verdicts::default();
    verdicts.extend(
        generator
            .states()
            .map(|s| if generator.is_marked(s) { Verdict::Yes } else { Verdict::Open }),
    );
    let usable = &usable;
    verdicts.settle(0..generator.num_states(), |state| {
        generator
            .row(StateId::new(state))
            .iter()
            .filter(move |t| usable(state, t))
            .map(|t| t.target().index())
    });
    (0..generator.num_states()).map(|state| verdicts.get(state) == Verdict::Yes).collect()
}
