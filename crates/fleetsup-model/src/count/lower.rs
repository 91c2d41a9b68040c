//! Rewrites a formula about agents as one about counts.

use fleetsup_expression::{Expr, Operator};
use indexmap::IndexSet;

use super::UnfoldError;
use super::agents::Agents;
use super::simplify::{Definitions, fold, literal, sum, times};
use crate::{Definition, Formula, GroupId, System, Term, VariableId};

/// Sums over groups that are kept in variables of their own.
pub(crate) struct Totals {
    /// The number of the first such variable.
    pub(crate) first: usize,
    /// Each sum's group, and what an agent in each state adds.
    pub(crate) weights: IndexSet<(GroupId, Vec<i64>)>,
}

pub(super) struct Lowering<'a> {
    written: &'a System,
    agents: &'a Agents,
    definitions: &'a Definitions,
    /// If given, a sum with constant weights becomes one variable instead of a sum of counts.
    pub(super) totals: Option<Totals>,
    /// The state of the agent that each enclosing sum has come to.
    each: Vec<(GroupId, usize)>,
    /// A variable that was read although no agent of its group acts.
    stray: Option<VariableId>,
    /// How many terms were written, which nested sums multiply.
    size: usize,
}

/// The most terms of one formula over counts.
const MOST_TERMS: usize = 10_000_000;

impl<'a> Lowering<'a> {
    pub(super) fn new(
        written: &'a System,
        agents: &'a Agents,
        definitions: &'a Definitions,
    ) -> Self {
        Self { written, agents, definitions, totals: None, each: Vec::new(), stray: None, size: 0 }
    }

    /// `formula` where the acting agents leave `sources`.
    pub(super) fn lower(
        &mut self,
        formula: &Formula,
        sources: &[(GroupId, usize)],
    ) -> Result<Formula, UnfoldError> {
        let known = |id| self.agents.acting(self.written, sources, id);
        let fixed = self.definitions.fix(formula, &known);
        self.size = 0;
        let lowered = self.over_counts(&fixed);
        if self.size > MOST_TERMS {
            let limit = fleetsup_automata::LimitError::Count(MOST_TERMS, "terms in a formula");
            return Err(limit.into());
        }
        match self.stray.take().map(|id| self.written.variable(id).name()) {
            Some(name) => Err(UnfoldError::Unsupported(format!(
                "`{name}` is used where no agent of its group takes the event"
            ))),
            None => Ok(lowered),
        }
    }

    /// The updates of shared variables.
    pub(super) fn updates(
        &mut self,
        updates: &[(VariableId, Formula)],
        sources: &[(GroupId, usize)],
    ) -> Result<Vec<(VariableId, Formula)>, UnfoldError> {
        let one = |(id, value): &(VariableId, Formula)| match self.written.variable(*id) {
            own if own.group.is_some() => Err(UnfoldError::Unsupported(format!(
                "`{}` is updated from outside its group",
                own.name()
            ))),
            _ => Ok((self.shared(*id), self.lower(value, sources)?)),
        };
        updates.iter().map(one).collect()
    }

    /// `definitions`, of which the first has the position `first`. Those about an acting agent keep
    /// their place but are never used.
    pub(super) fn definitions(
        &mut self,
        definitions: &[Definition],
        first: usize,
    ) -> Result<Vec<Definition>, UnfoldError> {
        let one = |(at, definition): (usize, &Definition)| {
            let value = match self.definitions.is_acting(at) {
                true => Expr::Int(0),
                false => self.lower(&definition.value, &[])?,
            };
            Ok(Definition::new(definition.path.clone(), value))
        };
        (first..).zip(definitions).map(one).collect()
    }

    pub(super) fn shared(&self, id: VariableId) -> VariableId {
        VariableId::new(self.agents.slots[id.index()])
    }

    fn over_counts(&mut self, formula: &Formula) -> Formula {
        fold(formula, &mut |term| match *term {
            Term::Variable(id) if self.written.variable(id).group.is_none() => {
                self.shared(id).value()
            }
            Term::Definition(_) => Expr::Name(term.clone()),
            Term::Sum(group, ref body) => self.sum_over(group, body),
            Term::Variable(id) | Term::Each(id) => {
                let own = self.written.variable(id).group;
                let innermost = self.each.iter().rfind(|(group, _)| Some(*group) == own);
                let value = innermost.filter(|_| matches!(term, Term::Each(_)));
                let value = value.and_then(|&one| self.agents.acting(self.written, &[one], id));
                self.stray = self.stray.or(value.is_none().then_some(id));
                Expr::Int(value.unwrap_or(0))
            }
        })
    }

    fn sum_over(&mut self, group: GroupId, body: &Formula) -> Formula {
        let states = &self.agents.states[group.index()];
        self.size += states.len();
        if self.size > MOST_TERMS {
            return Expr::Int(0);
        }
        let mut weights = Vec::new();
        for state in 0..states.len() {
            self.each.push((group, state));
            weights.push(self.over_counts(body));
            self.each.pop();
        }
        if let Some(totals) = &mut self.totals
            && let Some(constant) = weights.iter().map(literal).collect::<Option<Vec<_>>>()
            && constant.iter().any(|&weight| weight != 0)
        {
            let (at, _) = totals.weights.insert_full((group, constant));
            return VariableId::new(totals.first + at).value();
        }
        sum(weights.into_iter().zip(states).map(|(weight, state)| {
            let count = state.count().value();
            if let Some(weight) = literal(&weight) {
                return times(weight, count);
            }
            let is_risky = may_fail(&weight);
            let product = Expr::binary(Operator::Times, weight, count.clone());
            // A state that no agent is in must not divide by zero.
            let is_occupied = Expr::binary(Operator::Greater, count, Expr::Int(0));
            if is_risky {
                Expr::If(Box::new([is_occupied, product, Expr::Int(0)]))
            } else {
                product
            }
        }))
    }
}

/// Whether `formula` may divide by zero.
pub(crate) fn may_fail(formula: &Formula) -> bool {
    matches!(
        formula,
        Expr::Binary(Operator::Divide | Operator::Remainder, _) | Expr::Name(Term::Definition(_))
    ) || formula.operands().iter().any(may_fail)
}
