//! Rules against brute force, against the explicit engine, and against an SMT solver.

mod brute;
mod capacities;
mod certificates;
mod command;
mod corpus;
mod fleets;
mod models;
mod random;
