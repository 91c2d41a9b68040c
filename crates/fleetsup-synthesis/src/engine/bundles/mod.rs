//! Solves up to 64 states at a time.
//!
//! A few small components are set apart, and each of their joint states is a *lane*: one bit of a
//! word. A *bundle* is all states that agree on the other components, so a set of its states is a
//! word, and an event moves the whole set by a mask and a few rotations. Search and fixed point run
//! on the graph of bundles. Only the states that survive are ever written out one by one.
//!
//! | step | module |
//! | --- | --- |
//! | choose the lanes, and tabulate what events do to them | `lanes` |
//! | find what each event does in one bundle | `rules`, `row` |
//! | explore | `search`, `visit`, `worklist` |
//! | remove uncontrollable, blocking and unreachable states | `prune` |
//! | write out the survivors | `unpack` |
//!
//! Invariant: the result has the same states and transitions as that of the search state by state.

mod lanes;
mod prune;
mod row;
mod rules;
mod search;
#[cfg(test)]
mod tests;
mod unpack;
mod visit;
mod worklist;

use fleetsup_automata::{Budget, LimitError};

use super::graph::Graph;
use super::network::Network;
use super::system::System;
use row::Row;
use rules::Rules;
use search::Search;
use unpack::unpack;

/// Each choice of lanes is tried on this many bundles.
const TRIAL_BUNDLES: usize = 256;
/// With fewer states a bundle, the search state by state is as fast and needs less memory.
const LEAST_DENSITY: f64 = 2.0;

/// The bundles found so far, in the order of discovery. The initial state is lane 0 of bundle 0.
struct Bundles<'a> {
    rules: Rules<'a>,
    keys: Vec<u64>,
    /// `None` until a bundle is first visited.
    rows: Vec<Option<Row>>,
    reached: Vec<u64>,
    /// The lanes that no supervisor can keep, as far as is known.
    lost: Vec<u64>,
}

impl Bundles<'_> {
    fn key(&self, bundle: usize) -> &[u64] {
        let words = self.rules.outer.key_words;
        &self.keys[bundle * words..][..words]
    }

    fn alive(&self, bundle: usize) -> u64 {
        self.reached[bundle] & !self.lost[bundle]
    }

    fn has_lost_start(&self) -> bool {
        self.lost[0] & 1 == 1
    }

    /// Its size with `edges` edges in all, and with what the later steps add for each bundle.
    fn bytes(&self, edges: usize) -> usize {
        self.rows.len() * 160 + self.keys.len() * 8 + edges * size_of::<row::Edge>()
    }
}

/// The supervisor and the number of states explored; `None` if no choice of lanes pays.
#[tracing::instrument(level = "debug", name = "bundles", skip_all)]
pub(super) fn solve(
    system: &System<'_>,
    network: &Network,
    budget: &Budget,
) -> Result<Option<(Graph, usize)>, LimitError> {
    if network.start().is_none() {
        return Ok(None);
    }
    let mut best: Option<Search<'_>> = None;
    for members in lanes::choices(system) {
        let mut search = Search::new(system, network, &members, budget)?;
        if search.run(TRIAL_BUNDLES, budget)? {
            return finish(search, network, budget).map(Some);
        }
        if search.density() > best.as_ref().map_or(LEAST_DENSITY, Search::density) {
            best = Some(search);
        }
    }
    best.map(|search| finish(search, network, budget)).transpose()
}

fn finish(
    mut search: Search<'_>,
    network: &Network,
    budget: &Budget,
) -> Result<(Graph, usize), LimitError> {
    tracing::debug_span!("search").in_scope(|| search.run(usize::MAX, budget))?;
    let (explored, mut bundles) = (search.explored, search.into_bundles());
    tracing::debug!(bundles = bundles.rows.len(), explored);
    let graph = match bundles.prune(budget)? {
        true => unpack(&bundles, &bundles.reachable(), budget)?,
        // The fixed point state by state is slower, but has no bad cases.
        false => super::survivors(unpack(&bundles, &bundles.reached, budget)?, network, budget)?,
    };
    Ok((graph, explored))
}
