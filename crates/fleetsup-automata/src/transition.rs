//! The entries of a generator's rows, and what can be wrong with them.

use crate::{EventId, StateId};

/// An event and the state that it leads to; one entry of a state's row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Transition {
    event: EventId,
    target: StateId,
}

impl Transition {
    /// The transition on `event` to `target`.
    #[inline]
    pub fn new(event: EventId, target: StateId) -> Self {
        Self { event, target }
    }

    /// The event.
    #[inline]
    pub fn event(self) -> EventId {
        self.event
    }

    /// The state reached.
    #[inline]
    pub fn target(self) -> StateId {
        self.target
    }
}

/// Why a generator is not deterministic.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Nondeterminism {
    /// There are several initial states; these are their names.
    #[error("it has several initial states: {}", .0.join(", "))]
    Initial(Vec<String>),
    /// One event leads from one state to several.
    #[error("in state `{state}`, event `{event}` leads to more than one state")]
    #[non_exhaustive]
    Branch {
        /// The name of the state.
        state: String,
        /// The name of the event.
        event: String,
    },
}
