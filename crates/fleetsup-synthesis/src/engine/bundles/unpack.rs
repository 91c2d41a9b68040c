//! Writes the kept lanes out as the states of a [`Graph`], on all threads. One that is kept although
//! it is lost becomes a violating state.
//!
//! Invariant: states are numbered by bundle and then by lane, so the initial one is state 0.

use std::ops::Range;

use fleetsup_automata::{Budget, EventId, LimitError, StateId, Transition};
use rayon::prelude::*;

use super::Bundles;
use super::lanes::LANES;
use super::row::Edge;
use crate::engine::graph::Graph;
use crate::engine::mask::ones;
use crate::engine::network::Label;

/// The bundles that one thread takes at a time.
const BLOCK: usize = 512;

#[tracing::instrument(level = "debug", skip_all)]
pub(super) fn unpack(
    bundles: &Bundles<'_>,
    kept: &[u64],
    budget: &Budget,
) -> Result<Graph, LimitError> {
    let unpacker = Unpacker::new(bundles, kept);
    let blocks: Vec<Range<usize>> =
        (0..kept.len()).step_by(BLOCK).map(|at| at..kept.len().min(at + BLOCK)).collect();
    let sizes: Vec<usize> =
        blocks.par_iter().map(|block| unpacker.transitions(block.clone())).collect();
    let (states, transitions) = (unpacker.firsts[kept.len()] as usize, sizes.iter().sum::<usize>());
    let key_words = bundles.rules.outer.key_words;
    let edges = bundles.rows.iter().flatten().map(|row| row.edges.len()).sum();
    budget.check(states, bundles.bytes(edges) + states * (9 + 8 * key_words) + transitions * 8)?;

    let mut graph = Graph {
        key_words,
        keys: vec![0; states * key_words],
        offsets: vec![0; states + 1],
        edges: rayon::iter::repeat_n(Transition::default(), transitions)
            .with_min_len(1 << 16)
            .collect(),
        labels: vec![Label::Unmarked; states],
    };
    let mut rest = Part {
        keys: &mut graph.keys,
        ends: &mut graph.offsets[1..],
        edges: &mut graph.edges,
        labels: &mut graph.labels,
        offset: 0,
    };
    let states_in =
        |block: &Range<usize>| (unpacker.firsts[block.end] - unpacker.firsts[block.start]) as usize;
    let parts: Vec<Part<'_>> = blocks
        .iter()
        .zip(sizes)
        .map(|(block, size)| rest.split_off(states_in(block), key_words, size))
        .collect();
    blocks.into_par_iter().zip(parts).for_each(|(block, part)| unpacker.write(block, part));
    Ok(graph)
}

/// A stretch of each array of the graph.
struct Part<'a> {
    keys: &'a mut [u64],
    ends: &'a mut [usize],
    edges: &'a mut [Transition],
    labels: &'a mut [Label],
    /// Where `edges` starts in the whole.
    offset: usize,
}

impl<'a> Part<'a> {
    fn split_off(&mut self, states: usize, key_words: usize, transitions: usize) -> Part<'a> {
        fn front<'a, T>(rest: &mut &'a mut [T], length: usize) -> &'a mut [T] {
            rest.split_off_mut(..length).expect("the parts add up to the whole")
        }
        self.offset += transitions;
        Part {
            keys: front(&mut self.keys, states * key_words),
            ends: front(&mut self.ends, states),
            edges: front(&mut self.edges, transitions),
            labels: front(&mut self.labels, states),
            offset: self.offset - transitions,
        }
    }
}

struct Unpacker<'a> {
    bundles: &'a Bundles<'a>,
    kept: &'a [u64],
    /// Per bundle, the number of its first state, and how many kept lanes lie below each lane.
    firsts: Vec<u32>,
    ranks: Vec<[u8; LANES]>,
}

/// An edge with all that is needed to number its targets.
struct Column<'a> {
    event: EventId,
    lanes: u64,
    first: u32,
    targets: &'a [u8; LANES],
    ranks: &'a [u8; LANES],
}

impl<'a> Unpacker<'a> {
    fn new(bundles: &'a Bundles<'a>, kept: &'a [u64]) -> Self {
        let mut firsts = vec![0; kept.len() + 1];
        (0..kept.len()).for_each(|at| firsts[at + 1] = firsts[at] + kept[at].count_ones());
        let ranks_in = |&lanes: &u64| {
            let mut ranks = [0; LANES];
            ones(0, lanes).zip(0..).for_each(|(lane, rank)| ranks[lane] = rank);
            ranks
        };
        Self {
            bundles,
            kept,
            firsts,
            ranks: kept.par_iter().with_min_len(BLOCK).map(ranks_in).collect(),
        }
    }

    /// The edges of `bundle`, each with the kept lanes that it leads to kept ones.
    fn surviving(&self, bundle: usize) -> impl Iterator<Item = (&'a Edge, u64)> {
        let (bundles, kept) = (self.bundles, self.kept);
        let from = kept[bundle] & !bundles.lost[bundle];
        let edges = bundles.rows[bundle].as_ref().map_or(&[][..], |row| &row.edges);
        let taken = edges.iter().filter(move |edge| edge.lanes & from != 0);
        taken.map(move |edge| {
            (edge, edge.sources(kept[edge.target as usize], &bundles.rules.lanes) & from)
        })
    }

    fn transitions(&self, block: Range<usize>) -> usize {
        block
            .flat_map(|bundle| self.surviving(bundle))
            .map(|(_, lanes)| lanes.count_ones() as usize)
            .sum()
    }

    fn write(&self, block: Range<usize>, part: Part<'_>) {
        let (lanes, words) = (&self.bundles.rules.lanes, self.bundles.rules.outer.key_words);
        let (mut columns, mut state, mut end) = (Vec::new(), 0, 0);
        for bundle in block {
            columns.clear();
            columns.extend(self.surviving(bundle).filter(|&(_, lanes)| lanes != 0).map(
                |(edge, taking)| Column {
                    event: edge.event,
                    lanes: taking,
                    first: self.firsts[edge.target as usize],
                    targets: &lanes.targets[edge.event.index()],
                    ranks: &self.ranks[edge.target as usize],
                },
            ));
            columns.sort_unstable_by_key(|column| column.event);
            let (outer_key, lost) = (self.bundles.key(bundle), self.bundles.lost[bundle]);
            let marked = self.bundles.rows[bundle].as_ref().map_or(0, |row| row.marked);
            for lane in ones(0, self.kept[bundle]) {
                end = write_row(&columns, lane % LANES, part.edges, end);
                part.ends[state] = part.offset + end;
                if lost >> lane & 1 == 1 {
                    part.labels[state] = Label::Violating;
                } else if marked >> lane & 1 == 1 {
                    part.labels[state] = Label::Marked;
                }
                let key =
                    part.keys[state * words..].iter_mut().zip(outer_key).zip(&lanes.keys[lane]);
                key.for_each(|((word, outer), inner)| *word = outer | inner);
                state += 1;
            }
        }
    }
}

/// Writes every column but moves on only where the lane takes it, since a branch on that would be
/// mispredicted half of the time.
#[inline(always)]
fn write_row(
    columns: &[Column<'_>],
    lane: usize,
    edges: &mut [Transition],
    mut end: usize,
) -> usize {
    for column in columns {
        let Some(slot) = edges.get_mut(end) else { break };
        let rank = column.ranks[usize::from(column.targets[lane]) % LANES];
        *slot =
            Transition::new(column.event, StateId::new((column.first + u32::from(rank)) as usize));
        end += (column.lanes >> lane & 1) as usize;
    }
    end
}
