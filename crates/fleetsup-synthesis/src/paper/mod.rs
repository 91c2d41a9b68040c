//! The scalable procedure of Liu, Cai and Li, guarded against the cases where its theorem fails.

mod class;
mod conditions;
mod normality;

use std::ops::ControlFlow;

use fleetsup_automata::{Budget, Builder, Generator, LimitError, excess};
use fleetsup_relabel::{Coverage, Fleet, Group, Model, Sizes};

use crate::auto::{Pools, upper_bound};
use crate::centralized::{joint_alphabet, system};
use crate::closed_loop::closed_loop;
use crate::counted::{Abstraction, Cap, Counted};
use crate::counterexample::find_counterexample;
use crate::engine::{self, Mask, Network, Role, walk};
use crate::permissive::maximality;
use crate::solution::{at_hand, coverage, exactly, merged};
use crate::{Check, Error, Explanation, Outcome, Solution};
pub use conditions::{Conditions, conditions};

/// Side questions get this many states, or a few times those of the supervisor, whatever the fleet.
const SIDE_STATES: usize = 200_000;
const LEAST_RESTRICTIVE: &str = "least restrictive";

/// RSUP, the relabeled supervisor of "On Scalable Supervisory Control of Multi-Agent Discrete-Event
/// Systems": the supremal supervisor of R(E) for the plant M, in which each group or subgroup has k
/// agents. k is the group's `parallel`, by default 1. With k = n, M is R(G), as in Corollary 2.
/// [`Fleet::over_agents`] turns RSUP into SSUP.
///
/// The paper's Theorem 1 does not hold under its own conditions. Here every fleet from k up is
/// claimed only if in each template the initial state is marked, only controllable events leave it,
/// and each event leaves one state; the cost then does not depend on the number of agents. Otherwise,
/// or with fewer than k agents, the fleet at hand is checked by counting and claimed alone, and the
/// outcome is [`Outcome::Refused`] if it fails.
///
/// # Errors
/// If the work outgrows `budget`.
#[tracing::instrument(skip_all)]
pub fn paper(model: &Model, budget: &Budget) -> Result<Outcome, Error> {
    let (assumption, (detail, witness)) = match (conditions::shared_event(model), model.fleet()) {
        (None, Ok(fleet)) => return synthesize(&fleet, budget),
        (Some(sharing), _) => ("A1", sharing),
        (None, Err(asymmetry)) => ("A3", (asymmetry.to_string(), asymmetry.witness())),
    };
    let message = format!(
        "the paper's assumption ({assumption}) fails: {detail}; the other methods take such models"
    );
    let checks = vec![Check::failed(assumption, detail, Some(witness))];
    Ok(Outcome::Refused(Explanation { message, specs: Vec::new(), checks }))
}

/// Steps (P1) to (P3).
fn synthesize(fleet: &Fleet, budget: &Budget) -> Result<Outcome, Error> {
    let refined = fleet.refine()?;
    let counted = Counted::new(&refined);
    let relabeled: Vec<Generator> = (refined.groups().iter())
        .map(|group| group.relabeled_product(parallel(group), budget))
        .collect::<Result<_, _>>()?;
    let plants: Vec<&Generator> = relabeled.iter().chain(refined.plants()).collect();
    let alphabet = joint_alphabet(plants.iter().copied())?;
    let problem = system(&alphabet, &plants, &refined.specs().iter().collect::<Vec<_>>());
    let solved = engine::supremal(&problem, budget)?;
    if solved.graph.num_states() == 0 {
        let found = find_counterexample(&problem, budget)?.expect("the supervisor is empty");
        let trace =
            realize(&counted, &counted.exactly(parallel), &alphabet.spell(&found.trace), budget)?;
        return Ok(Outcome::Empty(
            found.explain("the paper's method finds no supervisor with this k", trace),
        ));
    }
    let supervisor = solved.graph.into_generator("supervisor", &alphabet).canonical(budget)?;
    let states = SIDE_STATES.max(4 * solved.explored);
    judge(fleet, &counted, supervisor, relabeled, states, budget)
}

/// Checks RSUP on the real fleet, whose subgroups `counted` has as groups, and makes the claims that
/// hold. Side questions may take `states` states.
fn judge(
    fleet: &Fleet,
    counted: &Counted<'_>,
    supervisor: Generator,
    relabeled: Vec<Generator>,
    states: usize,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let refined = counted.fleet;
    // Within the class, agents beyond k never move, so they need not be counted.
    let moving = |group: &Group| {
        if class::departure(group).is_some() {
            group.agents()
        } else {
            group.agents().min(parallel(group))
        }
    };
    let checked = closed_loop(
        counted,
        &counted.exactly(moving),
        &[refined.split(&supervisor)],
        None,
        budget,
    )?;
    let exceptions: Vec<String> = refined.groups().iter().filter_map(exception).collect();
    let Some(behaviour) = checked.behaviour else {
        let fault = checked.checks.iter().find(|check| !check.holds()).map_or("", Check::detail);
        let message = format!(
            "the paper's supervisor is wrong for this fleet: {fault}. The cause: {}",
            exceptions.join("; and ")
        );
        return Ok(Outcome::Refused(Explanation {
            message,
            specs: Vec::new(),
            checks: checked.checks,
        }));
    };

    let from_k =
        |group: &Group| Sizes::new(parallel(group).saturating_mul(group.subgroups()), None);
    let claim = |sizes: &dyn Fn(&Group) -> Sizes| -> Coverage {
        merged(
            &coverage(fleet, fleet.groups().iter().map(sizes)),
            &coverage(refined, refined.groups().iter().map(sizes)),
        )
    };
    let correct_for = if exceptions.is_empty() {
        claim(&from_k)
    } else {
        merged(&at_hand(fleet), &at_hand(refined))
    };
    let (least_restrictive, maximal_for) =
        if exceptions.is_empty() && is_always_maximal(counted, &behaviour, states, budget)? {
            (
                Some(Check::passed(LEAST_RESTRICTIVE, "nothing safe is forbidden")),
                Some(correct_for.clone()),
            )
        } else {
            let check = maximality(LEAST_RESTRICTIVE, counted, &behaviour, states, budget)?;
            let holds = check.as_ref().is_some_and(Check::holds);
            (check, holds.then(|| claim(&|group| exactly(group.agents()))))
        };
    let groups = fleet
        .groups()
        .iter()
        .chain(refined.groups().iter().filter(|group| fleet.find_group(group.name()).is_err()));
    let real_plant = |(at, group): (usize, &Group)| match exception(group) {
        Some(_) => Abstraction::exact(group, group.agents()),
        None => endless(counted, at, Cap::None),
    };
    Ok(Outcome::Solved(Box::new(Solution {
        supervisor,
        correct_for,
        maximal_for,
        parallel: groups.map(|group| (group.name().to_owned(), (parallel(group), true))).collect(),
        checks: checked.checks,
        least_restrictive,
        warnings: Vec::new(),
        notes: exceptions
            .iter()
            .map(|exception| {
                format!("Only this fleet is claimed, as checked by counting: {exception}.")
            })
            .collect(),
        abstraction: refined.groups().iter().enumerate().map(real_plant).collect(),
        keys: None,
        relabeled_plants: relabeled,
        fleet: refined.clone(),
    })))
}

fn parallel(group: &Group) -> u32 {
    group.parallel().unwrap_or(1)
}

/// Why the theorem says nothing about `group`.
fn exception(group: &Group) -> Option<String> {
    let (name, agents, k) = (group.name(), group.agents(), parallel(group));
    let too_few = (agents < k).then(|| {
        format!("`{name}` has {agents} of the k = {k} agents that the supervisor may count on")
    });
    class::departure(group).or(too_few)
}

/// A group of the class with endlessly many agents in its initial state.
fn endless(counted: &Counted<'_>, group: usize, cap: Cap) -> Abstraction {
    Abstraction { pool: Pools::new(counted, group).least, agents: None, cap }
}

/// Whether no fleet of any size could safely do more than `behaviour`. Every group is in the class.
fn is_always_maximal(
    counted: &Counted<'_>,
    behaviour: &Generator,
    states: usize,
    budget: &Budget,
) -> Result<bool, LimitError> {
    let abstraction =
        |(at, group)| endless(counted, at, Cap::Cutoff(parallel(group).saturating_add(1)));
    let abstraction: Vec<Abstraction> =
        counted.fleet.groups().iter().enumerate().map(abstraction).collect();
    let Some(best) = upper_bound(counted, &abstraction, states, budget)? else { return Ok(false) };
    Ok(excess(&best, behaviour, budget)?.is_none())
}

/// Agents' events by which the plant can run `trace`, a string of template events.
fn realize(
    counted: &Counted<'_>,
    abstraction: &[Abstraction],
    trace: &[String],
    budget: &Budget,
) -> Result<Vec<String>, LimitError> {
    let mut chain = Builder::new("trace");
    let templates =
        counted.fleet.groups().iter().map(Group::template).chain(counted.fleet.plants());
    templates
        .flat_map(|part| part.alphabet().names())
        .for_each(|name| _ = chain.alphabet_mut().insert(name, true));
    let mut state = chain.add_state();
    chain.set_initial(state);
    for name in trace {
        let (event, next) = (chain.alphabet_mut().insert(name, true), chain.add_state());
        chain.add_transition(std::mem::replace(&mut state, next), event, next);
    }
    let chain = counted.fleet.split(&chain.build());

    let mut system = counted.plant(abstraction);
    let position = system.components().len();
    system.add(Role::Plant, &chain);
    let network = Network::new(&system, budget)?;
    let mut end = None;
    let walked = walk(&network, budget, |state, key, follow: &mut Mask| {
        network.allowed(Role::Plant, key, follow);
        end = (network.value(position, key) as usize == trace.len()).then_some(state);
        if end.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok(end.map_or_else(|| trace.to_vec(), |end| counted.on_agents(&walked.trace(end))))
}
