//! Operations on sets.

use super::store::{Diagrams, Level, Node};

const AND: u32 = 1;
const OR: u32 = 2;
const MINUS: u32 = 3;
const MEETS: u32 = 4;
const EXCEEDS: u32 = 5;
/// The rest of this number is a third operand.
const WITH_SHARED: u32 = 1 << 31;

/// The most pairs of children that [`Diagrams::meets_outside`] tries at one node.
const MOST_PAIRS: usize = 256;

impl Diagrams {
    pub(crate) fn and(&mut self, a: Node, b: Node) -> Node {
        self.apply::<AND>(a, b)
    }

    pub(crate) fn or(&mut self, a: Node, b: Node) -> Node {
        self.apply::<OR>(a, b)
    }

    pub(crate) fn minus(&mut self, a: Node, b: Node) -> Node {
        self.apply::<MINUS>(a, b)
    }

    pub(crate) fn not(&mut self, a: Node) -> Node {
        self.minus(Node::FULL, a)
    }

    pub(crate) fn all(&mut self, sets: Vec<Node>) -> Node {
        self.in_pairs::<AND>(sets).unwrap_or(Node::FULL)
    }

    pub(crate) fn any(&mut self, sets: Vec<Node>) -> Node {
        self.in_pairs::<OR>(sets).unwrap_or(Node::EMPTY)
    }

    /// Joins neighbours in the order of the levels, so that few operands are large.
    fn in_pairs<const OP: u32>(&mut self, mut sets: Vec<Node>) -> Option<Node> {
        sets.sort_by_key(|&set| self.level(set));
        while sets.len() > 1 {
            sets = sets
                .chunks(2)
                .map(|pair| self.apply::<OP>(pair[0], pair[pair.len() - 1]))
                .collect();
        }
        sets.pop()
    }

    /// Whether `a` and `b` share a state.
    pub(crate) fn meets(&mut self, a: Node, b: Node) -> bool {
        self.search::<MEETS>(a, b)
    }

    pub(crate) fn is_subset(&mut self, a: Node, b: Node) -> bool {
        !self.search::<EXCEEDS>(a, b)
    }

    #[inline]
    fn apply<const OP: u32>(&mut self, a: Node, b: Node) -> Node {
        match (OP, a, b) {
            (AND, Node::EMPTY, _) | (AND, _, Node::EMPTY) => Node::EMPTY,
            (OR, Node::FULL, _) | (OR, _, Node::FULL) => Node::FULL,
            (AND, Node::FULL, other) | (AND, other, Node::FULL) => other,
            (OR, Node::EMPTY, other) | (OR | MINUS, other, Node::EMPTY) => other,
            (MINUS, Node::EMPTY, _) | (MINUS, _, Node::FULL) => Node::EMPTY,
            (MINUS, ..) if a == b => Node::EMPTY,
            (MINUS, ..) => self.combine::<OP>(a, b),
            _ if a == b => a,
            _ => self.combine::<OP>(a.min(b), a.max(b)),
        }
    }

    fn combine<const OP: u32>(&mut self, a: Node, b: Node) -> Node {
        let key = [OP, a.0, b.0];
        if let Some(known) = self.recall(key) {
            return known;
        }
        if self.spend() {
            return Node::EMPTY;
        }
        let level = self.level(a).min(self.level(b));
        let (mut left, mut right) = (self.cursor(a, level), self.cursor(b, level));
        let (opened, size) = (self.open(), self.size(level));
        let (mut is_a, mut is_b) = (true, true);
        loop {
            let end = left.edge.end.min(right.edge.end);
            let child = self.apply::<OP>(left.edge.child, right.edge.child);
            is_a &= child == left.edge.child;
            is_b &= child == right.edge.child;
            self.push(opened, end, child);
            if end == size {
                let result = match is_a || is_b {
                    true => self.close_as(opened, if is_a { a } else { b }),
                    false => self.close(opened, level),
                };
                return self.remember(key, result);
            }
            self.advance(&mut left, end);
            self.advance(&mut right, end);
        }
    }

    /// `set` with the states that `a` and `b` share, which are not built apart.
    pub(super) fn with_shared(&mut self, set: Node, a: Node, b: Node) -> Node {
        let (a, b) = (a.min(b), a.max(b));
        if a == Node::EMPTY || set == a || set == b || set == Node::FULL {
            return set;
        } else if a == Node::FULL || a == b {
            return self.or(set, b);
        } else if set == Node::EMPTY {
            return self.and(a, b);
        }
        let key = [WITH_SHARED | set.0, a.0, b.0];
        if let Some(known) = self.recall(key) {
            return known;
        }
        if self.spend() {
            return Node::EMPTY;
        }
        let level = self.level(set).min(self.level(a)).min(self.level(b));
        let mut cursors = [set, a, b].map(|node| self.cursor(node, level));
        let (opened, size, mut is_same) = (self.open(), self.size(level), true);
        loop {
            let [own, left, right] = cursors.map(|cursor| cursor.edge);
            let end = own.end.min(left.end).min(right.end);
            let child = self.with_shared(own.child, left.child, right.child);
            is_same &= child == own.child;
            self.push(opened, end, child);
            if end == size {
                let result =
                    if is_same { self.close_as(opened, set) } else { self.close(opened, level) };
                return self.remember(key, result);
            }
            cursors.iter_mut().for_each(|cursor| self.advance(cursor, end));
        }
    }

    /// Whether `a` has a state inside `b` (`MEETS`) or outside it (`EXCEEDS`).
    fn search<const OP: u32>(&mut self, a: Node, b: Node) -> bool {
        let (none, all) = match OP {
            MEETS => (Node::EMPTY, Node::FULL),
            _ => (Node::FULL, Node::EMPTY),
        };
        if a == Node::EMPTY || b == none {
            return false;
        } else if a == Node::FULL || b == all {
            return true;
        } else if a == b {
            return OP == MEETS;
        }
        let key = [OP, a.0, b.0];
        if let Some(known) = self.recall(key) {
            return known == Node::FULL;
        }
        if self.spend() {
            return false;
        }
        let level = self.level(a).min(self.level(b));
        let (mut left, mut right) = (self.cursor(a, level), self.cursor(b, level));
        loop {
            let end = left.edge.end.min(right.edge.end);
            let found = self.search::<OP>(left.edge.child, right.edge.child);
            if found || end == self.size(level) {
                self.remember(key, if found { Node::FULL } else { Node::EMPTY });
                return found;
            }
            self.advance(&mut left, end);
            self.advance(&mut right, end);
        }
    }

    /// Whether a state of `a` and one of `b` are found to agree outside `levels`, which ascend. The
    /// search may miss some.
    pub(crate) fn meets_outside(&mut self, a: Node, b: Node, levels: &[Level]) -> bool {
        self.operations += 1;
        self.agree(a, b, levels, self.operations)
    }

    fn agree(&mut self, a: Node, b: Node, levels: &[Level], operation: u32) -> bool {
        if a == Node::EMPTY || b == Node::EMPTY {
            return false;
        } else if a == Node::FULL || b == Node::FULL || a == b {
            return true;
        }
        // A search ends at its first success, so only failures are remembered.
        let key = [operation, a.0, b.0];
        if self.recall(key).is_some() || self.spend() {
            return false;
        }
        let level = self.level(a).min(self.level(b));
        let mut pairs: Vec<_> = self.paired(a, b, level).map(|run| (run.1, run.2)).collect();
        if levels.binary_search(&level).is_ok() {
            let others = pairs.iter().flat_map(|left| pairs.iter().map(|right| (left.0, right.1)));
            pairs = others.take(MOST_PAIRS).collect();
        }
        let found = pairs.into_iter().any(|(a, b)| self.agree(a, b, levels, operation));
        if !found {
            self.remember(key, Node::EMPTY);
        }
        found
    }

    /// The states that agree with one of `set` outside `levels`, which ascend.
    pub(crate) fn exists(&mut self, set: Node, levels: &[Level]) -> Node {
        self.operations += 1;
        self.project(set, levels, self.operations)
    }

    fn project(&mut self, set: Node, levels: &[Level], operation: u32) -> Node {
        let level = self.level(set);
        let levels = &levels[levels.iter().take_while(|&&above| above < level).count()..];
        let Some(&next) = levels.first() else { return set };
        if levels.len() == (self.bottom() - level) as usize {
            return Node::FULL;
        }
        let key = [operation, set.0, 0];
        if let Some(known) = self.recall(key) {
            return known;
        }
        if self.spend() {
            return Node::EMPTY;
        }
        let (mut cursor, opened) = (self.cursor(set, level), self.open());
        let mut union = Node::EMPTY;
        loop {
            let child = self.project(cursor.edge.child, levels, operation);
            let end = cursor.edge.end;
            if next == level {
                union = self.or(union, child);
            } else {
                self.push(opened, end, child);
            }
            if end == self.size(level) || union == Node::FULL {
                let result = if next == level { union } else { self.close(opened, level) };
                return self.remember(key, result);
            }
            self.advance(&mut cursor, end);
        }
    }

    /// The runs of values of `level` on which neither `a` nor `b` changes, with their two children.
    pub(crate) fn paired(
        &self,
        a: Node,
        b: Node,
        level: Level,
    ) -> impl Iterator<Item = (u32, Node, Node)> {
        let (mut left, mut right) = (self.cursor(a, level), self.cursor(b, level));
        let (mut end, size) = (0, self.size(level));
        std::iter::from_fn(move || {
            (end < size).then(|| {
                self.advance(&mut left, end);
                self.advance(&mut right, end);
                end = left.edge.end.min(right.edge.end);
                (end, left.edge.child, right.edge.child)
            })
        })
    }
}
