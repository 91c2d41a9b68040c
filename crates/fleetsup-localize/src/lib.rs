//! Supervisor localization and reduction by control covers, checked for control equivalence.
//!
//! A supervisor tracks the plant as well as the specifications, and most of that is not needed to
//! decide anything. [`Decisions`] records what it does decide. From these, [`localize`] makes one
//! small [`Controller`] for each [`Owner`] of controllable events, and [`reduce`] makes a single
//! one for all. Both run [`discrepancy`] on each that they compute.
//!
//! This crate knows nothing of synthesis, agents or files.
//!
//! ```
//! use fleetsup_automata::{Budget, Generator};
//! use fleetsup_localize::{Decisions, Owner, localize};
//!
//! let user = |name, enter, leave| {
//!     let moves = [("out", enter, "in"), ("in", leave, "out")];
//!     Generator::from_table(name, "out", &["out"], &[enter], &moves)
//! };
//! let (a, b) = (user("a", "a.enter", "a.leave"), user("b", "b.enter", "b.leave"));
//! let one_at_a_time = Generator::from_table(
//!     "supervisor", "free", &["free"], &["a.enter", "b.enter"],
//!     &[("free", "a.enter", "a"), ("a", "a.leave", "free"),
//!       ("free", "b.enter", "b"), ("b", "b.leave", "free")],
//! );
//!
//! let budget = Budget::default();
//! let decisions = Decisions::from_plants(&one_at_a_time, &[&a, &b], &budget)?;
//! let controllers = localize(&decisions, &[Owner::from(&a), Owner::from(&b)], &budget)?;
//! assert_eq!(controllers[0].generator().num_states(), 2);
//! assert_eq!(controllers[0].foreign_events(), ["b.enter", "b.leave"]);
//! # Ok::<(), fleetsup_localize::Error>(())
//! ```

mod congruence;
mod controller;
mod cover;
mod decisions;
mod discrepancy;
mod equivalence;
mod error;
mod halves;
mod local_covers;
mod localize;
mod plan;
mod scope;
mod table;
mod targets;
mod work;

pub use controller::{Controller, Owner, Search};
pub use decisions::Decisions;
pub use discrepancy::{Discrepancy, Fault};
pub use equivalence::discrepancy;
pub use error::Error;
pub use localize::{confine, localize, reduce};
