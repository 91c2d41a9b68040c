//! Finds k: pushes each group's cutoff out until the supervisor no longer reaches it.
//!
//! Whatever lies beyond a cutoff is taken to end well, so every attempt allows at least what the
//! best supervisor of any fleet allows. One that reaches no cutoff has relied on none of that.

use fleetsup_automata::{Budget, Generator, LimitError};

use crate::counted::{Abstraction, Cap, Counted};
use crate::engine::{self, Supremal};
use crate::error::attempt;

/// A bounded supervisor should stay small enough to read, localize and put on a device.
const SMALL_STATES: usize = 5_000;

pub(super) enum Found {
    /// The supremal supervisor with no cutoff in its way, over split events.
    Supervisor(Box<Generator>),
    /// No supervisor, after so many states.
    Empty(usize),
    Unbounded(Unbounded),
}

/// The search stopped while some groups still reached their cutoffs.
pub(super) struct Unbounded {
    pub(super) overflows: Vec<Overflow>,
    pub(super) stop: Stop,
}

/// What stopped a search.
#[derive(Clone, Copy)]
pub(super) enum Stop {
    /// The budget of an attempt.
    Attempt,
    /// The greatest cutoff.
    Cutoff(u32),
    /// The limit on the states of any automaton.
    States(usize),
    /// The limit on memory, in bytes.
    Memory(usize),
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
    let has_cutoff = |&group: &usize| matches!(abstraction[group].cap, Cap::Cutoff(_));
    let mut overflows: Vec<usize> = (0..abstraction.len()).filter(has_cutoff).collect();
    // Known after the first attempt, whose size is that of the model itself and not of some k.
    let mut most_states = None;
    let stop = loop {
        let _span = tracing::debug_span!("attempt", overflows = overflows.len()).entered();
        let system = counted.system(&abstraction);
        let states = match overflows.is_empty() {
            true => budget.states(),
            false => most_states.unwrap_or(effort.states.saturating_mul(16)).min(budget.states()),
        };
        let solved = match engine::supremal(&system, &budget.clone().with_states(states)) {
            Ok(solved) => solved,
            Err(limit) if overflows.is_empty() => return Err(limit),
            Err(LimitError::States(_)) if states < budget.states() => break Stop::Attempt,
            Err(LimitError::States(_)) => break Stop::States(states),
            Err(LimitError::Memory(bytes)) => break Stop::Memory(bytes),
            Err(limit) => return Err(limit),
        };
        if solved.graph.num_states() == 0 {
            return Ok(Found::Empty(solved.explored));
        }
        most_states.get_or_insert(effort.states.max(solved.explored.saturating_mul(16)));
        overflows = cutoffs_reached(counted, &solved);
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
            break Stop::Cutoff(effort.cutoff);
        }
    };
    let overflows = overflows.into_iter().map(|group| history[group]).collect();
    Ok(Found::Unbounded(Unbounded { overflows, stop }))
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
    let closed = solved.filter(|solved| cutoffs_reached(counted, solved).is_empty());
    Ok(closed.map(|solved| solved.graph.into_generator("supervisor", &counted.alphabet)))
}

/// The groups of which some kept state would let one more agent leave the pool than the cutoff does.
fn cutoffs_reached(counted: &Counted<'_>, solved: &Supremal) -> Vec<usize> {
    let Supremal { network, graph, .. } = solved;
    let cut = network.cut_off((0..graph.num_states()).map(|state| graph.key(state)));
    let is_reached = |&group: &usize| counted.moves(group).any(|(event, _)| cut.contains(event));
    (0..counted.fleet.groups().len()).filter(is_reached).collect()
}
