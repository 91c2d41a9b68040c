//! Follows one specification on its own generator, so that a fault in the controllers or in their
//! tables cannot hide itself.

use crate::MoveId;
use fleetsup_automata::{EventId, Generator, StateId};

use super::deployment::Role;

#[derive(Clone, Debug)]
pub(super) struct Monitor<'a> {
    pub(super) spec: &'a Generator,
    pub(super) state: StateId,
    /// The specification's event for each move, if it has one.
    events: Vec<Option<EventId>>,
}

impl<'a> Monitor<'a> {
    pub(super) fn new(spec: &'a Generator, roles: &[Role]) -> Self {
        let state = spec.initial().expect("a deployment has no empty specification");
        Self { spec, state, events: roles.iter().map(|r| spec.alphabet().id(&r.event)).collect() }
    }

    /// Where `step` leads from `state`; `None` if the specification forbids it there.
    pub(super) fn after(&self, state: StateId, step: MoveId) -> Option<StateId> {
        self.events[step.index()].map_or(Some(state), |event| self.spec.step(state, event))
    }
}
