//! Finds what a known supervisor disables, and where the plant is marked.
//!
//! Without the keys of its states, the plant is run beside it, in the supervisor's own order. Mostly
//! a state of the supervisor fixes that of the plant. The first key that comes with each is kept in
//! a flat array, and only further ones are hashed.
//!
//! Invariant: each pair that has been found is visited, is ahead of the sweep, or is on the stack.

use fleetsup_automata::internal::bits::{self, BitRows};
use fleetsup_automata::{Budget, EventId, Generator, LimitError, StateId};
use rayon::prelude::*;

use super::PARALLEL_FROM;
use super::mask::{self, Mask};
use super::network::Network;
use super::system::Role;
use super::table::{Table, hash};

const STATES_PER_CHECK: usize = 1 << 10;

/// Per state of a supervisor, the events that the plant can take and it lacks, and whether the plant
/// can be marked.
pub(crate) struct ControlData {
    pub(crate) disabled: BitRows,
    pub(crate) is_plant_marked: Vec<bool>,
}

impl ControlData {
    fn new(supervisor: &Generator, budget: &Budget) -> Result<Self, LimitError> {
        let (states, events) = (supervisor.num_states(), supervisor.alphabet().len());
        budget.check(states, BitRows::bytes(states, events) + states)?;
        Ok(Self { disabled: BitRows::new(states, events), is_plant_marked: vec![false; states] })
    }
}

/// For a supervisor as the engine left it, with the `keys` of its states in `network`.
pub(crate) fn read_off(
    network: &Network,
    supervisor: &Generator,
    keys: &[u64],
    budget: &Budget,
) -> Result<ControlData, LimitError> {
    let mut data = ControlData::new(supervisor, budget)?;
    let rows = data.disabled.par_rows_mut().zip(&mut data.is_plant_marked);
    let states =
        rows.zip(keys.par_chunks(network.key_words)).enumerate().with_min_len(PARALLEL_FROM);
    states.try_for_each_init(
        Mask::default,
        |possible, (state, ((disabled, is_marked), key))| {
            network.allowed(Role::Plant, key, possible);
            *is_marked = network.is_marked(possible);
            mask::set(&mut possible.words, network.events, false);
            let enabled = supervisor.row(StateId::new(state)).iter();
            enabled.for_each(|t| mask::set(&mut possible.words, t.event().index(), false));
            disabled.iter_mut().zip(&possible.words).for_each(|(disabled, word)| *disabled = *word);
            if state.is_multiple_of(STATES_PER_CHECK) { budget.check(state, 0) } else { Ok(()) }
        },
    )?;
    Ok(data)
}

/// For any supervisor of the plant in `network`. `own` gives its event for each of the network's.
pub(crate) fn track(
    network: &Network,
    supervisor: &Generator,
    own: &[EventId],
    budget: &Budget,
) -> Result<ControlData, LimitError> {
    let mut data = ControlData::new(supervisor, budget)?;
    let (Some(start), Some(initial)) = (network.start(), supervisor.initial()) else {
        return Ok(data);
    };
    let (states, words) = (supervisor.num_states(), start.len());
    let bytes = states.saturating_mul(8 * words + 2) + BitRows::bytes(states, own.len());
    budget.check(states, bytes)?;
    let (first, is_found) = (vec![0; states * words], vec![false; states]);
    let mut pairs =
        Pairs { first, is_found, further: Table::default(), stack: Vec::new(), swept: 0 };
    let mut pair = [start, &[initial.index() as u64]].concat();
    pairs.add(&pair);

    let (mut next, mut possible) = (pair.clone(), Mask::default());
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
        data.is_plant_marked[state.index()] |= network.is_marked(&possible);
        let disabled = data.disabled.row_mut(state.index());
        network.events_in(&possible).for_each(|event| match targets[own[event.index()].index()] {
            None => bits::insert(disabled, own[event.index()].index()),
            Some(target) => {
                network.step(key, event, &mut next[..words]);
                next[words] = target.index() as u64;
                pairs.add(&next);
            }
        });
        row.iter().for_each(|t| targets[t.event().index()] = None);
    }
    Ok(data)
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
