//! The maximally permissive supervisor of one fleet, with agents counted or told apart.

use fleetsup_automata::{Budget, Generator, LimitError};
use fleetsup_relabel::{Fleet, Group, Model};

use crate::counted::{Abstraction, Counted};
use crate::counterexample::find_counterexample;
use crate::error::attempt;
use crate::solution::{at_hand, merged};
use crate::{Error, Explanation, Outcome, Solution, engine};

/// A larger supervisor keeps the engine's numbering: a canonical one costs more than finding it.
const MOST_RENUMBERED: usize = 1_000_000;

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
    let supervisor = match solve(&counted, budget)? {
        Ok(supervisor) => supervisor,
        Err(explanation) => return Ok(Outcome::Empty(explanation)),
    };
    let (supervisor, note) = finish(fleet, supervisor, budget)?;
    let solution = for_fleet_at_hand(&counted, supervisor);
    Ok(Outcome::Solved(Box::new(Solution { notes: Vec::from_iter(note), ..solution })))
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
    budget.enter("computing the supervisor");
    let solved = engine::supremal(&counted.system(&counted.exactly(Group::agents)), budget)?;
    if solved.graph.num_states() == 0 {
        return explain_empty(counted, solved.explored, budget).map(Err);
    }
    Ok(Ok(solved.graph.into_generator("supervisor", &counted.alphabet)))
}

/// A supervisor over split events as it is handed out: minimal, and split only where it matters.
/// If that outgrows `budget` it stays as it is, with a note.
pub(crate) fn finish(
    fleet: &Fleet,
    supervisor: Generator,
    budget: &Budget,
) -> Result<(Generator, Option<String>), LimitError> {
    let _span = tracing::debug_span!("minimize", states = supervisor.num_states()).entered();
    let budget = &budget.clone().holding(supervisor.bytes());
    let is_split = |group: &Group| {
        group.moves().iter().any(|step| group.template().alphabet().id(step.label()).is_none())
    };
    let minimal = budget.optional(
        "minimizing",
        "The supervisor may have more states than it needs",
        || {
            if fleet.groups().iter().any(is_split) {
                fleet.join(&supervisor.minimize(budget)?).canonical(budget).map(Some)
            } else if supervisor.num_states() <= MOST_RENUMBERED {
                supervisor.minimize(budget).map(Some)
            } else {
                supervisor.merge_equivalent(budget)
            }
        },
    )?;
    Ok(match minimal {
        Ok(minimal) => (minimal.unwrap_or(supervisor), None),
        Err(note) => (supervisor, Some(note)),
    })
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
    budget.enter("finding out why no supervisor exists");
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
