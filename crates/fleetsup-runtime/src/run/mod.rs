//! The closed loop of a fleet under its controllers, for whatever runs one.

mod closed_loop;
mod deployment;
mod driving;
mod entry;
mod membership;
mod monitor;
mod names;
mod pool;
mod reachable;
mod refusal;
mod snapshot;

pub use closed_loop::ClosedLoop;
pub use deployment::{DeployError, Deployment};
pub use entry::Entry;
pub use refusal::{Reason, Refusal};
