//! A [`System`] compiled for speed: a state is a key of packed bit fields, and names are gone.
//!
//! Invariant: no field straddles two words and none overflows, so a step is a few additions.

use std::ops::Range;

use fleetsup_automata::{Budget, EventId, Generator, LimitError};

use super::mask::{self, Mask};
use super::system::{Behaviour, Counter, Role, System};

/// Of a longer mask, a component looks only at the words with its own events and the marked bit.
const FEW_WORDS: usize = 4;

/// Where some bits lie in a key.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub(super) word: u32,
    pub(super) shift: u32,
    pub(super) bits: u32,
}

impl Field {
    #[inline(always)]
    pub(super) fn read(self, key: &[u64]) -> usize {
        let word = if key.len() == 1 { key[0] } else { key[self.word as usize] };
        (word >> self.shift & ((1 << self.bits) - 1)) as usize
    }
}

/// A table indexed by a field. Values above `last` share its entry, which is all a counter needs.
#[derive(Clone, Copy, Debug)]
struct Lookup {
    field: Field,
    last: u32,
    start: usize,
}

impl Lookup {
    #[inline(always)]
    fn entry(self, key: &[u64]) -> usize {
        self.start + self.field.read(key).min(self.last as usize)
    }
}

/// The supervisor of a few components: one mask for each value of their joined fields.
#[derive(Debug)]
pub(super) struct WindowGuard {
    pub(super) runs: Vec<Field>,
    pub(super) masks: Vec<u64>,
}

impl WindowGuard {
    /// The joined fields of `key`.
    #[inline(always)]
    pub(super) fn index(&self, key: &[u64]) -> usize {
        self.runs.iter().rev().fold(0, |index, run| index << run.bits | run.read(key))
    }

    /// What it allows at `index`, as a mask of `words` words.
    #[inline(always)]
    pub(super) fn allowed(&self, index: usize, words: usize) -> &[u64] {
        &self.masks[index * words..][..words]
    }
}

/// What [`Network::successors`] learns of the state itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Standing {
    #[default]
    Unmarked,
    Marked,
    /// A specification refuses an uncontrollable event that the plant can take.
    Violating,
}

#[derive(Debug)]
pub(crate) struct Network {
    pub(super) key_words: usize,
    /// The number of events, which is also the position of the "marked" bit.
    pub(super) events: usize,
    pub(super) start: Option<Vec<u64>>,
    pub(super) windows: Vec<WindowGuard>,
    /// Per component, which entry of `masks` tells what it allows.
    guards: Vec<Lookup>,
    /// With each, the words of a mask in which its events lie.
    by_role: [Vec<(Lookup, Range<usize>)>; 4],
    masks: Vec<u64>,
    /// Per event, which entries of `deltas` it adds to which fields.
    effects: Vec<Vec<Lookup>>,
    deltas: Vec<i32>,
    possible: Mask,
    uncontrollable: Mask,
}

impl Network {
    pub(crate) fn new(system: &System<'_>, budget: &Budget) -> Result<Self, LimitError> {
        Self::of_some(system, |_| true, budget)
    }

    /// With the keys of the whole system, in which the fields of the other components stay zero.
    pub(super) fn of_some(
        system: &System<'_>,
        is_included: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let events = system.alphabet.len();
        let table_bytes = system.components.iter().map(|component| match &component.behaviour {
            Behaviour::Table(generator, own) => {
                generator.num_states().saturating_mul(own.len() * 4 + events / 8 + 8)
            }
            Behaviour::Counter(_) => events / 4,
        });
        budget.admit(0, table_bytes.fold(0, usize::saturating_add))?;

        let fields = lay_out(system);
        let key_words = fields.iter().map(|field| field.word as usize + 1).max().unwrap_or(1);
        let mut network = Self {
            key_words,
            events,
            start: Some(vec![0; key_words]),
            windows: Vec::new(),
            guards: Vec::new(),
            by_role: Default::default(),
            masks: Vec::new(),
            effects: vec![Vec::new(); events],
            deltas: Vec::new(),
            possible: Mask::new(events, |bit| system.blocked.get(bit) != Some(&true)),
            uncontrollable: Mask::new(events, |bit| system.uncontrollable.get(bit) == Some(&true)),
        };
        let placed = system.components.iter().zip(fields).enumerate();
        for (_, (component, field)) in placed.filter(|&(at, _)| is_included(at)) {
            match (&mut network.start, component.start) {
                (Some(key), Some(value)) => {
                    key[field.word as usize] |= u64::from(value) << field.shift
                }
                _ => network.start = None,
            }
            let start = network.masks.len() / network.mask_words();
            let last = match &component.behaviour {
                Behaviour::Table(generator, own) => network.compile_table(field, generator, own),
                Behaviour::Counter(counter) => network.compile_counter(field, counter),
            };
            network.guards.push(Lookup { field, last, start });
            let own = component.events();
            let words = || own.iter().map(|event| event.index() / 64);
            let span = words().min().unwrap_or(0)..words().max().map_or(0, |last| last + 1);
            network.by_role[component.role as usize].push((Lookup { field, last, start }, span));
        }
        Ok(network)
    }

    fn compile_table(&mut self, field: Field, generator: &Generator, own: &[EventId]) -> u32 {
        let states = generator.num_states();
        let mut foreign = Mask::full(self.events).words;
        own.iter().for_each(|event| mask::set(&mut foreign, event.index(), false));
        let mut columns: Vec<Option<usize>> = vec![None; own.len()];
        for state in generator.states() {
            let at = self.masks.len();
            self.masks.extend(&foreign);
            mask::set(&mut self.masks[at..], self.events, generator.is_marked(state));
            for t in generator.row(state) {
                let event = own[t.event().index()].index();
                mask::set(&mut self.masks[at..], event, true);
                if t.target() != state {
                    let column = *columns[t.event().index()].get_or_insert_with(|| {
                        let start = self.deltas.len();
                        self.deltas.resize(start + states, 0);
                        self.effects[event].push(Lookup { field, last: states as u32 - 1, start });
                        start
                    });
                    self.deltas[column + state.index()] =
                        t.target().index() as i32 - state.index() as i32;
                }
            }
        }
        states.saturating_sub(1) as u32
    }

    fn compile_counter(&mut self, field: Field, counter: &Counter) -> u32 {
        let last = if counter.saturates { counter.most } else { 1 };
        let all = Mask::full(self.events).words;
        for value in 0..=last {
            let at = self.masks.len();
            self.masks.extend(&all);
            let allowed = &mut self.masks[at..];
            mask::set(allowed, self.events, value == 0 || !counter.must_empty);
            let below = counter.takes.iter().chain(&counter.needs).filter(|_| value == 0);
            let above = counter.gives.iter().filter(|_| counter.saturates && value == last);
            below.chain(above).for_each(|event| mask::set(allowed, event.index(), false));
        }
        for (events, delta) in [(&counter.takes, -1), (&counter.gives, 1)] {
            let lookup = Lookup { field, last: 0, start: self.deltas.len() };
            self.deltas.push(delta);
            events.iter().for_each(|event| self.effects[event.index()].push(lookup));
        }
        last
    }

    pub(super) fn mask_words(&self) -> usize {
        self.events / 64 + 1
    }

    pub(super) fn field(&self, component: usize) -> Field {
        self.guards[component].field
    }

    pub(crate) fn start(&self) -> Option<&[u64]> {
        self.start.as_deref()
    }

    pub(crate) fn uncontrollable(&self) -> &Mask {
        &self.uncontrollable
    }

    /// The state that `component` has in `key`.
    pub(crate) fn value(&self, component: usize, key: &[u64]) -> u32 {
        self.field(component).read(key) as u32
    }

    pub(crate) fn allows(&self, component: usize, key: &[u64], event: EventId) -> bool {
        mask::get(
            &self.masks[self.guards[component].entry(key) * self.mask_words()..],
            event.index(),
        )
    }

    /// Sets `allowed` to what all components of `role` allow.
    pub(crate) fn allowed(&self, role: Role, key: &[u64], allowed: &mut Mask) {
        allowed.words.clone_from(&self.possible.words);
        self.restrict(role, key, &mut allowed.words);
    }

    pub(crate) fn is_marked(&self, allowed: &Mask) -> bool {
        mask::get(&allowed.words, self.events)
    }

    pub(crate) fn events_in<'a>(
        &self,
        allowed: &'a Mask,
    ) -> impl Iterator<Item = EventId> + use<'a> {
        let events = self.events;
        let bits =
            allowed.words.iter().enumerate().flat_map(|(index, &word)| mask::ones(index, word));
        bits.filter(move |&bit| bit < events).map(EventId::new)
    }

    #[inline(always)]
    fn restrict(&self, role: Role, key: &[u64], allowed: &mut [u64]) {
        let words = allowed.len();
        for (guard, span) in &self.by_role[role as usize] {
            let own = &self.masks[guard.entry(key) * words..][..words];
            if words <= FEW_WORDS {
                mask::intersect(allowed, own);
            } else {
                mask::intersect(&mut allowed[span.clone()], &own[span.clone()]);
                allowed[words - 1] &= own[words - 1];
            }
        }
    }

    /// Sets `next` to the key after `event`, which every component must allow.
    #[inline(always)]
    pub(crate) fn step(&self, key: &[u64], event: EventId, next: &mut [u64]) {
        next.copy_from_slice(key);
        for effect in &self.effects[event.index()] {
            let word = if key.len() == 1 { 0 } else { effect.field.word as usize };
            let delta = i64::from(self.deltas[effect.entry(key)]) << effect.field.shift;
            next[word] = next[word].wrapping_add_signed(delta);
        }
    }

    /// Whether `event` leaves `key` as it is.
    pub(super) fn is_self_loop(&self, key: &[u64], event: EventId) -> bool {
        self.effects[event.index()].iter().all(|effect| self.deltas[effect.entry(key)] == 0)
    }

    /// Room for [`successors`](Self::successors) to work in.
    pub(super) fn scratch(&self) -> Vec<u64> {
        vec![0; 2 * self.mask_words() + self.key_words]
    }

    /// Calls `emit` for each event that plants, specifications and cutoff allow, ascending, with
    /// the key that it leads to. A violating state has no successors.
    #[inline(always)]
    pub(super) fn successors(
        &self,
        key: &[u64],
        scratch: &mut [u64],
        emit: impl FnMut(EventId, &[u64]),
    ) -> Standing {
        // The same code twice: with lengths that are known to be 1, the loops over words vanish.
        if let (&[word], 1) = (key, self.mask_words()) {
            return self.successors_in(&[word], &mut [0], &mut [0], &mut [0], emit);
        }
        let (enabled, rest) = scratch.split_at_mut(self.mask_words());
        let (legal, next) = rest.split_at_mut(self.mask_words());
        self.successors_in(key, enabled, legal, next, emit)
    }

    #[inline(always)]
    fn successors_in(
        &self,
        key: &[u64],
        enabled: &mut [u64],
        legal: &mut [u64],
        next: &mut [u64],
        mut emit: impl FnMut(EventId, &[u64]),
    ) -> Standing {
        let words = enabled.len();
        enabled.copy_from_slice(&self.possible.words[..words]);
        self.restrict(Role::Plant, key, enabled);
        legal.copy_from_slice(enabled);
        self.restrict(Role::Spec, key, legal);
        for window in &self.windows {
            mask::intersect(legal, window.allowed(window.index(key), words));
        }
        if (0..words).any(|w| enabled[w] & !legal[w] & self.uncontrollable.words[w] != 0) {
            return Standing::Violating;
        }
        enabled.copy_from_slice(legal);
        self.restrict(Role::Cutoff, key, enabled);
        let marked = mask::get(legal, self.events) || (0..words).any(|w| enabled[w] != legal[w]);
        mask::set(enabled, self.events, false);
        for (index, &word) in enabled.iter().enumerate() {
            for event in mask::ones(index, word).map(EventId::new) {
                self.step(key, event, next);
                emit(event, next);
            }
        }
        if marked { Standing::Marked } else { Standing::Unmarked }
    }
}

/// Gives each component its field. A specification lies next to the plants that it is the first to
/// touch, so that a window covers few runs of bits.
fn lay_out(system: &System<'_>) -> Vec<Field> {
    let count = system.components.len();
    let mut first_spec = vec![count; system.alphabet.len()];
    for (at, spec) in
        system.components.iter().enumerate().rev().filter(|(_, c)| c.role == Role::Spec)
    {
        spec.events().iter().for_each(|event| first_spec[event.index()] = at);
    }
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_cached_key(|&at| match &system.components[at] {
        spec if spec.role == Role::Spec => at,
        other => {
            other.events().iter().map(|event| first_spec[event.index()]).min().unwrap_or(count)
        }
    });

    let mut fields = vec![Field { word: 0, shift: 0, bits: 0 }; count];
    let (mut word, mut shift) = (0, 0);
    for at in order {
        let bits = system.components[at].bits();
        if bits == 0 {
            continue;
        }
        if shift + bits > u64::BITS {
            (word, shift) = (word + 1, 0);
        }
        fields[at] = Field { word, shift, bits };
        shift += bits;
    }
    fields
}
