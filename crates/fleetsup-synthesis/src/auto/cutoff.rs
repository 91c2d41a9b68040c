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

pub(super) fn search(
    counted: &Counted<'_>,
    abstraction: &[Abstraction],
    effort: Effort,
    budget: &Budget,
) -> Result<Found, LimitError> {
    let mut abstraction = abstraction.to_vec();
    let mut groups: Vec<Overflow> =
        (0..abstraction.len()).map(|group| Overflow { group, tried: 1, small: 1 }).collect();
    let mut reached: Vec<usize> = (0..abstraction.len())
        .filter(|&at| matches!(abstraction[at].cap, Cap::Cutoff(_)))
        .collect();
    // The first attempt shows the size of the model itself, which the budget is not meant to cut.
    let mut states = if reached.is_empty() { usize::MAX } else { effort.states.saturating_mul(16) };
    let mut is_first = true;
    loop {
        let _span = tracing::debug_span!("attempt", caps = ?abstraction.iter().map(|c| c.cap).collect::<Vec<_>>()).entered();
        let system = counted.system(&abstraction);
        let solved = match states {
            usize::MAX => engine::supremal(&system, budget)?,
            _ => match attempt(budget, states, |budget| engine::supremal(&system, budget))? {
                Some(solved) => solved,
                None => break,
            },
        };
        if solved.graph.num_states() == 0 {
            return Ok(Found::Empty(solved.explored));
        }
        if std::mem::take(&mut is_first) {
            states = effort.states.max(solved.explored.saturating_mul(16));
        }
        reached = cutoffs_reached(&system, &abstraction, &solved);
        if reached.is_empty() {
            return Ok(Found::Supervisor(
                solved.graph.into_generator("supervisor", &counted.alphabet).into(),
            ));
        }
        for (overflow, abstraction) in groups.iter_mut().zip(&mut abstraction) {
            let Cap::Cutoff(k) = &mut abstraction.cap else { continue };
            overflow.tried = *k;
            if solved.graph.num_states() <= SMALL_STATES {
                overflow.small = *k;
            }
            if reached.contains(&overflow.group) {
                *k = k.saturating_mul(2);
            }
        }
        if reached.iter().any(|&group| groups[group].tried >= effort.cutoff) {
            break;
        }
    }
    Ok(Found::Unbounded(reached.into_iter().map(|group| groups[group]).collect()))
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
    let groups =
        (0..abstraction.len()).filter(|&group| matches!(abstraction[group].cap, Cap::Cutoff(_)));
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
    groups
        .zip(counters)
        .filter(|&(_, counter)| is_reached(counter))
        .map(|(group, _)| group)
        .collect()
}
