//! Integer expressions: syntax tree, checked evaluation, printing and parsing.
//!
//! This crate needs no `std`, and knows nothing of what a name stands for. An [`Expr`] displays as
//! text that the feature `parse` reads back to the same tree.
//!
//! ```
//! use fleetsup_expression::{Expr, Operator};
//!
//! let load = Expr::Sum(vec![Expr::Name("busy"), Expr::Name("buffer")]);
//! let rule = Expr::binary(Operator::Less, load, Expr::Int(100));
//! assert_eq!(rule.to_string(), "busy + buffer < 100");
//! assert_eq!(rule.evaluate(&mut |_| Ok(50)), Ok(0));
//! ```

#![no_std]

extern crate alloc;

mod evaluate;
mod name;
#[cfg(feature = "parse")]
mod parse;
mod print;
#[cfg(feature = "parse")]
mod text_error;
mod tree;

pub use evaluate::ArithmeticError;
pub use name::{Name, Over};
#[cfg(feature = "parse")]
pub use parse::{MAX_LENGTH, MAX_NESTING, parse, parse_updates};
#[cfg(feature = "parse")]
pub use text_error::TextError;
pub use tree::{Expr, Operator};
