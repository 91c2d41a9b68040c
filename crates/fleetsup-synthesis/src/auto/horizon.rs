//! Finds k: pushes each group's horizon out until the supervisor no longer reaches it.
//!
//! Whatever lies beyond a horizon is taken to end well, so every attempt allows at least what the
//! best supervisor of any fleet allows. One that reaches no horizon has relied on none of that.

use fleetsup_automata::{Budget, Generator, LimitError};

use crate::counted::{Cap, Census, Counted};
use crate::engine::{self, Role, Supremal, System};
use crate::error::attempt;

/// A bounded supervisor should stay small enough to read, localize and put on a device.
const MODEST_STATES: usize = 5_000;

pub(super) enum Found {
    /// The supremal supervisor with no horizon in its way, over split events.
    Supervisor(Box<Generator>),
    /// No supervisor, after so many states.
    Empty(usize),
    /// The budget ran out while these groups still reached their horizons.
    Unbounded(Vec<Overflow>),
}

#[derive(Clone, Copy)]
pub(super) struct Overflow {
    pub(super) group: usize,
    /// The farthest horizon that was solved, and the farthest with a supervisor of modest size.
    pub(super) tried: u32,
    pub(super) modest: u32,
}

/// How far the search goes.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub(super) states: usize,
    pub(super) horizon: u32,
}

pub(super) fn search(
    counted: &Counted<'_>,
    census: &[Census],
    reach: Reach,
    budget: &Budget,
) -> Result<Found, LimitError> {
    let mut census = census.to_vec();
    let mut groups: Vec<Overflow> =
        (0..census.len()).map(|group| Overflow { group, tried: 1, modest: 1 }).collect();
    let mut reached: Vec<usize> =
        (0..census.len()).filter(|&at| matches!(census[at].cap, Cap::Horizon(_))).collect();
    // The first attempt shows the size of the model itself, which the budget is not meant to cut.
    let mut states = if reached.is_empty() { usize::MAX } else { reach.states.saturating_mul(16) };
    let mut is_first = true;
    loop {
        let _span = tracing::debug_span!("attempt", caps = ?census.iter().map(|c| c.cap).collect::<Vec<_>>()).entered();
        let system = counted.system(&census);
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
            states = reach.states.max(solved.explored.saturating_mul(16));
        }
        reached = horizons_reached(&system, &census, &solved);
        if reached.is_empty() {
            return Ok(Found::Supervisor(
                solved.graph.into_generator("supervisor", &counted.alphabet).into(),
            ));
        }
        for (overflow, census) in groups.iter_mut().zip(&mut census) {
            let Cap::Horizon(k) = &mut census.cap else { continue };
            overflow.tried = *k;
            if solved.graph.num_states() <= MODEST_STATES {
                overflow.modest = *k;
            }
            if reached.contains(&overflow.group) {
                *k = k.saturating_mul(2);
            }
        }
        if reached.iter().any(|&group| groups[group].tried >= reach.horizon) {
            break;
        }
    }
    Ok(Found::Unbounded(reached.into_iter().map(|group| groups[group]).collect()))
}

/// The supervisor of `census`, if it is found within `states` states and reaches no horizon. It
/// allows all that the best supervisor of any fleet does.
pub(crate) fn upper_bound(
    counted: &Counted<'_>,
    census: &[Census],
    states: usize,
    budget: &Budget,
) -> Result<Option<Generator>, LimitError> {
    let system = counted.system(census);
    let solved = attempt(budget, states, |budget| engine::supremal(&system, budget))?;
    let closed = solved.filter(|solved| horizons_reached(&system, census, solved).is_empty());
    Ok(closed.map(|solved| solved.graph.into_generator("supervisor", &counted.alphabet)))
}

/// The groups of which some kept state would let one more agent leave the pool than the horizon does.
fn horizons_reached(system: &System<'_>, census: &[Census], solved: &Supremal) -> Vec<usize> {
    let Supremal { network, graph, .. } = solved;
    let groups = (0..census.len()).filter(|&group| matches!(census[group].cap, Cap::Horizon(_)));
    let counters =
        (0..system.components().len()).filter(|&at| system.components()[at].role == Role::Horizon);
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
