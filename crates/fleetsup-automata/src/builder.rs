//! Builds a generator piece by piece.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{Alphabet, EventId, Generator, StateId, Transition};

/// Collects states and transitions in any order. A repeated transition counts once.
#[derive(Clone, Debug)]
pub struct Builder {
    name: String,
    alphabet: Alphabet,
    /// Only the states that were added by name.
    names: IndexMap<String, StateId, FxBuildHasher>,
    marked: Vec<bool>,
    initial: Vec<StateId>,
    transitions: Vec<(StateId, Transition)>,
}

impl Builder {
    /// Starts a generator with no events and no states.
    pub fn new(name: &str) -> Self {
        Self::with_alphabet(name, Alphabet::new())
    }

    /// Starts a generator over `alphabet`.
    pub fn with_alphabet(name: &str, alphabet: Alphabet) -> Self {
        Self {
            name: name.to_owned(),
            alphabet,
            names: IndexMap::default(),
            marked: Vec::new(),
            initial: Vec::new(),
            transitions: Vec::new(),
        }
    }

    /// The alphabet so far.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The alphabet, for adding events.
    pub fn alphabet_mut(&mut self) -> &mut Alphabet {
        &mut self.alphabet
    }

    /// The number of states so far.
    pub fn num_states(&self) -> usize {
        self.marked.len()
    }

    /// Adds a state that goes by its number.
    pub fn add_state(&mut self) -> StateId {
        self.marked.push(false);
        StateId::new(self.marked.len() - 1)
    }

    /// The state called `name`, added if it is new.
    pub fn state(&mut self, name: &str) -> StateId {
        self.find_state(name).unwrap_or_else(|| {
            let state = self.add_state();
            self.names.insert(name.to_owned(), state);
            state
        })
    }

    /// The state called `name`, if it was added.
    pub fn find_state(&self, name: &str) -> Option<StateId> {
        self.names.get(name).copied()
    }

    /// Makes `state` initial, beside any others.
    pub fn set_initial(&mut self, state: StateId) {
        assert!(state.index() < self.num_states(), "the state is of this builder");
        self.initial.push(state);
    }

    /// Marks `state`.
    pub fn set_marked(&mut self, state: StateId) {
        self.marked[state.index()] = true;
    }

    /// Adds a transition.
    ///
    /// # Panics
    /// If an id did not come from this builder.
    pub fn add_transition(&mut self, source: StateId, event: EventId, target: StateId) {
        assert!(source.max(target).index() < self.num_states(), "the states are of this builder");
        assert!(event.index() < self.alphabet.len(), "the event is of this builder");
        self.transitions.push((source, Transition::new(event, target)));
    }

    /// The generator. State names are unique: a number that is also a name gets primes.
    pub fn build(mut self) -> Generator {
        let state_names = self.state_names();
        self.transitions.sort_unstable();
        self.transitions.dedup();
        self.initial.sort_unstable();
        self.initial.dedup();
        let mut offsets = vec![0; self.marked.len() + 1];
        for (source, _) in &self.transitions {
            offsets[source.index() + 1] += 1;
        }
        for state in 0..self.marked.len() {
            offsets[state + 1] += offsets[state];
        }
        Generator {
            name: self.name,
            alphabet: self.alphabet,
            offsets: offsets.into(),
            transitions: Vec::from_iter(self.transitions.into_iter().map(|(_, t)| t)).into(),
            initial: self.initial,
            marked: self.marked,
            forbidden: Vec::new(),
            state_names,
        }
    }

    fn state_names(&mut self) -> Vec<String> {
        if self.names.is_empty() {
            return Vec::new();
        }
        let mut is_named = vec![false; self.num_states()];
        self.names.values().for_each(|state| is_named[state.index()] = true);
        let unique_number = |number: usize| {
            let mut name = number.to_string();
            while self.names.contains_key(&name) {
                name.push('\'');
            }
            name
        };
        let name = |state| if is_named[state] { String::new() } else { unique_number(state) };
        let mut names: Vec<String> = (0..self.num_states()).map(name).collect();
        for (name, state) in std::mem::take(&mut self.names) {
            names[state.index()] = name;
        }
        names
    }
}

impl Generator {
    /// A generator written out by name. Events that `controllable` does not list are uncontrollable.
    pub fn from_table(
        name: &str,
        initial: &str,
        marked: &[&str],
        controllable: &[&str],
        transitions: &[(&str, &str, &str)],
    ) -> Self {
        let mut builder = Builder::new(name);
        let initial = builder.state(initial);
        builder.set_initial(initial);
        for &(source, event, target) in transitions {
            let event = builder.alphabet_mut().insert(event, controllable.contains(&event));
            let (source, target) = (builder.state(source), builder.state(target));
            builder.add_transition(source, event, target);
        }
        for event in controllable {
            builder.alphabet_mut().insert(event, true);
        }
        for state in marked {
            let state = builder.state(state);
            builder.set_marked(state);
        }
        builder.build()
    }
}
