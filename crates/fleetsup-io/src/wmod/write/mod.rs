//! Writes a module: of plain automata, or of a system with its variables, guards and actions.

mod adapt;
mod automata;
mod expression;
mod names;
mod reduce;
mod system;
mod tags;

pub(crate) use automata::write;
pub(crate) use system::system_text;
