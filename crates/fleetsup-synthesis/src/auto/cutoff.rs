//! Finds k: pushes each group's cutoff out until the supervisor no longer reaches it.
//!
//! Whatever lies beyond a cutoff is taken to end well, so every attempt allows at least what the
//! best supervisor of any fleet allows. One that reaches no cutoff has relied on none of that.

use fleetsup_automata::{Budget, Generator, LimitError};

use crate::counted::{Abstraction, Cap, Counted};
use crate::engine::{self, Role, Supremal, System};
use crate::error::attempt;

/// A bounded supervisor should stay small enough to read, localize and put on a device.
const SMALL_STATES: usize = 5_000;

pub(super) enum Found {
    /// The supremal supervisor with no cutoff in its way, over split events.
    Supervisor(Box<Generator>),
    /// No supervisor, after so many states.
    Empty(usize),
    /// The budget ran out while these groups still reached their cutoffs.
    Unbounded(Vec<Overflow>),
}

#[derive(Clone, Copy)]
pub(super) struct Overflow {
    pub(super) group: usize,
    /// The farthest cutoff that was solved, and the farthest with a supervisor of small size.
    pub(super) tried: u32,
    pub(super) small: u32,
}

/// How far the search goes.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) states: usize,
    pub(super) cutoff: u32,
}

/// Invariant: `overflows` has the groups whose cutoffs the last solved attempt reached, and just
/// those cutoffs have been doubled since. Before the first attempt it has every group with a cutoff.
pub(super) fn search(
    counted: &Counted<'_>,
    abstraction: &[Abstraction],
    effort: Effort,
    budget: &Budget,
) -> Result<Found, LimitError> {
    let mut abstraction = abstraction.to_vec();
    let mut history: Vec<Overflow> =
        (0..abstraction.len()).map(|group| Overflow { group, tried: 1, small: 1 }).collect();
    let mut overflows: Vec<usize> = with_cutoffs(&abstraction).collect();
    // Known after the first attempt, whose size is that of the model itself and not of some k.
    let mut most_states = None;
    loop {
        let _span = tracing::debug_span!("attempt", overflows = overflows.len()).entered();
        let system = counted.system(&abstraction);
        let solve = |budget: &Budget| engine::supremal(&system, budget);
        let solved = match overflows.is_empty() {
            true => Some(solve(budget)?),
            false => {
                attempt(budget, most_states.unwrap_or(effort.states.saturating_mul(16)), solve)?
            }
        };
        let Some(solved) = solved else { break };
        if solved.graph.num_states() == 0 {
            return Ok(Found::Empty(solved.explored));
        }
        most_states.get_or_insert(effort.states.max(solved.explored.saturating_mul(16)));
        overflows = cutoffs_reached(&system, &abstraction, &solved);
        if overflows.is_empty() {
            let supervisor = solved.graph.into_generator("supervisor", &counted.alphabet);
            return Ok(Found::Supervisor(supervisor.into()));
        }
        for (past, one) in history.iter_mut().zip(&mut abstraction) {
            let Cap::Cutoff(k) = &mut one.cap else { continue };
            past.tried = *k;
            if solved.graph.num_states() <= SMALL_STATES {
                past.small = *k;
            }
            if overflows.binary_search(&past.group).is_ok() {
                *k = k.saturating_mul(2);
            }
        }
        if overflows.iter().any(|&group| history[group].tried >= effort.cutoff) {
            break;
        }
    }
    Ok(Found::Unbounded(overflows.into_iter().map(|group| history[group]).collect()))
}

fn with_cutoffs(abstraction: &[Abstraction]) -> impl Iterator<Item = usize> {
    (0..abstraction.len()).filter(|&group| matches!(abstraction[group].cap, Cap::Cutoff(_)))
}

/// The supervisor of `abstraction`, if it is found within `states` states and reaches no cutoff. It
/// allows all that the best supervisor of any fleet does.
pub(crate) fn upper_bound(
    counted: &Counted<'_>,
    abstraction: &[Abstraction],
    states: usize,
    budget: &Budget,
) -> Result<Option<Generator>, LimitError> {
    let system = counted.system(abstraction);
    let solved = attempt(budget, states, |budget| engine::supremal(&system, budget))?;
    let closed = solved.filter(|solved| cutoffs_reached(&system, abstraction, solved).is_empty());
    Ok(closed.map(|solved| solved.graph.into_generator("supervisor", &counted.alphabet)))
}

/// The groups of which some kept state would let one more agent leave the pool than the cutoff does.
fn cutoffs_reached(
    system: &System<'_>,
    abstraction: &[Abstraction],
    solved: &Supremal,
) -> Vec<usize> {
    let Supremal { network, graph, .. } = solved;
    let counters =
        (0..system.components().len()).filter(|&at| system.components()[at].role == Role::Cutoff);
    let (mut possible, mut legal) = (engine::Mask::default(), engine::Mask::default());
    let mut is_reached = |counter| {
        (0..graph.num_states())
            .map(|state| graph.key(state))
            .filter(|key| network.value(counter, key) == 0)
            .any(|key| {
                network.allowed(Role::Plant, key, &mut possible);
                network.allowed(Role::Spec, key, &mut legal);
                network
                    .events_in(&possible)
                    .any(|event| legal.contains(event) && !network.allows(counter, key, event))
            })
    };
    with_cutoffs(abstraction)
        .zip(counters)
        .filter(|&(_, counter)| is_reached(counter))
        .map(|(group, _)| group)
        .collect()
}
