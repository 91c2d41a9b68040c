//! Questions about one set. A point is a value for each level.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{Diagrams, Level, Node};

impl Diagrams {
    /// The first point of `set`, in the order of the levels.
    pub(crate) fn example(&self, mut set: Node) -> Option<Vec<u32>> {
        let mut point = vec![0; self.bottom() as usize];
        while set != Node::FULL {
            let (values, child) = self.children(set).find(|(_, child)| *child != Node::EMPTY)?;
            point[self.level(set) as usize] = values.start;
            set = child;
        }
        Some(point)
    }

    pub(crate) fn singleton(&mut self, point: &[u32]) -> Node {
        let levels = point.iter().enumerate().rev();
        levels.fold(Node::FULL, |below, (level, &value)| {
            self.among(level as Level, std::slice::from_ref(&(value..value + 1)), below)
        })
    }

    /// The inner nodes of `set`, each after its children.
    pub(crate) fn nodes(&self, set: Node) -> Vec<Node> {
        let mut seen = FxHashSet::from_iter([Node::EMPTY, Node::FULL]);
        let mut nodes = Vec::from_iter(seen.insert(set).then_some(set));
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend(self.children(node).map(|run| run.1).filter(|&child| seen.insert(child)));
            next += 1;
        }
        nodes.sort_unstable();
        nodes
    }

    /// The levels that `set` depends on, from the top.
    pub(crate) fn support(&self, set: Node) -> Vec<Level> {
        let mut levels: Vec<_> = self.nodes(set).into_iter().map(|node| self.level(node)).collect();
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// A point of `set` at which the sum of `terms` is greatest. `nodes` are the set's.
    pub(crate) fn maximize(
        &self,
        set: Node,
        nodes: &[Node],
        terms: &[(Level, i128)],
    ) -> Option<Vec<u32>> {
        let mut weights = vec![0; self.bottom() as usize];
        terms.iter().for_each(|&(level, by)| weights[level as usize] = by);
        let best_of = |level: Level, first: u32, end: u32| {
            if weights[level as usize] > 0 { end - 1 } else { first }
        };
        let free = |level| best_of(level, 0, self.size(level));
        let mut point: Vec<u32> = (0..self.bottom()).map(free).collect();
        // What a node's best path loses against a free choice at each level, and its first step.
        let mut best: FxHashMap<Node, (i128, u32, Node)> = FxHashMap::default();
        best.insert(Node::FULL, (0, 0, Node::FULL));
        for &node in nodes {
            let level = self.level(node);
            let ways = self.children(node).filter_map(|(values, child)| {
                let value = best_of(level, values.start, values.end);
                let loss = (i128::from(free(level)) - i128::from(value)) * weights[level as usize];
                Some((best.get(&child)?.0 + loss, value, child))
            });
            let way = ways.min()?;
            best.insert(node, way);
        }
        let mut node = set;
        while node != Node::FULL {
            let &(_, value, child) = best.get(&node)?;
            point[self.level(node) as usize] = value;
            node = child;
        }
        Some(point)
    }
}
