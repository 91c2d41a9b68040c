//! Parts that are checked to fit together.

use std::ops::Deref;

use fleetsup_automata::EventId;

use crate::{Edge, Parts};

/// A plant with its requirements: the one meaning that every reader gives and every engine takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    parts: Parts,
    /// Per event, each component that has it, with the positions of its edges for it.
    takers: Vec<Vec<(usize, Vec<usize>)>>,
}

/// A fault in [`Parts`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SystemError {
    message: String,
}

impl Deref for System {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.parts
    }
}

impl System {
    /// Checks that `parts` fit together.
    ///
    /// # Errors
    /// The first fault found.
    pub fn new(parts: Parts) -> Result<Self, SystemError> {
        let mut takers: Vec<Vec<(usize, Vec<usize>)>> = vec![Vec::new(); parts.events.len()];
        for (at, component) in parts.components.iter().enumerate() {
            let fault = |what| SystemError { message: format!("`{}` {what}", component.name) };
            for event in &component.alphabet {
                let list =
                    takers.get_mut(event.index()).ok_or_else(|| fault("has an unknown event"))?;
                if list.last().is_none_or(|last| last.0 != at) {
                    list.push((at, Vec::new()));
                }
            }
            for (position, edge) in component.edges.iter().enumerate() {
                match takers.get_mut(edge.event.index()).and_then(|list| list.last_mut()) {
                    Some((taker, edges)) if *taker == at => edges.push(position),
                    _ => return Err(fault("has an edge on an event outside its alphabet")),
                }
            }
        }
        Ok(Self { parts, takers })
    }

    /// The parts, to change them and check them again.
    pub fn into_parts(self) -> Parts {
        self.parts
    }

    /// The position of each component that has `event`, with its edges for it.
    pub fn takers(
        &self,
        event: EventId,
    ) -> impl Iterator<Item = (usize, impl Iterator<Item = &Edge> + Clone)> + Clone {
        self.takers[event.index()].iter().map(|(at, edges)| {
            (*at, edges.iter().map(|&edge| &self.parts.components[*at].edges[edge]))
        })
    }
}
