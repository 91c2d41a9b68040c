//! Supremal and scalable supervisors for fleets of similar agents, with proofs of where they hold.
//!
//! | function | computes |
//! | --- | --- |
//! | [`auto`] | the best supervisor that can be proved for fleets of any size |
//! | [`paper`] | Liu, Cai and Li's (P1) to (P4), whose conditions [`conditions`] checks |
//! | [`exact`] | the maximally permissive supervisor of one fleet, by counting agents |
//! | [`monolithic`], [`supremal`] | the monolithic supervisor over separate agents |
//! | [`verify`] | whether a given supervisor is safe, controllable, nonblocking and maximal |
//! | [`nonconflicting`] | whether several supervisors can block each other, and which do |
//!
//! This crate knows nothing of localization or files.
//!
//! ```
//! use fleetsup_automata::{Budget, Generator};
//! use fleetsup_relabel::{Group, Model, Relabeling};
//! use fleetsup_synthesis::{Outcome, Search, auto};
//!
//! let machine = Generator::from_table(
//!     "machine", "idle", &["idle"], &["start"],
//!     &[("idle", "start", "busy"), ("busy", "finish", "idle")],
//! );
//! let buffer = Generator::from_table(
//!     "buffer", "empty", &["empty"], &[],
//!     &[("empty", "input.finish", "full"), ("full", "output.start", "empty")],
//! );
//! let groups = vec![Group::new("input", 1_000_000, &machine), Group::new("output", 500, &machine)];
//! let model = Model::new("factory", groups, vec![], &Relabeling::default(), vec![buffer]).unwrap();
//!
//! let Outcome::Solved(solution) = auto(&model.fleet()?, &Search::default(), &Budget::default())? else {
//!     panic!("this factory has a supervisor");
//! };
//! assert_eq!(solution.supervisor().num_states(), 3);
//! assert_eq!(solution.maximal_for().unwrap().get("input").unwrap().to_string(), "1 or more");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auto;
mod centralized;
mod check;
mod closed_loop;
mod conflict;
mod control_data;
mod counted;
mod counterexample;
mod engine;
mod error;
mod exact;
mod explain;
mod owners;
mod paper;
mod permissive;
mod reword;
mod solution;
mod symbolic;
mod verify;

pub use auto::{Search, auto};
pub use centralized::{conflict, supremal, uncontrollability};
pub use check::Check;
pub use conflict::nonconflicting;
pub use control_data::Restraints;
pub use counterexample::Explanation;
pub use error::Error;
pub use exact::{exact, monolithic};
pub use explain::{Answer, Ruling};
pub use paper::{Conditions, conditions, paper};
#[doc(hidden)]
pub use reword::Wording;
pub use solution::{Outcome, Solution};
pub use verify::{Verification, verify, verify_local};
