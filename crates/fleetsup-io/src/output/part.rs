//! An automaton on its way into a file.

use fleetsup_automata::{Generator, StateId};

use crate::Role;

/// An automaton with what a file may say about it.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub(crate) generator: &'a Generator,
    pub(crate) role: Role,
    pub(crate) states_controllability: bool,
    pub(crate) forbidden: &'a [StateId],
}

impl<'a> Part<'a> {
    pub(crate) fn new(generator: &'a Generator, role: Role) -> Self {
        // A specification with no controllable event leaves the matter to the plants.
        let alphabet = generator.alphabet();
        let states_controllability =
            role != Role::Spec || alphabet.ids().any(|event| alphabet.is_controllable(event));
        Self { generator, role, states_controllability, forbidden: &[] }
    }

    pub(crate) fn is_initial(self, state: StateId) -> bool {
        self.generator.initial_states().binary_search(&state).is_ok()
    }

    pub(crate) fn is_forbidden(self, state: StateId) -> bool {
        self.forbidden.binary_search(&state).is_ok()
    }
}
