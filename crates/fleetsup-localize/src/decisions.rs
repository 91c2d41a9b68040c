//! What a supervisor decides, as opposed to what it merely follows.

use fleetsup_automata::{Budget, EventId, Generator, StateId};

use crate::Error;
use crate::walk::Walk;
use fleetsup_automata::internal::bits::{self, BitRows};

/// A deterministic supervisor with, for each state, the events that it *disables* (the plant could
/// take them and it does not) and whether it *withholds marking* (the plant is marked and it is
/// not). An event that is neither enabled nor disabled cannot happen there, and that freedom is
/// what lets states merge.
#[derive(Clone, Debug)]
pub struct Decisions<'a> {
    supervisor: &'a Generator,
    disabled: BitRows,
    withheld: Vec<bool>,
}

impl<'a> Decisions<'a> {
    /// The decisions of `supervisor` over the product of `plants`, which is never built.
    ///
    /// Events are matched by name. Plants may share events, be nondeterministic, and have events
    /// that the supervisor does not see. A supervisor state that stands for several plant states
    /// disables what any of them could take. The time is linear in the closed loop's transitions.
    ///
    /// # Errors
    /// If the supervisor is not deterministic, or the closed loop outgrows `budget`.
    pub fn from_plants(
        supervisor: &'a Generator,
        plants: &[&Generator],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let _span = tracing::info_span!("decisions").entered();
        let mut decisions = Self::none(supervisor, budget)?;
        let mut walk = Walk::new(supervisor, plants, budget)?;
        let events = supervisor.alphabet().len();
        let all = bits::set_of(events, 0..events);
        let mut possible = all.clone();
        while let Some(state) = walk.advance()? {
            possible.copy_from_slice(&all);
            walk.keep_allowed(&mut possible);
            for t in supervisor.row(state) {
                bits::remove(&mut possible, t.event().index());
            }
            let disabled = decisions.disabled.row_mut(state.index());
            disabled.iter_mut().zip(&possible).for_each(|(a, b)| *a |= b);
            decisions.withheld[state.index()] |= !supervisor.is_marked(state) && walk.is_marked();
        }
        Ok(decisions)
    }

    /// Decisions that the caller worked out: the pairs of a state and an event `disabled` there,
    /// and the states where marking is `withheld`, in any order.
    ///
    /// Entries that the supervisor itself allows or marks are passed over, so the lists may as
    /// well hold all that the plant can take and every state where it is marked.
    ///
    /// # Errors
    /// If the supervisor is not deterministic, or is too large for `budget`.
    ///
    /// # Panics
    /// If an id is not of `supervisor`.
    pub fn from_lists(
        supervisor: &'a Generator,
        disabled: impl IntoIterator<Item = (StateId, EventId)>,
        withheld: impl IntoIterator<Item = StateId>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut decisions = Self::none(supervisor, budget)?;
        for (state, event) in disabled {
            assert!(event.index() < supervisor.alphabet().len(), "the event is the supervisor's");
            if supervisor.step(state, event).is_none() {
                bits::insert(decisions.disabled.row_mut(state.index()), event.index());
            }
        }
        for state in withheld {
            decisions.withheld[state.index()] = !supervisor.is_marked(state);
        }
        Ok(decisions)
    }

    fn none(supervisor: &'a Generator, budget: &Budget) -> Result<Self, Error> {
        if let Some(reason) = supervisor.nondeterminism() {
            return Err(Error::Nondeterministic(reason));
        }
        let (states, events) = (supervisor.num_states(), supervisor.alphabet().len());
        budget.check(states, BitRows::bytes(states, events))?;
        Ok(Self {
            supervisor,
            disabled: BitRows::new(states, events),
            withheld: vec![false; states],
        })
    }

    /// The supervisor.
    pub fn supervisor(&self) -> &'a Generator {
        self.supervisor
    }

    /// The events that the supervisor disables in `state`, ascending.
    pub fn disabled(&self, state: StateId) -> impl Iterator<Item = EventId> + '_ {
        bits::members(self.disabled_set(state).iter().copied()).map(EventId::new)
    }

    /// Whether the plant can be marked while the supervisor is in `state`, which is not.
    #[inline]
    pub fn withholds_marking(&self, state: StateId) -> bool {
        self.withheld[state.index()]
    }

    #[inline]
    pub(crate) fn disabled_set(&self, state: StateId) -> &[u64] {
        self.disabled.row(state.index())
    }

    /// The events that some state disables.
    pub(crate) fn ever_disabled_set(&self) -> Vec<u64> {
        self.disabled.union()
    }
}
