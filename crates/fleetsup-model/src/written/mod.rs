//! A model as its author writes it, with the fields of version 2 of the model file.
//!
//! Expressions are text here. [`Model::lower`] checks the whole and gives its [`System`](crate::System).
//!
//! ```
//! use fleetsup_model::written::{Automaton, Counter, Group, Model, Variable};
//!
//! let drone = Automaton::new("drone", "parked")
//!     .marked(["parked"])
//!     .controllable(["takeoff"])
//!     .guarded("parked", "takeoff", "flying", "battery > 0", "battery := battery - 1")
//!     .transition("flying", "land", "parked");
//! let model = Model::new("depot")
//!     .constant("pads", 4)
//!     .group(Group::new(drone, 500).variable(Variable::range("battery", 0, 3, 3)))
//!     .counter(Counter::new("airborne", "2 * pads").change("drone.takeoff", 1).change("drone.land", -1))
//!     .invariant("reserve", "count(drone, parked and battery > 0) >= 1");
//! let (system, _warnings) = model.lower()?;
//! assert_eq!(system.variables[2].greatest, 8);
//! # Ok::<(), fleetsup_model::written::Faults>(())
//! ```

mod automata;
mod build;
mod conditions;
mod declare;
mod events;
mod example;
mod fault;
mod guards;
mod interval;
mod lower;
mod raise;
mod relabeled;
mod resize;
mod spelling;

pub use fault::{Fault, Faults};

pub use crate::fields::{Automaton, Counter, Group, Model, Text, Transition, Values, Variable};
