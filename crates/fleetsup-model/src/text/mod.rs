//! Between text and formulas, in the model's own names.

mod names;
mod parse;
mod print;

pub use names::Scope;
pub use parse::ParseError;
pub(crate) use parse::hint;
