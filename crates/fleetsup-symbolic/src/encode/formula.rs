//! Formulas as sets of states.

use std::collections::BTreeMap;

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Definition, Formula, Term};
use rustc_hash::FxHashMap;

use crate::diagram::{Diagrams, Node};
use crate::error::Error;
use crate::layout::Layout;
use crate::linear::Linear;

/// With larger factors, sums could overflow 128 bits.
const LARGEST_FACTOR: i128 = 1 << 72;

/// Where a condition holds, and where evaluating it overflows or divides by zero.
#[derive(Clone, Copy)]
pub(crate) struct Truth {
    pub(crate) holds: Node,
    pub(crate) undefined: Node,
}

/// A value that is linear on each of some disjoint sets.
#[derive(Clone)]
pub(crate) struct Number {
    pub(crate) cases: BTreeMap<Linear, Node>,
    pub(crate) undefined: Node,
}

impl Number {
    fn new(undefined: Node) -> Self {
        Self { cases: BTreeMap::new(), undefined }
    }

    fn of(value: Linear) -> Self {
        Self { cases: BTreeMap::from([(value, Node::FULL)]), undefined: Node::EMPTY }
    }
}

pub(crate) struct Encoder<'a> {
    pub(crate) sets: &'a mut Diagrams,
    pub(crate) layout: &'a Layout,
    /// The system's definitions, and those that continue them.
    definitions: [&'a [Definition]; 2],
    known: FxHashMap<usize, Number>,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(
        sets: &'a mut Diagrams,
        layout: &'a Layout,
        definitions: [&'a [Definition]; 2],
    ) -> Self {
        Self { sets, layout, definitions, known: FxHashMap::default() }
    }

    pub(crate) fn truth(&mut self, formula: &Formula) -> Truth {
        match formula {
            Expr::Not(inner) => {
                let inner = self.truth(inner);
                Truth { holds: self.sets.not(inner.holds), ..inner }
            }
            Expr::And(items) | Expr::Or(items) => {
                self.chain(items, matches!(formula, Expr::And(_)))
            }
            Expr::Binary(operator, pair) if operator.is_comparison() => {
                let (left, right) = (self.number(&pair[0]), self.number(&pair[1]));
                let mut parts = Vec::new();
                for (a, b, both) in self.pairs(&left, &right) {
                    let holds = self.compare(*operator, &a.plus(-1, b));
                    parts.push(self.sets.and(both, holds));
                }
                let undefined = self.sets.or(left.undefined, right.undefined);
                Truth { holds: self.sets.any(parts), undefined }
            }
            _ => {
                let (number, mut parts) = (self.number(formula), Vec::new());
                for (value, set) in &number.cases {
                    let holds = self.compare(Operator::Unequal, value);
                    parts.push(self.sets.and(*set, holds));
                }
                Truth { holds: self.sets.any(parts), undefined: number.undefined }
            }
        }
    }

    fn chain(&mut self, items: &[Formula], is_and: bool) -> Truth {
        let truths: Vec<Truth> = items.iter().map(|item| self.truth(item)).collect();
        // An item is evaluated only where those before it have not decided.
        let mut undefined = Node::EMPTY;
        for truth in truths.iter().rev() {
            let later = match is_and {
                true => self.sets.and(undefined, truth.holds),
                false => self.sets.minus(undefined, truth.holds),
            };
            undefined = self.sets.or(truth.undefined, later);
        }
        let each = truths.iter().map(|truth| truth.holds).collect();
        Truth { holds: if is_and { self.sets.all(each) } else { self.sets.any(each) }, undefined }
    }

    /// Where `difference` compares so with 0.
    fn compare(&mut self, operator: Operator, difference: &Linear) -> Node {
        let set = match operator {
            Operator::AtMost | Operator::Greater => difference.at_most(self.sets, 0),
            Operator::Less | Operator::AtLeast => difference.at_most(self.sets, -1),
            _ => difference.between(self.sets, 0, 0),
        };
        match operator {
            Operator::AtMost | Operator::Less | Operator::Equal => set,
            _ => self.sets.not(set),
        }
    }

    pub(crate) fn number(&mut self, formula: &Formula) -> Number {
        match formula {
            Expr::Int(value) => Number::of(Linear::constant(*value)),
            Expr::Bool(value) => Number::of(Linear::constant(*value)),
            Expr::Name(Term::Variable(id)) => Number::of(self.layout.value(*id).clone()),
            Expr::Name(Term::Definition(at)) => self.definition(*at),
            Expr::Negate(inner) => {
                let (minus_one, inner) = (Number::of(Linear::constant(-1)), self.number(inner));
                self.operate(Operator::Times, &minus_one, &inner)
            }
            Expr::Sum(terms) => terms.iter().fold(Number::of(Linear::default()), |sum, term| {
                let term = self.number(term);
                let mut result = Number::new(self.sets.or(sum.undefined, term.undefined));
                for (a, b, both) in self.pairs(&sum, &term) {
                    self.add(&mut result, a.plus(1, b), both);
                }
                result
            }),
            Expr::Binary(operator, pair) if !operator.is_comparison() => {
                let (left, right) = (self.number(&pair[0]), self.number(&pair[1]));
                self.operate(*operator, &left, &right)
            }
            Expr::If(parts) => {
                let (condition, branches) = (self.truth(&parts[0]), [&parts[1], &parts[2]]);
                self.choose(condition, branches)
            }
            Expr::Not(_) | Expr::And(_) | Expr::Or(_) | Expr::Binary(..) => {
                let condition = self.truth(formula);
                // A sum of many such conditions then has one case.
                if let Some(value) = self.as_level(condition.holds) {
                    return Number { undefined: condition.undefined, ..Number::of(value) };
                }
                self.choose(condition, [&Expr::Int(1), &Expr::Int(0)])
            }
            _ => {
                self.sets.meter.fail(Error::Groups);
                Number::new(Node::EMPTY)
            }
        }
    }

    /// The value that is 1 in `set` and 0 elsewhere, if a level with two values gives it.
    fn as_level(&self, set: Node) -> Option<Linear> {
        let mut children = self.sets.children(set);
        let (by, constant) = match [children.next()?, children.next()?] {
            [(_, Node::EMPTY), (_, Node::FULL)] => (1, 0),
            [(_, Node::FULL), (_, Node::EMPTY)] => (-1, 1),
            _ => return None,
        };
        let level = self.sets.level(set);
        (self.sets.size(level) == 2).then(|| Linear { terms: vec![(level, by)], constant })
    }

    fn definition(&mut self, at: usize) -> Number {
        if let Some(known) = self.known.get(&at) {
            return known.clone();
        }
        let [own, more] = self.definitions;
        let number = self.number(&own.get(at).unwrap_or_else(|| &more[at - own.len()]).value);
        self.known.insert(at, number.clone());
        number
    }

    fn choose(&mut self, condition: Truth, branches: [&Formula; 2]) -> Number {
        let mut result = Number::new(condition.undefined);
        for (branch, taken) in
            branches.into_iter().zip([condition.holds, self.sets.not(condition.holds)])
        {
            let branch = self.number(branch);
            let undefined = self.sets.and(taken, branch.undefined);
            result.undefined = self.sets.or(result.undefined, undefined);
            for (value, set) in branch.cases {
                let set = self.sets.and(set, taken);
                self.add(&mut result, value, set);
            }
        }
        result
    }

    /// Each case of `left` with each of `right` that it meets.
    fn pairs<'n>(
        &mut self,
        left: &'n Number,
        right: &'n Number,
    ) -> Vec<(&'n Linear, &'n Linear, Node)> {
        let mut pairs = Vec::new();
        for (a, first) in &left.cases {
            for (b, second) in &right.cases {
                if self.sets.spend() {
                    return Vec::new();
                }
                let both = self.sets.and(*first, *second);
                pairs.extend((both != Node::EMPTY).then_some((a, b, both)));
            }
        }
        pairs
    }

    fn operate(&mut self, operator: Operator, left: &Number, right: &Number) -> Number {
        let mut result = Number::new(self.sets.or(left.undefined, right.undefined));
        for (a, b, both) in self.pairs(left, right) {
            match operator {
                Operator::Min | Operator::Max => {
                    let is_a_less = a.plus(-1, b).at_most(self.sets, 0);
                    let (first, second) = if operator == Operator::Min { (a, b) } else { (b, a) };
                    let sets = (self.sets.and(both, is_a_less), self.sets.minus(both, is_a_less));
                    self.add(&mut result, first.clone(), sets.0);
                    self.add(&mut result, second.clone(), sets.1);
                }
                Operator::Times => {
                    let width =
                        |value: &Linear| value.bounds(self.sets).1 - value.bounds(self.sets).0;
                    let (few, many) = if width(a) <= width(b) { (a, b) } else { (b, a) };
                    for (factor, set) in self.values(few, both) {
                        self.add(&mut result, many.times(factor), set);
                    }
                }
                _ => {
                    for (divisor, set) in self.values(b, both) {
                        for (dividend, set) in self.values(a, set) {
                            match operator.apply(dividend as i64, divisor as i64) {
                                Ok(value) => self.add(&mut result, Linear::constant(value), set),
                                Err(_) => result.undefined = self.sets.or(result.undefined, set),
                            }
                        }
                    }
                }
            }
        }
        result
    }

    /// Makes `number` equal to `value` on `set`, or undefined where that needs more than 64 bits.
    fn add(&mut self, number: &mut Number, value: Linear, mut set: Node) {
        let factors = value.terms.iter().map(|term| term.1).chain([value.constant]);
        if factors.map(i128::saturating_abs).max() > Some(LARGEST_FACTOR) {
            return self.sets.meter.fail(Error::Factor);
        }
        let (least, greatest) = value.bounds(self.sets);
        if least < i64::MIN.into() || greatest > i64::MAX.into() {
            let fits = value.between(self.sets, i64::MIN.into(), i64::MAX.into());
            let overflows = self.sets.minus(set, fits);
            number.undefined = self.sets.or(number.undefined, overflows);
            set = self.sets.and(set, fits);
        }
        if set != Node::EMPTY {
            let case = number.cases.entry(value).or_insert(Node::EMPTY);
            *case = self.sets.or(*case, set);
        }
    }

    /// Each value that `sum` takes on `set`, and where.
    pub(crate) fn values(&mut self, sum: &Linear, set: Node) -> BTreeMap<i128, Node> {
        let mut values = BTreeMap::from([(sum.constant, Node::FULL)]);
        for &(level, by) in sum.terms.iter().rev() {
            for (rest, below) in std::mem::take(&mut values) {
                for value in 0..self.sets.size(level) {
                    if self.sets.spend() {
                        return BTreeMap::new();
                    }
                    let here =
                        self.sets.among(level, std::slice::from_ref(&(value..value + 1)), below);
                    let case = values.entry(rest + by * i128::from(value)).or_insert(Node::EMPTY);
                    *case = self.sets.or(*case, here);
                }
            }
        }
        values.retain(|_, case| {
            *case = self.sets.and(*case, set);
            *case != Node::EMPTY
        });
        values
    }
}
