//! The plainest conditions: on one variable, or on one sum.

use std::ops::Range;

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Formula, Kind, Variable, VariableId};

use super::circuit::{Circuit, Gate};
use super::writer::Writer;
use crate::diagram::{Level, Values, complement};

impl Writer<'_> {
    fn variable(&self, level: Level) -> &Variable {
        self.system.variable(self.layout.variables[level as usize])
    }

    /// Whether the values of `level` are names, whose order means nothing.
    pub(super) fn is_nominal(&self, level: Level) -> bool {
        let variable = self.variable(level);
        variable.labels.iter().any(|label| label.parse::<i64>().is_err())
            || variable.kind == Kind::Location && variable.labels.is_empty()
    }

    /// Whether the values of `level` can be added up.
    pub(super) fn is_quantity(&self, level: Level) -> bool {
        !self.is_nominal(level)
            || self.layout.is_ordinal[self.layout.variables[level as usize].index()]
    }

    /// A condition on `level` that holds for `wanted` and fails for `avoided`, and where it holds.
    pub(super) fn atom(
        &mut self,
        level: Level,
        wanted: &Values,
        avoided: &Values,
    ) -> (Gate, Values) {
        let (id, size) = (self.layout.variables[level as usize], self.sets.size(level));
        let least = self.layout.value(id).constant as i64;
        let is = |value: u32| id.is(least + i64::from(value));
        let compare = |operator, value: u32| {
            Expr::binary(operator, id.value(), Expr::Int(least + i64::from(value)))
        };
        let count = |values: &Values| values.iter().map(Range::len).sum::<usize>();
        let gaps = complement(avoided, size);
        let (formula, holds) = if avoided.is_empty() {
            (Expr::Bool(true), gaps)
        } else if self.is_nominal(level) {
            // A state by its name reads better than all but one, unless that covers more.
            if count(wanted) < count(avoided) || count(&gaps) == count(avoided) {
                (Formula::any(wanted.iter().cloned().flatten().map(is)), wanted.clone())
            } else {
                (Formula::all(avoided.iter().cloned().flatten().map(|value| !is(value))), gaps)
            }
        } else {
            let is_used = |gap: &Range<u32>| wanted.iter().any(|run| gap.contains(&run.start));
            let gaps: Values = gaps.into_iter().filter(is_used).collect();
            let bounded = |gap: &Range<u32>| match (gap.start > 0, gap.end < size) {
                (true, false) => compare(Operator::Greater, gap.start - 1),
                _ if gap.len() == 1 => is(gap.start),
                (false, _) => compare(Operator::Less, gap.end),
                _ => Expr::And(vec![
                    compare(Operator::AtLeast, gap.start),
                    compare(Operator::Less, gap.end),
                ]),
            };
            match &gaps[..] {
                [low, _] if count(avoided) == 1 => (compare(Operator::Unequal, low.end), gaps),
                _ => (Formula::any(gaps.iter().map(bounded)), gaps),
            }
        };
        (self.circuit.atom(formula), holds)
    }

    /// That the sum of `terms` is at most `bound`, written without minus signs.
    pub(super) fn at_most(&mut self, terms: &[(VariableId, i64)], bound: i64) -> Gate {
        let side = |sign: i64| -> Vec<Formula> {
            let signed = terms.iter().filter(|term| term.1.signum() == sign);
            signed.map(|&(id, by)| self.multiple(id, by.abs())).collect()
        };
        let (mut left, mut right) = (side(1), side(-1));
        let (operator, constant) = match bound {
            _ if left.is_empty() => {
                std::mem::swap(&mut left, &mut right);
                (Operator::Greater, -bound - 1)
            }
            0 if !right.is_empty() => (Operator::AtMost, 0),
            _ => (Operator::Less, bound + 1),
        };
        if constant < 0 && !right.is_empty() {
            left.push(Expr::Int(-constant));
        } else if constant != 0 || right.is_empty() {
            right.push(Expr::Int(constant));
        }
        self.circuit.atom(Expr::binary(operator, sum(left), sum(right)))
    }

    /// `by` times a variable. One with two named values stands for whether it has the second.
    fn multiple(&self, id: VariableId, by: i64) -> Formula {
        let value = match self.layout.level(id).filter(|&level| self.is_nominal(level)) {
            None => id.value(),
            Some(level) if self.is_quantity(level) => Circuit::position(id),
            Some(_) => id.is(1),
        };
        if by == 1 { value } else { Expr::binary(Operator::Times, Expr::Int(by), value) }
    }

    /// What the layout takes for granted about a variable.
    pub(super) fn domain(&self, id: VariableId) -> Formula {
        let value = self.layout.value(id);
        let compare = |operator, other| Expr::binary(operator, id.value(), other);
        if self.layout.level(id).is_some() {
            let (least, greatest) = value.bounds(self.sets);
            let ends = [(Operator::AtLeast, least), (Operator::AtMost, greatest)];
            return Formula::all(
                ends.map(|(operator, end)| compare(operator, Expr::Int(end as i64))),
            );
        }
        let mut constant = value.constant;
        let terms = value.terms.iter().map(|&(level, by)| {
            let other = self.layout.variables[level as usize];
            constant -= by * self.layout.value(other).constant;
            Expr::binary(Operator::Times, Expr::Int(by as i64), other.value())
        });
        let mut terms: Vec<Formula> = terms.collect();
        terms.push(Expr::Int(constant as i64));
        compare(Operator::Equal, sum(terms))
    }
}

fn sum(terms: Vec<Formula>) -> Formula {
    <[Formula; 1]>::try_from(terms).map_or_else(Expr::Sum, |[only]| only)
}
