//! How many agents of each group are active in each state of a supervisor.

use std::ops::Range;

use fleetsup_automata::{EventId, Generator, StateId, Transition};

/// What an event does to the pool of a group that has one.
#[derive(Clone, Copy)]
pub(super) struct Effect {
    pub(super) group: usize,
    pub(super) from_pool: bool,
    pub(super) to_pool: bool,
    /// Whether an agent in the initial state can get to the move's source silently.
    pub(super) from_initial: bool,
}

/// Only the groups with an active agent are listed, since among thousands most have none.
#[derive(Clone)]
pub(super) struct Activity {
    rows: Vec<Range<usize>>,
    /// A group and its count.
    counts: Vec<(u32, u32)>,
}

impl Activity {
    /// The states of `graph` must determine the counts. `effects` may lack its last events.
    pub(super) fn new(graph: &Generator, effects: &[Option<Effect>]) -> Self {
        let (mut rows, mut counts) = (vec![0..0; graph.num_states()], Vec::<(u32, u32)>::new());
        for (state, arrival) in spanning_tree(graph, |_, _| true) {
            let Some((source, event)) = arrival else { continue };
            rows[state] = rows[source].clone();
            let effect = effects.get(event.index()).copied().flatten();
            let Some(effect) = effect.filter(|effect| effect.from_pool != effect.to_pool) else {
                continue;
            };
            let (group, start) = (effect.group as u32, counts.len());
            counts.extend_from_within(rows[source].clone());
            let listed = (start..counts.len()).find(|&at| counts[at].0 == group);
            let before = listed.map_or(0, |at| counts.swap_remove(at).1);
            let after = if effect.from_pool { before + 1 } else { before - 1 };
            counts.extend((after > 0).then_some((group, after)));
            rows[state] = start..counts.len();
        }
        Self { rows, counts }
    }

    pub(super) fn of(&self, state: usize, group: usize) -> u32 {
        let mut row = self.counts[self.rows[state].clone()].iter();
        row.find(|listed| listed.0 as usize == group).map_or(0, |listed| listed.1)
    }

    /// Per group, the most agents ever active.
    pub(super) fn peaks(&self, groups: usize) -> Vec<u32> {
        let mut peaks = vec![0; groups];
        for &(group, count) in &self.counts {
            peaks[group as usize] = count.max(peaks[group as usize]);
        }
        peaks
    }
}

/// The states that `usable` transitions reach, each after the state and event that it comes from.
pub(super) fn spanning_tree(
    graph: &Generator,
    usable: impl Fn(usize, &Transition) -> bool,
) -> Vec<(usize, Option<(usize, EventId)>)> {
    let mut seen = vec![false; graph.num_states()];
    seen[0] = true;
    let mut order = vec![(0, None)];
    let mut next = 0;
    while let Some(&(state, _)) = order.get(next) {
        for t in graph.row(StateId::new(state)) {
            if usable(state, t) && !std::mem::replace(&mut seen[t.target().index()], true) {
                order.push((t.target().index(), Some((state, t.event()))));
            }
        }
        next += 1;
    }
    order
}
