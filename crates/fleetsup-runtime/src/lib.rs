//! Runs controllers from dense tables or from rules, without `std` or allocation.
//!
//! An [`Agent`] follows its group's [`Template`], which turns the agent's own [`Event`] into a
//! *move*: that event from one particular state. A [`Controller`] sees moves, never agents, so a
//! step costs the same in any fleet, and events that are split by their source need nothing more.
//!
//! Rules are a [`Code`]: for each move, conditions and updates over a slice of integers.
//!
//! This crate knows nothing of synthesis, files or networks. The `compile` feature, which needs
//! `std`, adds `Moves`, `Tables` and `Stepper`: they build the tables from generators, by name.
//! It also adds `program`, which compiles rules, and `Deployment` and `ClosedLoop`,
//! which run a whole fleet under its controllers.
//!
//! ```
//! use fleetsup_runtime::{Agent, Controller, Event, NONE, State, Table, Template};
//!
//! const START: Event = Event::new(0);
//! const FINISH: Event = Event::new(1);
//! // A machine starts in state 0 (move 0) and finishes in state 1 (move 1).
//! const CYCLE: Table = Table::new(2, 2, State::new(0), &[1, NONE, NONE, 0]).unwrap();
//! const MACHINE: Template = Template::new(CYCLE, &[0, NONE, NONE, 1]).unwrap();
//!
//! // The same cycle, run once for all machines, lets one work at a time.
//! let mut controllers = [Controller::new(CYCLE, &[0, 1]).unwrap()];
//! let (mut first, second) = (Agent::new(MACHINE), Agent::new(MACHINE));
//!
//! first.observe(START, &mut controllers)?;
//! assert!(!second.is_allowed(START, &controllers));
//! first.observe(FINISH, &mut controllers)?;
//! assert!(second.is_allowed(START, &controllers));
//! assert!(first.observe(FINISH, &mut controllers).is_err());
//! # Ok::<(), fleetsup_runtime::StepError>(())
//! ```

#![cfg_attr(not(feature = "compile"), no_std)]

mod agent;
mod code;
#[cfg(feature = "compile")]
mod compile;
mod controller;
mod ids;
#[cfg(feature = "compile")]
pub mod program;
#[cfg(feature = "compile")]
mod run;
mod table;

pub use agent::{Agent, Template};
pub use code::{Code, Command, NoValue, Op};
#[cfg(feature = "compile")]
pub use compile::{CompileError, Moves, NameError, Stepper, Tables};
pub use controller::{Controller, StepError, observe_all};
pub use ids::{Event, MoveId, State};
#[cfg(feature = "compile")]
pub use run::{
    ClosedLoop, DeployError, Deployment, Entry, LateReports, Reason, Refusal, Withdrawal,
};
pub use table::{NONE, Table};
