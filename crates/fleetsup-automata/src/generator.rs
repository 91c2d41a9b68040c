//! The generator: states, an alphabet, and one sorted row of transitions per state.

use std::borrow::Cow;
use std::sync::Arc;

use rayon::prelude::*;

use crate::{Alphabet, EventId, Nondeterminism, StateId, Transition};

/// A finite automaton, perhaps nondeterministic, with a stored alphabet and marked states.
///
/// Equality compares everything, numbering and names included. Compare languages with
/// [`difference`](crate::difference). Methods that take an id panic if it is out of range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generator {
    pub(crate) name: String,
    pub(crate) alphabet: Alphabet,
    /// The row of state s is `transitions[offsets[s]..offsets[s + 1]]`, strictly ascending.
    /// Neither ever changes, so clones share them.
    pub(crate) offsets: Arc<Vec<usize>>,
    pub(crate) transitions: Arc<Vec<Transition>>,
    pub(crate) initial: Vec<StateId>,
    pub(crate) marked: Vec<bool>,
    /// Ascending. Each is an unmarked dead end.
    pub(crate) forbidden: Vec<StateId>,
    /// One name per state, or none at all when states go by their numbers.
    pub(crate) state_names: Vec<String>,
}

impl Generator {
    /// The generator with no state, whose languages are empty.
    pub fn empty(name: &str, alphabet: Alphabet) -> Self {
        Self::from_rows(name, alphabet, vec![0], Vec::new(), Vec::new())
    }

    /// Takes over flat arrays without copying them. State 0, if there is one, is initial, and the
    /// row of state s is `transitions[offsets[s]..offsets[s + 1]]`.
    ///
    /// # Panics
    /// If the arrays do not fit together, or a row is not strictly ascending.
    pub fn from_rows(
        name: &str,
        alphabet: Alphabet,
        offsets: Vec<usize>,
        transitions: Vec<Transition>,
        marked: Vec<bool>,
    ) -> Self {
        let states = marked.len();
        assert!(offsets.len() == states + 1 && offsets[0] == 0, "one offset per state, from 0");
        assert_eq!(offsets[states], transitions.len(), "the rows cover the transitions");
        let is_valid = |ends: &[usize]| {
            let row = &transitions[ends[0]..ends[1]];
            row.is_sorted_by(|a, b| a < b)
                && row.iter().all(|t| t.target().index() < states)
                && row.last().is_none_or(|t| t.event().index() < alphabet.len())
        };
        let valid = if states < 1 << 15 {
            offsets.windows(2).all(is_valid)
        } else {
            offsets.par_windows(2).all(is_valid)
        };
        assert!(valid, "rows ascend and stay within the states and the alphabet");
        let initial = (0..states.min(1)).map(StateId::new).collect();
        let (name, offsets, transitions) = (name.to_owned(), offsets.into(), transitions.into());
        let (forbidden, state_names) = Default::default();
        Self { name, alphabet, offsets, transitions, initial, marked, forbidden, state_names }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same generator under another name.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// The alphabet.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The alphabet, for adding events (which are then blocked) or changing attributes.
    pub fn alphabet_mut(&mut self) -> &mut Alphabet {
        &mut self.alphabet
    }

    /// The number of states.
    pub fn num_states(&self) -> usize {
        self.marked.len()
    }

    /// The number of transitions.
    pub fn num_transitions(&self) -> usize {
        self.transitions.len()
    }

    /// About how much memory its states and transitions take.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        9 * self.num_states() + 8 * self.num_transitions()
    }

    /// Every state, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.num_states()).map(StateId::new)
    }

    /// The first initial state; `None` when the languages are empty.
    pub fn initial(&self) -> Option<StateId> {
        self.initial.first().copied()
    }

    /// Every initial state, ascending.
    pub fn initial_states(&self) -> &[StateId] {
        &self.initial
    }

    /// Whether `state` is marked.
    #[inline]
    pub fn is_marked(&self, state: StateId) -> bool {
        self.marked[state.index()]
    }

    /// The same generator in which `states` must never be reached. They become unmarked dead ends,
    /// which every nonblocking supervisor avoids, and are remembered so that reaching one can be
    /// told from blocking. Products and subset constructions keep the languages only.
    #[must_use]
    pub fn with_forbidden(mut self, states: &[StateId]) -> Self {
        self.forbidden.extend(states);
        self.forbidden.sort_unstable();
        self.forbidden.dedup();
        states.iter().for_each(|state| self.marked[state.index()] = false);
        let (mut offsets, mut transitions) = (vec![0], Vec::new());
        for state in self.states() {
            if !self.is_forbidden(state) {
                transitions.extend(self.row(state));
            }
            offsets.push(transitions.len());
        }
        Self { offsets: offsets.into(), transitions: transitions.into(), ..self }
    }

    /// Whether `state` is [forbidden](Self::with_forbidden).
    pub fn is_forbidden(&self, state: StateId) -> bool {
        self.forbidden.binary_search(&state).is_ok()
    }

    /// The name of `state`, or its number if states have no names.
    pub fn state_name(&self, state: StateId) -> Cow<'_, str> {
        match self.state_names.get(state.index()) {
            Some(name) => Cow::Borrowed(name),
            None => Cow::Owned(state.index().to_string()),
        }
    }

    /// The transitions that leave `state`, sorted by event and then target.
    #[inline]
    pub fn row(&self, state: StateId) -> &[Transition] {
        &self.transitions[self.offsets[state.index()]..self.offsets[state.index() + 1]]
    }

    /// Every transition as (source, event, target), in that order.
    pub fn transitions(&self) -> impl Iterator<Item = (StateId, EventId, StateId)> + '_ {
        self.states().flat_map(|s| self.row(s).iter().map(move |t| (s, t.event(), t.target())))
    }

    /// The states that `event` leads to from `state`.
    #[inline]
    pub fn targets(&self, state: StateId, event: EventId) -> impl Iterator<Item = StateId> + '_ {
        let row = self.row(state);
        let from = row.partition_point(|t| t.event() < event);
        row[from..].iter().take_while(move |t| t.event() == event).map(|t| t.target())
    }

    /// The first of [`targets`](Self::targets): in a deterministic generator, the only one.
    #[inline]
    pub fn step(&self, state: StateId, event: EventId) -> Option<StateId> {
        self.targets(state, event).next()
    }

    /// The first reason why the generator is not deterministic; `None` if it is.
    pub fn nondeterminism(&self) -> Option<Nondeterminism> {
        if self.initial.len() > 1 {
            let names = self.initial.iter().map(|&s| self.state_name(s).into_owned());
            return Some(Nondeterminism::Initial(names.collect()));
        }
        self.states().find_map(|state| {
            let pair =
                self.row(state).windows(2).find(|pair| pair[0].event() == pair[1].event())?;
            Some(Nondeterminism::Branch {
                state: self.state_name(state).into_owned(),
                event: self.alphabet.name(pair[0].event()).to_owned(),
            })
        })
    }

    /// The same states over `alphabet`, each transition replaced by one per event that `images`
    /// lists for its event. No image drops the transition; equal images may cause nondeterminism.
    ///
    /// # Panics
    /// If `images` lacks an entry for some event, or holds one outside `alphabet`.
    #[must_use]
    pub fn substitute(&self, alphabet: Alphabet, images: &[Vec<EventId>]) -> Self {
        assert!(images.iter().flatten().all(|event| event.index() < alphabet.len()));
        let (mut offsets, mut transitions, mut row) = (vec![0], Vec::new(), Vec::new());
        for state in self.states() {
            for t in self.row(state) {
                row.extend(
                    images[t.event().index()].iter().map(|&e| Transition::new(e, t.target())),
                );
            }
            row.sort_unstable();
            row.dedup();
            transitions.append(&mut row);
            offsets.push(transitions.len());
        }
        Self {
            name: self.name.clone(),
            alphabet,
            offsets: offsets.into(),
            transitions: transitions.into(),
            initial: self.initial.clone(),
            marked: self.marked.clone(),
            forbidden: self.forbidden.clone(),
            state_names: self.state_names.clone(),
        }
    }
}
