//! Groups of similar agents: relabeling maps, templates and counting.
//!
//! A [`Model`] is a control problem as its author wrote it. A [`Fleet`] is a model in which every
//! specification treats the agents of a [`Group`] alike, so that they can be counted instead of
//! told apart. This crate knows nothing of synthesis.
//!
//! | event | written | means |
//! | --- | --- | --- |
//! | template event | `input.start` | some agent of the group takes `start` |
//! | agent's event | `input[2].start` | the second agent does |
//! | split event | `mill.pass@rough` | some agent takes `pass` from state `rough` |
//!
//! ```
//! use fleetsup_automata::{Budget, Generator};
//! use fleetsup_relabel::Group;
//!
//! let machine = Generator::from_table(
//!     "machine", "idle", &["idle"], &["start"],
//!     &[("idle", "start", "busy"), ("busy", "finish", "idle")],
//! );
//! let group = Group::new("input", 20, &machine);
//!
//! // Twenty machines have 2²⁰ states, but only 21 ways to be counted.
//! let counted = group.counting(20, &Budget::default())?;
//! assert_eq!(counted.num_states(), 21);
//! assert!(counted.alphabet().id("input.start").is_some());
//! # Ok::<(), fleetsup_automata::LimitError>(())
//! ```

mod counting;
mod coverage;
mod discover;
mod error;
mod fleet;
mod fold;
mod group;
mod groups;
mod model;
mod moves;
mod numbering;
mod own_specs;
mod relabeling;
mod roster;
mod separate;
mod similar;
mod split;
mod symmetry;
mod unchecked;
mod unique;
mod validate;

pub use coverage::{Coverage, Sizes};
pub use discover::{Discovery, Note, Topic, discover, discover_without_folding};
pub use error::{ModelError, Part, nearest};
pub use fleet::Fleet;
pub use group::Group;
pub use model::Model;
pub use moves::Move;
pub use relabeling::Relabeling;
pub use roster::Roster;
pub use separate::Separate;
pub use symmetry::Asymmetry;
