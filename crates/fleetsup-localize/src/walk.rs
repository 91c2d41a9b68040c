//! Breadth-first search of a supervisor in product with other generators, its followers.
//!
//! The followers are the plants when decisions are recorded, and the controllers when they are
//! checked. Mostly a supervisor state fixes the states of all followers, so the first tuple that
//! comes with each is kept in a flat array, and only further ones are hashed.

use std::borrow::Cow;

use fleetsup_automata::internal::synchronize;
use fleetsup_automata::{Alphabet, Budget, EventId, Generator, LimitError, StateId};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use fleetsup_automata::internal::bits::{self, BitRows};

/// A deterministic generator whose state is some bits of one word of a tuple.
struct Follower<'a> {
    generator: Cow<'a, Generator>,
    word: usize,
    shift: u32,
    mask: u64,
    /// Per state, the supervisor's events that it does not block.
    allowed: BitRows,
}

impl Follower<'_> {
    #[inline]
    fn get(&self, tuple: &[u64]) -> StateId {
        StateId::new((tuple[self.word] >> self.shift & self.mask) as usize)
    }

    #[inline]
    fn set(&self, tuple: &mut [u64], state: StateId) {
        let others = tuple[self.word] & !(self.mask << self.shift);
        tuple[self.word] = others | (state.index() as u64) << self.shift;
    }
}

/// A state of the product, in the order of discovery.
#[derive(Clone, Copy)]
struct Node {
    /// A supervisor state for its first tuple; beyond those, a position in `Walk::further`.
    key: u32,
    parent: u32,
    event: EventId,
}

/// A search in progress. It stands at the state that [`advance`](Self::advance) last returned.
pub(crate) struct Walk<'a> {
    supervisor: &'a Generator,
    followers: Vec<Follower<'a>>,
    /// The supervisor's events under their own ids, then those that only followers have.
    alphabet: Alphabet,
    /// Per event, the followers that have it, with their own ids for it.
    takers: Vec<Vec<(usize, EventId)>>,
    /// Per supervisor state, its first tuple. Bit 0 is set in every tuple, so zero means none.
    first: BitRows,
    further: IndexSet<(StateId, Box<[u64]>), FxBuildHasher>,
    nodes: Vec<Node>,
    visited: usize,
    tuple: Vec<u64>,
    /// Scratch for a successor of `tuple`.
    successor: Vec<u64>,
    fixed_bytes: usize,
    budget: &'a Budget,
}

impl<'a> Walk<'a> {
    /// A search from the initial states. Nondeterministic followers are determinized.
    pub(crate) fn new(
        supervisor: &'a Generator,
        parts: &[&'a Generator],
        budget: &'a Budget,
    ) -> Result<Self, LimitError> {
        let mut alphabet = supervisor.alphabet().clone();
        let events = alphabet.len();
        let takers = synchronize(&mut alphabet, parts.iter().map(|part| part.alphabet()));
        let (mut followers, mut used, mut fixed_bytes) = (Vec::new(), 1_usize, 0_usize);
        for &part in parts {
            let generator = match part.nondeterminism() {
                Some(_) => Cow::Owned(part.determinize(budget)?),
                None => Cow::Borrowed(part),
            };
            let own = generator.alphabet();
            let image: Vec<EventId> = own.ids().map(|event| alphabet.adopt(own, event)).collect();
            let width = generator.num_states().next_power_of_two().trailing_zeros().max(1) as usize;
            if used % 64 + width > 64 {
                used = used.next_multiple_of(64);
            }
            fixed_bytes += BitRows::bytes(generator.num_states(), events);
            budget.check(0, fixed_bytes)?;
            let allowed = allowed_events(&generator, &image, events);
            let (word, shift, mask) = (used / 64, (used % 64) as u32, (1 << width) - 1);
            followers.push(Follower { generator, word, shift, mask, allowed });
            used += width;
        }
        fixed_bytes += BitRows::bytes(supervisor.num_states(), used);
        budget.check(0, fixed_bytes)?;
        let mut walk = Self {
            supervisor,
            followers,
            alphabet,
            takers,
            first: BitRows::new(supervisor.num_states(), used),
            further: IndexSet::default(),
            nodes: Vec::new(),
            visited: 0,
            tuple: bits::set_of(used, [0]),
            successor: bits::set_of(used, [0]),
            fixed_bytes,
            budget,
        };
        walk.start();
        Ok(walk)
    }

    fn start(&mut self) -> Option<()> {
        for follower in &self.followers {
            follower.set(&mut self.successor, follower.generator.initial()?);
        }
        self.discover(self.supervisor.initial()?, EventId::default());
        Some(())
    }

    /// Moves to the next state of the product, and returns the supervisor's part of it.
    pub(crate) fn advance(&mut self) -> Result<Option<StateId>, LimitError> {
        let Some(node) = self.nodes.get(self.visited) else {
            return self.budget.admit(self.nodes.len(), 0).map(|()| None);
        };
        if self.visited.is_multiple_of(1024) {
            let grown = self.nodes.len() * 12 + self.further.len() * (64 + 8 * self.tuple.len());
            self.budget.check(self.nodes.len(), self.fixed_bytes + grown)?;
        }
        self.visited += 1;
        let key = node.key as usize;
        let (state, tuple) = match key.checked_sub(self.supervisor.num_states()) {
            None => (StateId::new(key), self.first.row(key)),
            Some(position) => (self.further[position].0, &*self.further[position].1),
        };
        copy(&mut self.tuple, tuple);
        for t in self.supervisor.row(state) {
            self.follow(t.event(), t.target());
        }
        for unseen in self.supervisor.alphabet().len()..self.alphabet.len() {
            self.follow(EventId::new(unseen), state);
        }
        Ok(Some(state))
    }

    #[inline]
    fn follow(&mut self, event: EventId, target: StateId) {
        copy(&mut self.successor, &self.tuple);
        for &(position, own) in &self.takers[event.index()] {
            let follower = &self.followers[position];
            let Some(next) = follower.generator.step(follower.get(&self.tuple), own) else {
                return;
            };
            follower.set(&mut self.successor, next);
        }
        self.discover(target, event);
    }

    /// Queues `state` with the tuple in `successor`, unless the pair is known.
    #[inline]
    fn discover(&mut self, state: StateId, event: EventId) {
        let first = self.first.row_mut(state.index());
        let key = if first[0] == 0 {
            copy(first, &self.successor);
            state.index()
        } else if first.iter().zip(&self.successor).all(|(a, b)| a == b) {
            return;
        } else {
            match self.further.insert_full((state, self.successor.as_slice().into())) {
                (position, true) => self.supervisor.num_states() + position,
                (_, false) => return,
            }
        };
        let parent = self.visited.saturating_sub(1) as u32;
        self.nodes.push(Node { key: key as u32, parent, event });
    }

    /// The supervisor's events that one follower does not block here.
    #[inline]
    pub(crate) fn allowed_by(&self, follower: usize) -> &[u64] {
        let follower = &self.followers[follower];
        follower.allowed.row(follower.get(&self.tuple).index())
    }

    /// Takes out of `events` those that some follower blocks here.
    #[inline]
    pub(crate) fn keep_allowed(&self, events: &mut [u64]) {
        for follower in 0..self.followers.len() {
            events.iter_mut().zip(self.allowed_by(follower)).for_each(|(a, b)| *a &= b);
        }
    }

    /// An event outside the supervisor's alphabet that some follower blocks here.
    #[inline]
    pub(crate) fn blocked_unseen_event(&self) -> Option<&str> {
        let blocks = |&(position, own): &(usize, EventId)| {
            let follower = &self.followers[position];
            follower.generator.step(follower.get(&self.tuple), own).is_none()
        };
        let mut unseen = self.supervisor.alphabet().len()..self.alphabet.len();
        let event = unseen.find(|&event| self.takers[event].iter().any(blocks))?;
        Some(self.alphabet.name(EventId::new(event)))
    }

    /// Whether every follower is in a marked state.
    #[inline]
    pub(crate) fn is_marked(&self) -> bool {
        self.followers.iter().all(|f| f.generator.is_marked(f.get(&self.tuple)))
    }

    /// A shortest string that leads here.
    pub(crate) fn trace(&self) -> Vec<String> {
        let (mut at, mut trace) = (self.visited - 1, Vec::new());
        while at != 0 {
            trace.push(self.nodes[at].event);
            at = self.nodes[at].parent as usize;
        }
        trace.reverse();
        self.alphabet.spell(&trace)
    }
}

/// Nearly every tuple is one word, which is not worth a call of `memcpy`.
#[inline]
fn copy(to: &mut [u64], from: &[u64]) {
    match (to, from) {
        ([to], [from]) => *to = *from,
        (to, from) => to.copy_from_slice(from),
    }
}

/// Per state, the events below `events` that `generator` can take or does not have.
fn allowed_events(generator: &Generator, image: &[EventId], events: usize) -> BitRows {
    let shared = |event: EventId| Some(image[event.index()].index()).filter(|&e| e < events);
    let mut free = bits::set_of(events, 0..events);
    generator.alphabet().ids().filter_map(shared).for_each(|e| bits::remove(&mut free, e));
    let mut allowed = BitRows::new(generator.num_states(), events);
    for state in generator.states() {
        let row = allowed.row_mut(state.index());
        copy(row, &free);
        let taken = generator.row(state).iter().filter_map(|t| shared(t.event()));
        taken.for_each(|event| bits::insert(row, event));
    }
    allowed
}
