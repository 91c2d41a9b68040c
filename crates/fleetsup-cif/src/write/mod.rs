//! From a system to text.

mod additive;
mod bounds;
mod declare;
mod formula;
mod names;
mod owners;
mod sorts;
mod supervisor;
mod text;

pub use text::write;
