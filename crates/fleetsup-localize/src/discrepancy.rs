//! Where controllers decide otherwise than their supervisor.

use std::fmt;

/// What controllers do that the supervisor does not.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// They block this event, and the supervisor allows it.
    Blocks(String),
    /// They allow this event, and the supervisor disables it.
    Allows(String),
    /// They mark the string, and the supervisor withholds marking.
    Marks,
    /// They do not mark the string, and the supervisor does.
    Unmarks,
    /// One side has no initial state, and the other has.
    Emptiness,
}

/// A string of the supervisor after which controllers decide otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Discrepancy {
    pub(crate) trace: Vec<String>,
    pub(crate) fault: Fault,
}

impl Discrepancy {
    /// The names of its events, without the one that is blocked or allowed at its end.
    pub fn trace(&self) -> &[String] {
        &self.trace
    }

    /// What goes wrong after it.
    pub fn fault(&self) -> &Fault {
        &self.fault
    }
}

impl fmt::Display for Discrepancy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.trace.as_slice() {
            [] => write!(f, "at the start, ")?,
            trace => write!(f, "after `{}`, ", trace.join(" "))?,
        }
        match &self.fault {
            Fault::Blocks(event) => write!(f, "they block `{event}` and the supervisor allows it"),
            Fault::Allows(event) => write!(f, "they allow `{event}` and the supervisor does not"),
            Fault::Marks => write!(f, "they are marked and the supervisor is not"),
            Fault::Unmarks => write!(f, "the supervisor is marked and they are not"),
            Fault::Emptiness => write!(f, "only one side is empty"),
        }
    }
}
