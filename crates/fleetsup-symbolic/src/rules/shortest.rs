//! Tries several formulas for a decision, the cheapest first, and keeps the one with fewest names.

use super::basins::Basins;
use super::circuit::Gate;
use super::cover::Cover;
use super::decision::Decision;
use super::inequality::Separation;
use super::separator::Separators;
use super::writer::Writer;
use crate::diagram::{Level, Relation};
use crate::meter::threshold;

/// How many steps a way of shortening may take for one rule: so many for each node of the decision,
/// and an even share of so many for all rules.
#[derive(Clone, Copy)]
struct Effort {
    per_node: u64,
    shared: u64,
}

const SKETCHING: Effort = Effort { per_node: 100, shared: 0 };
const NARROWING: Effort = Effort { per_node: 16, shared: 2_000_000 };
const SEPARATING: Effort = Effort { per_node: 4, shared: 2_000_000 };
const COVERING: Effort = Effort { per_node: 4, shared: 900_000 };
const LEAST_STEPS: u64 = threshold(2_000, 20);
const NAMES_OF_A_SKETCH: usize = 300;
/// A decision with more nodes is large, and one with ten times as many is left as it is.
const MANY_NODES: usize = threshold(3_000, 8);

/// What a rule is to decide.
pub(super) struct Subject {
    pub(super) decision: Decision,
    /// The steps of its event, and the levels that they change.
    pub(super) steps: Relation,
    pub(super) near: Vec<Level>,
}

/// What the rules of one closed loop share.
pub(super) struct Search<'a> {
    rules: u64,
    separators: Separators,
    basins: Option<&'a Basins>,
}

impl<'a> Search<'a> {
    /// For so many `rules` in all.
    pub(super) fn new(rules: usize, basins: Option<&'a Basins>) -> Self {
        Self { rules: rules.max(1) as u64, separators: Separators::default(), basins }
    }

    fn steps(&self, effort: Effort, nodes: usize) -> u64 {
        let nodes = if nodes > 10 * MANY_NODES { 0 } else { nodes as u64 };
        LEAST_STEPS + effort.per_node * nodes + threshold(effort.shared, 0) / self.rules
    }

    pub(super) fn shortest(&mut self, writer: &mut Writer<'_>, subject: &Subject) -> Gate {
        let Subject { mut decision, steps, ref near } = *subject;
        if let Some(gate) = self.basins.and_then(|basins| basins.rule(writer, decision, steps)) {
            return gate;
        }
        if let Some(clause) = writer.clause(decision, near.last().copied().unwrap_or(0)) {
            return clause;
        }
        let (mut levels, nodes) = decision.extent(writer.sets, near);
        let mut sketch = None;
        if nodes > MANY_NODES {
            // Projections of a large decision are dear, but a few clauses tell which levels it needs.
            sketch = writer.attempt(self.steps(SKETCHING, nodes), |writer| {
                writer.cover(Cover::Clauses, decision, &levels, NAMES_OF_A_SKETCH)
            });
        }
        let named = sketch.map(|sketch| writer.circuit.variables(sketch));
        let variables = &writer.layout.variables;
        writer.sets.attempt(self.steps(NARROWING, nodes), |sets| {
            if let Some(named) = named {
                let unnamed =
                    levels.extract_if(.., |&mut at| !named.contains(&variables[at as usize]));
                decision.drop(sets, &Vec::from_iter(unnamed));
            }
            decision.narrow(sets, &levels);
        });
        self.polished(writer, decision, near, sketch)
    }

    /// The shortest of `known`, a plain sum, a diagram and the covers.
    fn polished(
        &mut self,
        writer: &mut Writer<'_>,
        decision: Decision,
        near: &[Level],
        known: Option<Gate>,
    ) -> Gate {
        let (levels, nodes) = decision.extent(writer.sets, near);
        let steps = self.steps(COVERING, nodes);
        let sum = writer.attempt(steps, |writer| {
            Separation::new(writer, decision.enabled, &levels)?.count(writer, decision.disabled)
        });
        if let Some(sum) = sum.filter(|&sum| writer.circuit.names(sum) <= levels.len() * 9 / 8) {
            return sum;
        }
        let most = self.steps(SEPARATING, nodes);
        let separator = self.separators.separate(writer.sets, decision, most);
        let nested = self.separators.gate(writer, separator);
        // A flat formula reads better than a nested one of the same length.
        let length = |writer: &Writer<'_>, gate| (writer.circuit.names(gate), gate == nested);
        let mut best = [sum, known]
            .into_iter()
            .flatten()
            .fold((length(writer, nested), nested), |best, gate| {
                best.min((length(writer, gate), gate))
            });
        for cover in [Cover::Inequalities, Cover::Clauses, Cover::Cubes] {
            let ((names, _), _) = best;
            if names > 1
                && let Some(gate) =
                    writer.attempt(steps, |writer| writer.cover(cover, decision, &levels, names))
            {
                best = best.min((length(writer, gate), gate));
            }
        }
        best.1
    }
}
