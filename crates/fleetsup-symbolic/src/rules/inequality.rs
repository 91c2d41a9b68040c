//! Finds a linear inequality that all enabled states meet and many disabled ones break.
//!
//! A linear program proposes factors from a few sample states. The bound is then the exact maximum
//! over all enabled states, so rounding can cost names but never correctness.

use fleetsup_model::{Kind, VariableId};
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::circuit::Gate;
use super::writer::Writer;
use crate::diagram::{Level, Node};
use crate::linear::Linear;

const MOST_LEVELS: usize = 40;
/// How many further disabled states may resist before an inequality is taken as it is.
const MOST_REFUSALS: usize = 6;
const MOST_DENOMINATOR: i32 = 12;
const LARGEST_FACTOR: f64 = 1e4;

pub(super) struct Separation {
    enabled: Node,
    nodes: Vec<Node>,
    /// The variables that an inequality may name, and their values.
    features: Vec<(VariableId, Linear)>,
    /// Enabled states that have refuted a proposal.
    samples: Vec<Vec<u32>>,
}

struct Inequality {
    terms: Vec<(VariableId, i64)>,
    sum: Linear,
    bound: i128,
}

impl Separation {
    /// `None` if `levels` hold nothing to add up.
    pub(super) fn new(writer: &Writer<'_>, enabled: Node, levels: &[Level]) -> Option<Self> {
        let Writer { sets, layout, system, .. } = writer;
        let ids = (0..system.variables.len()).map(VariableId::new);
        let features = ids.filter(|&id| match layout.level(id) {
            Some(level) => {
                let is_flag = layout.value(id).bounds(sets) == (0, 1);
                levels.contains(&level) && (writer.is_quantity(level) || is_flag)
            }
            None => {
                let terms = &layout.value(id).terms;
                system.variable(id).kind == Kind::Counter
                    && terms.iter().all(|t| levels.contains(&t.0))
            }
        });
        let features: Vec<_> = features.map(|id| (id, layout.value(id).clone())).collect();
        let samples = vec![sets.example(enabled)?];
        (features.len() > 1).then(|| Self {
            enabled,
            nodes: sets.nodes(enabled),
            features,
            samples,
        })
    }

    /// A bound on the plain sum of the variables that have a level, if all of `disabled` breaks it.
    pub(super) fn count(&self, writer: &mut Writer<'_>, disabled: Node) -> Option<Gate> {
        let own = || self.features.iter().filter(|one| writer.layout.level(one.0).is_some());
        let sum = own().fold(Linear::default(), |sum, feature| sum.plus(1, &feature.1));
        let terms: Vec<_> = own().map(|feature| (feature.0, 1)).collect();
        let bound = sum.at(&writer.sets.maximize(self.enabled, &self.nodes, &sum.terms)?);
        let nodes = writer.sets.nodes(disabled);
        let least = sum.at(&writer.sets.maximize(disabled, &nodes, &sum.times(-1).terms)?);
        let bound = i64::try_from(bound).ok().filter(|_| bound < least)?;
        Some(writer.at_most(&terms, bound))
    }

    /// An inequality that `point` breaks, and as much of `rest` as can be found, and where it fails.
    pub(super) fn cut(
        &mut self,
        writer: &mut Writer<'_>,
        point: &[u32],
        rest: Node,
    ) -> Option<(Gate, Node)> {
        let is_quantity = |one: &(VariableId, _)| {
            writer.layout.level(one.0).is_none_or(|at| writer.is_quantity(at))
        };
        (self.features.len() <= MOST_LEVELS && self.features.iter().any(is_quantity))
            .then_some(())?;
        let mut points = vec![point.to_vec()];
        let mut best = self.separate(writer, &points)?;
        let (mut untried, mut refusals) = (rest, 0);
        while refusals < MOST_REFUSALS && !writer.sets.spend() {
            let holds = best.sum.at_most(writer.sets, best.bound);
            let missed = writer.sets.and(untried, holds);
            let nodes = writer.sets.nodes(missed);
            writer.sets.meter.charge(nodes.len() as u64);
            // The state that comes nearest to breaking it is the likeliest to join.
            let Some(next) = writer.sets.maximize(missed, &nodes, &best.sum.terms) else { break };
            points.push(self.least_like(writer, missed, next));
            match self.separate(writer, &points) {
                Some(wider) => best = wider,
                None => {
                    let refused = self.above(writer, &points.pop()?);
                    untried = writer.sets.minus(untried, refused);
                    refusals += 1;
                }
            }
        }
        let holds = best.sum.at_most(writer.sets, best.bound);
        let gate = writer.at_most(&best.terms, best.bound.try_into().ok()?);
        Some((gate, writer.sets.not(holds)))
    }

    /// The first state of `set` that is nowhere above `point`.
    fn least_like(&self, writer: &mut Writer<'_>, set: Node, point: Vec<u32>) -> Vec<u32> {
        let under = self.orthant(writer, &point, |value, _| 0..value + 1);
        let under = writer.sets.and(set, under);
        writer.sets.example(under).unwrap_or(point)
    }

    /// The states that are nowhere below `point`.
    fn above(&self, writer: &mut Writer<'_>, point: &[u32]) -> Node {
        self.orthant(writer, point, |value, size| value..size)
    }

    fn orthant(
        &self,
        writer: &mut Writer<'_>,
        point: &[u32],
        side: fn(u32, u32) -> std::ops::Range<u32>,
    ) -> Node {
        let levels = self.features.iter().filter_map(|feature| writer.layout.level(feature.0));
        let sets = &mut *writer.sets;
        let sides =
            levels.map(|at| sets.among(at, &[side(point[at as usize], sets.size(at))], Node::FULL));
        let sides = sides.collect();
        sets.all(sides)
    }

    /// An inequality with small factors that all enabled states meet and all of `points` break.
    fn separate(&mut self, writer: &mut Writer<'_>, points: &[Vec<u32>]) -> Option<Inequality> {
        loop {
            let rows = self.samples.len() + points.len();
            writer.sets.meter.charge((rows * (self.features.len() + 8) + self.nodes.len()) as u64);
            if writer.sets.spend() {
                return None;
            }
            let factors = integers(&self.propose(points)?)?;
            let named = self.features.iter().zip(factors).filter(|term| term.1 != 0);
            let sum =
                named.clone().fold(Linear::default(), |sum, (of, by)| sum.plus(by.into(), &of.1));
            let extreme = writer.sets.maximize(self.enabled, &self.nodes, &sum.terms)?;
            let bound = sum.at(&extreme);
            if points.iter().all(|point| sum.at(point) > bound) {
                return Some(Inequality {
                    terms: named.map(|(of, by)| (of.0, by)).collect(),
                    sum,
                    bound,
                });
            } else if self.samples.contains(&extreme) {
                return None;
            }
            self.samples.push(extreme);
        }
    }

    /// The factors of least weight that put `points` at least 1 above all samples.
    fn propose(&self, points: &[Vec<u32>]) -> Option<Vec<f64>> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        // A factor is the difference of two unknowns. Negative ones read worse, so they cost more.
        let mut unknown = |cost| problem.add_var(cost, (0.0, LARGEST_FACTOR));
        let factors: Vec<_> = self.features.iter().map(|_| (unknown(1.0), unknown(3.0))).collect();
        let bound = problem.add_var(0.0, (f64::NEG_INFINITY, f64::INFINITY));
        let sides = [(&self.samples[..], ComparisonOp::Le, 0.0), (points, ComparisonOp::Ge, 1.0)];
        for (states, comparison, margin) in sides {
            for state in states {
                let values = self.features.iter().map(|feature| feature.1.at(state) as f64);
                let row = factors.iter().zip(values).filter(|term| term.1 != 0.0);
                let row = row.flat_map(|(&(plus, minus), value)| [(plus, value), (minus, -value)]);
                problem.add_constraint(row.chain([(bound, -1.0)]), comparison, margin);
            }
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        Some(
            factors
                .iter()
                .map(|&(plus, minus)| solution.var_value(plus) - solution.var_value(minus))
                .collect(),
        )
    }
}

/// The least multiple of `factors` in whole numbers, if it is small.
fn integers(factors: &[f64]) -> Option<Vec<i64>> {
    (1..=MOST_DENOMINATOR).find_map(|scale| {
        let scaled = factors.iter().map(|factor| factor * f64::from(scale));
        scaled.map(|x| ((x - x.round()).abs() < 1e-5).then_some(x.round() as i64)).collect()
    })
}
