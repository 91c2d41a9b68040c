//! Named events with their attributes.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::EventId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Attributes {
    controllable: bool,
    observable: bool,
}

/// A set of named events, numbered in the order of insertion.
///
/// Methods that take an [`EventId`] panic if it belongs to a larger alphabet.
#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    events: IndexMap<String, Attributes, FxBuildHasher>,
}

impl Alphabet {
    /// The empty alphabet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an observable event. One that is already there keeps its id and attributes.
    pub fn insert(&mut self, name: &str, controllable: bool) -> EventId {
        self.id(name).unwrap_or_else(|| {
            let attributes = Attributes { controllable, observable: true };
            EventId::new(self.events.insert_full(name.to_owned(), attributes).0)
        })
    }

    /// Adds an event of `other` with its attributes, unless one of that name is there.
    pub fn adopt(&mut self, other: &Alphabet, event: EventId) -> EventId {
        let entry = self.events.entry(other.name(event).to_owned());
        let id = EventId::new(entry.index());
        entry.or_insert(other.events[event.index()]);
        id
    }

    /// Sets whether `event` can be disabled.
    pub fn set_controllable(&mut self, event: EventId, controllable: bool) {
        self.events[event.index()].controllable = controllable;
    }

    /// Sets whether `event` can be seen.
    pub fn set_observable(&mut self, event: EventId, observable: bool) {
        self.events[event.index()].observable = observable;
    }

    /// The number of events.
    pub fn len(&self) -> usize {
        self.events.len()
    }

    /// Whether there is no event.
    pub fn is_empty(&self) -> bool {
        self.events.is_empty()
    }

    /// The event called `name`.
    pub fn id(&self, name: &str) -> Option<EventId> {
        self.events.get_index_of(name).map(EventId::new)
    }

    /// The name of `event`.
    pub fn name(&self, event: EventId) -> &str {
        self.events.get_index(event.index()).expect("the event is of this alphabet").0
    }

    /// Whether `event` can be disabled.
    pub fn is_controllable(&self, event: EventId) -> bool {
        self.events[event.index()].controllable
    }

    /// Whether `event` can be seen.
    pub fn is_observable(&self, event: EventId) -> bool {
        self.events[event.index()].observable
    }

    /// Every event, in order.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = EventId> + Clone + use<> {
        (0..self.len()).map(EventId::new)
    }

    /// Every name, in order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.events.keys().map(String::as_str)
    }

    /// The names of a string of events.
    pub fn spell(&self, trace: &[EventId]) -> Vec<String> {
        trace.iter().map(|&event| self.name(event).to_owned()).collect()
    }
}

/// Alphabets are equal when they give the same ids to the same events.
impl PartialEq for Alphabet {
    fn eq(&self, other: &Self) -> bool {
        self.events.iter().eq(&other.events)
    }
}

impl Eq for Alphabet {}
