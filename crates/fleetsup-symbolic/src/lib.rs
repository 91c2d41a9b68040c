//! Symbolic synthesis: the supremal supervisor of a [`System`](fleetsup_model::System) as a few rules,
//! found without listing states.
//!
//! This is the only crate that knows decision diagrams. It knows nothing of agents or files: count
//! or separate a system's groups first.
//!
//! ```
//! use fleetsup_automata::Budget;
//! use fleetsup_expression::Expr;
//! use fleetsup_model::{Component, Edge, Kind, Parts, Role, System, Variable};
//!
//! // A press whose parts go to a tray of 3.
//! let mut parts = Parts::default();
//! let busy = parts.add_variable(Variable::new(vec!["busy".into()], Kind::Variable, 0, 50));
//! let tray = parts.add_variable(Variable::new(vec!["tray".into()], Kind::Counter, 0, 3));
//! let mut press = Component::new("press", Role::Plant);
//! for (name, guard, changes) in [
//!     ("start", Expr::Bool(true), vec![(busy, 1)]),
//!     ("finish", !busy.is(0), vec![(busy, -1), (tray, 1)]),
//!     ("take", Expr::Bool(true), vec![(tray, -1)]),
//! ] {
//!     let mut edge = Edge::new(parts.events.insert(name, name != "finish"), None);
//!     edge.guard = guard;
//!     edge.updates.extend(changes.iter().map(|&(x, by)| (x, Expr::Sum(vec![x.value(), Expr::Int(by)]))));
//!     press.alphabet.push(edge.event);
//!     press.edges.push(edge);
//! }
//! parts.components.push(press);
//! let system = System::new(parts)?;
//!
//! let mut supremal = fleetsup_symbolic::solve(&system, &Budget::default())?;
//! assert_eq!(supremal.states()?, 10_u32.into());
//! let rules = supremal.rules()?;
//! let texts: Vec<String> = rules.rules.values().map(|rule| system.print(rule, &[])).collect();
//! assert_eq!(texts, ["busy + tray < 3"]);
//! assert!(fleetsup_symbolic::verify(&system, &rules, &Budget::default())?.is_none());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod count;
mod diagram;
mod encode;
mod error;
mod fixpoint;
mod layout;
mod linear;
mod meter;
mod race;
mod rules;
mod supremal;
mod threads;
mod verify;
mod witness;

// The random tests once more, with the thresholds of unit tests.
#[cfg(test)]
extern crate self as fleetsup_symbolic;
#[cfg(test)]
#[path = "../tests/random/main.rs"]
mod random;

pub use error::Error;
pub use supremal::{Supremal, solve};
pub use verify::{verify, verify_correct};
pub use witness::{Fault, Witness};
