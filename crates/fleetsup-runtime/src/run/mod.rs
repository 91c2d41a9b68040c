//! The closed loop of a fleet under its tables or rules, for whatever runs one.

mod closed_loop;
mod counted;
mod deployment;
mod driving;
mod entry;
mod events;
mod index;
mod known;
mod late;
mod membership;
mod names;
mod pool;
mod reasons;
mod refusal;
mod registers;
mod snapshot;

pub use closed_loop::ClosedLoop;
pub use deployment::{DeployError, Deployment};
pub use entry::Entry;
pub use late::{LateReports, Withdrawal};
pub use refusal::{Reason, Refusal};
