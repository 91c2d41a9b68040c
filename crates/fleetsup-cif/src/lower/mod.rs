//! From the tree of components to the parts of a system, in the order of the text.

mod automaton;
mod channel;
mod condition;
mod edge;
mod lowering;
mod system;

pub(crate) use system::lower;
