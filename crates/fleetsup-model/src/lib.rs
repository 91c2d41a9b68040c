//! The checked model of a plant with groups, counters and variables.
//!
//! A [`System`] is made of [`Parts`], and [`System::steps`] is its meaning. This crate knows
//! nothing of synthesis or files.

mod check;
mod count;
mod fields;
mod gather;
mod model;
mod parts;
mod rewrite;
mod rules;
mod step;
mod system;
mod text;
mod unfold;
pub mod written;

pub use check::SystemError;
pub use count::*;
pub use gather::Gathered;
pub use model::Model;
pub use parts::{
    Component, Definition, Edge, Formula, Group, GroupId, Invariant, Kind, Parts, Role, Term,
    Variable, VariableId,
};
pub use rules::Rules;
pub use step::{Step, Violation};
pub use system::System;
pub use text::{ParseError, Scope};
pub use unfold::*;
