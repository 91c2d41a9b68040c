//! Runs a plant beside a supervisor that is already known, in the supervisor's own order.
//!
//! Mostly a state of the supervisor fixes that of the plant. The first key that comes with each is
//! kept in a flat array, and only further ones are hashed.
//!
//! Invariant: each pair that has been found is visited, is ahead of the sweep, or is on the stack.

use fleetsup_automata::{Budget, EventId, Generator, LimitError, StateId};

use super::mask::Mask;
use super::network::Network;
use super::system::Role;
use super::table::{Table, hash};

const STATES_PER_CHECK: usize = 1 << 10;

/// Calls `visit` for each state of the closed loop, with the supervisor's state, the supervisor's
/// events that it refuses and the plant can take, and whether the plant is marked. `own` gives the
/// supervisor's event for each of the network's.
pub(crate) fn track(
    network: &Network,
    supervisor: &Generator,
    own: &[EventId],
    budget: &Budget,
    mut visit: impl FnMut(StateId, &[EventId], bool),
) -> Result<(), LimitError> {
    let (Some(start), Some(initial)) = (network.start(), supervisor.initial()) else {
        return Ok(());
    };
    let (states, words) = (supervisor.num_states(), start.len());
    let bytes = states.saturating_mul(8 * words + 1);
    budget.check(states, bytes)?;
    let (first, is_found) = (vec![0; states * words], vec![false; states]);
    let mut pairs =
        Pairs { first, is_found, further: Table::default(), stack: Vec::new(), swept: 0 };
    let mut pair = [start, &[initial.index() as u64]].concat();
    pairs.add(&pair);

    let (mut next, mut possible, mut refused) = (pair.clone(), Mask::default(), Vec::new());
    let mut targets = vec![None; supervisor.alphabet().len()];
    let mut visited = 0_usize;
    while pairs.pop(&mut pair) {
        visited += 1;
        if visited.is_multiple_of(STATES_PER_CHECK) {
            budget.check(visited, bytes + pairs.further.bytes())?;
        }
        let (key, state) = (&pair[..words], StateId::new(pair[words] as usize));
        let row = supervisor.row(state);
        row.iter().for_each(|t| targets[t.event().index()] = Some(t.target()));
        network.allowed(Role::Plant, key, &mut possible);
        refused.clear();
        network.events_in(&possible).for_each(|event| match targets[own[event.index()].index()] {
            None => refused.push(own[event.index()]),
            Some(target) => {
                network.step(key, event, &mut next[..words]);
                next[words] = target.index() as u64;
                pairs.add(&next);
            }
        });
        row.iter().for_each(|t| targets[t.event().index()] = None);
        visit(state, &refused, network.is_marked(&possible));
    }
    Ok(())
}

/// The pairs found so far. A pair is the plant's key and then a word for the supervisor's state.
struct Pairs {
    first: Vec<u64>,
    is_found: Vec<bool>,
    further: Table,
    stack: Vec<u64>,
    /// The states of the supervisor that the sweep has passed.
    swept: usize,
}

impl Pairs {
    #[inline(always)]
    fn add(&mut self, pair: &[u64]) {
        let (key, state) = (&pair[..pair.len() - 1], pair[pair.len() - 1] as usize);
        let first = &mut self.first[state * key.len()..][..key.len()];
        let is_for_stack = if !std::mem::replace(&mut self.is_found[state], true) {
            first.copy_from_slice(key);
            state < self.swept
        } else {
            let fresh = self.further.len() as u32;
            first.iter().ne(key) && self.further.number(pair, hash(pair), fresh) == fresh
        };
        if is_for_stack {
            self.stack.extend(pair);
        }
    }

    /// Sets `pair` to one that is yet to be visited, if there is any.
    fn pop(&mut self, pair: &mut [u64]) -> bool {
        let words = pair.len() - 1;
        if let Some(top) = self.stack.len().checked_sub(pair.len()) {
            pair.copy_from_slice(&self.stack[top..]);
            self.stack.truncate(top);
        } else if let Some(state) = (self.swept..self.is_found.len()).find(|&s| self.is_found[s]) {
            pair[..words].copy_from_slice(&self.first[state * words..][..words]);
            (pair[words], self.swept) = (state as u64, state + 1);
        } else {
            return false;
        }
        true
    }
}
