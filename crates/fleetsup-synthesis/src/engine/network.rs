//! A [`System`] compiled for speed: a state is a key of packed bit fields, and names are gone.
//!
//! Invariant: no field straddles two words and none overflows, so a step is a few additions.

use fleetsup_automata::{Budget, EventId, LimitError};

use super::allowed::Allowed;
use super::layout::{Field, WindowGuard, lay_out};
use super::mask::{self, Mask};
use super::system::{Behaviour, Component, Role, System};

/// What an event adds to a field: one entry of `Network::deltas` for each value from the first to the
/// `last` at which the event is allowed. A counter has one entry for all values.
#[derive(Clone, Copy, Debug)]
struct Effect {
    field: Field,
    last: u32,
    /// Where the entry of value 0 would be, wrapping.
    start: usize,
}

impl Effect {
    #[inline(always)]
    fn entry(self, key: &[u64]) -> usize {
        self.start.wrapping_add(self.field.read(key).min(self.last as usize))
    }
}

/// What [`Network::successors`] learns of the state itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Label {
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
    allowed: Allowed,
    /// Per event, the fields that it changes.
    effects: Vec<Vec<Effect>>,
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
        let (events, fields) = (system.alphabet.len(), lay_out(system));
        let key_words = fields.iter().map(|field| field.word as usize + 1).max().unwrap_or(1);
        let placed = system.components.iter().zip(fields).enumerate();
        let placed: Vec<_> = placed.filter(|&(at, _)| is_included(at)).map(|one| one.1).collect();
        let mut start = vec![0; key_words];
        for (component, field) in &placed {
            start[field.word as usize] |= u64::from(component.start.unwrap_or(0)) << field.shift;
        }
        let bytes = Allowed::bytes(system);
        budget.admit(0, bytes)?;
        let mut network = Self {
            key_words,
            events,
            allowed: Allowed::new(&placed, events, &start),
            start: placed.iter().all(|(component, _)| component.start.is_some()).then_some(start),
            windows: Vec::new(),
            effects: vec![Vec::new(); events],
            deltas: Vec::new(),
            possible: Mask::new(events, |bit| system.blocked.get(bit) != Some(&true)),
            uncontrollable: Mask::new(events, |bit| system.uncontrollable.get(bit) == Some(&true)),
        };
        let budget = budget.clone().holding(bytes);
        placed.into_iter().try_for_each(|(one, field)| network.add_effects(one, field, &budget))?;
        Ok(network)
    }

    fn add_effects(
        &mut self,
        component: &Component<'_>,
        field: Field,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let (generator, own) = match &component.behaviour {
            Behaviour::Table(generator, own) => (generator, own),
            Behaviour::Counter(counter) => {
                for (events, delta) in [(&counter.takes, -1), (&counter.gives, 1)] {
                    let effect = Effect { field, last: 0, start: self.deltas.len() };
                    self.deltas.push(delta);
                    events.iter().for_each(|event| self.effects[event.index()].push(effect));
                }
                return Ok(());
            }
        };
        // Per event, the first and the last state that allow it, and whether it ever moves.
        let mut columns = vec![(usize::MAX, 0, false); own.len()];
        for (source, event, target) in generator.transitions() {
            let (first, _, moves) = columns[event.index()];
            columns[event.index()] =
                (first.min(source.index()), source.index(), moves || source != target);
        }
        let (mut starts, mut end) = (vec![0; own.len()], self.deltas.len());
        for (at, &(first, last, _)) in columns.iter().enumerate().filter(|(_, column)| column.2) {
            (starts[at], end) = (end.wrapping_sub(first), end + last - first + 1);
            let effect = Effect { field, last: last as u32, start: starts[at] };
            self.effects[own[at].index()].push(effect);
        }
        budget.admit(0, end.saturating_mul(4))?;
        self.deltas.resize(end, 0);
        for (source, event, target) in generator.transitions().filter(|(s, _, t)| s != t) {
            self.deltas[starts[event.index()].wrapping_add(source.index())] =
                target.index() as i32 - source.index() as i32;
        }
        Ok(())
    }

    pub(super) fn mask_words(&self) -> usize {
        self.events / 64 + 1
    }

    pub(super) fn field(&self, component: usize) -> Field {
        self.allowed.field(component)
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
        self.allowed.allows(component, key, event)
    }

    /// Sets `allowed` to what all components of `role` allow.
    pub(crate) fn allowed(&self, role: Role, key: &[u64], allowed: &mut Mask) {
        allowed.words.clone_from(&self.possible.words);
        self.allowed.restrict(role, key, &mut allowed.words);
    }

    /// The events that, in any of `keys`, nothing but a cutoff refuses.
    pub(crate) fn cut_off<'k>(&self, keys: impl Iterator<Item = &'k [u64]>) -> Mask {
        let (mut all, mut cut) = (Mask::new(self.events, |_| false), Mask::default());
        for key in keys {
            self.allowed(Role::Cutoff, key, &mut cut);
            if cut.words != self.possible.words {
                cut.words.iter_mut().zip(&self.possible.words).for_each(|(cut, all)| *cut ^= all);
                self.allowed.restrict(Role::Plant, key, &mut cut.words);
                self.allowed.restrict(Role::Spec, key, &mut cut.words);
                all.words.iter_mut().zip(&cut.words).for_each(|(all, cut)| *all |= cut);
            }
        }
        all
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

    /// Whether `event`, which every component must allow, leaves `key` as it is.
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
    ) -> Label {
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
    ) -> Label {
        let words = enabled.len();
        enabled.copy_from_slice(&self.possible.words[..words]);
        self.allowed.restrict(Role::Plant, key, enabled);
        legal.copy_from_slice(enabled);
        self.allowed.restrict(Role::Spec, key, legal);
        for window in &self.windows {
            mask::intersect(legal, window.allowed(window.index(key), words));
        }
        if (0..words).any(|w| enabled[w] & !legal[w] & self.uncontrollable.words[w] != 0) {
            return Label::Violating;
        }
        enabled.copy_from_slice(legal);
        self.allowed.restrict(Role::Cutoff, key, enabled);
        let marked = mask::get(legal, self.events) || (0..words).any(|w| enabled[w] != legal[w]);
        mask::set(enabled, self.events, false);
        for (index, &word) in enabled.iter().enumerate() {
            for event in mask::ones(index, word).map(EventId::new) {
                self.step(key, event, next);
                emit(event, next);
            }
        }
        if marked { Label::Marked } else { Label::Unmarked }
    }
}
