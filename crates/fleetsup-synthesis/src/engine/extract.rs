//! Cuts a graph down, in place, to the kept states that are still reachable.
//!
//! Invariant: the survivors keep their order, so state 0 stays initial.

use fleetsup_automata::{StateId, Transition};
use rayon::prelude::*;

use super::PARALLEL_FROM;
use super::graph::{Graph, Status};

const DROPPED: u32 = u32::MAX;

#[tracing::instrument(level = "debug", skip_all)]
pub(super) fn survivors(mut graph: Graph, statuses: &[Status]) -> Graph {
    if statuses.iter().all(|&status| status == Status::Kept) {
        return graph;
    }
    if statuses[0] != Status::Kept {
        return Graph::new(graph.key_words);
    }
    let mut count = 0;
    let next_number = |reached| if reached { (count, count += 1).0 } else { DROPPED };
    let numbers: Vec<u32> = reachable(&graph, statuses).into_iter().map(next_number).collect();

    // Each block of states first closes the gaps within its own stretch of the transitions.
    let states = graph.num_states();
    let blocks: Vec<_> =
        (0..states).step_by(PARALLEL_FROM).map(|s| s..states.min(s + PARALLEL_FROM)).collect();
    let (offsets, mut rest) = (&graph.offsets, &mut graph.edges[..]);
    let stretches: Vec<_> = blocks
        .iter()
        .filter_map(|b| rest.split_off_mut(..offsets[b.end] - offsets[b.start]))
        .collect();
    let ends: Vec<Vec<usize>> = (blocks.par_iter().zip(stretches))
        .map(|(block, stretch)| {
            compact(stretch, &offsets[block.start..=block.end], &numbers, block.start)
        })
        .collect();

    let mut new_offsets = Vec::with_capacity(count as usize + 1);
    new_offsets.push(0);
    for (block, ends) in blocks.iter().zip(ends) {
        let (from, to) = (graph.offsets[block.start], new_offsets[new_offsets.len() - 1]);
        graph.edges.copy_within(from..from + ends.last().unwrap_or(&0), to);
        new_offsets.extend(ends.iter().map(|end| to + end));
    }
    graph.edges.truncate(new_offsets[count as usize]);
    graph.edges.shrink_to_fit();
    graph.offsets = new_offsets;
    let kept = || (0..states).filter(|&state| numbers[state] != DROPPED);
    graph.keys = kept().flat_map(|state| graph.key(state)).copied().collect();
    graph.labels = kept().map(|state| graph.labels[state]).collect();
    graph
}

/// Moves the surviving transitions of some states to the front, and returns where each row ends.
fn compact(
    stretch: &mut [Transition],
    offsets: &[usize],
    numbers: &[u32],
    first: usize,
) -> Vec<usize> {
    let (mut ends, mut end) = (Vec::new(), 0);
    for (row, _) in
        offsets.windows(2).zip(&numbers[first..]).filter(|&(_, &number)| number != DROPPED)
    {
        for at in row[0] - offsets[0]..row[1] - offsets[0] {
            let target = numbers[stretch[at].target().index()];
            stretch[end] = Transition::new(stretch[at].event(), StateId::new(target as usize));
            end += usize::from(target != DROPPED);
        }
        ends.push(end);
    }
    ends
}

/// One sweep in order of discovery reaches nearly all; the stack catches what it has passed.
fn reachable(graph: &Graph, statuses: &[Status]) -> Vec<bool> {
    let mut reached = vec![false; graph.num_states()];
    reached[0] = true;
    let mut stack = Vec::new();
    for sweep in 0..graph.num_states() {
        let mut current = reached[sweep].then_some(sweep);
        while let Some(state) = current {
            for target in graph.row(state).iter().map(|t| t.target().index()) {
                let is_kept = statuses[target] == Status::Kept;
                if is_kept & (target < sweep) & !reached[target] {
                    stack.push(target);
                }
                reached[target] = is_kept;
            }
            current = stack.pop();
        }
    }
    reached
}
