//! The reader and the writer, against a synthesis that lists states.

mod fuzz;
mod meaning;
mod refusals;
mod round_trip;
mod shared;
mod support;
mod supremica;
