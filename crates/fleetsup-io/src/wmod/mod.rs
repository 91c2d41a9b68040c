//! Waters/Supremica modules: automata behind constants, loops, aliases and instances.

#[cfg(feature = "xml")]
mod read;
mod search;
mod write;

#[cfg(feature = "xml")]
pub(crate) use read::read;
pub(crate) use write::{system_text, write};

/// The proposition of marked states.
const ACCEPTING: &str = ":accepting";
/// The proposition of forbidden states.
const FORBIDDEN: &str = ":forbidden";
