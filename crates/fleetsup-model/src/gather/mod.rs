//! From instances of one definition to a group of agents.
//!
//! | step | module |
//! | --- | --- |
//! | try the instances of each definition in turn | `find` |
//! | find what each instance owns, and which are used alike | `member` |
//! | restate a formula about them with sums over a group | `lift` |
//! | check that every one of them gives the same template, and keep it once | `merge` |
//! | drop what is left of the others | `gathered` |
//!
//! Only `merge` decides. Whatever it accepts, [`separate`](crate::System::separate) would turn back
//! into the written system but for names and order, so the closed loop is the same.

mod find;
mod gathered;
mod lift;
mod member;
mod merge;

pub use gathered::Gathered;
