//! Conjunctions and clauses: a widest cube round one state, as conditions.

use std::ops::Range;

use fleetsup_model::VariableId;

use super::circuit::{Gate, Junction};
use super::writer::Writer;
use crate::diagram::{Cube, Level, Node, Values, complement};

/// A long term is built of blocks of so many variables, which other terms may share.
const BLOCK: usize = 6;

/// Conditions, and the states that they cover together.
pub(super) struct Term {
    /// By their variables.
    pub(super) conditions: Vec<(VariableId, Gate)>,
    pub(super) covered: Node,
}

/// What a term is to cover, and what it must miss.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub(super) wanted: Node,
    pub(super) other: Node,
    /// The levels furthest from this one are the first to be left out.
    pub(super) centre: Level,
    /// The conditions of a clause fail in the states that it covers.
    pub(super) is_clause: bool,
}

impl Writer<'_> {
    /// A term that covers `point`.
    pub(super) fn term(&mut self, point: &[u32], aim: Aim) -> Term {
        let sizes: Vec<u32> = (0..self.sets.bottom()).map(|level| self.sets.size(level)).collect();
        let is_nominal: Vec<bool> = (0..self.sets.bottom()).map(|at| self.is_nominal(at)).collect();
        let mut cube = Cube::of_point(point);
        cube.free_upward(self.sets, aim.other, aim.centre + 1);
        cube.widen(self.sets, aim.other, |_, own, avoided| {
            (!avoided.is_empty()).then(|| own.clone())
        });
        cube.widen(self.sets, aim.other, |level, own, avoided| {
            let mut gaps = complement(&avoided, sizes[level as usize]);
            let has_point = |gap: &Range<u32>| gap.contains(&own[0].start);
            gaps.retain(|gap| is_nominal[level as usize] || !aim.is_clause || has_point(gap));
            Some(gaps)
        });
        let widest = cube.set(self.sets);
        let gained = self.sets.and(widest, aim.wanted);
        let (needed, mut conditions) = (Cube::around(self.sets, gained), Vec::new());
        for (level, side) in (0..).zip(&mut cube.0) {
            let Some(widest) = side else { continue };
            let size = sizes[level as usize];
            let (needed, outside): (&Values, _) =
                (needed.0[level as usize].as_ref().unwrap_or(widest), complement(widest, size));
            let (gate, values) = match aim.is_clause {
                true => self.atom(level, &outside, needed),
                false => self.atom(level, needed, &outside),
            };
            *widest = if aim.is_clause { complement(&values, size) } else { values };
            conditions.push((self.layout.variables[level as usize], gate));
        }
        self.sets.meter.charge(point.len() as u64);
        conditions.sort_unstable();
        Term { conditions, covered: cube.set(self.sets) }
    }

    /// The conditions of `term` as one.
    pub(super) fn joined(&mut self, junction: Junction, term: &Term) -> Gate {
        let mut parts: Vec<_> =
            term.conditions.iter().map(|&(id, gate)| (id.index(), gate)).collect();
        while parts.len() > 3 * BLOCK {
            let blocks = parts.chunk_by(|a, b| a.0 / BLOCK == b.0 / BLOCK).map(|block| {
                let gates = block.iter().map(|part| part.1).collect();
                (block[0].0 / BLOCK, self.circuit.join(junction, gates))
            });
            parts = blocks.collect();
        }
        self.circuit.join(junction, parts.into_iter().map(|part| part.1).collect())
    }
}
