//! Rules for a closed loop that is a union of few cubes, as when choices cannot be undone and each
//! marked state has the states on the way to it. An event is enabled in the cubes that it stays in.

use super::circuit::{Gate, Junction};
use super::decision::Decision;
use super::term::Aim;
use super::writer::Writer;
use crate::diagram::{Node, Relation};

const MOST_CUBES: usize = 500;

/// A cube round each marked state.
#[derive(Default)]
pub(super) struct Basins(Vec<(Gate, Node)>);

impl Basins {
    pub(super) fn new(writer: &mut Writer<'_>, closed_loop: Node, marked: Node) -> Option<Self> {
        let (other, centre) = (writer.sets.not(closed_loop), writer.sets.bottom());
        let (mut rest, mut cubes) = (writer.sets.and(closed_loop, marked), Vec::new());
        while let Some(point) = writer.sets.example(rest) {
            if cubes.len() == MOST_CUBES || writer.sets.spend() {
                return None;
            }
            let term =
                writer.term(&point, Aim { wanted: Node::FULL, other, centre, is_clause: false });
            rest = writer.sets.minus(rest, term.covered);
            cubes.push((writer.joined(Junction::And, &term), term.covered));
        }
        Some(Self(cubes))
    }

    /// The rule of an event that has `steps`, if the cubes give it.
    pub(super) fn rule(
        &self,
        writer: &mut Writer<'_>,
        decision: Decision,
        steps: Relation,
    ) -> Option<Gate> {
        let stays = |&&(_, cube): &&(Gate, Node)| {
            let next = writer.image(cube, steps);
            next != Node::EMPTY && writer.sets.is_subset(next, cube)
        };
        let (gates, cubes): (Vec<_>, Vec<_>) = self.0.iter().filter(stays).copied().unzip();
        let holds = writer.sets.any(cubes);
        decision.is_met_by(writer.sets, holds).then(|| writer.circuit.join(Junction::Or, gates))
    }
}
