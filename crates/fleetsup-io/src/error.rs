//! Why a file could not be read or written.

use std::fmt;
use std::path::Path;

use fleetsup_automata::LimitError;
use fleetsup_model::UnfoldError;

use crate::Diagnostic;

/// Errors reported for one input.
pub(crate) const DIAGNOSTICS: usize = 200;

/// One or more faults. It displays as one line for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    is_limit: bool,
    exceeded: Option<LimitError>,
}

impl Error {
    pub(crate) fn new(message: impl AsRef<str>) -> Self {
        Diagnostic::error(message).into()
    }

    pub(crate) fn in_file(path: &Path, message: impl AsRef<str>) -> Self {
        Diagnostic::error(message).in_file(path).into()
    }

    pub(crate) fn limit(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic], is_limit: true, exceeded: None }
    }

    pub(crate) fn missing_feature(format: impl fmt::Display, feature: &str) -> Self {
        Self::new(format!("the format `{format}` needs fleetsup-io's feature `{feature}`"))
    }

    pub(crate) fn followed_by(mut self, remark: Option<Diagnostic>) -> Self {
        self.diagnostics.extend(remark);
        self
    }

    /// Fails with `diagnostics` in the order of their places, unless there are none.
    pub(crate) fn check(mut diagnostics: Vec<Diagnostic>) -> Result<(), Self> {
        if diagnostics.is_empty() {
            return Ok(());
        }
        diagnostics.sort_by(|a, b| (a.path(), a.position()).cmp(&(b.path(), b.position())));
        diagnostics.dedup();
        if diagnostics.len() > DIAGNOSTICS {
            diagnostics.truncate(DIAGNOSTICS);
            diagnostics.push(Diagnostic::error("there are more errors than are shown"));
        }
        Err(Self { diagnostics, is_limit: false, exceeded: None })
    }

    /// Whether a limit was reached, which says nothing against the input.
    pub fn is_limit(&self) -> bool {
        self.is_limit
    }

    /// The limit, if it was that of a budget and not of a format.
    pub fn exceeded(&self) -> Option<&LimitError> {
        self.exceeded.as_ref()
    }

    /// The same, with each option of loading [spelled](Diagnostic::with_options) by `spell`.
    #[must_use]
    pub fn with_options(self, spell: impl Fn(&str) -> String) -> Self {
        let diagnostics = self.diagnostics.into_iter().map(|one| one.with_options(&spell));
        Self { diagnostics: diagnostics.collect(), ..self }
    }

    /// The faults; at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Every fault as [`Diagnostic::render`] draws it, with blank lines between them.
    pub fn render(&self, color: bool) -> String {
        let each: Vec<String> = self.diagnostics.iter().map(|fault| fault.render(color)).collect();
        each.join("\n")
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic], is_limit: false, exceeded: None }
    }
}

impl From<LimitError> for Error {
    fn from(limit: LimitError) -> Self {
        let error = Self::limit(Diagnostic::error(limit.to_string()));
        Self { exceeded: Some(limit), ..error }
    }
}

impl From<UnfoldError> for Error {
    fn from(error: UnfoldError) -> Self {
        match error {
            UnfoldError::Limit(limit) => limit.into(),
            other => Self::new(other.to_string()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Error {}
