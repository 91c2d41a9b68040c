//! Bounds on the value of a formula.

use fleetsup_expression::Expr;
use fleetsup_model::{Formula, Parts, Term};

use crate::error::Result;
use crate::evaluate::{Scalar, Sort};

pub(super) struct Bounds<'p> {
    parts: &'p Parts,
    definitions: Vec<(i64, i64)>,
}

impl<'p> Bounds<'p> {
    pub(super) fn new(parts: &'p Parts) -> Self {
        let mut bounds = Self { parts, definitions: Vec::new() };
        for definition in &parts.definitions {
            bounds.definitions.push(bounds.of(&definition.value));
        }
        bounds
    }

    /// The least and the greatest value.
    pub(super) fn of(&self, formula: &Formula) -> (i64, i64) {
        let of = |operand| {
            let (least, greatest) = self.of(operand);
            Scalar { formula: Expr::Sum(Vec::new()), sort: Sort::Int, least, greatest }
        };
        let result: Result<Scalar> = match formula {
            _ if formula.is_condition() => return (0, 1),
            Expr::Int(value) => return (*value, *value),
            Expr::Name(Term::Definition(at)) => return self.definitions[*at],
            Expr::Name(Term::Variable(id) | Term::Each(id)) => {
                return (self.parts.variable(*id).least, self.parts.variable(*id).greatest);
            }
            Expr::If(all) => {
                let (then, otherwise) = (self.of(&all[1]), self.of(&all[2]));
                return (then.0.min(otherwise.0), then.1.max(otherwise.1));
            }
            Expr::Negate(inner) => of(inner).negate(),
            Expr::Sum(all) => all.iter().map(of).try_fold(Scalar::of(Sort::Int, 0), Scalar::add),
            Expr::Binary(operator, pair) => of(&pair[0]).combine(*operator, of(&pair[1])),
            _ => return (i64::MIN, i64::MAX),
        };
        result.map_or((i64::MIN, i64::MAX), |it| (it.least, it.greatest))
    }
}
