//! Formulas as each language spells them.

use fleetsup_expression::{Expr, Operator};
use fleetsup_runtime::program::{Formula, Name, Program};

/// `formula` in a form that compilers take without a warning and that cannot trap: what the ranges
/// decide is a constant, and no divisor is 0. `known` gives the values of some integers.
pub(super) fn tidy(program: &Program, formula: &Formula, known: &[(usize, i64)]) -> Formula {
    let each = |inner: &Formula| tidy(program, inner, known);
    let test = |inner: &Formula| each(&condition(inner.clone()));
    let tidied = match formula {
        Expr::Name(Name::Integer(at)) => {
            known.iter().find(|(one, _)| one == at).map_or(formula.clone(), |one| Expr::Int(one.1))
        }
        Expr::Not(inner) => Expr::Not(Box::new(test(inner))),
        Expr::Negate(inner) => Expr::Negate(Box::new(each(inner))),
        Expr::And(items) => Expr::all(items.iter().map(test)),
        Expr::Or(items) => Expr::any(items.iter().map(test)),
        Expr::Sum(terms) => Expr::Sum(terms.iter().map(each).collect()),
        Expr::If(three) => match test(&three[0]) {
            Expr::Bool(holds) => each(&three[if holds { 1 } else { 2 }]),
            open => Expr::If(Box::new([open, each(&three[1]), each(&three[2])])),
        },
        Expr::Binary(operator, pair) => match (*operator, each(&pair[0]), each(&pair[1])) {
            (_, a, b) if operator.is_comparison() && a == b => {
                Expr::Bool(operator.apply(0, 0) == Ok(1))
            }
            // Structured Text evaluates both sides of `AND`, so `has_value` alone cannot protect a division.
            (Operator::Divide | Operator::Remainder, a, b)
                if program.bounds(&b).is_none_or(|(least, most)| least <= 0 && 0 <= most) =>
            {
                let is_zero = test(&Expr::binary(Operator::Equal, pair[1].clone(), Expr::Int(0)));
                let divisor = if b == Expr::Int(0) {
                    Expr::Int(1)
                } else {
                    Expr::If(Box::new([is_zero, Expr::Int(1), b]))
                };
                Expr::binary(*operator, a, divisor)
            }
            (_, a, b) => Expr::binary(*operator, a, b),
        },
        other => other.clone(),
    };
    match program.bounds(&tidied) {
        Some((a, b)) if a == b && tidied.is_condition() => Expr::Bool(a != 0),
        Some((a, b)) if a == b => Expr::Int(a),
        _ => tidied,
    }
}

/// The condition that evaluating `formula` divides by no 0, given that of each definition.
pub(super) fn has_value(formula: &Formula, definitions: &[Formula]) -> Formula {
    let of = |inner: &Formula| has_value(inner, definitions);
    // An operand needs a value only where it is evaluated.
    let unless = |skipped: Formula, needed: Formula| match needed {
        Expr::Bool(true) => needed,
        _ => Expr::any([skipped, needed]),
    };
    match formula {
        Expr::Name(Name::Definition(at)) => definitions[*at].clone(),
        Expr::And(items) | Expr::Or(items) => items.iter().rfold(Expr::Bool(true), |rest, item| {
            let decides = if let Expr::Or(_) = formula { item.clone() } else { !item.clone() };
            Expr::all([of(item), unless(decides, rest)])
        }),
        Expr::If(three) => {
            let [test, yes, no] = &**three;
            Expr::all([of(test), unless(!test.clone(), of(yes)), unless(test.clone(), of(no))])
        }
        Expr::Binary(Operator::Divide | Operator::Remainder, pair) => {
            let is_no_zero = Expr::binary(Operator::Unequal, pair[1].clone(), Expr::Int(0));
            Expr::all([of(&pair[0]), of(&pair[1]), is_no_zero])
        }
        _ => Expr::all(formula.operands().iter().map(of)),
    }
}

fn condition(formula: Formula) -> Formula {
    if formula.is_condition() {
        formula
    } else {
        Expr::binary(Operator::Unequal, formula, Expr::Int(0))
    }
}

/// No part of `formula`, and no partial sum, is further from 0 than this.
pub(super) fn magnitude(program: &Program, formula: &Formula) -> u64 {
    let own = |part: &Formula| {
        program.bounds(part).map_or(u64::MAX, |(a, b)| a.unsigned_abs().max(b.unsigned_abs()))
    };
    let here = match formula {
        Expr::Sum(terms) => terms.iter().map(own).fold(0, u64::saturating_add),
        _ => own(formula),
    };
    formula.operands().iter().map(|part| magnitude(program, part)).fold(here, u64::max)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    C,
    Rust,
    St,
}

pub(super) struct Printer<'a> {
    pub(super) syntax: Syntax,
    /// The type of every number.
    pub(super) of: &'a str,
    pub(super) name: &'a dyn Fn(Name) -> String,
}

impl Printer<'_> {
    fn word<T>(&self, c_or_rust: T, st: T) -> T {
        if self.syntax == Syntax::St { st } else { c_or_rust }
    }

    /// A tidy condition.
    pub(super) fn truth(&self, formula: &Formula) -> String {
        let chain = |items: &[Formula], separator: &str| {
            let item = |item: &Formula| match item {
                Expr::And(_) | Expr::Or(_) => format!("({})", self.truth(item)),
                _ => self.truth(item),
            };
            items.iter().map(item).collect::<Vec<_>>().join(separator)
        };
        match formula {
            Expr::Bool(holds) => self.word(holds.to_string(), holds.to_string().to_uppercase()),
            Expr::Not(inner) => format!("{}({})", self.word("!", "NOT "), self.truth(inner)),
            Expr::And(items) => chain(items, self.word(" && ", " AND ")),
            Expr::Or(items) => chain(items, self.word(" || ", " OR ")),
            Expr::Binary(operator, pair) if operator.is_comparison() => {
                let symbol = match operator {
                    Operator::Equal => self.word("==", "="),
                    Operator::Unequal => self.word("!=", "<>"),
                    other => other.symbol(),
                };
                let side = |side: &Formula| match side {
                    Expr::Sum(_)
                        if self.syntax != Syntax::Rust || !self.number(side).starts_with('(') =>
                    {
                        self.number(side)
                    }
                    _ => self.operand(side),
                };
                format!("{} {symbol} {}", side(&pair[0]), side(&pair[1]))
            }
            _ => format!("{} {} 0", self.operand(formula), self.word("!=", "<>")),
        }
    }

    /// A tidy formula as a number.
    pub(super) fn number(&self, formula: &Formula) -> String {
        let of = self.of;
        match formula {
            Expr::Int(value) => value.to_string(),
            Expr::Bool(holds) => u8::from(*holds).to_string(),
            Expr::Name(name) => (self.name)(*name),
            _ if formula.is_condition() => self.convert(&self.truth(formula)),
            Expr::Negate(inner) => format!("-{}", self.operand(inner)),
            Expr::Sum(terms) => {
                let term = |(at, term): (usize, &Formula)| match term {
                    // Two literals would be added in the narrowest type of C.
                    Expr::Int(_) if at == 0 => self.typed(term),
                    _ if at == 0 => self.operand(term),
                    Expr::Negate(inner) => format!(" - {}", self.operand(inner)),
                    Expr::Int(value @ ..0) => format!(" - {}", value.unsigned_abs()),
                    _ => format!(" + {}", self.operand(term)),
                };
                terms.iter().enumerate().map(term).collect()
            }
            Expr::If(three) => {
                let (test, yes, no) =
                    (self.truth(&three[0]), self.typed(&three[1]), self.typed(&three[2]));
                match self.syntax {
                    Syntax::C => format!("({test}) ? {yes} : {no}"),
                    Syntax::Rust => format!("if {test} {{ {yes} }} else {{ {no} }}"),
                    Syntax::St => format!("SEL({test}, {no}, {yes})"),
                }
            }
            Expr::Binary(operator @ (Operator::Min | Operator::Max), pair) => {
                let (word, a, b) =
                    (operator.symbol(), self.number(&pair[0]), self.number(&pair[1]));
                match self.syntax {
                    Syntax::C => format!("{word}_of({a}, {b})"),
                    Syntax::Rust => format!("{of}::{word}({a}, {b})"),
                    Syntax::St => format!("{}({a}, {b})", word.to_uppercase()),
                }
            }
            Expr::Binary(operator, pair) => {
                let symbol = if *operator == Operator::Remainder {
                    self.word("%", "MOD")
                } else {
                    operator.symbol()
                };
                format!("{} {symbol} {}", self.operand(&pair[0]), self.operand(&pair[1]))
            }
            other => unreachable!("`Program::bounds` refuses {other:?}"),
        }
    }

    fn convert(&self, truth: &str) -> String {
        match self.syntax {
            Syntax::C => format!("number({truth})"),
            Syntax::Rust => format!("{}::from({truth})", self.of),
            Syntax::St => format!("BOOL_TO_{}({truth})", self.of),
        }
    }

    /// As [`number`](Self::number), but a literal has the common type.
    fn typed(&self, formula: &Formula) -> String {
        let (text, of) = (self.number(formula), self.of);
        match (formula, self.syntax) {
            (Expr::Int(_) | Expr::Bool(_), Syntax::C) => format!("({of}){text}"),
            (Expr::Int(_) | Expr::Bool(_), Syntax::Rust) => format!("{text}_{of}"),
            (Expr::Int(_) | Expr::Bool(_), Syntax::St) => format!("{of}#{text}"),
            _ => text,
        }
    }

    fn operand(&self, formula: &Formula) -> String {
        match formula {
            Expr::Int(0..) | Expr::Name(_) | Expr::Binary(Operator::Min | Operator::Max, _) => {
                self.number(formula)
            }
            _ if formula.is_condition() => self.number(formula),
            _ => format!("({})", self.number(formula)),
        }
    }
}
