//! Reachability, coreachability and trimming.

use crate::internal::BreadthFirst;
use crate::{EventId, Generator, StateId, Transition};

impl Generator {
    /// For each state, whether some string leads to it.
    pub fn reachable(&self) -> Vec<bool> {
        let successors = |state| self.row(state).iter().map(|t| t.target());
        closure(self.num_states(), self.initial.clone(), successors)
    }

    /// For each state, whether some string leads from it to a marked state.
    pub fn coreachable(&self) -> Vec<bool> {
        let mut offsets = vec![0; self.num_states() + 1];
        for t in self.transitions.iter() {
            offsets[t.target().index()] += 1;
        }
        for state in 0..self.num_states() {
            offsets[state + 1] += offsets[state];
        }
        let mut sources = vec![StateId::default(); self.num_transitions()];
        for (source, _, target) in self.transitions() {
            offsets[target.index()] -= 1;
            sources[offsets[target.index()]] = source;
        }
        let predecessors =
            |s: StateId| sources[offsets[s.index()]..offsets[s.index() + 1]].iter().copied();
        let marked = self.states().filter(|&s| self.is_marked(s)).collect();
        closure(self.num_states(), marked, predecessors)
    }

    /// The states that are reachable and coreachable: the marked language stays, and the closed
    /// language becomes its prefixes. The alphabet and state names stay.
    #[must_use]
    pub fn trim(&self) -> Self {
        let keep = self.reachable().into_iter().zip(self.coreachable()).map(|(a, b)| a && b);
        self.restrict(&keep.collect::<Vec<_>>())
    }

    /// The states for which `keep` is true, in their order, with the transitions among them.
    /// The alphabet and state names stay.
    ///
    /// # Panics
    /// If `keep` does not have one entry per state.
    #[must_use]
    pub fn restrict(&self, keep: &[bool]) -> Self {
        assert_eq!(keep.len(), self.num_states());
        let kept: Vec<StateId> = self.states().filter(|s| keep[s.index()]).collect();
        let mut number = vec![None; keep.len()];
        for (new, old) in kept.iter().enumerate() {
            number[old.index()] = Some(StateId::new(new));
        }
        let (mut offsets, mut transitions) = (vec![0], Vec::new());
        for &state in &kept {
            let renumber =
                |t: &Transition| Some(Transition::new(t.event(), number[t.target().index()]?));
            transitions.extend(self.row(state).iter().filter_map(renumber));
            offsets.push(transitions.len());
        }
        Self {
            name: self.name.clone(),
            alphabet: self.alphabet.clone(),
            offsets: offsets.into(),
            transitions: transitions.into(),
            initial: self.initial.iter().filter_map(|s| number[s.index()]).collect(),
            marked: kept.iter().map(|&s| self.is_marked(s)).collect(),
            forbidden: self.forbidden.iter().filter_map(|s| number[s.index()]).collect(),
            state_names: kept
                .iter()
                .filter_map(|s| self.state_names.get(s.index()))
                .cloned()
                .collect(),
        }
    }

    /// A shortest string that leads to a state that satisfies `goal`, and that state.
    pub fn shortest_path(&self, goal: impl Fn(StateId) -> bool) -> Option<(Vec<EventId>, StateId)> {
        let mut search = BreadthFirst::new(self.initial.iter().copied());
        while let Some((_, state)) = search.advance() {
            if goal(state) {
                return Some((search.trace(), state));
            }
            self.row(state).iter().for_each(|t| _ = search.reach(t.event(), t.target()));
        }
        None
    }

    /// A shortest string to a state from which no marked state can be reached; `None` if the
    /// generator is nonblocking.
    pub fn blocking_path(&self) -> Option<Vec<EventId>> {
        let coreachable = self.coreachable();
        coreachable.iter().position(|&can_finish| !can_finish)?;
        self.shortest_path(|state| !coreachable[state.index()]).map(|(trace, _)| trace)
    }
}

fn closure<I: Iterator<Item = StateId>>(
    states: usize,
    mut stack: Vec<StateId>,
    neighbours: impl Fn(StateId) -> I,
) -> Vec<bool> {
    let mut seen = vec![false; states];
    stack.iter().for_each(|s| seen[s.index()] = true);
    while let Some(state) = stack.pop() {
        stack.extend(neighbours(state).filter(|s| !std::mem::replace(&mut seen[s.index()], true)));
    }
    seen
}
