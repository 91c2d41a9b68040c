//! Formulas as CIF, which never takes a condition for a number.

use std::cell::Cell;

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Formula, Parts, Term, VariableId};

use super::names::{Name, Names};
use super::sorts::Sort;

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Atom,
}

struct Text(String, Level);

impl Text {
    fn at(self, level: Level) -> String {
        if self.1 < level { format!("({})", self.0) } else { self.0 }
    }
}

pub(super) struct Printer<'p> {
    pub(super) parts: &'p Parts,
    pub(super) names: Names,
    pub(super) sorts: Vec<Sort>,
    /// For a location, the name of its automaton.
    pub(super) variables: Vec<Name>,
    /// The locations or literals of each variable, from its least value.
    pub(super) labels: Vec<Vec<Name>>,
    /// The name of each definition that is not a literal, and whether it is a condition.
    pub(super) definitions: Vec<(Option<Name>, bool)>,
    /// A number that was printed although it needs more than CIF's 32 bits.
    pub(super) too_large: Cell<Option<i64>>,
}

impl Printer<'_> {
    pub(super) fn is_condition(&self, formula: &Formula) -> bool {
        match formula {
            Expr::Name(Term::Variable(id)) => self.sorts[id.index()] == Sort::Bool,
            Expr::Name(Term::Definition(at)) => self.definitions[*at].1,
            Expr::If(all) => self.is_condition(&all[1]) && self.is_condition(&all[2]),
            other => other.is_condition(),
        }
    }

    pub(super) fn condition(&self, from: usize, formula: &Formula) -> String {
        self.truth(from, formula).0
    }

    pub(super) fn number(&self, from: usize, formula: &Formula) -> String {
        self.amount(from, formula).0
    }

    pub(super) fn literal(&self, value: i64) -> String {
        if value.unsigned_abs() > i32::MAX as u64 {
            self.too_large.set(Some(value));
        }
        value.to_string()
    }

    fn label(&self, from: usize, id: VariableId, value: i64) -> Option<String> {
        let at = usize::try_from(value.checked_sub(self.parts.variable(id).least)?).ok()?;
        Some(self.names.refer(from, self.labels[id.index()].get(at)?))
    }

    /// `formula` in the type of the variable `id`.
    pub(super) fn value(&self, from: usize, id: VariableId, formula: &Formula) -> String {
        let (sort, variable) = (self.sorts[id.index()], self.parts.variable(id));
        match (sort, formula) {
            (Sort::Bool, _) => self.condition(from, formula),
            (Sort::Int, _) => self.number(from, formula),
            (_, Expr::Int(value)) if let Some(label) = self.label(from, id, *value) => label,
            (_, Expr::Name(Term::Variable(other))) if self.sorts[other.index()] == sort => {
                self.names.refer(from, &self.variables[other.index()])
            }
            (_, Expr::If(_)) => self.choice(from, formula, &|it| self.value(from, id, it)).0,
            _ => {
                let case =
                    |value| (self.literal(value), self.label(from, id, value).unwrap_or_default());
                switch(&self.number(from, formula), (variable.least..=variable.greatest).map(case))
            }
        }
    }

    fn choice(&self, from: usize, mut rest: &Formula, print: &dyn Fn(&Formula) -> String) -> Text {
        let mut branches = Vec::new();
        while let Expr::If(all) = rest {
            branches.push(format!("{}: {}", self.condition(from, &all[0]), print(&all[1])));
            rest = &all[2];
        }
        Text(format!("if {} else {} end", branches.join(" elif "), print(rest)), Level::Atom)
    }

    fn name(&self, from: usize, term: &Term, print: fn(&Self, usize, &Formula) -> Text) -> Text {
        let name = match *term {
            Term::Variable(id) => &self.variables[id.index()],
            Term::Definition(at) => match &self.definitions[at].0 {
                Some(name) => name,
                None => return print(self, from, &self.parts.definitions[at].value),
            },
            _ => unreachable!("groups are separated first"),
        };
        Text(self.names.refer(from, name), Level::Atom)
    }

    fn truth(&self, from: usize, formula: &Formula) -> Text {
        let chain = |all: &[Formula], word, level| {
            let each: Vec<String> = all.iter().map(|it| self.truth(from, it).at(level)).collect();
            Text(each.join(word), level)
        };
        match formula {
            Expr::Bool(value) => Text(value.to_string(), Level::Atom),
            Expr::Int(value) => Text((*value != 0).to_string(), Level::Atom),
            Expr::And(all) | Expr::Or(all) if all.is_empty() => {
                Text(matches!(formula, Expr::And(_)).to_string(), Level::Atom)
            }
            Expr::And(all) => chain(all, " and ", Level::And),
            Expr::Or(all) => chain(all, " or ", Level::Or),
            Expr::Not(inner) => {
                Text(format!("not {}", self.truth(from, inner).at(Level::Atom)), Level::Product)
            }
            Expr::If(_) => self.choice(from, formula, &|it| self.condition(from, it)),
            Expr::Binary(operator, pair) if operator.is_comparison() => {
                self.comparison(from, *operator, &pair[0], &pair[1])
            }
            Expr::Name(term) if self.is_condition(formula) => self.name(from, term, Self::truth),
            number => self.comparison(from, Operator::Unequal, number, &Expr::Int(0)),
        }
    }

    fn comparison(&self, from: usize, operator: Operator, left: &Formula, right: &Formula) -> Text {
        let sign = if operator == Operator::Equal { "=" } else { operator.symbol() };
        let text = |left, right| Text(format!("{left} {sign} {right}"), Level::Comparison);
        let is_equality = matches!(operator, Operator::Equal | Operator::Unequal);
        if let (Expr::Name(Term::Variable(id)), true) = (left, is_equality) {
            let own = || self.names.refer(from, &self.variables[id.index()]);
            let negated = |atom: String, holds: bool| match holds == (operator == Operator::Equal) {
                true => Text(atom, Level::Atom),
                false => Text(format!("not {atom}"), Level::Product),
            };
            match (self.sorts[id.index()], right) {
                (Sort::Bool, Expr::Int(value @ (0 | 1))) => return negated(own(), *value == 1),
                (Sort::Location(_), Expr::Int(value))
                    if let Some(it) = self.label(from, *id, *value) =>
                {
                    return negated(it, true);
                }
                (Sort::Enum(_), Expr::Int(value))
                    if let Some(it) = self.label(from, *id, *value) =>
                {
                    return text(own(), it);
                }
                (sort @ Sort::Enum(_), Expr::Name(Term::Variable(other)))
                    if self.sorts[other.index()] == sort =>
                {
                    return text(own(), self.value(from, *id, right));
                }
                _ => {}
            }
        }
        if is_equality && self.is_condition(left) && self.is_condition(right) {
            let side = |it| self.truth(from, it).at(Level::Atom);
            return text(side(left), side(right));
        }
        // ESCET's diagrams cannot subtract in a guard, so such terms change sides.
        let mut sides = [Vec::new(), Vec::new()];
        for (side, whole) in [left, right].into_iter().enumerate() {
            for term in if let Expr::Sum(all) = whole { all } else { std::slice::from_ref(whole) } {
                match subtracted(term) {
                    Some(positive) => sides[1 - side].push(positive),
                    None => sides[side].push(term.clone()),
                }
            }
        }
        let [left, right] = sides.map(|terms| self.sum(from, &terms).at(Level::Sum));
        text(left, right)
    }

    /// ESCET's diagrams take one `-` in an update, if it is outermost.
    fn sum(&self, from: usize, terms: &[Formula]) -> Text {
        let (mut added, mut taken) = (Vec::new(), Vec::new());
        for term in terms.iter().filter(|term| **term != Expr::Int(0)) {
            match subtracted(term) {
                Some(positive) => taken.push(self.amount(from, &positive)),
                None => added.push(self.amount(from, term)),
            }
        }
        let total = |mut all: Vec<Text>| match all.len() {
            0 | 1 => all.pop().unwrap_or(Text("0".to_owned(), Level::Atom)),
            _ => Text(
                Vec::from_iter(all.into_iter().map(|it| it.at(Level::Product))).join(" + "),
                Level::Sum,
            ),
        };
        if taken.is_empty() {
            return total(added);
        }
        Text(
            format!("{} - {}", total(added).at(Level::Sum), total(taken).at(Level::Product)),
            Level::Sum,
        )
    }

    fn amount(&self, from: usize, formula: &Formula) -> Text {
        let atom = |text| Text(text, Level::Atom);
        match formula {
            Expr::Int(value) => atom(self.literal(*value)),
            Expr::If(_) => self.choice(from, formula, &|it| self.number(from, it)),
            _ if self.is_condition(formula) => {
                atom(format!("if {}: 1 else 0 end", self.condition(from, formula)))
            }
            Expr::Name(Term::Variable(id)) if self.sorts[id.index()] != Sort::Int => {
                let key = |label: &Name| match self.sorts[id.index()] {
                    Sort::Location(_) => label.word.clone(),
                    _ => self.names.refer(from, label),
                };
                let values = (self.parts.variable(*id).least..).map(|value| self.literal(value));
                let subject = self.names.refer(from, &self.variables[id.index()]);
                atom(switch(&subject, self.labels[id.index()].iter().map(key).zip(values)))
            }
            Expr::Name(term) => self.name(from, term, Self::amount),
            Expr::Negate(_) => self.sum(from, std::slice::from_ref(formula)),
            Expr::Binary(operator, pair) => {
                let [left, right] = pair.each_ref().map(|side| self.amount(from, side));
                let sign = match operator {
                    Operator::Min => return atom(format!("min({}, {})", left.0, right.0)),
                    Operator::Max => return atom(format!("max({}, {})", left.0, right.0)),
                    Operator::Divide => "div",
                    Operator::Remainder => "mod",
                    _ => "*",
                };
                let (left, right) = (left.at(Level::Product), right.at(Level::Atom));
                Text(format!("{left} {sign} {right}"), Level::Product)
            }
            sum => self.sum(from, sum.operands()),
        }
    }
}

/// What `term` subtracts, if it does.
fn subtracted(term: &Formula) -> Option<Formula> {
    match term {
        Expr::Negate(inner) => Some((**inner).clone()),
        Expr::Int(value @ ..0) => value.checked_neg().map(Expr::Int),
        _ => None,
    }
}

/// The last case becomes the `else`.
fn switch(subject: &str, cases: impl Iterator<Item = (String, String)>) -> String {
    let mut cases: Vec<_> = cases.collect();
    let (_, last) = cases.pop().unwrap_or_default();
    if cases.is_empty() {
        return last;
    }
    let cases: Vec<_> = cases.iter().map(|(key, value)| format!("case {key}: {value}")).collect();
    format!("switch {subject}: {} else {last} end", cases.join(" "))
}
