//! Integer expressions: syntax tree, checked evaluation, printing and parsing.
//!
//! This crate needs no `std`, and knows nothing of what a name stands for.

#![no_std]

extern crate alloc;

mod evaluate;
mod tree;

pub use evaluate::ArithmeticError;
pub use tree::{Expr, Operator};
