//! Linear programs in floating point, and the way from their solutions back to integers.

use std::collections::BTreeMap;

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use num_integer::Integer;

use super::{Interval, Linear};

/// A program that minimizes. Its unknowns have the caller's numbers, which may leave gaps.
pub(crate) struct Program {
    problem: Problem,
    unknowns: BTreeMap<usize, Variable>,
    entries: usize,
}

impl Program {
    pub(crate) fn new() -> Self {
        let problem = Problem::new(OptimizationDirection::Minimize);
        Self { problem, unknowns: BTreeMap::new(), entries: 0 }
    }

    /// Declares `unknown`, unless that was done before.
    pub(crate) fn declare(&mut self, unknown: usize, cost: f64, range: Interval) {
        let least = range.least.map_or(f64::NEG_INFINITY, |end| end as f64);
        let greatest = range.greatest.map_or(f64::INFINITY, |end| end as f64);
        let problem = &mut self.problem;
        self.unknowns.entry(unknown).or_insert_with(|| problem.add_var(cost, (least, greatest)));
    }

    /// Requires `sum <= 0`.
    pub(crate) fn nonpositive(&mut self, sum: &Linear) {
        self.require(sum, ComparisonOp::Le);
    }

    /// Requires `sum == 0`.
    pub(crate) fn zero(&mut self, sum: &Linear) {
        self.require(sum, ComparisonOp::Eq);
    }

    fn require(&mut self, sum: &Linear, comparison: ComparisonOp) {
        self.entries += sum.terms().len();
        let row = sum.terms().iter().map(|(unknown, c)| (self.unknowns[unknown], *c as f64));
        self.problem.add_constraint(row, comparison, -sum.constant() as f64);
    }

    /// An estimate of what solving costs, in terms read.
    pub(crate) fn work(&self) -> usize {
        2000 + self.entries * (100 + self.unknowns.len())
    }

    /// The value of each unknown at an optimum, in their order, if one is found.
    pub(crate) fn solve(&self) -> Option<Vec<(usize, f64)>> {
        let solution = self.problem.solve().ok()?.into_solution().ok()?;
        Some(self.unknowns.iter().map(|(&at, &id)| (at, solution.var_value(id))).collect())
    }
}

/// Guesses at integers in the same proportions as `values`, a vertex of some polyhedron. The later
/// ones allow for more rounding.
pub(crate) fn integers(values: Vec<f64>) -> impl Iterator<Item = Vec<i128>> {
    [1e-6, 1e-4, 1e-2].into_iter().filter_map(move |error| proportions(&values, error))
}

fn proportions(values: &[f64], error: f64) -> Option<Vec<i128>> {
    let greatest = values.iter().fold(0.0_f64, |greatest, value| greatest.max(value.abs()));
    let nonzero =
        values.iter().map(|value| value.abs()).filter(|value| *value > greatest * error * 1e-3);
    let unit = nonzero.reduce(f64::min).unwrap_or(1.0);
    let mut scale = 1_i128;
    for value in values {
        scale = scale.lcm(&denominator((value / unit).abs(), error)?);
        if scale > 1 << 24 {
            return None;
        }
    }
    Some(values.iter().map(|value| (value / unit * scale as f64).round() as i128).collect())
}

/// That of the first convergent of `value`'s continued fraction which comes close to it.
fn denominator(value: f64, error: f64) -> Option<i128> {
    let (mut rest, mut before, mut denominator) = (value.fract(), 0.0, 1.0);
    while denominator < 1e6 {
        let multiple: f64 = value * denominator;
        if (multiple - multiple.round()).abs() < error {
            return Some(denominator as i128);
        }
        (before, denominator) = (denominator, rest.recip().floor() * denominator + before);
        rest = rest.recip().fract();
    }
    None
}
