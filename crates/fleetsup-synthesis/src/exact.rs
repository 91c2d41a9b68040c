//! The maximally permissive supervisor of one fleet, with agents counted or told apart.

use fleetsup_automata::{Budget, Generator, LimitError};
use fleetsup_relabel::{Fleet, Group, Model};

use crate::counted::{Abstraction, Counted};
use crate::counterexample::find_counterexample;
use crate::error::attempt;
use crate::solution::{at_hand, merged};
use crate::{Error, Explanation, Outcome, Solution, engine};

/// The maximally permissive supervisor for exactly this fleet, minimized.
///
/// Agents of a group are counted, so the cost follows the vectors of counts that are reached and
/// not 2ⁿ. The closed loop over real agents equals that of [`monolithic`]. None of the paper's
/// conditions is needed, and `parallel` and `subgroups` play no part.
///
/// # Errors
/// If the search outgrows `budget`.
#[tracing::instrument(skip_all)]
pub fn exact(fleet: &Fleet, budget: &Budget) -> Result<Outcome, Error> {
    let counted = Counted::new(fleet);
    Ok(match solve(&counted, budget)? {
        Ok(supervisor) => Outcome::Solved(Box::new(for_fleet_at_hand(
            &counted,
            finish(fleet, &supervisor, budget)?,
        ))),
        Err(explanation) => Outcome::Empty(explanation),
    })
}

/// The monolithic supervisor over every agent separately: the reachable part of plant ×
/// specifications that survives, over agents' events and not minimized.
///
/// # Errors
/// If there are more than 10,000 agents, or the search outgrows `budget`.
#[tracing::instrument(skip_all)]
pub fn monolithic(model: &Model, budget: &Budget) -> Result<Outcome, Error> {
    let singles = model.single_plants()?;
    let counted = Counted::new(&singles);
    let mut solution = match solve(&counted, budget)? {
        Ok(supervisor) => for_fleet_at_hand(&counted, supervisor),
        Err(explanation) => return Ok(Outcome::Empty(explanation)),
    };
    solution.correct_for = merged(&at_hand(model), &solution.correct_for);
    solution.maximal_for = Some(solution.correct_for.clone());
    solution.parallel = all_in_parallel(model);
    Ok(Outcome::Solved(Box::new(solution)))
}

fn solve(
    counted: &Counted<'_>,
    budget: &Budget,
) -> Result<Result<Generator, Explanation>, LimitError> {
    let solved = engine::supremal(&counted.system(&counted.exactly(Group::agents)), budget)?;
    if solved.graph.num_states() == 0 {
        return explain_empty(counted, solved.explored, budget).map(Err);
    }
    Ok(Ok(solved.graph.into_generator("supervisor", &counted.alphabet)))
}

/// A supervisor over split events as it is handed out: minimal, and split only where it matters.
pub(crate) fn finish(
    fleet: &Fleet,
    supervisor: &Generator,
    budget: &Budget,
) -> Result<Generator, LimitError> {
    let _span = tracing::debug_span!("minimize", states = supervisor.num_states()).entered();
    let minimal = supervisor.minimize(budget)?;
    let is_split = |group: &Group| {
        group.moves().iter().any(|step| group.template().alphabet().id(step.label()).is_none())
    };
    if fleet.groups().iter().any(is_split) {
        fleet.join(&minimal).canonical(budget)
    } else {
        Ok(minimal)
    }
}

fn for_fleet_at_hand(counted: &Counted<'_>, supervisor: Generator) -> Solution {
    let fleet = counted.fleet;
    Solution {
        fleet: fleet.clone(),
        supervisor,
        abstraction: counted.exactly(Group::agents),
        relabeled_plants: Vec::new(),
        correct_for: at_hand(fleet),
        maximal_for: Some(at_hand(fleet)),
        parallel: all_in_parallel(fleet),
        checks: Vec::new(),
        least_restrictive: None,
        warnings: Vec::new(),
        notes: Vec::new(),
    }
}

fn all_in_parallel(model: &Model) -> Vec<(String, u32, bool)> {
    model.groups().iter().map(|group| (group.name().to_owned(), group.agents(), false)).collect()
}

/// Says why the fleet at hand has no supervisor, which was found after `explored` states.
pub(crate) fn explain_empty(
    counted: &Counted<'_>,
    explored: usize,
    budget: &Budget,
) -> Result<Explanation, LimitError> {
    const LEAD: &str = "no supervisor exists";
    let states = explored.saturating_mul(32).max(500_000);
    // With one agent of each group apart, a specification of its own can take the blame.
    let fleet = counted.fleet.set_apart(|_| [1])?;
    let counted = &Counted::new(&fleet);
    let search = |abstraction: Vec<Abstraction>| {
        attempt(budget, states, |budget| find_counterexample(&counted.system(&abstraction), budget))
    };
    if let Some(Some(found)) = search(counted.exactly(Group::agents))? {
        let trace = counted.on_agents(&found.trace);
        return Ok(found.explain(LEAD, trace));
    }
    // Too many agents to follow; a few of them usually show the same fault.
    for most in [8, 2] {
        if let Some(Some(found)) = search(counted.exactly(|group| group.agents().min(most)))? {
            let trace = counted.on_agents(&found.trace);
            return Ok(found.explain(
                &format!("{LEAD}, as shown here on at most {most} agents a group"),
                trace,
            ));
        }
    }
    let message =
        format!("{LEAD}; finding the path that shows it would take more than {states} states");
    Ok(Explanation { message, specs: Vec::new(), checks: Vec::new() })
}
