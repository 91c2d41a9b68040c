//! Formulas as SMT-LIB terms. A state is a list of integer arguments, one for each variable.

use std::collections::BTreeSet;

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Definition, Formula, System, Term};

/// Names that differ from each other, and from all that SMT-LIB and the script use.
#[derive(Default)]
pub(super) struct Symbols(BTreeSet<String>);

impl Symbols {
    /// `|kind name|`, without what a quoted symbol cannot hold.
    pub(super) fn fresh(&mut self, kind: &str, name: &str) -> String {
        let mut text = format!("{kind} {}", plain(name));
        while !self.0.insert(text.clone()) {
            text.push('~');
        }
        format!("|{text}|")
    }
}

/// `name` on one line, fit for a symbol or a comment.
pub(super) fn plain(name: &str) -> String {
    name.replace(|c: char| c.is_control() || c == '|' || c == '\\', "_")
}

pub(super) fn apply(function: &str, arguments: &[impl AsRef<str>]) -> String {
    let arguments: Vec<&str> = arguments.iter().map(AsRef::as_ref).collect();
    match (function, &arguments[..]) {
        ("and", []) => "true".to_owned(),
        ("or", []) => "false".to_owned(),
        ("+", []) => "0".to_owned(),
        (_, []) => function.to_owned(),
        ("and" | "or" | "+", [only]) => (*only).to_owned(),
        _ => format!("({function} {})", arguments.join(" ")),
    }
}

pub(super) fn integer(value: i64) -> String {
    if value < 0 { format!("(- {})", value.unsigned_abs()) } else { value.to_string() }
}

/// Writes formulas over the variables' symbols, in which a definition is a symbol bound by `let`.
pub(super) struct Terms<'a> {
    pub(super) system: &'a System,
    pub(super) variables: &'a [String],
    pub(super) more: &'a [Definition],
}

impl Terms<'_> {
    fn definition(&self, at: usize) -> &Formula {
        let own = &self.system.definitions;
        &own.get(at).unwrap_or_else(|| &self.more[at - own.len()]).value
    }

    /// `formula` as a term of sort `Bool`, with the definitions that it needs.
    pub(super) fn condition(&self, formula: &Formula) -> String {
        self.bound(formula, self.truth(formula))
    }

    /// The same of sort `Int`.
    pub(super) fn number(&self, formula: &Formula) -> String {
        self.bound(formula, self.value(formula))
    }

    fn bound(&self, formula: &Formula, term: String) -> String {
        let (mut used, mut stack) = (BTreeSet::new(), vec![formula]);
        while let Some(formula) = stack.pop() {
            formula.for_each_name(&mut |term| match *term {
                Term::Definition(at) if used.insert(at) => stack.push(self.definition(at)),
                _ => {}
            });
        }
        let binding = |&at: &usize| match self.definition(at) {
            value if value.is_condition() => format!("(let ((d{at} {})) ", self.truth(value)),
            value => format!("(let ((d{at} {})) ", self.value(value)),
        };
        format!("{}{term}{}", used.iter().map(binding).collect::<String>(), ")".repeat(used.len()))
    }

    fn truth(&self, formula: &Formula) -> String {
        let each = |name| {
            apply(name, &Vec::from_iter(formula.operands().iter().map(|one| self.truth(one))))
        };
        match formula {
            Expr::Bool(value) => value.to_string(),
            Expr::Name(Term::Definition(at)) if self.definition(*at).is_condition() => {
                format!("d{at}")
            }
            Expr::Not(_) => each("not"),
            Expr::And(_) => each("and"),
            Expr::Or(_) => each("or"),
            Expr::If(_) => each("ite"),
            Expr::Binary(operator, pair) if operator.is_comparison() => {
                let name = match operator {
                    Operator::Equal => "=",
                    Operator::Unequal => "distinct",
                    other => other.symbol(),
                };
                apply(name, &pair.each_ref().map(|one| self.value(one)))
            }
            _ => format!("(distinct {} 0)", self.value(formula)),
        }
    }

    fn value(&self, formula: &Formula) -> String {
        let each = |name| {
            apply(name, &Vec::from_iter(formula.operands().iter().map(|one| self.value(one))))
        };
        match formula {
            Expr::Int(value) => integer(*value),
            Expr::Name(Term::Variable(id)) => self.variables[id.index()].clone(),
            Expr::Name(Term::Definition(at)) if !self.definition(*at).is_condition() => {
                format!("d{at}")
            }
            Expr::Negate(_) => each("-"),
            Expr::Sum(_) => each("+"),
            Expr::If(three) => {
                apply("ite", &[self.truth(&three[0]), self.value(&three[1]), self.value(&three[2])])
            }
            Expr::Binary(operator, pair) if !operator.is_comparison() => {
                let [a, b] = pair.each_ref().map(|one| self.value(one));
                // SMT-LIB rounds a quotient so that the remainder is not negative.
                let term = match operator {
                    Operator::Times => return format!("(* {a} {b})"),
                    Operator::Min => "(ite (< a b) a b)",
                    Operator::Max => "(ite (< a b) b a)",
                    Operator::Divide => "(ite (< a 0) (- (div (- a) b)) (div a b))",
                    _ => "(ite (< a 0) (- (mod (- a) b)) (mod a b))",
                };
                format!("(let ((a {a}) (b {b})) {term})")
            }
            _ => format!("(ite {} 1 0)", self.truth(formula)),
        }
    }
}
