//! A supervisor's control data: all that localization and reduction need to know of the plant.

use std::sync::OnceLock;

use fleetsup_automata::internal::bits::{self, BitRows};
use fleetsup_automata::{Budget, EventId, Generator, LimitError, StateId};

use crate::Solution;
use crate::counted::Counted;
use crate::engine::{Network, read_off, track};

/// Where a supervisor differs from its plant, in any fleet that it is proved for: its control data.
#[derive(Clone, Debug, Default)]
pub struct Restraints {
    disabled: BitRows,
    /// The same as a list, which takes up to 64 times the memory.
    listed: OnceLock<Vec<(StateId, EventId)>>,
    unmarked: Vec<StateId>,
}

impl Restraints {
    /// Each state of the supervisor with each event that the plant may offer there and it refuses.
    pub fn disabled(&self) -> &[(StateId, EventId)] {
        self.listed.get_or_init(|| {
            let events = |state| bits::members(self.disabled.row(state).iter().copied());
            let pairs = |state| events(state).map(move |e| (StateId::new(state), EventId::new(e)));
            (0..self.disabled.num_rows()).flat_map(pairs).collect()
        })
    }

    /// The unmarked states of the supervisor in which the plant may be marked.
    pub fn unmarked(&self) -> &[StateId] {
        &self.unmarked
    }

    /// Both, with a set of events for each state.
    #[doc(hidden)]
    pub fn into_parts(self) -> (BitRows, Vec<StateId>) {
        (self.disabled, self.unmarked)
    }
}

impl Solution {
    /// What the supervisor holds back. Controllers that make the same decisions at these places are
    /// control equivalent to it on every fleet claimed.
    ///
    /// # Errors
    /// If the search outgrows `budget`.
    #[tracing::instrument(level = "debug", skip_all)]
    pub fn restraints(&self, budget: &Budget) -> Result<Restraints, LimitError> {
        let (counted, supervisor) = (Counted::new(&self.fleet), &self.supervisor);
        let data = match &self.keys {
            Some(keys) => {
                let network = Network::new(&counted.system(&self.abstraction), budget)?;
                read_off(&network, supervisor, keys, budget)?
            }
            None => {
                let network = Network::new(&counted.plant(&self.abstraction), budget)?;
                track(&network, supervisor, &own_events(&counted, supervisor), budget)?
            }
        };
        let is_withheld =
            |&s: &StateId| data.is_plant_marked[s.index()] && !supervisor.is_marked(s);
        let unmarked = supervisor.states().filter(is_withheld).collect();
        Ok(Restraints { disabled: data.disabled, listed: OnceLock::new(), unmarked })
    }
}

/// Per split event, the supervisor's event that governs it.
fn own_events(counted: &Counted<'_>, supervisor: &Generator) -> Vec<EventId> {
    let events = supervisor.alphabet();
    let mut own: Vec<_> = counted.alphabet.names().map(|label| events.id(label)).collect();
    for (at, group) in counted.fleet.groups().iter().enumerate() {
        for (event, step) in counted.moves(at) {
            own[event.index()] = group.governing_event(step, events);
        }
    }
    own.into_iter().map(|event| event.expect("a supervisor has every event")).collect()
}
