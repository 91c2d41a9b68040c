//! Modules with variables, guards or actions, which become one system.
//!
//! Expansion collects them with their names unresolved, as a use may precede a declaration.

mod collect;
mod event;
mod names;
mod system;
mod unconfirmed;

pub(super) use collect::{Automaton, Block, Collected};
