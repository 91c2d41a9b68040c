//! Explores a system as a whole, by its own definition of a step.
//!
//! This is for what no small monitor can decide: invariants of the plant, guards that read much, and
//! branches or arithmetic faults that may or may not be reached.

use fleetsup_automata::internal::BreadthFirst;
use fleetsup_automata::{Budget, EventId};
use fleetsup_expression::ArithmeticError;

use super::monitor::Monitor;
use super::table::Table;
use crate::{Role, System, UnfoldError, Violation};

/// The reachable states. A forbidden step is a loop.
pub(super) struct Whole {
    pub(super) table: Table,
    /// The source and event of each forbidden step, with the first reason.
    forbidden: Vec<(u32, EventId, Violation)>,
}

impl Whole {
    /// `None` beyond `most` states. `describe` says what a state is, for an error.
    pub(super) fn explore(
        system: &System,
        start: &[i64],
        most: usize,
        describe: &dyn Fn(&[i64]) -> String,
        budget: &Budget,
    ) -> Result<Option<Self>, UnfoldError> {
        let mut search = BreadthFirst::new([start.to_vec()]);
        let mut columns = vec![Vec::new(); system.events.len()];
        let (mut marked, mut forbidden, mut transitions) = (Vec::new(), Vec::new(), 0);
        while let Some((source, state)) = search.advance() {
            let (source, found) = (source.index() as u32, search.states().len());
            if found > most {
                return Ok(None);
            }
            budget.check(found, found * (80 + 8 * state.len()) + 64 * transitions)?;
            let fault =
                |what: String| UnfoldError::Unsupported(format!("{what}, {}", describe(&state)));
            marked.push(
                system.is_marked(&state).map_err(|error| fault(format!("{error} in a marking")))?,
            );
            for (event, column) in system.events.ids().zip(&mut columns) {
                let name = system.events.name(event);
                let steps = steps(system, &state, event)
                    .map_err(|error| fault(format!("{error} on `{name}`")))?;
                let violation = steps.iter().find_map(|step| step.as_ref().err().copied());
                let is_decided =
                    !system.events.is_controllable(event) || steps.iter().all(Result::is_err);
                match (violation, &steps[..]) {
                    (_, []) => continue,
                    (Some(violation), _) if is_decided => {
                        forbidden.push((source, event, violation));
                        column.push((source, source));
                    }
                    (_, [Ok(next)]) => {
                        column.push((source, search.reach(event, next.clone()).index() as u32))
                    }
                    _ => {
                        return Err(UnfoldError::Unsupported(format!(
                            "a table needs each event to have one outcome, but `{name}` has several {}; rules take such models",
                            describe(&state)
                        )));
                    }
                }
                transitions += 1;
            }
        }
        let columns = system.events.ids().zip(columns).collect();
        Ok(Some(Self { table: Table { values: Vec::new(), marked, columns }, forbidden }))
    }

    /// The table that refuses the steps whose first reason is `monitor`'s; `None` if there are none.
    pub(super) fn refusing(&self, monitor: &Monitor<'_>) -> Option<Table> {
        let is_own = |violation: Violation| match violation {
            Violation::Refused(at) => monitor.component == Some(at),
            Violation::Range(id) => monitor.range == Some(id),
            Violation::Invariant(at) => monitor.invariant.is_some_and(|(own, _)| own == at),
        };
        let own = self.forbidden.iter().filter(|&&(_, _, violation)| is_own(violation));
        let refused: Vec<(u32, EventId)> = own.map(|&(source, event, _)| (source, event)).collect();
        refused.first()?;
        let mut table = self.table.clone();
        for (&event, column) in &mut table.columns {
            column.retain(|&(source, _)| refused.binary_search(&(source, event)).is_err());
        }
        Some(table)
    }
}

/// The steps of `system`, of which those that break an invariant are forbidden too.
fn steps(
    system: &System,
    state: &[i64],
    event: EventId,
) -> Result<Vec<crate::Step>, ArithmeticError> {
    let mut steps = system.steps(state, event)?;
    for step in &mut steps {
        if let Ok(next) = step
            && let Some(at) = system.broken_invariant(Role::Spec, next)?
        {
            *step = Err(Violation::Invariant(at));
        }
    }
    Ok(steps)
}
