//! Rules for a closed loop that is a union of few cubes, as when choices cannot be undone and each
//! marked state has the states on the way to it. An event is enabled in the cubes that it stays in.

use super::circuit::{Gate, Junction};
use super::decision::Decision;
use super::term::Aim;
use super::writer::Writer;
use crate::count;
use crate::diagram::{Node, Relation};

const MOST_CUBES: u32 = 500;
const MOST_STEPS: u64 = 1_500_000;

/// A cube round each marked state. Together they are the closed loop.
pub(super) struct Basins(Vec<(Gate, Node)>);

impl Basins {
    pub(super) fn new(writer: &mut Writer<'_>, closed_loop: Node, marked: Node) -> Option<Self> {
        let mut rest = writer.sets.and(closed_loop, marked);
        (count::states(writer.sets, rest) <= MOST_CUBES.into()).then_some(())?;
        writer.attempt(MOST_STEPS, |writer| {
            let (other, centre) = (writer.sets.not(closed_loop), writer.sets.bottom());
            let (aim, mut cubes) =
                (Aim { wanted: Node::FULL, other, centre, is_clause: false }, Vec::new());
            while let Some(point) = writer.sets.example(rest).filter(|_| !writer.sets.spend()) {
                let term = writer.term(&point, aim);
                rest = writer.sets.minus(rest, term.covered);
                cubes.push((writer.joined(Junction::And, &term), term.covered));
            }
            let all = writer.sets.any(cubes.iter().map(|cube| cube.1).collect());
            (all == closed_loop && cubes.len() > 1).then_some(Self(cubes))
        })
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
