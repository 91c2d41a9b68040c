//! Formulas as the XML of a module, which has binary operators only and takes truth for 1 or 0.

use std::cell::Cell;
use std::collections::BTreeSet;

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Formula, Parts, Term, VariableId};

use super::names::Names;
use crate::limits::NESTING;
use crate::output::xml_escaped;

/// The most bytes of one expression, which doubles with each `min` or `max` inside another.
const MOST_BYTES: usize = 64 << 20;

/// The levels of a module around an expression.
const AROUND: usize = 10;

/// An expression, with how deep its elements are nested.
#[derive(Clone)]
pub(super) struct Xml(pub(super) String, usize);

pub(super) fn identifier(name: &str) -> Xml {
    Xml(format!("<SimpleIdentifier Name=\"{name}\"/>"), 1)
}

pub(super) struct Printer<'a> {
    pub(super) parts: &'a Parts,
    pub(super) names: &'a Names,
    /// The variables that stand for their next values.
    pub(super) primed: &'a BTreeSet<VariableId>,
    /// Why something that was printed must not be written.
    pub(super) fault: &'a Cell<Option<&'static str>>,
}

impl Printer<'_> {
    pub(super) fn integer(&self, value: i64) -> Xml {
        if i32::try_from(value).is_err() {
            self.fault.set(Some("a number does not fit the 32 bits of a module"));
        }
        Xml(format!("<IntConstant Value=\"{value}\"/>"), 1)
    }

    fn element(&self, tag: &str, attribute: &str, operands: &[Xml]) -> Xml {
        let depth = 1 + operands.iter().map(|it| it.1).max().unwrap_or(0);
        let inner: String = operands.iter().map(|it| &*it.0).collect();
        if depth + AROUND > NESTING || inner.len() > MOST_BYTES {
            self.fault.set(Some("a formula is too large or too deeply nested for a module"));
        }
        let inner = if self.fault.get().is_some() { "" } else { &inner };
        Xml(format!("<{tag} {attribute}>{inner}</{tag}>"), depth)
    }

    pub(super) fn operation(&self, sign: &str, operands: &[Xml]) -> Xml {
        let tag = if operands.len() == 1 { "UnaryExpression" } else { "BinaryExpression" };
        self.element(tag, &format!("Operator=\"{}\"", xml_escaped(sign)), operands)
    }

    /// Halving keeps a long chain shallow.
    fn chain(&self, sign: &str, mut all: Vec<Xml>) -> Xml {
        if all.len() < 2 {
            return all.pop().unwrap_or_else(|| self.integer((sign == "&").into()));
        }
        let later = all.split_off(all.len().div_ceil(2));
        self.operation(sign, &[self.chain(sign, all), self.chain(sign, later)])
    }

    pub(super) fn variable(&self, id: VariableId) -> Xml {
        let name = identifier(&self.names.variables[id.index()]);
        if self.primed.contains(&id) { self.operation("'", &[name]) } else { name }
    }

    /// `formula` as it is compared with the variable `id`, or assigned to it; `None` if the variable
    /// has names for values and `formula` is none of them.
    pub(super) fn value(&self, id: VariableId, formula: &Formula) -> Option<Xml> {
        let (values, least) = (&self.names.values[id.index()], self.parts.variable(id).least);
        match *formula {
            _ if values.is_empty() => Some(self.number(formula)),
            Expr::Int(value) => {
                Some(identifier(values.get(usize::try_from(value.checked_sub(least)?).ok()?)?))
            }
            Expr::Name(Term::Variable(other)) => {
                let same = (&self.names.values[other.index()], self.parts.variable(other).least);
                (same == (values, least)).then(|| self.variable(other))
            }
            _ => None,
        }
    }

    pub(super) fn condition(&self, formula: &Formula) -> Xml {
        let each = |all: &[Formula]| all.iter().map(|it| self.condition(it)).collect();
        match formula {
            Expr::Bool(value) => self.integer((*value).into()),
            Expr::Not(inner) => self.operation("!", &[self.condition(inner)]),
            Expr::And(all) => self.chain("&", each(all)),
            Expr::Or(all) => self.chain("|", each(all)),
            Expr::Binary(operator, pair) if operator.is_comparison() => {
                let sides = match pair[0] {
                    Expr::Name(Term::Variable(id))
                        if matches!(operator, Operator::Equal | Operator::Unequal)
                            && let Some(value) = self.value(id, &pair[1]) =>
                    {
                        [self.variable(id), value]
                    }
                    _ => pair.each_ref().map(|side| self.number(side)),
                };
                self.operation(operator.symbol(), &sides)
            }
            number => self.operation("!=", &[self.number(number), self.integer(0)]),
        }
    }

    fn number(&self, formula: &Formula) -> Xml {
        match formula {
            Expr::Int(value) => self.integer(*value),
            Expr::Name(Term::Variable(id)) if self.names.values[id.index()].is_empty() => {
                self.variable(*id)
            }
            Expr::Name(Term::Variable(id)) => {
                let variable = self.parts.variable(*id);
                let term = |value| {
                    self.operation("*", &[self.integer(value), self.condition(&id.is(value))])
                };
                self.chain(
                    "+",
                    (variable.least..=variable.greatest).filter(|&it| it != 0).map(term).collect(),
                )
            }
            Expr::Name(_) => unreachable!("groups are separated and definitions written out"),
            Expr::Negate(inner) => self.operation("-", &[self.number(inner)]),
            Expr::Sum(all) => {
                let (mut added, mut taken) = (Vec::new(), Vec::new());
                for term in all {
                    match *term {
                        Expr::Negate(ref inner) => taken.push(self.number(inner)),
                        Expr::Int(value @ ..0) => taken.push(self.integer(value.saturating_neg())),
                        _ => added.push(self.number(term)),
                    }
                }
                match taken.is_empty() {
                    true => self.chain("+", added),
                    false => self.operation("-", &[self.chain("+", added), self.chain("+", taken)]),
                }
            }
            Expr::If(all) => {
                let operands =
                    [self.condition(&all[0]), self.number(&all[1]), self.number(&all[2])];
                match all[1..].iter().any(divides) {
                    true => {
                        self.element("FunctionCallExpression", r#"FunctionName="\ite""#, &operands)
                    }
                    false => self.choice(operands),
                }
            }
            Expr::Binary(operator, pair) if !operator.is_comparison() => {
                let both = pair.each_ref().map(|side| self.number(side));
                let sign = match operator {
                    Operator::Min => "<",
                    Operator::Max => ">",
                    _ => return self.operation(operator.symbol(), &both),
                };
                let when = self.operation(sign, &both);
                self.choice([when, both[0].clone(), both[1].clone()])
            }
            condition => self.condition(condition),
        }
    }

    /// An `if` as arithmetic, which evaluates both of its branches.
    fn choice(&self, [when, then, otherwise]: [Xml; 3]) -> Xml {
        let unless = self.operation("!", std::slice::from_ref(&when));
        self.operation(
            "+",
            &[self.operation("*", &[when, then]), self.operation("*", &[unless, otherwise])],
        )
    }
}

/// Whether `formula` divides by what may be zero.
fn divides(formula: &Formula) -> bool {
    matches!(formula, Expr::Binary(Operator::Divide | Operator::Remainder, pair) if !matches!(pair[1], Expr::Int(1..)))
        || formula.operands().iter().any(divides)
}
