//! The end of a fixed point that takes many rounds, at a cost that follows what each one removes.
//!
//! Invariant: between rounds, following `via` from a kept state leads through kept states to a
//! marked one. Only states whose path was cut have to look for another.

use fleetsup_automata::{Budget, LimitError};

use super::graph::{Graph, Status};
use super::mask::Mask;
use super::network::Label;

const CUT: u32 = u32::MAX;

/// Continues from `statuses` to the fixed point.
pub(super) fn finish(
    graph: &Graph,
    uncontrollable: &Mask,
    mut statuses: Vec<Status>,
    budget: &Budget,
) -> Result<Vec<Status>, LimitError> {
    let states = graph.num_states();
    budget.check(states, graph.bytes() + graph.edges.len() * 8 + states * 24)?;
    let predecessors = Predecessors::new(graph, uncontrollable);
    let mut via = vec![CUT; states];
    let (mut cut, mut removed): (Vec<u32>, Vec<u32>) =
        (0..states as u32).partition(|&s| statuses[s as usize] == Status::Kept);
    while statuses[0] == Status::Kept && !removed.is_empty() {
        budget.check(states, 0)?;
        let mut next = 0;
        while let Some(&state) = removed.get(next) {
            via[state as usize] = CUT;
            for &(source, forced) in predecessors.of(state) {
                if forced && statuses[source as usize] == Status::Kept {
                    statuses[source as usize] = Status::Uncontrollable;
                    removed.push(source);
                }
            }
            next += 1;
        }

        while let Some(state) = removed.pop() {
            for &(source, _) in predecessors.of(state) {
                if via[source as usize] == state {
                    via[source as usize] = CUT;
                    removed.push(source);
                    cut.push(source);
                }
            }
        }
        cut.retain(|&state| statuses[state as usize] == Status::Kept);

        let mut mended = Vec::new();
        for &state in &cut {
            let mut successors =
                graph.row(state as usize).iter().map(|t| t.target().index() as u32);
            let is_marked = graph.labels[state as usize] == Label::Marked;
            if let Some(next) =
                is_marked.then_some(state).or_else(|| successors.find(|&s| via[s as usize] != CUT))
            {
                via[state as usize] = next;
                mended.push(state);
            }
        }
        while let Some(state) = mended.pop() {
            for &(source, _) in predecessors.of(state) {
                if via[source as usize] == CUT && statuses[source as usize] == Status::Kept {
                    via[source as usize] = state;
                    mended.push(source);
                }
            }
        }
        removed.extend(cut.drain(..).filter(|&state| via[state as usize] == CUT));
        removed.iter().for_each(|&state| statuses[state as usize] = Status::Blocking);
    }
    Ok(statuses)
}

/// Per state, the sources of its incoming transitions, each with whether it is uncontrollable.
struct Predecessors {
    offsets: Vec<usize>,
    sources: Vec<(u32, bool)>,
}

impl Predecessors {
    fn new(graph: &Graph, uncontrollable: &Mask) -> Self {
        let mut offsets = vec![0; graph.num_states() + 1];
        graph.edges.iter().for_each(|t| offsets[t.target().index()] += 1);
        for state in 0..graph.num_states() {
            offsets[state + 1] += offsets[state];
        }
        let mut sources = vec![(0, false); graph.edges.len()];
        for source in 0..graph.num_states() {
            for t in graph.row(source) {
                offsets[t.target().index()] -= 1;
                sources[offsets[t.target().index()]] =
                    (source as u32, uncontrollable.contains(t.event()));
            }
        }
        Self { offsets, sources }
    }

    fn of(&self, state: u32) -> &[(u32, bool)] {
        &self.sources[self.offsets[state as usize]..self.offsets[state as usize + 1]]
    }
}
