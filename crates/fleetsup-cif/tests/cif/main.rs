//! The reader and the writer, against a synthesis that lists states.

mod fuzz;
mod groups;
mod judge;
mod meaning;
mod random;
mod refusals;
mod round_trip;
mod shared;
mod support;
mod supremica;
