//! Multi-valued decision diagrams whose edges are intervals, so a range costs only its corners.
//!
//! Diagrams are fully reduced: no node has one child for all values, and no two neighbouring edges
//! share a child. Equal sets are therefore equal [`Node`]s.

mod apply;
mod cube;
mod query;
mod relation;
mod saturation;
mod store;

pub(crate) use cube::{Cube, Values, complement};
pub(crate) use relation::{Action, Arrow, Relation, Relations};
pub(crate) use saturation::Saturation;
pub(crate) use store::{Diagrams, Level, MOST_VALUES, Node};
