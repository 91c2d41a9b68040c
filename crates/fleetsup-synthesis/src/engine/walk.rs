//! A plain breadth-first search of a network, steered by its caller.
//!
//! Invariant: states are visited by distance from the start, so the first trace to any is shortest.

use std::ops::ControlFlow;

use fleetsup_automata::{Budget, EventId, LimitError, StateId, Transition};

use super::graph::Graph;
use super::mask::Mask;
use super::network::{Label, Network};
use super::table::{Table, hash};

pub(crate) struct Walk {
    /// A graph of the whole search only if it ran to its end.
    pub(crate) graph: Graph,
    pub(crate) is_complete: bool,
    parents: Vec<(u32, EventId)>,
}

impl Walk {
    /// A shortest trace to a state that was visited.
    pub(crate) fn trace(&self, mut state: usize) -> Vec<EventId> {
        let mut trace = Vec::new();
        while state != 0 {
            trace.push(self.parents[state].1);
            state = self.parents[state].0 as usize;
        }
        trace.reverse();
        trace
    }
}

/// Calls `visit` with each state's number and key. It sets the mask to the events to follow, which
/// every component must allow, and to whether the state is marked; or it ends the search.
pub(crate) fn walk(
    network: &Network,
    budget: &Budget,
    mut visit: impl FnMut(usize, &[u64], &mut Mask) -> ControlFlow<()>,
) -> Result<Walk, LimitError> {
    let mut walk =
        Walk { graph: Graph::new(network.key_words), is_complete: true, parents: Vec::new() };
    let Some(start) = network.start() else { return Ok(walk) };
    let mut table = Table::default();
    table.number(start, hash(start), 0);
    walk.graph.keys.extend(start);
    walk.parents.push((0, EventId::default()));

    let (mut key, mut next, mut follow) = (start.to_vec(), start.to_vec(), Mask::default());
    let mut state = 0;
    while state < table.len() {
        if state % 256 == 0 || table.len() > budget.states() {
            budget.check(table.len(), walk.graph.bytes() + table.bytes() + table.len() * 24)?;
        }
        key.copy_from_slice(walk.graph.key(state));
        if visit(state, &key, &mut follow).is_break() {
            walk.is_complete = false;
            break;
        }
        for event in network.events_in(&follow) {
            network.step(&key, event, &mut next);
            let fresh = table.len() as u32;
            let target = table.number(&next, hash(&next), fresh);
            if target == fresh {
                walk.graph.keys.extend(&next);
                walk.parents.push((state as u32, event));
            }
            walk.graph.edges.push(Transition::new(event, StateId::new(target as usize)));
        }
        walk.graph.offsets.push(walk.graph.edges.len());
        walk.graph.labels.push(if network.is_marked(&follow) {
            Label::Marked
        } else {
            Label::Unmarked
        });
        state += 1;
    }
    Ok(walk)
}
