//! Our own models and automata, which have the same fields in RON and in JSON.

mod automaton;
mod fields;
mod plain;
mod quoted;
mod read;
mod rules;
mod syntax;
mod system;
mod write;
mod write_system;

pub(crate) use read::read;
pub use rules::{read_rules, read_rules_bytes, rules_to_json};
pub(crate) use write::{ModelText, write_automaton, write_model};
pub(crate) use write_system::write_system;

/// The newest version of the format.
const VERSION: u32 = 2;
