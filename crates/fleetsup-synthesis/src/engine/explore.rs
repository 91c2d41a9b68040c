//! Explores the product of a network, but not behind states that are already known to be lost.
//!
//! The search is breadth first until some state violates a specification. From then on it goes in
//! waves: first all that uncontrollable events reach, then the controllable successors of only
//! those states that this did not show to be bad. A million agents that are free to start are thus explored
//! only as far as the first one too many.
//!
//! Invariant: every state that the supremal supervisor keeps is expanded.

use std::ops::Range;

use fleetsup_automata::{Budget, LimitError, StateId, Transition};
use rayon::prelude::*;

use super::PARALLEL_FROM;
use super::expand::Expander;
use super::graph::Graph;
use super::network::{Label, Network};
use super::reaching::{Verdict, Verdicts};

const UNSCHEDULED: u32 = u32::MAX;
/// What pruning adds per state; counted early, so that no limit is met after the long part.
const LATER_BYTES: usize = 16;

/// The explored part of the product. Transitions into the unexplored rest, all from bad states,
/// lead to one last state that is violating.
#[tracing::instrument(level = "debug", skip_all)]
pub(crate) fn explore(network: &Network, budget: &Budget) -> Result<Graph, LimitError> {
    let mut graph = Graph::new(network.key_words);
    let Some(start) = network.start() else { return Ok(graph) };
    let expander = Expander::new(network, start, &mut graph);
    let mut explorer =
        Explorer { network, expander, graph, order: vec![0], row_of: vec![0], bad: None };
    explorer.run(budget)?;
    Ok(explorer.finish())
}

/// Until `finish`, keys and targets go by the order of discovery, and rows by that of expansion.
struct Explorer<'a> {
    network: &'a Network,
    expander: Expander<'a>,
    graph: Graph,
    /// The state of each row; those without a row yet are the queue.
    order: Vec<u32>,
    row_of: Vec<u32>,
    /// Per row, whether uncontrollable events lead to a violation; `None` before the first one.
    bad: Option<Verdicts>,
}

impl Explorer<'_> {
    fn run(&mut self, budget: &Budget) -> Result<(), LimitError> {
        let (mut wave_start, mut next_check) = (0, 0);
        while self.graph.num_states() < self.order.len() {
            let done = self.graph.num_states();
            let batch = done..self.order.len().min(done + self.expander.batch_size());
            self.expander.expand(&self.order[batch.clone()], &mut self.graph);
            let found = self.graph.keys.len() / self.graph.key_words;
            if batch.end >= next_check || found > budget.states() {
                budget.check(
                    found,
                    self.graph.bytes() + self.expander.bytes() + found * (9 + LATER_BYTES),
                )?;
                next_check = batch.end + 256;
            }

            if self.bad.is_none() && !self.graph.labels[batch.clone()].contains(&Label::Violating) {
                self.row_of.extend(self.order.len() as u32..found as u32);
                self.order.extend(self.order.len() as u32..found as u32);
                continue;
            }
            self.row_of.resize(found, UNSCHEDULED);
            self.bad.get_or_insert_default();
            self.schedule(batch.clone(), true);
            if batch.end == self.order.len() {
                self.settle(wave_start..batch.end);
                self.schedule(wave_start..batch.end, false);
                wave_start = batch.end;
            }
        }
        Ok(())
    }

    /// Queues the targets of the uncontrollable, or else the controllable, transitions of `rows`.
    fn schedule(&mut self, rows: Range<usize>, uncontrollable: bool) {
        let is_open = |&row: &usize| {
            uncontrollable || self.bad.as_ref().is_some_and(|d| d.get(row) == Verdict::No)
        };
        for t in rows.filter(is_open).flat_map(|row| self.graph.row(row)) {
            let row = &mut self.row_of[t.target().index()];
            if *row == UNSCHEDULED
                && self.network.uncontrollable().contains(t.event()) == uncontrollable
            {
                *row = self.order.len() as u32;
                self.order.push(t.target().index() as u32);
            }
        }
    }

    /// Decides which rows of a wave are bad. Their uncontrollable successors all have rows.
    fn settle(&mut self, wave: Range<usize>) {
        let bad = self.bad.get_or_insert_default();
        bad.extend(
            wave.clone()
                .map(|row| if self.graph.is_violating(row) { Verdict::Yes } else { Verdict::Open }),
        );
        bad.settle(wave, |row| {
            let forced = self
                .graph
                .row(row)
                .iter()
                .filter(|t| self.network.uncontrollable().contains(t.event()));
            forced.map(|t| self.row_of[t.target().index()] as usize)
        });
    }

    /// Renumbers states by their rows.
    fn finish(self) -> Graph {
        let Self { mut graph, order, row_of, bad, expander, .. } = self;
        drop(expander);
        if bad.is_none() {
            return graph;
        }
        let rest = graph.num_states();
        graph.edges.par_iter_mut().with_min_len(PARALLEL_FROM).for_each(|t| {
            let row = (row_of[t.target().index()] as usize).min(rest);
            *t = Transition::new(t.event(), StateId::new(row));
        });
        graph.keys = order.iter().flat_map(|&state| graph.key(state as usize)).copied().collect();
        if order.len() < row_of.len() {
            graph.keys.extend(std::iter::repeat_n(0, graph.key_words));
            graph.offsets.push(graph.edges.len());
            graph.labels.push(Label::Violating);
        }
        graph
    }
}
