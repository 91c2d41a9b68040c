//! Bounds on the value of an expression whose names have bounds.

use fleetsup_expression::{Expr, Operator};

/// Holds every value that an evaluation gives. It is exact if each name has one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub(super) least: i64,
    pub(super) greatest: i64,
    /// Whether an evaluation may overflow or divide by zero.
    pub(super) may_fail: bool,
}

impl Interval {
    pub(super) fn new(least: i64, greatest: i64) -> Self {
        Self { least, greatest, may_fail: false }
    }

    pub(super) fn may_be(self, truth: bool) -> bool {
        if truth {
            (self.least, self.greatest) != (0, 0)
        } else {
            self.least <= 0 && 0 <= self.greatest
        }
    }

    fn truth(may_be_false: bool, may_be_true: bool) -> Self {
        Self::new((!may_be_false).into(), may_be_true.into())
    }

    fn failing_if(self, may_fail: bool) -> Self {
        Self { may_fail: self.may_fail || may_fail, ..self }
    }

    fn hull(values: impl Iterator<Item = i128> + Clone) -> Self {
        let ends = [values.clone().min(), values.max()].map(Option::unwrap_or_default);
        let [least, greatest] = ends.map(|end| end.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        Self { least, greatest, may_fail: ends != [least.into(), greatest.into()] }
    }

    fn ends(self) -> [i128; 2] {
        [self.least.into(), self.greatest.into()]
    }

    fn plus(self, other: Self) -> Self {
        let (a, b) = (self.ends(), other.ends());
        Self::hull([a[0] + b[0], a[1] + b[1]].into_iter())
            .failing_if(self.may_fail || other.may_fail)
    }

    pub(super) fn apply(self, operator: Operator, other: Self) -> Self {
        let (a, b) = (self, other);
        let is_point = a.least == a.greatest && b.least == b.greatest;
        let meets = a.least <= b.greatest && b.least <= a.greatest;
        let result = match operator {
            _ if is_point => match operator.apply(a.least, b.least) {
                Ok(value) => Self::new(value, value),
                Err(_) => Self::new(0, 0).failing_if(true),
            },
            Operator::Equal => Self::truth(true, meets),
            Operator::Unequal => Self::truth(meets, true),
            Operator::Less => Self::truth(a.greatest >= b.least, a.least < b.greatest),
            Operator::AtMost => Self::truth(a.greatest > b.least, a.least <= b.greatest),
            Operator::Greater => b.apply(Operator::Less, a),
            Operator::AtLeast => b.apply(Operator::AtMost, a),
            Operator::Min => Self::new(a.least.min(b.least), a.greatest.min(b.greatest)),
            Operator::Max => Self::new(a.least.max(b.least), a.greatest.max(b.greatest)),
            Operator::Times => {
                Self::hull(a.ends().into_iter().flat_map(|x| b.ends().map(|y| x * y)))
            }
            Operator::Divide => {
                let divisors = [b.least, b.greatest, -1, 1].into_iter();
                let divisors =
                    divisors.filter(move |&y| y != 0 && (b.least..=b.greatest).contains(&y));
                let quotients = divisors.flat_map(|y| a.ends().map(|x| x / i128::from(y)));
                Self::hull(quotients).failing_if(b.may_be(false))
            }
            _ => {
                let most = (b.ends()[0].abs().max(b.ends()[1].abs()) - 1).max(0);
                let ends = [a.ends()[0].clamp(-most, 0), a.ends()[1].clamp(0, most)];
                Self::hull(ends.into_iter()).failing_if(b.may_be(false) || a.least == i64::MIN)
            }
        };
        result.failing_if(a.may_fail || b.may_fail)
    }

    /// The bounds of `expression`, where `of` gives those of each name.
    pub(super) fn of<N>(expression: &Expr<N>, name: &mut impl FnMut(&N) -> Self) -> Self {
        let mut each = |inner: &Expr<N>| Self::of(inner, name);
        let point = |value| Self::new(value, value);
        match expression {
            Expr::Int(value) => point(*value),
            Expr::Bool(value) => point((*value).into()),
            Expr::Name(it) => name(it),
            Expr::Not(inner) => each(inner).apply(Operator::Equal, point(0)),
            Expr::Negate(inner) => each(inner).apply(Operator::Times, point(-1)),
            Expr::Sum(terms) => terms.iter().map(each).fold(point(0), Self::plus),
            Expr::Binary(operator, pair) => each(&pair[0]).apply(*operator, each(&pair[1])),
            Expr::And(items) | Expr::Or(items) => {
                let decisive = matches!(expression, Expr::Or(_));
                let (mut may_stop, mut may_fail) = (false, false);
                for item in items.iter().map(each) {
                    (may_stop, may_fail) =
                        (may_stop || item.may_be(decisive), may_fail || item.may_fail);
                    if !item.may_be(!decisive) {
                        return point(decisive.into()).failing_if(may_fail);
                    }
                }
                if may_stop { Self::new(0, 1) } else { point((!decisive).into()) }
                    .failing_if(may_fail)
            }
            Expr::If(triple) => {
                let condition = each(&triple[0]);
                let mut branch = |truth: bool| {
                    each(&triple[if condition.may_be(truth) == truth { 1 } else { 2 }])
                };
                let (a, b) = (branch(true), branch(false));
                let either = Self::new(a.least.min(b.least), a.greatest.max(b.greatest));
                either.failing_if(condition.may_fail || a.may_fail || b.may_fail)
            }
            _ => Self::new(i64::MIN, i64::MAX).failing_if(true),
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn tree(rng: &mut Rng, depth: u32) -> Expr<usize> {
        use Operator::*;
        let operators =
            [Equal, Unequal, Less, AtMost, Greater, AtLeast, Times, Divide, Remainder, Min, Max];
        let below = |rng: &mut Rng| tree(rng, depth - 1);
        match rng.u8(..if depth == 0 { 3 } else { 14 }) {
            0 => Expr::Int([0, 1, -1, 2, i64::MIN, i64::MAX][rng.usize(..6)]),
            1 | 2 => Expr::Name(rng.usize(..2)),
            3 => Expr::Not(Box::new(below(rng))),
            4 => Expr::Negate(Box::new(below(rng))),
            5 => Expr::And(vec![below(rng), below(rng)]),
            6 => Expr::Or(vec![below(rng), below(rng)]),
            7 => Expr::Sum(vec![below(rng), below(rng)]),
            8 => Expr::If(Box::new([below(rng), below(rng), below(rng)])),
            _ => Expr::binary(operators[rng.usize(..11)], below(rng), below(rng)),
        }
    }

    #[test]
    fn bounds_hold_every_value_and_are_exact_at_points() {
        for seed in 0..10_000 {
            let rng = &mut Rng::with_seed(seed);
            let tree = tree(rng, 3);
            let ranges = [0, 1].map(|_| rng.i64(-3..3)).map(|least| (least, least + rng.i64(0..4)));
            let bounds = Interval::of(&tree, &mut |&at| Interval::new(ranges[at].0, ranges[at].1));
            for _ in 0..6 {
                let state = ranges.map(|(least, greatest)| rng.i64(least..=greatest));
                let exact = Interval::of(&tree, &mut |&at| Interval::new(state[at], state[at]));
                match tree.evaluate(&mut |&at| Ok(state[at])) {
                    Ok(value) => {
                        assert!((bounds.least..=bounds.greatest).contains(&value), "{tree}");
                        assert_eq!(exact, Interval::new(value, value), "{tree}");
                    }
                    Err(_) => assert!(bounds.may_fail && exact.may_fail, "{tree}"),
                }
            }
        }
    }
}
