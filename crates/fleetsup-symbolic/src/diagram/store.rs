//! The table of nodes.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::meter::Meter;

/// The position of a variable, counted from the top.
pub(crate) type Level = u32;

/// The most values of one level.
pub(crate) const MOST_VALUES: u32 = 1 << 30;

const FIRST_SLOTS: usize = 1 << 12;
const MOST_RESULTS: usize = 1 << 22;
const USES_OF_A_SLOT: usize = 3;

/// A set of states, by its place among the edges. Its children have lower places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(pub(super) u32);

impl Node {
    pub(crate) const EMPTY: Self = Self(0);
    pub(crate) const FULL: Self = Self(1);
}

/// The child for the values from the end of the edge before up to `end`, which is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) end: u32,
    pub(super) child: Node,
}

impl Hash for Edge {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(u64::from(self.end) << 32 | u64::from(self.child.0));
    }
}

fn head(level: Level, edges: u32) -> Edge {
    Edge { end: level, child: Node(edges) }
}

/// An entry of the table of nodes. It has the hash so that a search seldom visits another node.
#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u32,
    /// 0 if the slot is free, since the empty set is never entered.
    node: u32,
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
#[derive(Clone)]
pub(crate) struct Diagrams {
    sizes: Vec<u32>,
    /// Each node as a head, which holds its level and its number of edges, and then those edges.
    /// Time goes to cache misses, so they lie side by side.
    edges: Vec<Edge>,
    nodes: usize,
    slots: Vec<Slot>,
    /// The edges of the nodes being built, innermost last.
    stack: Vec<Edge>,
    /// Recent results: an operation, two operands and the result.
    results: Vec<[u32; 4]>,
    /// How many results were entered since their table last grew.
    remembered: usize,
    /// The last number given to an operation that has parameters.
    pub(super) operations: u32,
    /// Memory that tables elsewhere hold for these diagrams.
    extra_bytes: usize,
    pub(crate) meter: Meter,
}

impl Diagrams {
    /// `sizes` has the number of values of each level.
    pub(crate) fn new(sizes: Vec<u32>, meter: Meter) -> Self {
        let terminal = head(sizes.len() as Level, 0);
        Self {
            sizes,
            edges: vec![terminal; 2],
            nodes: 2,
            slots: vec![Slot::default(); FIRST_SLOTS],
            stack: Vec::new(),
            results: vec![[0; 4]; FIRST_SLOTS],
            remembered: 0,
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
        self.edges[node.0 as usize].end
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
        let bytes = size_of_val(&self.edges[..])
            + size_of_val(&self.slots[..])
            + size_of_val(&self.results[..]);
        self.meter.audit(self.nodes, self.edges.len(), bytes + self.extra_bytes);
    }

    /// The runs of values at the top of `node`, each with its child.
    pub(crate) fn children(&self, node: Node) -> impl Iterator<Item = (Range<u32>, Node)> + Clone {
        let edges = self.edges_of(node);
        edges
            .iter()
            .scan(0, |start, edge| Some((std::mem::replace(start, edge.end)..edge.end, edge.child)))
    }

    #[inline]
    fn edges_of(&self, node: Node) -> &[Edge] {
        let at = node.0 as usize;
        &self.edges[at + 1..][..self.edges[at].child.0 as usize]
    }

    /// The first edge of `node` at `level`, which is its own or one above.
    #[inline]
    pub(super) fn cursor(&self, node: Node, level: Level) -> Cursor {
        if self.level(node) == level {
            let at = node.0 as usize + 1;
            Cursor { at, edge: self.edges[at] }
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

    /// Ends a node that is known to be `node`.
    #[inline]
    pub(super) fn close_as(&mut self, opened: usize, node: Node) -> Node {
        self.stack.truncate(opened);
        node
    }

    fn intern(&mut self, opened: usize, level: Level) -> Node {
        let edges = &self.stack[opened..];
        let hash = FxBuildHasher.hash_one((level, edges)) as u32;
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        while self.slots[at].node != 0 {
            let node = Node(self.slots[at].node);
            if self.slots[at].hash == hash
                && self.level(node) == level
                && self.edges_of(node) == edges
            {
                return node;
            }
            at = (at + 1) & mask;
        }
        let node = Node(self.edges.len() as u32);
        self.meter.charge(edges.len() as u64 / 4);
        self.edges.push(head(level, edges.len() as u32));
        self.edges.extend_from_slice(edges);
        self.slots[at] = Slot { hash, node: node.0 };
        self.nodes += 1;
        if self.nodes * 3 > self.slots.len() * 2 {
            self.grow();
        }
        node
    }

    #[cold]
    fn grow(&mut self) {
        let doubled = vec![Slot::default(); self.slots.len() * 2];
        let (old, mask) = (std::mem::replace(&mut self.slots, doubled), self.slots.len() - 1);
        for slot in old.into_iter().filter(|slot| slot.node != 0) {
            let mut at = slot.hash as usize & mask;
            while self.slots[at].node != 0 {
                at = (at + 1) & mask;
            }
            self.slots[at] = slot;
        }
    }

    /// A table that forgets too much makes the time exponential, so it grows with its use.
    #[cold]
    fn grow_results(&mut self) {
        self.remembered = 0;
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
            self.remembered += 1;
            if self.remembered > self.results.len() * USES_OF_A_SLOT {
                self.grow_results();
            }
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
