//! Reachability inside a set of states, by constrained saturation (Zhao and Ciardo, 2009).
//!
//! A node is *saturated* if no relation that starts at its level or below adds a state to it that
//! the constraint admits. Every node that is built here is saturated, from the bottom up. An image is
//! added to what was found before it is saturated, so that only the new states are followed.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::relation::{Relation, Relations, Run};
use super::store::{Diagrams, Level, Node};

const BYTES_PER_RESULT: usize = 44;

/// By a level, a set, a step from it, and the states admitted and found: those found then.
type Results = FxHashMap<(Level, Node, Relation, Node, Node), Node>;

/// Some relations, and what is known of reachability under them.
#[derive(Clone)]
pub(crate) struct Saturation {
    /// For each level, the arrows of the relations that start there.
    tops: Vec<Vec<Run>>,
    /// For each level, the next one at which a relation starts.
    next_top: Vec<Level>,
    results: Results,
    spare: Vec<Row>,
}

/// The node being built: for each run of values, the states found and those admitted.
#[derive(Clone, Default)]
struct Row {
    cells: Vec<Cell>,
    /// A value of each cell that has grown.
    pending: VecDeque<u32>,
}

#[derive(Clone, Copy)]
struct Cell {
    end: u32,
    found: Node,
    within: Node,
    has_grown: bool,
}

/// States to step from, and a constraint under which they are saturated.
#[derive(Clone, Copy)]
struct Source {
    set: Node,
    within: Node,
}

/// The states that may be added, and the saturated ones to add them to.
#[derive(Clone, Copy)]
struct Target {
    within: Node,
    found: Node,
}

struct Search<'a> {
    sets: &'a mut Diagrams,
    relations: &'a Relations,
    tops: &'a [Vec<Run>],
    next_top: &'a [Level],
    results: &'a mut Results,
    spare: &'a mut Vec<Row>,
}

impl Saturation {
    pub(crate) fn new(sets: &mut Diagrams, relations: &mut Relations, steps: &[Relation]) -> Self {
        let bottom = sets.bottom();
        let mut arrows = vec![Vec::new(); bottom as usize];
        for &step in steps.iter().filter(|&&step| step > Relation::IDENTITY) {
            let level = relations.fan(step).level;
            arrows[level as usize].extend(relations.arrows(sets, step, level));
        }
        let tops: Vec<_> =
            (0..).zip(&arrows).map(|(at, arrows)| relations.runs(sets, at, arrows)).collect();
        let mut next_top = vec![bottom; bottom as usize + 1];
        for level in (0..tops.len()).rev() {
            let is_top = !tops[level].is_empty();
            next_top[level] = if is_top { level as Level } else { next_top[level + 1] };
        }
        Self { tops, next_top, results: FxHashMap::default(), spare: Vec::new() }
    }

    /// The states reached from `set` by one step of `first` and any number of this saturation's,
    /// where every state after the first step is in `within`.
    pub(crate) fn reach(
        &mut self,
        sets: &mut Diagrams,
        relations: &Relations,
        (set, first): (Node, Relation),
        within: Node,
    ) -> Node {
        if first == Relation::NONE {
            return Node::EMPTY;
        }
        let Self { tops, next_top, results, spare } = self;
        let mut search = Search { sets, relations, tops, next_top, results, spare };
        search.fire(
            0,
            Source { set, within: Node::EMPTY },
            first,
            Target { within, found: Node::EMPTY },
        )
    }

    /// Frees what is known.
    pub(crate) fn forget(&mut self, sets: &mut Diagrams) {
        sets.release(BYTES_PER_RESULT * std::mem::take(&mut self.results).len());
    }
}

impl Search<'_> {
    /// `target` with the image of `source` under `step`, saturated from level `from` down.
    fn fire(&mut self, from: Level, source: Source, step: Relation, target: Target) -> Node {
        let Target { within, found } = target;
        if source.set == Node::EMPTY || within == found {
            return found;
        }
        let next_top = self.next_top[from as usize];
        if step == Relation::IDENTITY {
            if source.set == found {
                return found;
            } else if source.set == within || source.set == Node::FULL {
                return within;
            } else if within == source.within {
                return self.sets.or(found, source.set);
            } else if next_top == self.sets.bottom() || self.sets.is_subset(within, source.within) {
                return self.sets.with_shared(found, source.set, within);
            }
        }
        let level = next_top.min(self.relations.fan(step).level);
        let level = [source.set, source.within, within, found]
            .iter()
            .fold(level, |level, &node| level.min(self.sets.level(node)));
        let key = (level, source.set, step, within, found);
        if let Some(&known) = self.results.get(&key) {
            return known;
        }
        if self.sets.spend() {
            return Node::EMPTY;
        }

        let mut row = self.spare.pop().unwrap_or_default();
        self.start(&mut row, level, target);
        self.step_once(&mut row, level, source, step);
        let mut result = found;
        if !row.pending.is_empty() {
            self.settle(&mut row, level);
            let opened = self.sets.open();
            row.cells.iter().for_each(|cell| self.sets.push(opened, cell.end, cell.found));
            result = self.sets.close(opened, level);
        }
        self.spare.push(row);
        if !self.sets.meter.has_stopped() && self.results.insert(key, result).is_none() {
            self.sets.hold(BYTES_PER_RESULT);
        }
        result
    }

    fn start(&self, row: &mut Row, level: Level, target: Target) {
        let cell = |(end, found, within)| Cell { end, found, within, has_grown: false };
        row.cells.clear();
        row.pending.clear();
        row.cells.extend(self.sets.paired(target.found, target.within, level).map(cell));
    }

    fn step_once(&mut self, row: &mut Row, level: Level, source: Source, step: Relation) {
        let fan = self.relations.fan(step);
        let mut set = self.sets.cursor(source.set, level);
        let mut within = self.sets.cursor(source.within, level);
        let mut start = 0;
        while start < self.sets.size(level) {
            self.sets.advance(&mut set, start);
            if set.edge.child == Node::EMPTY {
                start = set.edge.end;
                continue;
            }
            self.sets.advance(&mut within, start);
            let end = set.edge.end.min(within.edge.end);
            let below = Source { set: set.edge.child, within: within.edge.child };
            if fan.level == level {
                self.follow(row, level, start..end, below, &fan.runs);
            } else {
                self.add(row, level, start..end, below, step);
            }
            start = end;
        }
    }

    /// Follows the relations that start at `level` until no cell grows.
    fn settle(&mut self, row: &mut Row, level: Level) {
        let runs = &self.tops[level as usize];
        while !runs.is_empty()
            && let Some(value) = row.pending.pop_front()
            && !self.sets.spend()
        {
            let at = row.position(value);
            let (cell, start) = (row.cells[at], row.start(at));
            if cell.has_grown {
                row.rest(at);
                let source = Source { set: cell.found, within: cell.within };
                self.follow(row, level, start..cell.end, source, runs);
            }
        }
    }

    fn follow(
        &mut self,
        row: &mut Row,
        level: Level,
        from: Range<u32>,
        below: Source,
        runs: &[Run],
    ) {
        let first = runs.partition_point(|run| run.0.end <= from.start);
        for (values, arrows) in runs[first..].iter().take_while(|run| run.0.start < from.end) {
            let shared = from.start.max(values.start)..from.end.min(values.end);
            for &(action, step) in arrows {
                self.add(row, level, action.image(shared.clone()), below, step);
            }
        }
    }

    /// Adds the image of `below` under `step` to the cells of `values`.
    fn add(
        &mut self,
        row: &mut Row,
        level: Level,
        values: Range<u32>,
        below: Source,
        step: Relation,
    ) {
        let (mut at, mut start) = (row.position(values.start), values.start);
        while start < values.end {
            let cell = row.cells[at];
            let end = cell.end.min(values.end);
            if cell.found != cell.within {
                self.sets.meter.charge(1);
                let target = Target { within: cell.within, found: cell.found };
                let found = self.fire(level + 1, below, step, target);
                if found != cell.found {
                    at = row.grow(at, start..end, found);
                }
            }
            (at, start) = (at + 1, end);
        }
    }
}

impl Row {
    #[inline]
    fn position(&self, value: u32) -> usize {
        self.cells.partition_point(|cell| cell.end <= value)
    }

    fn start(&self, at: usize) -> u32 {
        at.checked_sub(1).map_or(0, |before| self.cells[before].end)
    }

    /// Gives `values`, which lie in the cell `at`, a cell of their own, and returns its position.
    #[inline]
    fn grow(&mut self, mut at: usize, values: Range<u32>, found: Node) -> usize {
        let (old, is_first) = (self.cells[at], self.start(at) == values.start);
        if !is_first {
            self.cells.insert(at, Cell { end: values.start, ..old });
            at += 1;
        }
        self.cells[at] = Cell { end: values.end, found, within: old.within, has_grown: true };
        if !(is_first && old.has_grown) {
            self.pending.push_back(values.start);
        }
        if values.end < old.end {
            self.cells.insert(at + 1, old);
            self.pending.extend(old.has_grown.then_some(values.end));
        }
        at
    }

    /// Marks a cell as followed, and joins it to equal neighbours so that long runs stay one cell.
    fn rest(&mut self, at: usize) {
        self.cells[at].has_grown = false;
        for left in [Some(at), at.checked_sub(1)].into_iter().flatten() {
            if let [a, b, ..] = self.cells[left..]
                && (a.found, a.within, a.has_grown) == (b.found, b.within, b.has_grown)
            {
                self.cells.remove(left);
            }
        }
    }
}
