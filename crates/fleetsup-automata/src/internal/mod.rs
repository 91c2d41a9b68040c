//! What the crates of this workspace share. It is no part of the public interface.

pub mod bits;
mod product;
mod search;

pub use product::{Product, synchronize};
pub use search::BreadthFirst;
