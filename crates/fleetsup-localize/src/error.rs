//! Why there is no result.

use fleetsup_automata::{LimitError, Nondeterminism};

use crate::discrepancy::Discrepancy;

/// Why decisions could not be recorded or shared out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The supervisor is not deterministic.
    #[error("the supervisor is not deterministic: {0}")]
    Nondeterministic(Nondeterminism),
    /// The supervisor disables this event, which is uncontrollable.
    #[error("the supervisor disables `{0}`, which is uncontrollable")]
    Uncontrollable(String),
    /// The supervisor disables this event, and no owner has it.
    #[error("the supervisor disables `{0}`, which belongs to no owner")]
    Unowned(String),
    /// The result failed its check. With at least one owner, that is a fault in this crate.
    #[error("the controllers are not control equivalent to the supervisor: {0}")]
    NotEquivalent(Discrepancy),
}
