//! What a supervisor holds back: all that localization and reduction need to know of the plant.

use std::ops::ControlFlow;

use fleetsup_automata::{Budget, EventId, Generator, LimitError, StateId};

use crate::Solution;
use crate::counted::{Abstraction, Cap, Counted};
use crate::engine::{Mask, Network, Role, System, walk};

/// Where a supervisor differs from its plant, in any fleet that it is proved for.
#[derive(Clone, Debug, Default)]
pub struct Restraints {
    disabled: Vec<(StateId, EventId)>,
    unmarked: Vec<StateId>,
}

impl Restraints {
    /// Each state of the supervisor with each event that the plant may offer there and it refuses.
    pub fn disabled(&self) -> &[(StateId, EventId)] {
        &self.disabled
    }

    /// The unmarked states of the supervisor in which the plant may be marked.
    pub fn unmarked(&self) -> &[StateId] {
        &self.unmarked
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
        let counted = Counted::new(&self.fleet);
        // A bound is the supervisor's doing, not the plant's.
        let abstraction: Vec<Abstraction> =
            self.abstraction.iter().map(|c| Abstraction { cap: Cap::None, ..c.clone() }).collect();
        let own = own_events(&counted, &self.supervisor);
        let is_joined = self.supervisor.alphabet().len() < counted.alphabet.len();
        let split = is_joined.then(|| self.fleet.split(&self.supervisor));
        compare(
            counted.plant(&abstraction),
            split.as_ref().unwrap_or(&self.supervisor),
            &own,
            budget,
        )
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

fn compare<'a>(
    mut plant: System<'a>,
    supervisor: &'a Generator,
    own: &[EventId],
    budget: &Budget,
) -> Result<Restraints, LimitError> {
    let position = plant.components().len();
    plant.add(Role::Supervisor, supervisor);
    let network = Network::new(&plant, budget)?;
    let (mut enabled, mut found) = (Mask::default(), Restraints::default());
    walk(&network, budget, |_, key, follow| {
        let state = StateId::new(network.value(position, key) as usize);
        network.allowed(Role::Plant, key, follow);
        network.allowed(Role::Supervisor, key, &mut enabled);
        let refused = network.events_in(follow).filter(|&event| !enabled.contains(event));
        found.disabled.extend(refused.map(|event| (state, own[event.index()])));
        if network.is_marked(follow) && !network.is_marked(&enabled) {
            found.unmarked.push(state);
        }
        follow.intersect(&enabled);
        ControlFlow::Continue(())
    })?;
    found.disabled.sort_unstable();
    found.disabled.dedup();
    found.unmarked.sort_unstable();
    found.unmarked.dedup();
    Ok(found)
}
