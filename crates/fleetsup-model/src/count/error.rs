//! Why a system could not be rewritten.

use fleetsup_automata::LimitError;

use crate::SystemError;

/// A system could not be counted, separated or unfolded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnfoldError {
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The system has a feature that the result cannot hold, which the message names.
    #[error("{0}")]
    Unsupported(String),
}

impl From<SystemError> for UnfoldError {
    fn from(error: SystemError) -> Self {
        Self::Unsupported(error.to_string())
    }
}
