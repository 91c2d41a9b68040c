//! Finite generators with stored alphabets, and the textbook operations on them.
//!
//! A [`Generator`] G stands for two languages: the strings that it can run, L(G), and those that
//! end in a marked state, Lm(G). Its [`Alphabet`] is stored, never inferred: in a [`product`], an
//! event of the alphabet that is on no transition is blocked, and an event outside it is free.
//! Generators synchronize on event names.
//!
//! This crate knows nothing of agents, supervisors or files.
//!
//! ```
//! use fleetsup_automata::{Budget, Generator, difference, product};
//!
//! let machine = Generator::from_table(
//!     "machine", "idle", &["idle"], &["start"],
//!     &[("idle", "start", "busy"), ("busy", "finish", "idle")],
//! );
//! let once = Generator::from_table("once", "0", &["0", "1"], &[], &[("0", "finish", "1")]);
//!
//! let budget = Budget::default();
//! let both = product(&[&machine, &once], &budget)?;
//! assert_eq!((both.num_states(), both.trim().num_states()), (4, 3));
//!
//! let witness = difference(&machine, &both, &budget)?.expect("the machine can do more");
//! assert_eq!(witness.trace(), ["start", "finish", "start", "finish"]);
//! # Ok::<(), fleetsup_automata::LimitError>(())
//! ```

mod alphabet;
mod budget;
mod builder;
mod canonical;
mod compare;
mod generator;
mod ids;
#[doc(hidden)]
pub mod internal;
mod isomorphism;
mod minimize;
mod product;
mod reach;
mod subset;
mod transition;

pub use alphabet::Alphabet;
pub use budget::{Budget, LimitError};
pub use builder::Builder;
pub use compare::{Difference, difference, excess};
pub use generator::Generator;
pub use ids::{EventId, StateId};
pub use isomorphism::isomorphism;
pub use product::product;
pub use transition::{Nondeterminism, Transition};
