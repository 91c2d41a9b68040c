//! From groups of agents to plain variables, and from automata to a system.
//!
//! | step | module |
//! | --- | --- |
//! | put an agent's values into a formula | `simplify` |
//! | find the states of each group's agents, and their moves | `agents`, `ways` |
//! | write these as counts | `assemble`, `lower` |
//! | speak of the counts in the model's own names | `lift`, `cover`, `roster` |

mod agents;
mod assemble;
mod automata;
mod counted;
mod cover;
mod describe;
mod error;
mod lift;
mod lower;
mod roster;
mod separate;
mod simplify;
mod ways;

pub use agents::AgentState;
pub use counted::Counted;
pub(crate) use counted::Meaning;
pub use error::UnfoldError;
pub(crate) use lower::may_fail;
pub use roster::Roster;
