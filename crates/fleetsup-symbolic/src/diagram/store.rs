//! The table of nodes.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::meter::Meter;

/// The position of a variable, counted from the top.
pub(crate) type Level = u32;

/// The most values of one level.
pub(crate) const MOST_VALUES: u32 = 1 << 30;

const FIRST_SLOTS: usize = 1 << 12;
const MOST_RESULTS: usize = 1 << 23;

/// A set of states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(pub(super) u32);

impl Node {
    pub(crate) const EMPTY: Self = Self(0);
    pub(crate) const FULL: Self = Self(1);
}

/// The child for the values from the end of the edge before up to `end`, which is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Edge {
    pub(super) end: u32,
    pub(super) child: Node,
}

#[derive(Clone, Copy)]
struct Head {
    level: Level,
    first: u32,
    len: u32,
    hash: u32,
}

/// A place among the edges of a node, which borrows nothing.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    at: usize,
    pub(super) edge: Edge,
}

/// All diagrams over one order of variables.
///
/// Once the [`Meter`] has stopped, operations return at once and their results mean nothing.
pub(crate) struct Diagrams {
    sizes: Vec<u32>,
    heads: Vec<Head>,
    edges: Vec<Edge>,
    /// Open addressing; 0 is free, since the empty set is never entered.
    slots: Vec<u32>,
    /// The edges of the nodes being built, innermost last.
    stack: Vec<Edge>,
    /// Recent results: an operation, two operands and the result.
    results: Vec<[u32; 4]>,
    /// The last number given to an operation that has parameters.
    pub(super) operations: u32,
    /// Memory that tables elsewhere hold for these diagrams.
    extra_bytes: usize,
    pub(crate) meter: Meter,
}

impl Diagrams {
    /// `sizes` has the number of values of each level.
    pub(crate) fn new(sizes: Vec<u32>, meter: Meter) -> Self {
        let terminal = Head { level: sizes.len() as Level, first: 0, len: 0, hash: 0 };
        Self {
            sizes,
            heads: vec![terminal; 2],
            edges: Vec::new(),
            slots: vec![0; FIRST_SLOTS],
            stack: Vec::new(),
            results: vec![[0; 4]; FIRST_SLOTS],
            operations: 16,
            extra_bytes: 0,
            meter,
        }
    }

    /// The number of levels, which is also the level of the two terminals.
    pub(crate) fn bottom(&self) -> Level {
        self.sizes.len() as Level
    }

    pub(crate) fn size(&self, level: Level) -> u32 {
        self.sizes[level as usize]
    }

    pub(crate) fn level(&self, node: Node) -> Level {
        self.heads[node.0 as usize].level
    }

    /// Counts one step of work, and says whether to stop.
    #[inline]
    pub(crate) fn spend(&mut self) -> bool {
        if self.meter.is_due() {
            self.audit();
        }
        self.meter.has_stopped()
    }

    /// Notes memory that a table elsewhere takes.
    pub(crate) fn hold(&mut self, bytes: usize) {
        self.extra_bytes += bytes;
    }

    pub(crate) fn release(&mut self, bytes: usize) {
        self.extra_bytes -= bytes;
    }

    /// Holds the present size against the budget.
    #[cold]
    pub(crate) fn audit(&mut self) {
        let bytes = size_of_val(&self.heads[..])
            + size_of_val(&self.edges[..])
            + size_of_val(&self.slots[..])
            + size_of_val(&self.results[..]);
        self.meter.audit(self.heads.len(), self.edges.len(), bytes + self.extra_bytes);
    }

    /// The runs of values at the top of `node`, each with its child.
    pub(crate) fn children(&self, node: Node) -> impl Iterator<Item = (Range<u32>, Node)> + Clone {
        let edges = self.edges_of(self.heads[node.0 as usize]);
        edges
            .iter()
            .scan(0, |start, edge| Some((std::mem::replace(start, edge.end)..edge.end, edge.child)))
    }

    fn edges_of(&self, head: Head) -> &[Edge] {
        &self.edges[head.first as usize..][..head.len as usize]
    }

    /// The first edge of `node` at `level`, which is its own or one above.
    #[inline]
    pub(super) fn cursor(&self, node: Node, level: Level) -> Cursor {
        let head = self.heads[node.0 as usize];
        if head.level == level {
            Cursor { at: head.first as usize, edge: self.edges[head.first as usize] }
        } else {
            Cursor { at: 0, edge: Edge { end: self.size(level), child: node } }
        }
    }

    /// Moves forward to the edge that holds `value`.
    #[inline]
    pub(super) fn advance(&self, cursor: &mut Cursor, value: u32) {
        while cursor.edge.end <= value {
            cursor.at += 1;
            cursor.edge = self.edges[cursor.at];
        }
    }

    /// Starts a node. [`push`](Self::push) adds its edges and [`close`](Self::close) ends it.
    #[inline]
    pub(crate) fn open(&self) -> usize {
        self.stack.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, opened: usize, end: u32, child: Node) {
        match self.stack[opened..].last_mut() {
            Some(last) if last.child == child => last.end = end,
            Some(last) if last.end == end => {}
            None if end == 0 => {}
            _ => self.stack.push(Edge { end, child }),
        }
    }

    /// The node of the edges pushed since `opened`. Values past the last lead nowhere.
    pub(crate) fn close(&mut self, opened: usize, level: Level) -> Node {
        self.push(opened, self.size(level), Node::EMPTY);
        let node = match self.stack[opened..] {
            [only] => only.child,
            _ => self.intern(opened, level),
        };
        self.stack.truncate(opened);
        node
    }

    fn intern(&mut self, opened: usize, level: Level) -> Node {
        let edges = &self.stack[opened..];
        let hash = FxBuildHasher.hash_one((level, edges)) as u32;
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        while self.slots[slot] != 0 {
            let head = self.heads[self.slots[slot] as usize];
            if head.hash == hash && head.level == level && self.edges_of(head) == edges {
                return Node(self.slots[slot]);
            }
            slot = (slot + 1) & mask;
        }
        let node = Node(self.heads.len() as u32);
        self.meter.charge(edges.len() as u64 / 4);
        let (first, len) = (self.edges.len() as u32, edges.len() as u32);
        self.heads.push(Head { level, first, len, hash });
        self.edges.extend_from_slice(edges);
        self.slots[slot] = node.0;
        if self.heads.len() * 2 > self.slots.len() {
            self.grow();
        }
        node
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![0; self.slots.len() * 2];
        let mask = self.slots.len() - 1;
        for (id, head) in self.heads.iter().enumerate().skip(2) {
            let mut slot = head.hash as usize & mask;
            while self.slots[slot] != 0 {
                slot = (slot + 1) & mask;
            }
            self.slots[slot] = id as u32;
        }
        if self.results.len() < MOST_RESULTS {
            // A result's slot in the doubled table is its old one or that one's twin.
            self.results.extend_from_within(..);
        }
    }

    #[inline]
    fn result_slot(&self, key: [u32; 3]) -> usize {
        let operands = u64::from(key[1]) << 32 | u64::from(key[2]);
        FxBuildHasher.hash_one((key[0], operands)) as usize & (self.results.len() - 1)
    }

    #[inline]
    pub(super) fn recall(&self, key: [u32; 3]) -> Option<Node> {
        let [known @ .., result] = self.results[self.result_slot(key)];
        (known == key).then_some(Node(result))
    }

    #[inline]
    pub(super) fn remember(&mut self, key: [u32; 3], result: Node) -> Node {
        if !self.meter.has_stopped() {
            let slot = self.result_slot(key);
            self.results[slot] = [key[0], key[1], key[2], result.0];
        }
        result
    }

    /// The states of `below` in which `level` has one of `values`, which ascend.
    pub(crate) fn among(&mut self, level: Level, values: &[Range<u32>], below: Node) -> Node {
        let opened = self.open();
        for run in values {
            self.push(opened, run.start, Node::EMPTY);
            self.push(opened, run.end, below);
        }
        self.close(opened, level)
    }

    /// Runs `work` unless it takes more than `steps` steps.
    pub(crate) fn attempt<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let outer = self.meter.allow(steps);
        let result = work(self);
        self.meter.restore(outer).then_some(result)
    }
}
