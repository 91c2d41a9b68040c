//! From the text of one file to its syntax tree.

mod automaton;
mod declaration;
mod expression;
mod function;
mod input;
mod token;
pub(crate) mod tree;

pub(crate) use declaration::parse;
