//! From formulas to linear conditions. Whatever is not linear, or might overflow, has none.

use std::cell::{Cell, RefCell};

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Definition, Formula, System, Term, VariableId};
use rustc_hash::FxHashMap;

use super::Places;
use crate::arithmetic::{Condition, Interval, Linear};

/// The most cases of one number, which `if`, `min`, `max` and conditions in sums multiply.
const MOST_CASES: usize = 32;
/// Definitions are written out, which could take exponential room.
const MOST_INEQUALITIES: usize = 200_000;
const MOST_NESTED_DEFINITIONS: usize = 16;

/// A number that is linear in each of some cases, which exclude each other and leave nothing out.
type Cases = Vec<(Condition, Linear)>;

pub(super) struct Translator<'a> {
    system: &'a System,
    more: &'a [Definition],
    pub(super) places: &'a Places,
    /// The bounds of the places in the largest fleet that can be asked for.
    widest: Vec<Interval>,
    definitions: RefCell<FxHashMap<usize, Cases>>,
    nesting: Cell<usize>,
    written: Cell<usize>,
}

impl<'a> Translator<'a> {
    pub(super) fn new(system: &'a System, more: &'a [Definition], places: &'a Places) -> Self {
        let close = |range: &Interval| Interval {
            greatest: range.greatest.or(Some(u32::MAX.into())),
            ..*range
        };
        let widest = places.bounds.iter().map(close).collect();
        let (definitions, nesting, written) = Default::default();
        Self { system, more, places, widest, definitions, nesting, written }
    }

    pub(super) fn condition(&self, formula: &Formula) -> Option<Condition> {
        let each = |items: &[Formula]| -> Option<Vec<_>> {
            items.iter().map(|item| self.condition(item)).collect()
        };
        let condition = match formula {
            Expr::Not(inner) => self.condition(inner)?.negated(),
            Expr::And(items) => Condition::all(each(items)?),
            Expr::Or(items) => Condition::any(each(items)?),
            Expr::Binary(operator, pair) if is_comparison(*operator) => {
                self.comparison(*operator, &pair[0], &pair[1])?
            }
            _ => holding(self.number(formula)?, |sum| Condition::zero(sum).negated()),
        };
        Some(condition.within(&self.places.bounds))
    }

    fn comparison(&self, operator: Operator, a: &Formula, b: &Formula) -> Option<Condition> {
        if let Some(is) = self.indicator(operator, a, b) {
            return Some(Condition::nonpositive(is.opposite()));
        }
        let difference = combine(self.number(a)?, &self.number(b)?, |a, b| Some(a.add(-1, b)))?;
        Some(holding(difference, |difference| match operator {
            Operator::Equal => Condition::zero(difference),
            Operator::Unequal => Condition::zero(difference).negated(),
            Operator::Less => Condition::nonpositive(difference.plus(1)),
            Operator::AtMost => Condition::nonpositive(difference),
            Operator::Greater => Condition::nonpositive(difference.opposite()),
            _ => Condition::nonpositive(difference.times(-1)),
        }))
    }

    /// The comparison as a number, if it sets a variable with a place for each value against a
    /// constant.
    fn indicator(&self, operator: Operator, a: &Formula, b: &Formula) -> Option<Linear> {
        let (Expr::Name(Term::Variable(id)), Expr::Int(b)) = (a, b) else { return None };
        let values = self.places.values(*id);
        let (met, unmet): (Vec<_>, Vec<_>) =
            values.iter().partition(|(value, _)| operator.apply(*value, *b) == Ok(1));
        let sum = |values: &[&(i64, usize)]| Linear::new(values.iter().map(|one| (one.1, 1)), 0);
        let is_short = met.len() <= unmet.len();
        (!values.is_empty()).then(|| if is_short { sum(&met) } else { sum(&unmet).opposite() })
    }

    /// `formula` as one sum, given the values of some variables.
    pub(super) fn sum(&self, formula: &Formula, known: &[(VariableId, i64)]) -> Option<Linear> {
        let formula = formula.substitute(&mut |term| {
            let value = known.iter().find(|(id, _)| *term == Term::Variable(*id));
            value.map_or_else(|| Expr::Name(term.clone()), |(_, value)| Expr::Int(*value))
        });
        let [(_, sum)] = <[_; 1]>::try_from(self.number(&formula)?).ok()?;
        Some(sum)
    }

    fn number(&self, formula: &Formula) -> Option<Cases> {
        let plain = |sum| vec![(Condition::TRUE, sum)];
        let choice = |condition: Condition, yes: Cases, no: Cases| -> Cases {
            let under = |cases: Cases, condition: Condition| {
                let meet = move |(case, sum)| (Condition::all([case, condition.clone()]), sum);
                cases.into_iter().map(meet).filter(|case| case.0 != Condition::FALSE)
            };
            under(no, condition.negated()).chain(under(yes, condition)).collect()
        };
        let truth = || {
            let [no, yes] = [0, 1].map(|value| plain(Linear::number(value)));
            Some(choice(self.condition(formula)?, yes, no))
        };
        let cases = match formula {
            Expr::Int(value) => plain(Linear::number(*value)),
            Expr::Bool(value) => plain(Linear::number(*value)),
            Expr::Name(Term::Variable(id)) => plain(self.variable(*id)),
            Expr::Name(Term::Definition(at)) => self.definition(*at)?,
            Expr::Negate(inner) => {
                self.number(inner)?.into_iter().map(|(case, sum)| (case, sum.times(-1))).collect()
            }
            Expr::Sum(terms) => terms.iter().try_fold(plain(Linear::default()), |sum, term| {
                self.checked(combine(sum, &self.number(term)?, |a, b| Some(a.add(1, b)))?)
            })?,
            Expr::If(three) => {
                choice(self.condition(&three[0])?, self.number(&three[1])?, self.number(&three[2])?)
            }
            Expr::Not(_) | Expr::And(_) | Expr::Or(_) => truth()?,
            Expr::Binary(operator, pair) if is_comparison(*operator) => {
                self.indicator(*operator, &pair[0], &pair[1]).map(plain).or_else(truth)?
            }
            Expr::Binary(operator @ (Operator::Min | Operator::Max), pair) => {
                let (a, b) = (self.number(&pair[0])?, self.number(&pair[1])?);
                let difference = combine(a.clone(), &b, |a, b| Some(a.add(-1, b)))?;
                let (yes, no) = if *operator == Operator::Min { (a, b) } else { (b, a) };
                choice(holding(difference, Condition::nonpositive), yes, no)
            }
            Expr::Binary(operator, pair) => {
                let (a, b) = (self.number(&pair[0])?, self.number(&pair[1])?);
                combine(a, &b, |a, b| product(*operator, a, b))?
            }
            _ => return None,
        };
        self.checked(cases)
    }

    fn checked(&self, cases: Cases) -> Option<Cases> {
        let fits = |end: Option<i128>| end.is_some_and(|end| i64::try_from(end).is_ok());
        let is_safe = |(_, sum): &(Condition, Linear)| {
            let range = sum.range(&self.widest);
            sum.is_small() && fits(range.least) && fits(range.greatest)
        };
        let size: usize = cases.iter().map(|case| case.0.inequalities().len()).sum();
        self.written.set(self.written.get() + size);
        let is_short = cases.len() <= MOST_CASES && self.written.get() <= MOST_INEQUALITIES;
        (is_short && cases.iter().all(is_safe)).then_some(cases)
    }

    fn variable(&self, id: VariableId) -> Linear {
        match self.places.values(id) {
            values if values.is_empty() => Linear::place(self.places.of(id)),
            values => Linear::new(values.into_iter().map(|(value, at)| (at, value.into())), 0),
        }
    }

    fn definition(&self, at: usize) -> Option<Cases> {
        if let Some(known) = self.definitions.borrow().get(&at) {
            return Some(known.clone());
        }
        let own = &self.system.definitions;
        let definition = own.get(at).or_else(|| self.more.get(at - own.len()))?;
        let nesting = self.nesting.replace(self.nesting.get() + 1);
        let cases = (nesting < MOST_NESTED_DEFINITIONS).then(|| self.number(&definition.value));
        self.nesting.set(nesting);
        self.definitions.borrow_mut().insert(at, cases.clone()??);
        cases?
    }
}

fn is_comparison(operator: Operator) -> bool {
    use Operator::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    matches!(operator, Equal | Unequal | Less | AtMost | Greater | AtLeast)
}

fn product(operator: Operator, a: &Linear, b: &Linear) -> Option<Linear> {
    match (a.as_number(), b.as_number()) {
        (Some(a), Some(b)) => {
            operator.apply(a.try_into().ok()?, b.try_into().ok()?).ok().map(Linear::number)
        }
        (Some(a), None) if operator == Operator::Times => Some(b.times(a)),
        (None, Some(b)) if operator == Operator::Times => Some(a.times(b)),
        _ => None,
    }
}

fn combine(
    a: Cases,
    b: &Cases,
    join: impl Fn(&Linear, &Linear) -> Option<Linear>,
) -> Option<Cases> {
    let mut cases = Vec::new();
    for (first, a) in a {
        for (second, b) in b {
            cases.push((Condition::all([first.clone(), second.clone()]), join(&a, b)?));
        }
    }
    Some(cases)
}

/// Where the number passes `test`.
fn holding(cases: Cases, test: impl Fn(Linear) -> Condition) -> Condition {
    Condition::any(cases.into_iter().map(|(case, sum)| Condition::all([case, test(sum)])))
}
