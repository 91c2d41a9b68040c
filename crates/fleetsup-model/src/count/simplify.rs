//! Evaluates as much of a formula as its known names allow.

use fleetsup_automata::LimitError;
use fleetsup_expression::{Expr, Operator};

use crate::{Definition, Formula, Parts, Term, VariableId};

/// The most names that a definition about an acting agent may expand to.
const MOST_EXPANDED: usize = 2_000;

/// The value of a formula that is a literal.
pub(crate) fn literal(formula: &Formula) -> Option<i64> {
    match *formula {
        Expr::Int(value) => Some(value),
        Expr::Bool(value) => Some(value.into()),
        _ => None,
    }
}

/// `formula` with names replaced and literals folded. What would overflow or divide by zero stays
/// as it is, and so fails only in a state that evaluates it.
pub(crate) fn fold(formula: &Formula, replace: &mut impl FnMut(&Term) -> Formula) -> Formula {
    let folded = match formula {
        Expr::Name(term) => return replace(term),
        Expr::And(items) => return chain(items.iter().map(|item| fold(item, replace)), true),
        Expr::Or(items) => return chain(items.iter().map(|item| fold(item, replace)), false),
        Expr::Sum(terms) => return sum(terms.iter().map(|term| fold(term, replace))),
        Expr::If(triple) => {
            let condition = fold(&triple[0], replace);
            if let Some(value) = literal(&condition) {
                return fold(&triple[if value != 0 { 1 } else { 2 }], replace);
            }
            Expr::If(Box::new([condition, fold(&triple[1], replace), fold(&triple[2], replace)]))
        }
        Expr::Not(inner) => Expr::Not(Box::new(fold(inner, replace))),
        Expr::Negate(inner) => Expr::Negate(Box::new(fold(inner, replace))),
        Expr::Binary(operator, pair) => {
            Expr::binary(*operator, fold(&pair[0], replace), fold(&pair[1], replace))
        }
        other => other.substitute(replace),
    };
    if !folded.operands().iter().all(|operand| literal(operand).is_some()) {
        return folded;
    }
    match folded.evaluate(&mut |_| unreachable!("literals have no names")) {
        Ok(value) if is_condition(&folded) => Expr::Bool(value != 0),
        Ok(value) => Expr::Int(value),
        Err(_) => folded,
    }
}

/// Whether the value of `formula` is 0 or 1 by its form.
pub(crate) fn is_condition(formula: &Formula) -> bool {
    use Operator::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    matches!(
        formula,
        Expr::Bool(_)
            | Expr::Not(_)
            | Expr::And(_)
            | Expr::Or(_)
            | Expr::Binary(Equal | Unequal | Less | AtMost | Greater | AtLeast, _)
    )
}

/// The conjunction of `items`, flat and without literals.
pub(crate) fn all(items: impl IntoIterator<Item = Formula>) -> Formula {
    chain(items, true)
}

/// The disjunction of `items`, likewise.
pub(crate) fn any(items: impl IntoIterator<Item = Formula>) -> Formula {
    chain(items, false)
}

fn chain(items: impl IntoIterator<Item = Formula>, is_and: bool) -> Formula {
    let mut kept = Vec::new();
    for item in items {
        match (literal(&item), item) {
            (Some(value), _) if (value != 0) == is_and => {}
            (Some(_), _) => return Expr::Bool(!is_and),
            (_, Expr::And(inner)) if is_and => kept.extend(inner),
            (_, Expr::Or(inner)) if !is_and => kept.extend(inner),
            (_, item) => kept.push(item),
        }
    }
    match if is_and { Expr::all(kept) } else { Expr::any(kept) } {
        whole if is_condition(&whole) => whole,
        number => Expr::binary(Operator::Unequal, number, Expr::Int(0)),
    }
}

/// The sum of `terms`, flat and with its literals added up at the end.
pub(crate) fn sum(terms: impl IntoIterator<Item = Formula>) -> Formula {
    let (mut kept, mut constant) = (Vec::new(), 0_i64);
    let mut add = |term: Formula| match literal(&term).and_then(|n| constant.checked_add(n)) {
        Some(total) => constant = total,
        None => kept.push(term),
    };
    for term in terms {
        match term {
            Expr::Sum(inner) => inner.into_iter().for_each(&mut add),
            term => add(term),
        }
    }
    if constant != 0 || kept.is_empty() {
        kept.push(Expr::Int(constant));
    }
    <[Formula; 1]>::try_from(kept).map_or_else(Expr::Sum, |[only]| only)
}

/// `factor * formula`, as a person would write it.
pub(crate) fn times(factor: i64, formula: Formula) -> Formula {
    match factor {
        0 => Expr::Int(0),
        1 => formula,
        -1 => Expr::Negate(Box::new(formula)),
        _ => Expr::binary(Operator::Times, Expr::Int(factor), formula),
    }
}

/// `variable + amount`
pub(crate) fn plus(variable: VariableId, amount: i64) -> (VariableId, Formula) {
    (variable, Expr::Sum(vec![variable.value(), Expr::Int(amount)]))
}

#[derive(Clone, Debug)]
enum Meaning {
    /// A literal.
    Constant(Formula),
    /// It speaks of an acting agent, so each use is expanded; that takes this many names.
    Acting(Formula, usize),
    /// It is a function of the state, and stays a name.
    Shared,
}

/// What each definition comes to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions(Vec<Meaning>);

impl Definitions {
    /// These and then `more`.
    pub(crate) fn with(mut self, parts: &Parts, more: &[Definition]) -> Result<Self, LimitError> {
        for definition in more {
            let value = self.fix(&definition.value, &|_| None);
            let (acts, size) = self.measure(parts, &definition.value);
            self.0.push(match literal(&value) {
                Some(_) => Meaning::Constant(value),
                None if !acts => Meaning::Shared,
                None if size <= MOST_EXPANDED => Meaning::Acting(value, size),
                None => {
                    let what = "names in a definition about an acting agent";
                    return Err(LimitError::Count(MOST_EXPANDED, what));
                }
            });
        }
        Ok(self)
    }

    /// Whether `formula` speaks of an acting agent, and how many names it expands to.
    fn measure(&self, parts: &Parts, formula: &Formula) -> (bool, usize) {
        let (mut acts, mut size) = (false, 0_usize);
        formula.for_each_name(&mut |term| {
            let (here, names) = match term {
                Term::Variable(id) => (parts.variable(*id).group.is_some(), 0),
                Term::Sum(_, body) => self.measure(parts, body),
                Term::Definition(at) => match self.0[*at] {
                    Meaning::Acting(_, size) => (true, size),
                    _ => (false, 0),
                },
                Term::Each(_) => (false, 0),
            };
            (acts, size) = (acts || here, size.saturating_add(names + 1));
        });
        (acts, size)
    }

    /// Whether the definition at `position` is expanded wherever it is used.
    pub(crate) fn is_acting(&self, position: usize) -> bool {
        matches!(self.0[position], Meaning::Acting(..))
    }

    /// `formula` with constants folded in, and with the variables that `known` gives.
    pub(crate) fn fix(
        &self,
        formula: &Formula,
        known: &impl Fn(VariableId) -> Option<i64>,
    ) -> Formula {
        fold(formula, &mut |term| match term {
            Term::Variable(id) => known(*id).map_or_else(|| id.value(), Expr::Int),
            Term::Definition(at) => match &self.0[*at] {
                Meaning::Constant(value) => value.clone(),
                Meaning::Acting(value, _) => self.fix(value, known),
                Meaning::Shared => Expr::Name(term.clone()),
            },
            Term::Sum(group, body) => {
                Expr::Name(Term::Sum(*group, Box::new(self.fix(body, known))))
            }
            Term::Each(_) => Expr::Name(term.clone()),
        })
    }
}
