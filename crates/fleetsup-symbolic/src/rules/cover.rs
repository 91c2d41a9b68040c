//! Covers one side of a decision greedily, with terms that miss the other side.

use super::circuit::{Gate, Junction};
use super::decision::Decision;
use super::inequality::Separation;
use super::term::Aim;
use super::writer::Writer;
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
    /// The rule as one clause, if the first that is tried will do.
    pub(super) fn clause(&mut self, decision: Decision, centre: Level) -> Option<Gate> {
        let Decision { enabled: other, disabled: wanted } = decision;
        let point = self.sets.example(wanted)?;
        let term = self.term(&point, Aim { wanted, other, centre, is_clause: true });
        self.sets.is_subset(wanted, term.covered).then(|| self.joined(Junction::Or, &term))
    }

    /// A formula for `decision`, unless it would have far more than `names` names. `levels` are those
    /// that it depends on, the most welcome last.
    pub(super) fn cover(
        &mut self,
        cover: Cover,
        decision: Decision,
        levels: &[Level],
        names: usize,
    ) -> Option<Gate> {
        let (Decision { enabled, disabled }, is_clause) = (decision, cover != Cover::Cubes);
        let (target, other) = if is_clause { (disabled, enabled) } else { (enabled, disabled) };
        let mut separation = match cover {
            Cover::Inequalities => Some(Separation::new(self, enabled, levels)?),
            _ => None,
        };
        let mut aim = Aim { wanted: target, other, centre: *levels.last()?, is_clause };
        let (mut terms, mut length) = (Vec::new(), 0);
        while let Some(point) = self.sets.example(aim.wanted) {
            let (gates, covered) =
                match separation.as_mut().and_then(|one| one.cut(self, &point, aim.wanted)) {
                    Some((gate, covered)) => (vec![gate], covered),
                    None => {
                        let term = self.term(&point, aim);
                        (term.conditions.into_iter().map(|one| one.1).collect(), term.covered)
                    }
                };
            length += gates.iter().map(|&gate| self.circuit.names(gate)).sum::<usize>();
            if length > SLACK * names || self.sets.spend() {
                return None;
            }
            aim.wanted = self.sets.minus(aim.wanted, covered);
            terms.push((gates, covered));
        }
        let terms = self.irredundant(terms, target);
        Some(self.circuit.factored(if is_clause { Junction::And } else { Junction::Or }, terms))
    }

    /// Drops each term that the others make needless.
    fn irredundant(&mut self, terms: Vec<(Vec<Gate>, Node)>, target: Node) -> Vec<Vec<Gate>> {
        let mut later = vec![Node::EMPTY];
        for term in terms.iter().rev() {
            let gained = self.sets.and(term.1, target);
            later.push(self.sets.or(later[later.len() - 1], gained));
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
}
