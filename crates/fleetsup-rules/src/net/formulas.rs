//! From linear conditions back to formulas, in the shape that an engineer would write.

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::Formula;

use super::{Net, Place};
use crate::arithmetic::{Condition, Interval, Linear};

impl Net<'_> {
    /// `condition` over the system's variables, unless a number in it needs more than 64 bits.
    pub(crate) fn formula(&self, condition: &Condition) -> Option<Formula> {
        let each = |items: &[Condition]| -> Option<Vec<_>> {
            items.iter().map(|item| self.formula(item)).collect()
        };
        match condition {
            Condition::All(items) => Some(Expr::all(each(items)?)),
            Condition::Any(items) => Some(Expr::any(each(items)?)),
            Condition::Inequality(sum) => self.inequality(sum),
        }
    }

    fn inequality(&self, sum: &Linear) -> Option<Formula> {
        if let [(place, c)] = *sum.terms() {
            let Interval { least, .. } = self.places.bounds[place];
            match self.places.all[place] {
                Place::Is(id, value) if (c, sum.constant()) == (1, 0) => {
                    return Some(!id.is(value));
                }
                Place::Is(id, value) if (c, sum.constant()) == (-1, 1) => {
                    return Some(id.is(value));
                }
                Place::Value(id) | Place::Count(id, _)
                    if c == 1 && least == Some(-sum.constant()) =>
                {
                    return Some(id.is(least?.try_into().ok()?));
                }
                _ => {}
            }
        }
        let side = |sign: i128, constant: i128| {
            let terms = sum.terms().iter().filter(|term| term.1.signum() == sign);
            self.sum(&Linear::new(terms.map(|&(place, c)| (place, c.abs())), constant))
        };
        let has = |sign: i128| sum.terms().iter().any(|term| term.1.signum() == sign);
        Some(match (has(1), has(-1), sum.constant()) {
            (false, _, least) => Expr::binary(Operator::AtLeast, side(-1, 0)?, side(1, least)?),
            (true, true, 0) => Expr::binary(Operator::AtMost, side(1, 0)?, side(-1, 0)?),
            (true, _, excess) => Expr::binary(Operator::Less, side(1, 0)?, side(-1, 1 - excess)?),
        })
    }

    /// `sum` over the system's variables: agents first, then counters, then the constant.
    pub(crate) fn sum(&self, sum: &Linear) -> Option<Formula> {
        let mut order = sum.terms().to_vec();
        order.sort_by_key(|&(place, _)| matches!(self.places.all[place], Place::Value(_)));
        let mut terms = Vec::new();
        for (place, c) in order {
            let name = self.name(place);
            let times = Expr::binary(Operator::Times, Expr::Int(c.try_into().ok()?), name.clone());
            terms.push(if c == 1 { name } else { times });
        }
        let constant = i64::try_from(sum.constant()).ok()?;
        match constant {
            _ if terms.is_empty() => return Some(Expr::Int(constant)),
            ..0 => terms.push(Expr::Negate(Box::new(Expr::Int(constant.checked_neg()?)))),
            0 => {}
            1.. => terms.push(Expr::Int(constant)),
        }
        Some(<[_; 1]>::try_from(terms).map_or_else(Expr::Sum, |[only]| only))
    }

    fn name(&self, place: usize) -> Formula {
        match self.places.all[place] {
            Place::Value(id) | Place::Count(id, _) => id.value(),
            Place::Is(id, value) => id.is(value),
            Place::Size(group) => {
                let own = |place: &Place| match *place {
                    Place::Count(id, owner) if owner == group => Some(id.value()),
                    _ => None,
                };
                Expr::Sum(self.places.all.iter().filter_map(own).collect())
            }
        }
    }
}
