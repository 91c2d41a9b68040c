//! Why there is no answer.

use fleetsup_automata::LimitError;
use fleetsup_model::{SystemError, UnfoldError};

use crate::arithmetic::Stop;

/// No answer was reached. That there is no supervisor, or that rules are wrong, is an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The system or the rules have a fault, which the message names.
    #[error("{0}")]
    Input(String),
}

impl From<UnfoldError> for Error {
    fn from(error: UnfoldError) -> Self {
        match error {
            UnfoldError::Limit(limit) => Self::Limit(limit),
            other => Self::Input(other.to_string()),
        }
    }
}

impl From<fleetsup_symbolic::Error> for Error {
    fn from(error: fleetsup_symbolic::Error) -> Self {
        match error {
            fleetsup_symbolic::Error::Limit(limit) => Self::Limit(limit),
            other => Self::Input(other.to_string()),
        }
    }
}

impl From<SystemError> for Error {
    fn from(error: SystemError) -> Self {
        Self::Input(error.to_string())
    }
}

/// The result of a proof, or `None` if it gave up.
pub(crate) fn unless_given_up<T>(result: Result<T, Stop>) -> Result<Option<T>, Error> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Stop::GaveUp) => Ok(None),
        Err(Stop::Limit(limit)) => Err(limit.into()),
    }
}
