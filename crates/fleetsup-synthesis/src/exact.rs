//! The maximally permissive supervisor of one fleet, with agents counted or told apart.

use fleetsup_automata::{Budget, Generator, LimitError};
use fleetsup_relabel::{Fleet, Group, Model};
use indexmap::IndexMap;

use crate::counted::{Abstraction, Counted};
use crate::counterexample::find_counterexample;
use crate::engine::{Graph, Supremal, System};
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
    let mut is_done = false;
    let inspect = |system: &System<'_>, graph: &Graph| {
        is_done = graph.num_states() > MOST_RENUMBERED && engine::is_minimal(system, graph);
    };
    let mut outcome = solve(&counted, inspect, budget)?;
    if let (Outcome::Solved(solution), false) = (&mut outcome, is_done) {
        let (minimal, note) = minimized(fleet, &solution.supervisor, budget)?;
        if let Some(minimal) = minimal {
            (solution.supervisor, solution.keys) = (minimal, None);
        }
        solution.notes.extend(note);
    }
    Ok(outcome)
}

/// The monolithic supervisor over every agent separately: the reachable part of plant ×
/// specifications that survives, over agents' events and not minimized.
///
/// # Errors
/// If there are more than 10,000 agents, or the search outgrows `budget`.
#[tracing::instrument(skip_all)]
pub fn monolithic(model: &Model, budget: &Budget) -> Result<Outcome, Error> {
    let singles = model.single_plants()?;
    let mut outcome = solve(&Counted::new(&singles), |_, _| (), budget)?;
    if let Outcome::Solved(solution) = &mut outcome {
        solution.correct_for = merged(&at_hand(model), &solution.correct_for);
        solution.maximal_for = Some(solution.correct_for.clone());
        solution.parallel = all_in_parallel(model);
    }
    Ok(outcome)
}

/// The supervisor as the engine leaves it, which `inspect` sees first.
fn solve(
    counted: &Counted<'_>,
    inspect: impl FnOnce(&System<'_>, &Graph),
    budget: &Budget,
) -> Result<Outcome, LimitError> {
    budget.enter("computing the supervisor");
    let (fleet, abstraction) = (counted.fleet, counted.exactly(Group::agents));
    let system = counted.system(&abstraction);
    let Supremal { mut graph, explored, .. } = engine::supremal(&system, budget)?;
    if graph.num_states() == 0 {
        return explain_empty(counted, explored, budget).map(Outcome::Empty);
    }
    inspect(&system, &graph);
    Ok(Outcome::Solved(Box::new(Solution {
        fleet: fleet.clone(),
        keys: Some(graph.take_keys().into()),
        supervisor: graph.into_generator("supervisor", &counted.alphabet),
        abstraction,
        relabeled_plants: Vec::new(),
        correct_for: at_hand(fleet),
        maximal_for: Some(at_hand(fleet)),
        parallel: all_in_parallel(fleet),
        checks: Vec::new(),
        least_restrictive: None,
        warnings: Vec::new(),
        notes: Vec::new(),
    })))
}

/// A supervisor over split events as it is handed out: minimal, and split only where it matters.
/// `None` if it stays as it is, which comes with a note if the work outgrew `budget`.
pub(crate) fn minimized(
    fleet: &Fleet,
    supervisor: &Generator,
    budget: &Budget,
) -> Result<(Option<Generator>, Option<String>), LimitError> {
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
    Ok(minimal.map_or_else(|note| (None, Some(note)), |minimal| (minimal, None)))
}

fn all_in_parallel(model: &Model) -> IndexMap<String, (u32, bool)> {
    model.groups().iter().map(|group| (group.name().to_owned(), (group.agents(), false))).collect()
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
