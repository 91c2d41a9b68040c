//! Why the closed loop does not take a step.

/// The kinds of [`Refusal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The model has no agent, group or event of that name.
    Unknown,
    /// The agent or a single plant is in no state for it, or the agent is not in the fleet.
    Impossible,
    /// The owner's controller disables the event for now.
    HeldBack,
    /// Nothing holds the event back, yet a specification forbids it, it strands the agent in an
    /// unmarked state, or a controller cannot follow it: the controllers are wrong for this model.
    Violation,
    /// The controllers are not proved for the fleet that would result.
    Uncovered,
    /// The smaller fleet is covered, but its proof is not known to reach the current state.
    Unproved,
}

/// A step that was not taken. Nothing has changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    reason: Reason,
    message: String,
}

impl Refusal {
    pub(super) fn new(reason: Reason, message: String) -> Self {
        Self { reason, message }
    }

    pub(super) fn unknown(what: String, nearest: Option<&str>) -> Self {
        let hint = nearest.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default();
        Self::new(Reason::Unknown, what + &hint)
    }

    /// The same refusal, with `subject` before its message.
    #[must_use]
    pub fn about(self, subject: impl std::fmt::Display) -> Self {
        Self::new(self.reason, format!("{subject}: {}", self.message))
    }

    /// The kind of refusal.
    pub fn reason(&self) -> Reason {
        self.reason
    }
}
