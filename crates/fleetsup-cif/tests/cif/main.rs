//! The reader and the writer, against a synthesis that lists states.

mod shared;
mod support;
