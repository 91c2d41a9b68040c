//! Rewrites formulas and rules over counts in the model's own names.

use std::collections::BTreeMap;

use fleetsup_automata::EventId;
use fleetsup_expression::{Expr, Operator};
use indexmap::IndexMap;

use super::counted::Meaning;
use super::cover::{condition, cover};
use super::simplify::{all, any, literal, sum, times};
use crate::{Counted, Definition, Formula, GroupId, Rules, Term, VariableId};

/// What an agent in each of some states adds to a sum.
type Weights = BTreeMap<usize, i64>;

impl Counted {
    /// A formula over counts as one over the written system. Counts that are added up, or are all
    /// compared with 0, become one `count` or `sum`.
    pub fn lift(&self, formula: &Formula) -> Formula {
        match formula {
            Expr::Name(Term::Variable(id)) => match &self.meanings[id.index()] {
                Meaning::Shared(written) => written.value(),
                Meaning::Count(group, state) => self.weighted(*group, &[(*state, 1)].into()),
                Meaning::Overflow(_) => Expr::Int(0),
                Meaning::Total(group, weights) => {
                    self.weighted(*group, &weights.iter().copied().enumerate().collect())
                }
            },
            Expr::Sum(terms) => self.lift_sum(terms),
            Expr::And(items) => all(self.lift_chain(items, true)),
            Expr::Or(items) => any(self.lift_chain(items, false)),
            Expr::Not(inner) => !self.lift(inner),
            Expr::Negate(inner) => Expr::Negate(Box::new(self.lift(inner))),
            Expr::Binary(operator, pair) => {
                Expr::binary(*operator, self.lift(&pair[0]), self.lift(&pair[1]))
            }
            Expr::If(triple) => Expr::If(Box::new(triple.each_ref().map(|one| self.lift(one)))),
            other => other.clone(),
        }
    }

    /// Rules for counted events as one rule for each written event, with cases on the acting agents
    /// only where their rules differ.
    pub fn lift_rules(&self, rules: &Rules) -> Rules {
        let define = |one: &Definition| Definition::new(one.path.clone(), self.lift(&one.value));
        let mut lifted = Rules {
            definitions: rules.definitions.iter().map(define).collect(),
            initial: rules.initial.as_ref().map(|one| self.lift(one)),
            ..Rules::default()
        };
        let mut written: Vec<EventId> = rules.rules.keys().map(|&e| self.origin(e).0).collect();
        written.dedup();
        for event in written {
            let rule = self.by_cases(event, rules);
            lifted.rules.extend((rule != Expr::Bool(true)).then_some((event, rule)));
        }
        lifted
    }

    fn by_cases(&self, written: EventId, rules: &Rules) -> Formula {
        let always = Expr::Bool(true);
        let mut cases: IndexMap<&Formula, Vec<Vec<i64>>> = IndexMap::from([(&always, Vec::new())]);
        let mut variables = Vec::new();
        for event in self.events(written).filter(|event| !self.moves[event.index()].is_forbidden) {
            let sources = self.origin(event).1.iter();
            variables =
                sources.clone().flat_map(|&(group, _)| self.variables(group)).copied().collect();
            let row = sources.flat_map(|&(group, state)| self.states(group)[state].values());
            let rule = rules.rules.get(&event).unwrap_or(&always);
            cases.entry(rule).or_default().push(row.copied().collect());
        }
        if cases.len() == 1 {
            return always;
        }
        if cases.len() == 2 && cases[0].is_empty() {
            return self.lift(cases.keys()[1]);
        }
        // An agent that needs no rule may fall under any case.
        let case = |(at, (rule, rows)): (usize, (&&Formula, &Vec<Vec<i64>>))| {
            let others = cases.values().enumerate().skip(1).filter(|&(other, _)| other != at);
            let no: Vec<&[i64]> = others.flat_map(|(_, rows)| rows).map(Vec::as_slice).collect();
            let yes: Vec<&[i64]> = rows.iter().map(Vec::as_slice).collect();
            let cubes = cover(self.written(), &variables, &yes, &no);
            all([condition(self.written(), &variables, &cubes, Term::Variable), self.lift(rule)])
        };
        any(cases.iter().enumerate().map(case))
    }

    /// The group and state that `term` counts, and by what it multiplies them.
    fn as_count(&self, term: &Formula) -> Option<(GroupId, usize, i64)> {
        let (factor, inner) = match term {
            Expr::Name(Term::Variable(id)) => {
                let Meaning::Count(group, state) = self.meanings[id.index()] else { return None };
                return Some((group, state, 1));
            }
            Expr::Negate(inner) => (-1, &**inner),
            Expr::Binary(Operator::Times, pair) => match literal(&pair[0]) {
                Some(factor) => (factor, &pair[1]),
                None => (literal(&pair[1])?, &pair[0]),
            },
            _ => return None,
        };
        let (group, state, weight) = self.as_count(inner)?;
        Some((group, state, weight.checked_mul(factor)?))
    }

    fn lift_sum(&self, terms: &[Formula]) -> Formula {
        // Each group's counts stand where the first of them stood.
        let (mut lifted, mut groups) = (Vec::new(), IndexMap::<_, (usize, Weights)>::new());
        for term in terms {
            if let Some((group, state, weight)) = self.as_count(term) {
                let (_, weights) = groups.entry(group).or_insert((lifted.len(), Weights::new()));
                if let Some(total) = weights.get(&state).unwrap_or(&0).checked_add(weight) {
                    weights.insert(state, total);
                    lifted.push(Expr::Int(0));
                    continue;
                }
            }
            lifted.push(self.lift(term));
        }
        for (group, (at, weights)) in groups {
            lifted[at] = self.weighted(group, &weights);
        }
        sum(lifted)
    }

    /// In a conjunction, the counts of a group that must be 0 are taken together; so are those of a
    /// disjunction that may be positive.
    fn lift_chain(&self, items: &[Formula], is_and: bool) -> Vec<Formula> {
        let tested = |item: &Formula| {
            let Expr::Binary(operator, pair) = item else { return None };
            let (group, state, 1) = self.as_count(&pair[0])? else { return None };
            let is_empty = match (operator, literal(&pair[1])?) {
                (Operator::Equal | Operator::AtMost, 0) | (Operator::Less, 1) => true,
                (Operator::Unequal | Operator::Greater, 0) | (Operator::AtLeast, 1) => false,
                _ => return None,
            };
            (is_empty == is_and && self.variables(group).len() > 1).then_some((group, state))
        };
        let (mut lifted, mut groups) = (Vec::new(), IndexMap::<_, (usize, Weights)>::new());
        for item in items {
            if let Some((group, state)) = tested(item) {
                groups.entry(group).or_insert((lifted.len(), Weights::new())).1.insert(state, 1);
                lifted.push(Expr::Bool(is_and));
            } else {
                lifted.push(self.lift(item));
            }
        }
        let operator = if is_and { Operator::Equal } else { Operator::Greater };
        for (group, (at, weights)) in groups {
            lifted[at] = Expr::binary(operator, self.weighted(group, &weights), Expr::Int(0));
        }
        lifted
    }

    /// The sum over `group` of the weight of each agent's state.
    fn weighted(&self, group: GroupId, weights: &Weights) -> Formula {
        let mut by_weight: IndexMap<i64, Vec<usize>> = IndexMap::new();
        for (&state, &weight) in weights.iter().filter(|&(_, &weight)| weight != 0) {
            by_weight.entry(weight).or_default().push(state);
        }
        let over = |body| Expr::Name(Term::Sum(group, Box::new(body)));
        if by_weight.len() > 1
            && let Some((factor, id)) = self.proportional(group, weights)
        {
            return times(factor, over(Expr::Name(Term::Each(id))));
        }
        let (written, variables, states) =
            (self.written(), self.variables(group), self.states(group));
        let mut terms = Vec::new();
        for (weight, chosen) in by_weight {
            let yes: Vec<&[i64]> = chosen.iter().map(|&state| states[state].values()).collect();
            let others = (0..states.len()).filter(|state| chosen.binary_search(state).is_err());
            // With one named variable, each state is its own cube whatever the others are.
            let is_named =
                matches!(variables, [only] if !written.variable(*only).labels.is_empty());
            let others = others.take(if is_named { 1 } else { usize::MAX });
            let no: Vec<&[i64]> = others.map(|state| states[state].values()).collect();
            let cubes = cover(written, variables, &yes, &no);
            let is_location = |cube: &super::cover::Cube| {
                cube.iter().skip(1).all(Option::is_none)
                    && cube.first().is_some_and(Option::is_some)
                    && !written.variable(variables[0]).labels.is_empty()
            };
            // Locations exclude each other, so `g.a + g.b` can stand for `count(g, a or b)`.
            let together = if cubes.iter().all(is_location) { 1 } else { cubes.len() };
            for cubes in cubes.chunks(together) {
                let count = over(condition(written, variables, cubes, Term::Each));
                let term = times(weight.checked_abs().unwrap_or(weight), count);
                terms.push(if weight < 0 && weight > i64::MIN { times(-1, term) } else { term });
            }
        }
        sum(terms)
    }

    /// A numeric variable of which each weight is the same multiple.
    fn proportional(&self, group: GroupId, weights: &Weights) -> Option<(i64, VariableId)> {
        let states = self.states(group);
        let (&first, &weight) = weights.iter().find(|&(_, &weight)| weight != 0)?;
        self.variables(group).iter().enumerate().find_map(|(slot, &id)| {
            let factor = weight.checked_div(states[first].values()[slot])?;
            let fits = |(at, state): (usize, &super::AgentState)| {
                state.values()[slot].checked_mul(factor) == Some(*weights.get(&at).unwrap_or(&0))
            };
            let is_numeric = self.written().variable(id).labels.is_empty();
            (is_numeric && states.iter().enumerate().all(fits)).then_some((factor, id))
        })
    }
}
