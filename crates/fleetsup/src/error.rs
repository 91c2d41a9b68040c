//! One error type over the layers.

use fleetsup_automata::LimitError;

/// No answer was reached. That a model has no supervisor is an answer, not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The budget ran out, which says nothing against the model.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The model and the options do not fit together.
    #[error("{0}")]
    Input(String),
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] fleetsup_io::Error),
}

impl From<fleetsup_relabel::ModelError> for Error {
    fn from(error: fleetsup_relabel::ModelError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<fleetsup_model::UnfoldError> for Error {
    fn from(error: fleetsup_model::UnfoldError) -> Self {
        match error {
            fleetsup_model::UnfoldError::Limit(limit) => Self::Limit(limit),
            other => Self::Input(other.to_string()),
        }
    }
}

impl From<fleetsup_synthesis::Error> for Error {
    fn from(error: fleetsup_synthesis::Error) -> Self {
        match error {
            fleetsup_synthesis::Error::Limit(limit) => Self::Limit(limit),
            other => Self::Input(other.to_string()),
        }
    }
}

impl From<fleetsup_localize::Error> for Error {
    fn from(error: fleetsup_localize::Error) -> Self {
        match error {
            fleetsup_localize::Error::Limit(limit) => Self::Limit(limit),
            other => Self::Input(other.to_string()),
        }
    }
}
