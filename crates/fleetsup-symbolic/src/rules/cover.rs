//! Covers one side of a decision greedily, with terms that miss the other side.

use std::ops::Range;

use super::atoms::{Term, Values, complement};
use super::circuit::{Gate, Junction};
use super::inequality::Separation;
use super::{Decision, Writer};
use crate::diagram::{Level, Node};

/// Factoring shortens a cover, so one is pursued up to this many times the length to beat.
const SLACK: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cover {
    /// All of some linear inequalities hold, and clauses where no inequality will do.
    Inequalities,
    /// All of some clauses hold.
    Clauses,
    /// One of some conjunctions holds.
    Cubes,
}

impl Writer<'_> {
    /// A formula for `decision`, unless it would have far more than `names` names. Of `levels`, the
    /// first are the first to be left out of a term.
    pub(super) fn cover(
        &mut self,
        cover: Cover,
        decision: Decision,
        levels: &[Level],
        names: usize,
    ) -> Option<Gate> {
        let Decision { enabled, disabled } = decision;
        let (target, other) =
            if cover == Cover::Cubes { (enabled, disabled) } else { (disabled, enabled) };
        let mut separation = match cover {
            Cover::Inequalities => Some(Separation::new(self, enabled, levels)?),
            _ => None,
        };
        let (mut rest, mut terms, mut length) = (target, Vec::<Term>::new(), 0);
        while let Some(point) = self.sets.example(rest) {
            let linear = separation.as_mut().and_then(|one| one.cut(self, &point, rest));
            let term = linear
                .unwrap_or_else(|| self.cube(&point, rest, other, levels, cover != Cover::Cubes));
            length += term.0.iter().map(|&gate| self.circuit.names(gate)).sum::<usize>();
            if length > SLACK * names || self.sets.spend() {
                return None;
            }
            rest = self.sets.minus(rest, term.1);
            terms.push(term);
        }
        let terms = self.irredundant(terms, target);
        let outer = if cover == Cover::Cubes { Junction::Or } else { Junction::And };
        Some(self.circuit.factored(outer, terms))
    }

    /// Drops each term that the others make needless.
    fn irredundant(&mut self, terms: Vec<Term>, target: Node) -> Vec<Vec<Gate>> {
        let mut later = vec![Node::EMPTY];
        for term in terms.iter().rev() {
            later.push(self.sets.or(later[later.len() - 1], term.1));
        }
        later.pop();
        let (mut rest, mut kept) = (target, Vec::new());
        for ((gates, covered), later) in terms.into_iter().zip(later.into_iter().rev()) {
            if !self.sets.is_subset(rest, later) {
                rest = self.sets.minus(rest, covered);
                kept.push(gates);
            }
        }
        kept
    }

    /// A widest box round `point` that misses `other`. Its conditions are negated for a clause.
    fn cube(
        &mut self,
        point: &[u32],
        rest: Node,
        other: Node,
        levels: &[Level],
        is_clause: bool,
    ) -> Term {
        let single = |level: Level| -> Values {
            vec![Range { start: point[level as usize], end: point[level as usize] + 1 }]
        };
        let mut sides: Vec<(Level, Values)> = levels.iter().map(|&at| (at, single(at))).collect();
        sides.sort_unstable_by_key(|side| side.0);
        for &level in levels {
            let wider = self.product(&sides, Some(level));
            if !self.sets.meets(wider, other) {
                sides.retain(|side| side.0 != level);
            }
        }
        let mut gates = Vec::new();
        for at in 0..sides.len() {
            let level = sides[at].0;
            let (wider, size) = (self.product(&sides, Some(level)), self.sets.size(level));
            let avoided = self.values(other, wider, level, levels);
            let (gate, holds) = if is_clause {
                let inside = match self.is_nominal(level) {
                    true => complement(&avoided, size),
                    false => self.atom(level, &single(level), &avoided).1,
                };
                let within = self.sets.among(level, &inside, Node::FULL);
                let within = self.sets.and(wider, within);
                let (wanted, outside) =
                    (self.values(rest, within, level, levels), complement(&inside, size));
                let (gate, fails) = self.atom(level, &outside, &wanted);
                (gate, complement(&fails, size))
            } else {
                let clear = self.sets.among(level, &complement(&avoided, size), Node::FULL);
                let within = self.sets.and(wider, clear);
                let wanted = self.values(rest, within, level, levels);
                self.atom(level, &wanted, &avoided)
            };
            sides[at].1 = holds;
            gates.push((self.layout.variables[level as usize], gate));
        }
        gates.sort_unstable();
        (gates.into_iter().map(|one| one.1).collect(), self.product(&sides, None))
    }

    /// The box with `sides`, which ascend, but for that of the level `free`.
    fn product(&mut self, sides: &[(Level, Values)], free: Option<Level>) -> Node {
        self.sets.meter.charge(sides.len() as u64 / 2);
        let sides = sides.iter().rev().filter(|side| Some(side.0) != free);
        sides.fold(Node::FULL, |below, (level, values)| self.sets.among(*level, values, below))
    }

    /// The values that `level` has in the states of both `a` and `b`, which depend only on `levels`.
    fn values(&mut self, a: Node, b: Node, level: Level, levels: &[Level]) -> Values {
        let mut others: Vec<Level> = levels.iter().copied().filter(|&at| at != level).collect();
        others.sort_unstable();
        let both = self.sets.and(a, b);
        let set = self.sets.exists(both, &others);
        let mut start = 0;
        let runs = self.sets.paired(set, set, level).into_iter().filter_map(|(end, child, _)| {
            let run = std::mem::replace(&mut start, end)..end;
            (child != Node::EMPTY).then_some(run)
        });
        runs.collect()
    }
}
