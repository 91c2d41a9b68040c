//! Expands a batch of states: finds their successors, numbers the new ones and appends the rows.
//!
//! A large batch goes through three parallel phases with no lock and no atomic: chunks of states
//! sort their successors by shard; each shard numbers its own; the chunks collect the answers.
//!
//! Invariant: chunks and shards have fixed sizes, so numbers depend on the batch alone.

use fleetsup_automata::{EventId, StateId, Transition};
use rayon::prelude::*;

use super::graph::Graph;
use super::network::{Label, Network};
use super::table::{Table, hash};

const SHARDS: usize = 32;
const CHUNK: usize = 256;
/// Set in the answer for a key that is new in this batch; the rest is its rank in its shard.
const NEW: u32 = 1 << 31;

#[inline(always)]
fn shard_of(hash: u64) -> usize {
    (hash >> (u64::BITS - SHARDS.ilog2())) as usize
}

#[derive(Default)]
struct Shard {
    table: Table,
    /// One per key of this batch, chunk after chunk, and where each chunk's answers start.
    answers: Vec<u32>,
    starts: Vec<usize>,
    /// The size of the table before this batch, and the number of its first new state.
    known: usize,
    base: u32,
}

#[derive(Default)]
struct Chunk {
    /// Per transition, its event and the shard of its target.
    edges: Vec<(EventId, u8)>,
    /// Per state, where its transitions end.
    rows: Vec<(usize, Label)>,
    buckets: [Vec<u64>; SHARDS],
}

pub(super) struct Expander<'a> {
    network: &'a Network,
    shards: Vec<Shard>,
    /// Kept from batch to batch for their buffers, as is `scratch`.
    chunks: Vec<Chunk>,
    scratch: Vec<u64>,
    key: Vec<u64>,
}

impl<'a> Expander<'a> {
    /// Numbers `start` as state 0 of `graph`.
    pub(super) fn new(network: &'a Network, start: &[u64], graph: &mut Graph) -> Self {
        let mut shards: Vec<Shard> = std::iter::repeat_with(Shard::default).take(SHARDS).collect();
        shards[shard_of(hash(start))].table.number(start, hash(start), 0);
        graph.keys.extend(start);
        Self {
            network,
            shards,
            chunks: Vec::new(),
            scratch: network.scratch(),
            key: start.to_vec(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.shards.iter().map(|shard| shard.table.bytes()).sum()
    }

    /// The most states that a batch should have, so that its buffers stay within the caches.
    pub(super) fn batch_size(&self) -> usize {
        let words_per_state = self.network.key_words * self.network.events.div_ceil(64).max(1);
        (64 * CHUNK / words_per_state).max(1)
    }

    /// Appends one row to `graph` for each state of `batch`, and the keys of new targets.
    pub(super) fn expand(&mut self, batch: &[u32], graph: &mut Graph) {
        if batch.len() < 2 * CHUNK {
            return self.expand_directly(batch, graph);
        }
        let count = batch.len().div_ceil(CHUNK);
        if self.chunks.len() < count {
            self.chunks.resize_with(count, Chunk::default);
        }
        let (network, chunks) = (self.network, &mut self.chunks[..count]);
        chunks
            .par_iter_mut()
            .zip(batch.par_chunks(CHUNK))
            .for_each(|(chunk, states)| chunk.fill(network, graph, states));
        self.shards
            .par_iter_mut()
            .enumerate()
            .for_each(|(at, shard)| shard.answer(at, chunks, network.key_words));

        let first_edge = graph.edges.len();
        let total = chunks.iter().map(|chunk| chunk.edges.len()).sum();
        let Graph { keys, offsets, edges, labels, .. } = graph;
        // Most of the time here goes to touching new memory, which both halves can do at once.
        rayon::join(
            || {
                edges.par_extend(
                    rayon::iter::repeat_n(Transition::default(), total).with_min_len(1 << 13),
                )
            },
            || {
                for shard in &mut self.shards {
                    shard.base = (keys.len() / network.key_words) as u32;
                    shard.table.renumber(shard.known, network.key_words, keys);
                }
                for chunk in chunks.iter() {
                    let start = offsets[offsets.len() - 1];
                    offsets.extend(chunk.rows.iter().map(|&(end, _)| start + end));
                    labels.extend(chunk.rows.iter().map(|&(_, label)| label));
                }
            },
        );
        let mut rest = &mut edges[first_edge..];
        let parts: Vec<_> =
            chunks.iter().filter_map(|chunk| rest.split_off_mut(..chunk.edges.len())).collect();
        parts
            .into_par_iter()
            .enumerate()
            .for_each(|(at, part)| chunks[at].collect(at, &self.shards, part));
    }

    fn expand_directly(&mut self, batch: &[u32], graph: &mut Graph) {
        let mut fresh = (graph.keys.len() / graph.key_words) as u32;
        for &state in batch {
            self.key.copy_from_slice(graph.key(state as usize));
            let label = self.network.successors(&self.key, &mut self.scratch, |event, next| {
                let hash = hash(next);
                let target = self.shards[shard_of(hash)].table.number(next, hash, fresh);
                if target == fresh {
                    graph.keys.extend(next.iter().copied());
                    fresh += 1;
                }
                graph.edges.push(Transition::new(event, StateId::new(target as usize)));
            });
            graph.labels.push(label);
            graph.offsets.push(graph.edges.len());
        }
    }
}

impl Chunk {
    fn fill(&mut self, network: &Network, graph: &Graph, states: &[u32]) {
        self.edges.clear();
        self.rows.clear();
        self.buckets.iter_mut().for_each(Vec::clear);
        let mut scratch = network.scratch();
        for &state in states {
            let label = network.successors(
                graph.key(state as usize),
                &mut scratch,
                #[inline(always)]
                |event, next| {
                    let shard = shard_of(hash(next));
                    self.buckets[shard].extend(next.iter().copied());
                    self.edges.push((event, shard as u8));
                },
            );
            self.rows.push((self.edges.len(), label));
        }
    }

    fn collect(&self, position: usize, shards: &[Shard], out: &mut [Transition]) {
        let mut cursors: [_; SHARDS] = std::array::from_fn(|at| {
            let shard = &shards[at];
            (shard.answers[shard.starts[position]..].iter(), shard.base)
        });
        for (edge, &(event, shard)) in out.iter_mut().zip(&self.edges) {
            let (answers, base) = &mut cursors[usize::from(shard) % SHARDS];
            let answer = *answers.next().expect("each key has an answer");
            let target = (answer & !NEW) + if answer >= NEW { *base } else { 0 };
            *edge = Transition::new(event, StateId::new(target as usize));
        }
    }
}

impl Shard {
    fn answer(&mut self, position: usize, chunks: &[Chunk], words: usize) {
        self.answers.clear();
        self.starts.clear();
        self.known = self.table.len();
        for chunk in chunks {
            self.starts.push(self.answers.len());
            let bucket = &chunk.buckets[position];
            // With a constant width, the loops over words vanish.
            if words == 1 { self.answer_keys(bucket, 1) } else { self.answer_keys(bucket, words) }
        }
    }

    #[inline(always)]
    fn answer_keys(&mut self, bucket: &[u64], words: usize) {
        std::hint::black_box(
            bucket.chunks_exact(words).fold(0, |sum, key| sum ^ self.table.peek(hash(key))),
        );
        for key in bucket.chunks_exact(words) {
            let fresh = NEW | (self.table.len() - self.known) as u32;
            self.answers.push(self.table.number(key, hash(key), fresh));
        }
    }
}
