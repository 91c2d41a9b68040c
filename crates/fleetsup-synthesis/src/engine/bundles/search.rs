//! Explores the graph of bundles, in the same waves as `explore` does with states.
//!
//! Invariant: batches and the order in which their reports are applied do not depend on the number of
//! threads. When the search ends, every edge of a lane that is alive is linked.

use fleetsup_automata::{Budget, LimitError};
use rayon::prelude::*;

use super::Bundles;
use super::row::Along;
use super::rules::Rules;
use super::visit::{Visit, Visitor};
use super::worklist::Worklist;
use crate::engine::network::Network;
use crate::engine::system::System;
use crate::engine::table::{Table, hash};

const BATCH: usize = 2048;
/// Fewer visits are not worth a thread.
const LEAST_SHARE: usize = 48;
/// A loss that these sweeps miss only makes the search explore more than it must.
const SWEEPS_PER_WAVE: usize = 4;

pub(super) struct Search<'a> {
    bundles: Bundles<'a>,
    numbers: Table,
    pub(super) explored: usize,
    /// Lanes that are not visited yet, and those whose controllable edges wait for the wave's end.
    arrived: Worklist,
    waiting: Worklist,
    has_losses: bool,
    visitors: Vec<Visitor>,
}

impl<'a> Search<'a> {
    /// `members` are the components of the lanes. The system must have an initial state.
    pub(super) fn new(
        system: &System<'_>,
        network: &'a Network,
        members: &[usize],
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let rules = Rules::new(system, network, members, budget)?;
        let start = rules.outer.start().expect("the system has an initial state").to_vec();
        let (keys, rows, reached, lost) = Default::default();
        let mut search = Self {
            bundles: Bundles { rules, keys, rows, reached, lost },
            numbers: Table::default(),
            explored: 0,
            arrived: Worklist::default(),
            waiting: Worklist::default(),
            has_losses: false,
            visitors: (0..rayon::current_num_threads()).map(|_| Visitor::default()).collect(),
        };
        let start = search.number(&start);
        search.arrive(start, 1);
        Ok(search)
    }

    /// Goes on until `most` bundles are known, and says whether the search has ended.
    pub(super) fn run(&mut self, most: usize, budget: &Budget) -> Result<bool, LimitError> {
        while !self.arrived.is_empty() && !self.bundles.has_lost_start() {
            if self.bundles.rows.len() >= most {
                return Ok(false);
            }
            self.visit_batch(
                if self.has_losses { Along::Uncontrollable } else { Along::All },
                budget,
            )?;
            if self.arrived.is_empty() {
                self.spread_losses();
                while !self.waiting.is_empty() {
                    self.visit_batch(Along::Controllable, budget)?;
                }
            }
        }
        Ok(true)
    }

    /// How many lanes of a visited bundle are alive, on average.
    pub(super) fn density(&self) -> f64 {
        let visited = || (0..self.bundles.rows.len()).filter(|&at| self.bundles.rows[at].is_some());
        visited().map(|at| f64::from(self.bundles.alive(at).count_ones())).sum::<f64>()
            / visited().count() as f64
    }

    pub(super) fn into_bundles(self) -> Bundles<'a> {
        self.bundles
    }

    fn visit_batch(&mut self, along: Along, budget: &Budget) -> Result<(), LimitError> {
        let worklist =
            if along == Along::Controllable { &mut self.waiting } else { &mut self.arrived };
        let begin = |(bundle, lanes): (usize, u64)| Visit {
            bundle,
            lanes,
            row: self.bundles.rows[bundle].take(),
            violating: 0,
        };
        let mut batch: Vec<Visit> =
            std::iter::from_fn(|| worklist.pop()).take(BATCH).map(begin).collect();

        let mut visitors = std::mem::take(&mut self.visitors);
        let share = batch.len().div_ceil(visitors.len()).max(LEAST_SHARE);
        batch.par_chunks_mut(share).zip(&mut visitors).for_each(|(visits, visitor)| {
            visitor.visit_all(visits, along, &self.bundles, &self.numbers);
        });

        for &Visit { bundle, lanes, violating, .. } in &batch {
            self.bundles.lost[bundle] |= violating;
            self.reach(bundle, lanes);
            self.has_losses |= lanes & self.bundles.lost[bundle] != 0;
            if along == Along::Uncontrollable {
                self.waiting.add(bundle, lanes);
            }
        }
        for (bundle, lanes) in visitors.iter_mut().flat_map(|visitor| visitor.arrivals.drain(..)) {
            self.arrive(bundle, lanes);
        }
        visitors.iter_mut().for_each(|visitor| self.adopt_discoveries(visitor));
        let shares = batch.par_chunks_mut(share).zip(&mut visitors);
        shares.for_each(|(visits, visitor)| visitor.link(visits));
        batch.into_iter().for_each(|visit| self.bundles.rows[visit.bundle] = visit.row);

        let edges = visitors.iter().map(|visitor| visitor.edges).sum();
        self.visitors = visitors;
        budget.check(self.explored, self.bundles.bytes(edges))
    }

    fn adopt_discoveries(&mut self, visitor: &mut Visitor) {
        let keys = visitor.keys.chunks_exact(self.bundles.rules.outer.key_words);
        for (found, key) in visitor.discoveries.iter_mut().zip(keys) {
            found.bundle = self.number(key);
            self.arrive(found.bundle, found.lanes);
        }
    }

    fn number(&mut self, key: &[u64]) -> u32 {
        let fresh = self.bundles.rows.len() as u32;
        let bundle = self.numbers.number(key, hash(key), fresh);
        if bundle == fresh {
            self.bundles.keys.extend(key.iter().copied());
            self.bundles.rows.push(None);
            self.bundles.reached.push(0);
            self.bundles.lost.push(0);
        }
        bundle
    }

    /// Returns those of `lanes` that are new.
    fn reach(&mut self, bundle: usize, lanes: u64) -> u64 {
        let fresh = lanes & !self.bundles.reached[bundle];
        self.bundles.reached[bundle] |= fresh;
        self.explored += fresh.count_ones() as usize;
        fresh
    }

    fn arrive(&mut self, bundle: u32, lanes: u64) {
        let fresh = self.reach(bundle as usize, lanes);
        self.arrived.add(bundle as usize, fresh);
    }

    /// Loses the lanes of this wave that uncontrollable events lead to lost ones.
    fn spread_losses(&mut self) {
        let bundles = &mut self.bundles;
        for _ in 0..SWEEPS_PER_WAVE {
            let mut has_grown = false;
            for at in self.waiting.bundles().rev() {
                let Some(row) = &bundles.rows[at] else { continue };
                let (known, lanes) = (bundles.lost[at], &bundles.rules.lanes);
                let lost = row.reaching(
                    Along::Uncontrollable,
                    known,
                    bundles.alive(at),
                    |other| bundles.lost[other],
                    lanes,
                );
                has_grown |= std::mem::replace(&mut bundles.lost[at], lost) != lost;
            }
            if !has_grown {
                break;
            }
        }
    }
}
