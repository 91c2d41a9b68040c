//! An explored monitor.

use std::collections::BTreeMap;

use fleetsup_automata::{Alphabet, Builder, EventId, Generator, StateId};

/// A deterministic automaton over a system's events, which starts in state 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    /// Per state, the values of the variables followed; none if states go by their numbers.
    pub(super) values: Vec<Vec<i64>>,
    pub(super) marked: Vec<bool>,
    /// Per event of its alphabet, the transitions, by ascending source.
    pub(super) columns: BTreeMap<EventId, Vec<(u32, u32)>>,
}

impl Table {
    /// One state that allows `events`.
    pub(super) fn single(is_marked: bool, events: impl IntoIterator<Item = EventId>) -> Self {
        let columns = events.into_iter().map(|event| (event, vec![(0, 0)])).collect();
        Self { values: Vec::new(), marked: vec![is_marked], columns }
    }

    /// Takes out the events that it neither refuses nor is moved by.
    pub(super) fn drop_loops(&mut self) {
        let states = self.marked.len();
        self.columns.retain(|_, moves| moves.len() < states || moves.iter().any(|(a, b)| a != b));
    }

    /// Whether it has no effect.
    pub(super) fn is_idle(&self) -> bool {
        self.columns.is_empty() && self.marked == [true]
    }

    /// The generator, with `event` naming each event, or dropping it.
    pub(super) fn generator<'a>(
        &self,
        name: &str,
        events: &Alphabet,
        event: impl Fn(EventId) -> Option<&'a str>,
        state: impl Fn(&[i64]) -> String,
    ) -> Generator {
        let mut builder = Builder::new(name);
        for (at, &is_marked) in self.marked.iter().enumerate() {
            let id = match self.values.get(at).filter(|values| !values.is_empty()) {
                Some(values) => {
                    let mut name = state(values);
                    while builder.find_state(&name).is_some() {
                        name.push('\'');
                    }
                    builder.state(&name)
                }
                None => builder.add_state(),
            };
            if is_marked {
                builder.set_marked(id);
            }
        }
        builder.set_initial(StateId::new(0));
        for (&id, moves) in &self.columns {
            let Some(name) = event(id) else { continue };
            let own = builder.alphabet_mut().insert(name, events.is_controllable(id));
            for &(from, to) in moves {
                builder.add_transition(StateId::new(from as usize), own, StateId::new(to as usize));
            }
        }
        builder.build()
    }
}
