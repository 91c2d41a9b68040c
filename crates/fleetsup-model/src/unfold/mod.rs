//! From a system to automata.
//!
//! The product is never built. Each plant, requirement and variable becomes a *monitor*: an automaton
//! that follows just the variables on which it depends. A monitor's state is a function of the
//! system's, and all of them together fix that state, so their product is the system itself.
//!
//! | step | module |
//! | --- | --- |
//! | find what each variable depends on, and the initial state | `dependencies`, `start` |
//! | choose the monitors, and explore each | `monitor`, `follow` |
//! | where that fails, explore the system as a whole | `explore`, `whole` |
//! | make a model of them, with agents' templates or counts | `spell`, `fleet`, `assemble` |
//! | give a result over counts the agents' own events | `over_agents` |

mod assemble;
mod dependencies;
mod explore;
mod fleet;
mod follow;
mod methods;
mod monitor;
mod over_agents;
mod spell;
mod start;
mod table;
mod unfolded;
mod whole;

pub use unfolded::Unfolded;
