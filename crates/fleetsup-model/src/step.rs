//! The meaning of a system without groups, one state at a time. A state is a value for each variable.

use fleetsup_automata::EventId;
use fleetsup_expression::ArithmeticError;

use crate::{Definition, Edge, Formula, Role, System, Term, VariableId};

/// A requirement that is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// The specification at this position in the components has no enabled edge.
    Refused(usize),
    /// The variable would leave its range.
    Range(VariableId),
    /// The invariant at this position does not hold.
    Invariant(usize),
}

/// One way in which an event is possible: the next state, or why the event is forbidden.
pub type Step = Result<Vec<i64>, Violation>;

impl System {
    /// The value of `formula` in `state`. `more` continues the system's definitions.
    ///
    /// # Errors
    /// On overflow and division by zero.
    ///
    /// # Panics
    /// If `formula` speaks of groups.
    pub fn evaluate(
        &self,
        formula: &Formula,
        more: &[Definition],
        state: &[i64],
    ) -> Result<i64, ArithmeticError> {
        self.value(formula, more, state, &mut Vec::new())
    }

    /// `known` keeps the values of definitions, whose uses may otherwise take exponential time.
    fn value(
        &self,
        formula: &Formula,
        more: &[Definition],
        state: &[i64],
        known: &mut Vec<Option<i64>>,
    ) -> Result<i64, ArithmeticError> {
        formula.evaluate(&mut |term| match *term {
            Term::Variable(id) => Ok(state[id.index()]),
            Term::Definition(at) => {
                known.resize(known.len().max(at + 1), None);
                if let Some(value) = known[at] {
                    return Ok(value);
                }
                let own = &self.definitions;
                let definition = own.get(at).unwrap_or_else(|| &more[at - own.len()]);
                let value = self.value(&definition.value, more, state, known)?;
                Ok(*known[at].insert(value))
            }
            _ => panic!("groups are counted or separated before a system is stepped"),
        })
    }

    /// The position of the first invariant of `role` that `state` breaks.
    ///
    /// # Errors
    /// On overflow and division by zero.
    pub fn broken_invariant(
        &self,
        role: Role,
        state: &[i64],
    ) -> Result<Option<usize>, ArithmeticError> {
        for (at, invariant) in self.invariants.iter().enumerate() {
            if invariant.role == role && self.evaluate(&invariant.condition, &[], state)? == 0 {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// Whether `state` is marked.
    ///
    /// # Errors
    /// On overflow and division by zero.
    pub fn is_marked(&self, state: &[i64]) -> Result<bool, ArithmeticError> {
        let holds = |all, (_, one): &(_, Formula)| Ok(all && self.evaluate(one, &[], state)? != 0);
        self.marked.iter().try_fold(true, holds)
    }

    /// Each way to take `event` in `state`; none if it is impossible.
    ///
    /// A way is one enabled edge of each component that has the event. A specification without one
    /// stays as it is, and forbids the step. So does an update that leaves its range; any other step
    /// exists only if it meets the plant's invariants. The specifications' invariants are not tested.
    ///
    /// # Errors
    /// On overflow and division by zero.
    pub fn steps(&self, state: &[i64], event: EventId) -> Result<Vec<Step>, ArithmeticError> {
        let mut choices: Vec<(usize, Vec<&Edge>)> = Vec::new();
        let mut refusal = None;
        for (at, edges) in self.takers(event) {
            let component = &self.components[at];
            let here = component.location.map(|id| state[id.index()]);
            let mut enabled = Vec::new();
            for edge in
                edges.filter(|edge| edge.locations.is_none_or(|(from, _)| Some(from) == here))
            {
                if self.evaluate(&edge.guard, &[], state)? != 0 {
                    enabled.push(edge);
                }
            }
            match (enabled.is_empty(), component.role) {
                (true, Role::Plant) => return Ok(Vec::new()),
                (true, _) => _ = refusal.get_or_insert(Violation::Refused(at)),
                (false, _) => choices.push((at, enabled)),
            }
        }
        if choices.is_empty() && refusal.is_none() {
            return Ok(Vec::new());
        }
        let mut ways: Vec<Step> = vec![Ok(state.to_vec())];
        for (at, edges) in choices {
            let before = std::mem::take(&mut ways);
            for (way, edge) in
                before.iter().flat_map(|way| edges.iter().map(move |edge| (way, edge)))
            {
                let way = match way {
                    Ok(next) => self.take(at, edge, state, next.clone())?,
                    Err(violation) => Err(*violation),
                };
                if !ways.contains(&way) {
                    ways.push(way);
                }
            }
        }
        let mut steps = Vec::new();
        for way in ways {
            match way {
                Ok(next) if self.broken_invariant(Role::Plant, &next)?.is_some() => {}
                way => steps.push(refusal.map_or(way, Err)),
            }
        }
        Ok(steps)
    }

    fn take(
        &self,
        component: usize,
        edge: &Edge,
        state: &[i64],
        mut next: Vec<i64>,
    ) -> Result<Step, ArithmeticError> {
        if let (Some(id), Some((_, to))) = (self.components[component].location, edge.locations) {
            next[id.index()] = to;
        }
        for (id, update) in &edge.updates {
            let (value, variable) = (self.evaluate(update, &[], state)?, self.variable(*id));
            if !(variable.least..=variable.greatest).contains(&value) {
                return Ok(Err(Violation::Range(*id)));
            }
            next[id.index()] = value;
        }
        Ok(Ok(next))
    }
}
