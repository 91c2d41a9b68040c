//! Tells the state of an automaton that grouping made from the states of those that were written.

use std::collections::BTreeMap;

use fleetsup_automata::EventId;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Component, Formula, System, VariableId};

const MOST_TUPLES: usize = 100_000;

/// A function from the values of written variables.
pub(super) struct Correspondence {
    variables: Vec<VariableId>,
    values: BTreeMap<Vec<i64>, i64>,
}

impl Correspondence {
    /// For the automaton at position `at` of `grouped`. `events` pairs each written event that
    /// moves it with its own.
    pub(super) fn find(
        written: &System,
        grouped: &System,
        at: usize,
        events: &BTreeMap<EventId, EventId>,
    ) -> Option<Self> {
        let own = &grouped.components[at];
        let is_inside = |&other: &usize| {
            let other = &written.components[other];
            other.group.is_none() && other.alphabet.iter().all(|event| events.contains_key(event))
        };
        let mut inside: Vec<usize> = (0..written.components.len()).filter(is_inside).collect();
        inside.sort_by_key(|&other| {
            let other = &written.components[other];
            (other.role != own.role, other.name != own.name)
        });
        let alike =
            inside.iter().copied().filter(|&other| written.components[other].role == own.role);
        let together = [alike.collect(), inside.clone()];
        let mut choices = inside.iter().map(|&one| vec![one]).chain(together);
        choices.find_map(|parts| Self::follow(written, &parts, (grouped, at), events))
    }

    /// Runs the written `parts` beside the automaton. Fails if they leave its state open.
    fn follow(
        written: &System,
        parts: &[usize],
        (grouped, at): (&System, usize),
        events: &BTreeMap<EventId, EventId>,
    ) -> Option<Self> {
        let variables: Vec<VariableId> =
            parts.iter().map(|&part| variable(written, part)).collect::<Option<_>>()?;
        let start: Vec<i64> =
            variables.iter().map(|&id| written.variable(id).initial).collect::<Option<_>>()?;
        let first = grouped.variable(variable(grouped, at)?).initial?;
        let (mut values, mut stack) = (BTreeMap::from([(start.clone(), first)]), vec![start]);
        while let Some(tuple) = stack.pop() {
            for (&event, &own) in events {
                let each = parts
                    .iter()
                    .zip(&tuple)
                    .map(|(&part, &value)| step(written, part, value, event));
                let next =
                    each.collect::<Option<Vec<_>>>().zip(step(grouped, at, values[&tuple], own));
                let Some((next, value)) = next else { continue };
                match values.insert(next.clone(), value) {
                    None if values.len() <= MOST_TUPLES => stack.push(next),
                    Some(old) if old == value => {}
                    _ => return None,
                }
            }
        }
        Some(Self { variables, values })
    }

    /// The condition that the automaton's variable has `value`.
    pub(super) fn is(&self, value: i64) -> Formula {
        let tuples = self.values.iter().filter(|(_, own)| **own == value);
        let is = |tuple: &[i64]| {
            Expr::all(self.variables.iter().zip(tuple).map(|(id, &one)| id.is(one)))
        };
        Expr::any(tuples.map(|(tuple, _)| is(tuple)))
    }

    /// The value of the automaton's variable.
    pub(super) fn value(&self) -> Formula {
        if let [only] = self.variables[..]
            && self.values.iter().all(|(tuple, value)| tuple[0] == *value)
        {
            return only.value();
        }
        let values: std::collections::BTreeSet<i64> = self.values.values().copied().collect();
        let term = |value| Expr::binary(Operator::Times, Expr::Int(value), self.is(value));
        Expr::Sum(values.into_iter().map(term).collect())
    }
}

/// The variable of an automaton: its location, or the counter that it has become.
pub(super) fn variable(system: &System, at: usize) -> Option<VariableId> {
    let Component { location, edges, .. } = &system.components[at];
    location.or_else(|| edges.iter().find_map(|edge| Some(edge.updates.first()?.0)))
}

/// The value after `event`, unless the automaton refuses it.
fn step(system: &System, at: usize, value: i64, event: EventId) -> Option<i64> {
    let Some((_, mut edges)) = system.takers(event).find(|(taker, _)| *taker == at) else {
        return Some(value);
    };
    let edge = edges.find(|edge| edge.locations.is_none_or(|(from, _)| from == value))?;
    match (edge.locations, edge.updates.first()) {
        (Some((_, to)), _) => Some(to),
        (None, Some((id, update))) => {
            let (next, range) = (update.evaluate(&mut |_| Ok(value)).ok()?, system.variable(*id));
            (range.least..=range.greatest).contains(&next).then_some(next)
        }
        (None, None) => Some(value),
    }
}
