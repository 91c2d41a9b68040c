//! The engine that every method shares: the supremal supervisor of a [`System`].
//!
//! | step | module |
//! | --- | --- |
//! | pack the components into bit fields and tables | `network`, `layout`, `allowed` |
//! | solve small neighbourhoods first, and keep their supervisors as guards | `windows` |
//! | where states come in dense bundles, solve 64 of them at a time | `bundles` |
//! | else explore the product on the fly, state by state | `explore`, `expand`, `table` |
//! | remove the states that are uncontrollable or blocking | `prune`, `reaching`, `incremental` |
//! | keep what is still reachable | `extract` |
//!
//! Beside these, `walk` is a breadth-first search for checks that need shortest traces, and `track`
//! finds what a known supervisor disables. `minimal` can spare the minimization of a result.
//!
//! Invariant: no result, not even the numbering of states, depends on the number of threads.

mod allowed;
mod bundles;
mod expand;
mod explore;
mod extract;
mod graph;
mod incremental;
mod layout;
mod mask;
mod minimal;
mod network;
mod prune;
mod reaching;
mod system;
mod table;
mod track;
mod walk;
mod windows;

use fleetsup_automata::{Budget, LimitError};

pub(crate) use explore::explore;
pub(crate) use graph::{Graph, Status};
pub(crate) use mask::Mask;
pub(crate) use minimal::is_minimal;
pub(crate) use network::Network;
pub(crate) use prune::prune;
pub(crate) use reaching::coreachable;
pub(crate) use system::{Counter, Role, System};
pub(crate) use track::{read_off, track};
pub(crate) use walk::{Walk, walk};

/// Below this many items a loop is not worth handing to other threads.
const PARALLEL_FROM: usize = 1 << 12;

/// Smaller systems are solved state by state in less time than windows and bundles take to set up.
const LARGE_FROM_BITS: u32 = 12;

/// The states that the supremal supervisor keeps.
pub(crate) struct Supremal {
    pub(crate) network: Network,
    pub(crate) graph: Graph,
    /// How many states were visited to find them.
    pub(crate) explored: usize,
}

/// The largest reachable part of the product from which a marked state can always be reached and
/// in which no specification refuses an uncontrollable event that the plant can take.
pub(crate) fn supremal(system: &System<'_>, budget: &Budget) -> Result<Supremal, LimitError> {
    let span = tracing::debug_span!("supremal", components = system.components().len());
    // Inside the pool, the many short parallel loops do not each have to wake a thread.
    rayon::scope(|_| {
        let _entered = span.enter();
        let mut network = Network::new(system, budget)?;
        if system.bits() >= LARGE_FROM_BITS {
            windows::add_guards(system, &mut network, budget)?;
        }
        solve(system, network, budget)
    })
}

fn solve(system: &System<'_>, network: Network, budget: &Budget) -> Result<Supremal, LimitError> {
    let bundled = match system.bits() >= LARGE_FROM_BITS {
        true => bundles::solve(system, &network, budget)?,
        false => None,
    };
    let (graph, explored) = match bundled {
        Some(solved) => solved,
        None => {
            let graph = explore(&network, budget)?;
            let explored = graph.num_states();
            (survivors(graph, &network, budget)?, explored)
        }
    };
    tracing::debug!(explored, kept = graph.num_states());
    Ok(Supremal { network, graph, explored })
}

fn survivors(graph: Graph, network: &Network, budget: &Budget) -> Result<Graph, LimitError> {
    let statuses = prune(&graph, network.uncontrollable(), budget)?;
    Ok(extract::survivors(graph, &statuses))
}
