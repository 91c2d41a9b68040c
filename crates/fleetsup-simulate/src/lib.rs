//! Simulates a fleet under its local controllers, on the closed loop of `fleetsup-runtime`.
//!
//! A [`Deployment`] is a fleet with its controllers and the fleet sizes for which they are proved.
//! A [`ClosedLoop`] is its state: it takes agents' events, lets agents join and leave, and checks
//! every step against the specifications themselves. A [`Simulation`] drives a closed loop at
//! random or from a trace, and keeps [`Statistics`]. Neither time nor memory depends on the number
//! of agents that rest.
//!
//! This crate knows nothing of synthesis, files or networks.
//!
//! ```
//! use fleetsup_automata::{Budget, Generator};
//! use fleetsup_relabel::{Group, Model, Relabeling, Sizes};
//! use fleetsup_simulate::{Deployment, Ending, Simulation};
//!
//! let cycle = |name, start, finish| {
//!     Generator::from_table(name, "0", &["0"], &[start], &[("0", start, "1"), ("1", finish, "0")])
//! };
//! let groups = vec![Group::new("press", 1_000_000, &cycle("machine", "start", "finish"))];
//! let one_at_a_time = cycle("press", "press.start", "press.finish");
//! let specs = vec![one_at_a_time.clone()];
//! let fleet = Model::new("shop", groups, vec![], &Relabeling::default(), specs).unwrap().fleet()?;
//! let proved = [("press".to_owned(), Sizes::new(1, None))].into_iter().collect();
//! let deployment = Deployment::new(fleet, vec![one_at_a_time], proved, &Budget::default())?;
//!
//! let mut simulation = Simulation::new(&deployment, 7);
//! assert_eq!(simulation.run(1000), Ending::Completed);
//! let start = &simulation.statistics().events[0];
//! assert_eq!((start.name.as_str(), start.taken, start.held_back), ("press.start", 500, 500));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod enabled;
mod schedule;
mod simulation;
mod statistics;

pub use fleetsup_runtime::{
    ClosedLoop, CompileError, DeployError, Deployment, Entry, Reason, Refusal,
};
pub use schedule::Change;
pub use simulation::{Ending, Simulation};
pub use statistics::{EventStatistics, GroupStatistics, Statistics};
