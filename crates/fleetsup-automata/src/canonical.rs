//! A numbering of states and events that depends on nothing but the generator's shape.

use crate::{Alphabet, Budget, EventId, Generator, LimitError, StateId, Transition};

impl Generator {
    /// The reachable part with events sorted by name and states numbered breadth first, so that
    /// isomorphic generators of one name become equal. A nondeterministic one is determinized.
    ///
    /// # Errors
    /// If the subset construction outgrows `budget`.
    pub fn canonical(&self, budget: &Budget) -> Result<Self, LimitError> {
        if self.nondeterminism().is_some() {
            return self.determinize(budget)?.canonical(budget);
        }
        let mut by_name: Vec<EventId> = self.alphabet.ids().collect();
        by_name.sort_unstable_by_key(|&event| self.alphabet.name(event));
        let mut alphabet = Alphabet::new();
        let mut image = vec![EventId::default(); by_name.len()];
        for event in by_name {
            image[event.index()] = alphabet.adopt(&self.alphabet, event);
        }

        let mut order = self.initial.clone();
        let mut number = vec![None; self.num_states()];
        order.iter().for_each(|initial| number[initial.index()] = Some(StateId::new(0)));
        budget.check(self.num_states(), self.bytes() + 12 * self.num_states())?;
        let mut transitions = Vec::with_capacity(self.num_transitions());
        let (mut offsets, mut marked) = (vec![0], Vec::new());
        let mut row = Vec::new();
        while let Some(&state) = order.get(marked.len()) {
            if marked.len() % 65_536 == 65_535 {
                budget.check(order.len(), 0)?;
            }
            row.extend(self.row(state).iter().map(|t| (image[t.event().index()], t.target())));
            row.sort_unstable();
            for (event, target) in row.drain(..) {
                let target = *number[target.index()].get_or_insert_with(|| {
                    order.push(target);
                    StateId::new(order.len() - 1)
                });
                transitions.push(Transition::new(event, target));
            }
            offsets.push(transitions.len());
            marked.push(self.is_marked(state));
        }
        let mut canonical = Self::from_rows(&self.name, alphabet, offsets, transitions, marked);
        canonical.forbidden = self.forbidden.iter().filter_map(|s| number[s.index()]).collect();
        canonical.forbidden.sort_unstable();
        Ok(canonical)
    }
}
