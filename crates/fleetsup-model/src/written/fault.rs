//! What is wrong with a written model.

use std::fmt;

use crate::fields::Text;

/// Faults past this many are dropped, since each may cost a search for the nearest name.
const MOST: usize = 250;

/// An error or a warning about one text of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    text: Text,
    inside: Option<usize>,
    message: String,
}

impl Fault {
    pub(super) fn new(text: &Text, inside: Option<usize>, message: String) -> Self {
        Self { text: text.clone(), inside, message }
    }

    /// The warning for a fault that no run of the model meets.
    pub(super) fn unreached(&self) -> Self {
        let message = format!("{}; this fleet never gets there", self.message);
        Self { message, ..self.clone() }
    }

    /// The place that the text was [given](Text::at).
    pub fn origin(&self) -> Option<usize> {
        self.text.origin
    }

    /// The byte of the text at fault, if it is an expression.
    pub fn inside(&self) -> Option<usize> {
        self.inside
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.inside.is_some() {
            write!(f, "in \"{}\": ", self.text)?;
        }
        f.write_str(&self.message)
    }
}

/// All the errors of a model. It displays as one line for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Faults(Vec<Fault>);

impl Faults {
    /// The errors; at least one.
    pub fn list(&self) -> &[Fault] {
        &self.0
    }

    pub(super) fn and(mut self, more: Self) -> Self {
        more.0.into_iter().for_each(|fault| self.push(fault));
        self
    }

    pub(super) fn is_full(&self) -> bool {
        self.0.len() >= MOST
    }

    pub(super) fn add(&mut self, text: &Text, message: impl Into<String>) {
        self.push(Fault::new(text, None, message.into()));
    }

    pub(super) fn add_inside(&mut self, text: &Text, at: usize, message: impl Into<String>) {
        self.push(Fault::new(text, Some(at), message.into()));
    }

    /// The transitions of a handshake's part are read once for each handshake, and may repeat one.
    pub(super) fn push(&mut self, fault: Fault) {
        let is_same = |other: &Fault| *other == fault && other.origin() == fault.origin();
        if !self.is_full() && !self.0.iter().any(is_same) {
            self.0.push(fault);
        }
    }

    /// The result of parsing `text`, if it has no fault.
    pub(super) fn parsed<T>(
        &mut self,
        text: &Text,
        result: Result<T, crate::ParseError>,
    ) -> Option<T> {
        for fault in result.as_ref().err().into_iter().flat_map(|error| error.faults()) {
            self.add_inside(text, fault.span().start, fault.to_string());
        }
        result.ok()
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Faults {}

/// The end of a message, for the values `state` if there are any.
pub(super) fn for_example(state: &str) -> String {
    if state.is_empty() { String::new() } else { format!(", for example where {state}") }
}
