//! What a supervisor decides, as opposed to what it merely follows.

use fleetsup_automata::internal::Product;
use fleetsup_automata::internal::bits::{self, BitRows};
use fleetsup_automata::{Budget, EventId, Generator, LimitError, StateId};

use crate::Error;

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
    /// disables what any of them could take. The time is linear in the closed loop's states times
    /// the events.
    ///
    /// # Errors
    /// If the supervisor is not deterministic, or the closed loop outgrows `budget`.
    pub fn from_plants(
        supervisor: &'a Generator,
        plants: &[&Generator],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let _span = tracing::info_span!("decisions").entered();
        let mut decisions = Self::from_sets(supervisor, no_sets(supervisor, budget)?, [])?;
        let mut product = Product::new(&[&[supervisor], plants].concat(), budget)?;
        let own = supervisor.alphabet().len();
        while product.advance()?.is_some() {
            let state = product.state(0);
            let mut enabled = supervisor.row(state).iter().map(|t| t.event()).peekable();
            for event in product.alphabet().ids() {
                if event.index() >= own || enabled.next_if_eq(&event).is_some() {
                    product.follow(event, drop)?;
                } else if product.is_allowed_from(1, event) {
                    bits::insert(decisions.disabled.row_mut(state.index()), event.index());
                }
            }
            decisions.withheld[state.index()] |=
                !supervisor.is_marked(state) && product.is_marked_from(1);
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
        let mut sets = no_sets(supervisor, budget)?;
        for (state, event) in disabled {
            assert!(event.index() < supervisor.alphabet().len(), "the event is the supervisor's");
            if supervisor.step(state, event).is_none() {
                bits::insert(sets.row_mut(state.index()), event.index());
            }
        }
        Self::from_sets(supervisor, sets, withheld)
    }

    /// As [`from_lists`](Self::from_lists), with a set for each state of events that it lacks.
    #[doc(hidden)]
    pub fn from_sets(
        supervisor: &'a Generator,
        disabled: BitRows,
        states: impl IntoIterator<Item = StateId>,
    ) -> Result<Self, Error> {
        if let Some(reason) = supervisor.nondeterminism() {
            return Err(Error::Nondeterministic(reason));
        }
        let mut withheld = vec![false; supervisor.num_states()];
        states.into_iter().for_each(|state| withheld[state.index()] = !supervisor.is_marked(state));
        Ok(Self { supervisor, disabled, withheld })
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

/// An empty set of events for each state.
fn no_sets(supervisor: &Generator, budget: &Budget) -> Result<BitRows, LimitError> {
    let (states, events) = (supervisor.num_states(), supervisor.alphabet().len());
    budget.check(states, BitRows::bytes(states, events))?;
    Ok(BitRows::new(states, events))
}
