//! Why a model could not be read or written.

/// A byte of one of the files, which are numbered in the order of their opening.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) file: u32,
    pub(crate) offset: u32,
}

/// The first fault found.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: Box<str>,
    place: Option<Place>,
    is_limit: bool,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into().into(), place: None, is_limit: false }
    }

    /// Gives `place` to an error that has none yet.
    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: self.place.or(Some(place)), ..self }
    }

    pub(crate) fn limit(most: usize, of: &str) -> Self {
        Self { is_limit: true, ..Self::new(format!("the limit of {most} {of} was reached")) }
    }

    pub(crate) fn limited(self, is_limit: bool) -> Self {
        Self { is_limit, ..self }
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file: 0 for the first, then one more for each text that an import gave.
    pub fn file(&self) -> usize {
        self.place.unwrap_or_default().file as usize
    }

    /// The byte of that file's text, unless the fault is in the model as a whole.
    pub fn offset(&self) -> Option<usize> {
        self.place.map(|place| place.offset as usize)
    }

    /// Whether a limit was reached, which says nothing against the model.
    pub fn is_limit(&self) -> bool {
        self.is_limit
    }
}

impl Place {
    pub(crate) fn error(self, message: impl Into<String>) -> Error {
        Error::new(message).at(self)
    }
}
