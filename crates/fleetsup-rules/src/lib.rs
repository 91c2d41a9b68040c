//! Supervisors as short rules, proved for every fleet.
//!
//! [`solve`] counts the agents of each group, and then tries two methods. The first finds linear
//! inequalities and proves them, at a cost that ignores capacities and fleets. Where it gives up, the
//! symbolic engine decides. [`verify`] judges given rules in the same two ways. This crate knows
//! nothing of files.
//!
//! ```
//! use fleetsup_automata::Budget;
//! use fleetsup_expression::Expr;
//! use fleetsup_model::{Component, Edge, Kind, Parts, Role, System, Variable};
//! use fleetsup_rules::{Outcome, RuleOptions, solve, verify};
//!
//! // A machine whose every job adds one part to a buffer of a million.
//! let mut parts = Parts::default();
//! let mut number = |name: &str, greatest| {
//!     parts.add_variable(Variable::new(vec![name.into()], Kind::Variable, 0, greatest))
//! };
//! let (busy, stock) = (number("busy", 1), number("stock", 1_000_000));
//! let mut machine = Component::new("machine", Role::Plant);
//! machine.location = Some(busy);
//! for (name, is_controllable, from, to) in [("start", true, 0, 1), ("finish", false, 1, 0)] {
//!     let mut edge = Edge::new(parts.events.insert(name, is_controllable), Some((from, to)));
//!     edge.updates.push((stock, Expr::Sum(vec![stock.value(), Expr::Int(from)])));
//!     machine.alphabet.push(edge.event);
//!     machine.edges.push(edge);
//! }
//! parts.components.push(machine);
//! let (system, budget) = (System::new(parts)?, Budget::default());
//!
//! let Outcome::Solved(supervisor) = solve(&system, &RuleOptions::default(), &budget)? else {
//!     panic!("never to start is safe")
//! };
//! let rule = &supervisor.rules().rules[&system.events.id("start").unwrap()];
//! assert_eq!(system.print(rule, &[]), "stock < 1000000");
//! assert!(verify(&system, supervisor.rules(), &budget)?.is_none());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arithmetic;
mod certificate;
mod counterexample;
mod counts;
mod error;
mod flat;
mod fleets;
mod listen;
mod net;
mod proof;
mod solution;
mod solve;
mod spare;
mod supervisor;
mod tally;
mod verify;

pub use certificate::Certificate;
pub use counterexample::{Counterexample, Property};
pub use error::Error;
pub use solve::{Outcome, RuleOptions, solve};
pub use supervisor::Supervisor;
pub use verify::verify;
