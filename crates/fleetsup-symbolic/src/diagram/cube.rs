//! Cubes: sets that restrict each level on its own.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{Diagrams, Level, Node};

/// Runs of values in ascending order.
pub(crate) type Values = Vec<Range<u32>>;

/// For each level its values, or `None` for all.
pub(crate) struct Cube(pub(crate) Vec<Option<Values>>);

impl Cube {
    pub(crate) fn of_point(point: &[u32]) -> Self {
        Self(
            point.iter().map(|&value| Some(vec![Range { start: value, end: value + 1 }])).collect(),
        )
    }

    /// The levels that it restricts, from the top.
    pub(crate) fn sides(&self) -> impl DoubleEndedIterator<Item = (Level, &Values)> {
        let sides = self.0.iter().enumerate();
        sides.filter_map(|(level, values)| Some((level as Level, values.as_ref()?)))
    }

    pub(crate) fn set(&self, sets: &mut Diagrams) -> Node {
        self.sides()
            .rev()
            .fold(Node::FULL, |below, (level, values)| sets.among(level, values, below))
    }

    /// Frees the levels from the bottom up to `top`, each if this cube of a point then still misses
    /// `other`.
    pub(crate) fn free_upward(&mut self, sets: &mut Diagrams, other: Node, top: Level) {
        let (mut path, mut node) = (vec![None; self.0.len()], other);
        while node != Node::EMPTY && node != Node::FULL {
            path[sets.level(node) as usize] = Some(node);
            let next = self.children(sets, node).next();
            node = next.unwrap_or(Node::EMPTY);
        }
        let mut known = FxHashMap::default();
        for level in (top as usize..self.0.len()).rev() {
            if self.avoided(sets, path[level].as_slice(), &mut known).is_empty() {
                self.0[level] = None;
            }
        }
    }

    /// Gives each level from the top down what `choose` makes of its values and of those with which
    /// the cube would meet `other`. It must leave the latter out.
    pub(crate) fn widen(
        &mut self,
        sets: &mut Diagrams,
        other: Node,
        mut choose: impl FnMut(Level, &Values, Values) -> Option<Values>,
    ) {
        let (mut seen, mut known) = (FxHashSet::default(), FxHashMap::default());
        let mut reached = vec![Vec::new(); self.0.len() + 1];
        reached[sets.level(other) as usize].push(other);
        for level in 0..self.0.len() {
            let nodes = std::mem::take(&mut reached[level]);
            if let Some(values) = &self.0[level] {
                let avoided = self.avoided(sets, &nodes, &mut known);
                self.0[level] = choose(level as Level, values, avoided);
            }
            sets.meter.charge(nodes.len() as u64 / 2);
            for child in nodes.iter().flat_map(|&node| self.children(sets, node)) {
                reached[sets.level(child) as usize].extend(seen.insert(child).then_some(child));
            }
        }
    }

    /// The children of `node` for the cube's values, but for empty ones.
    fn children(&self, sets: &Diagrams, node: Node) -> impl Iterator<Item = Node> {
        let side = self.0[sets.level(node) as usize].as_ref();
        let is_taken = move |run: &Range<u32>| {
            side.is_none_or(|values| {
                values.iter().any(|own| own.start < run.end && run.start < own.end)
            })
        };
        let children = sets.children(node);
        children.filter(move |(run, child)| *child != Node::EMPTY && is_taken(run)).map(|run| run.1)
    }

    /// The values at the top of `nodes` below which the cube meets them.
    fn avoided(
        &self,
        sets: &mut Diagrams,
        nodes: &[Node],
        known: &mut FxHashMap<Node, bool>,
    ) -> Values {
        let before = known.len();
        let runs = nodes.iter().flat_map(|&node| sets.children(node));
        let avoided =
            union(runs.filter(|run| self.meets(sets, run.1, known)).map(|run| run.0).collect());
        sets.meter.charge((known.len() - before) as u64 / 2);
        avoided
    }

    fn meets(&self, sets: &Diagrams, node: Node, known: &mut FxHashMap<Node, bool>) -> bool {
        if node == Node::EMPTY || node == Node::FULL {
            return node == Node::FULL;
        } else if let Some(&meets) = known.get(&node) {
            return meets;
        }
        let meets = self.children(sets, node).any(|child| self.meets(sets, child, known));
        known.insert(node, meets);
        meets
    }

    /// The smallest cube that holds `set`, which is not empty.
    pub(crate) fn around(sets: &Diagrams, set: Node) -> Self {
        let bottom = sets.bottom() as usize;
        let mut runs = vec![Values::new(); bottom];
        // For each level, the level to which the longest edge that enters it leads.
        let mut skips = vec![0; bottom + 1];
        skips[0] = sets.level(set);
        for node in sets.nodes(set) {
            let level = sets.level(node) as usize;
            for (run, child) in sets.children(node).filter(|run| run.1 != Node::EMPTY) {
                runs[level].push(run);
                skips[level + 1] = skips[level + 1].max(sets.level(child));
            }
        }
        let mut skipped = 0;
        let sides = (0..).zip(runs).zip(skips).map(|((level, runs), skip)| {
            skipped = skip.max(skipped);
            (level >= skipped).then(|| union(runs))
        });
        Self(sides.collect())
    }
}

fn union(mut runs: Values) -> Values {
    runs.sort_unstable_by_key(|run| run.start);
    runs.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        kept.end = if touches { kept.end.max(next.end) } else { kept.end };
        touches
    });
    runs
}

pub(crate) fn complement(values: &Values, size: u32) -> Values {
    let starts = [0].into_iter().chain(values.iter().map(|run| run.end));
    let ends = values.iter().map(|run| run.start).chain([size]);
    starts.zip(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty()).collect()
}
