//! What one owner's controller must do.

use fleetsup_automata::{Alphabet, Builder, EventId, Generator};

use crate::cover::Cover;
use crate::{Controller, Decisions, Error, Owner, Search};
use fleetsup_automata::internal::bits;

/// An owner's events, as sets of table columns.
pub(crate) struct Scope<'a> {
    name: &'a str,
    own: Vec<u64>,
    pub(crate) decided: Vec<u64>,
    /// Whether its controller may be the one to withhold marking.
    pub(crate) may_withhold: bool,
    /// Whether it has something to disable, or else is the one that sees to marking.
    pub(crate) is_busy: bool,
}

impl<'a> Scope<'a> {
    /// One for each owner, if between them they can make every decision.
    pub(crate) fn of_all(
        decisions: &Decisions<'_>,
        owners: &'a [Owner],
    ) -> Result<Vec<Self>, Error> {
        let supervisor = decisions.supervisor();
        let alphabet = supervisor.alphabet();
        let mut scopes: Vec<_> = owners.iter().map(|owner| Self::new(owner, alphabet)).collect();
        if supervisor.initial().is_none() {
            return Ok(scopes);
        }
        for event in bits::members(decisions.ever_disabled_set()).map(EventId::new) {
            if !alphabet.is_controllable(event) {
                return Err(Error::Uncontrollable(alphabet.name(event).to_owned()));
            }
            if !scopes.iter().any(|scope| scope.owns(event.index())) {
                return Err(Error::Unowned(alphabet.name(event).to_owned()));
            }
            scopes.iter_mut().for_each(|scope| scope.is_busy |= scope.owns(event.index()));
        }
        if scopes.iter().all(|scope| !scope.may_withhold) {
            scopes.iter_mut().for_each(|scope| scope.may_withhold = true);
        }
        if scopes.iter().all(|scope| !scope.is_busy)
            && let Some(first) = scopes.iter_mut().find(|scope| scope.may_withhold)
        {
            first.is_busy = supervisor.states().any(|state| decisions.withholds_marking(state));
        }
        Ok(scopes)
    }

    fn new(owner: &'a Owner, alphabet: &Alphabet) -> Self {
        let own = owner.events.iter().filter_map(|name| alphabet.id(name));
        let decided = own.clone().filter(|&event| alphabet.is_controllable(event));
        Self {
            name: &owner.name,
            may_withhold: decided.clone().next().is_some(),
            own: bits::set_of(alphabet.len() + 1, own.map(|event| event.index())),
            decided: bits::set_of(alphabet.len() + 1, decided.map(|event| event.index())),
            is_busy: false,
        }
    }

    pub(crate) fn owns(&self, event: usize) -> bool {
        bits::contains(&self.own, event)
    }

    /// `events` in the order in which to hide them: foreign ones first, since each that stays is a
    /// message, and last those that stay in the alphabet anyway.
    pub(crate) fn hiding_order(&self, events: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut order: Vec<usize> = events.collect();
        order.sort_by_key(|&event| (self.owns(event), bits::contains(&self.decided, event)));
        order
    }

    /// The controller of `cover`; without one, the controller that allows and marks everything.
    pub(crate) fn controller(&self, supervisor: &Generator, cover: Option<Cover>) -> Controller {
        let events = supervisor.alphabet();
        let Some(Cover { table, finished, .. }) = cover else {
            let mut builder = Builder::new(self.name);
            let decided = bits::members(self.decided.iter().copied()).map(EventId::new);
            let own: Vec<_> = decided.map(|e| builder.alphabet_mut().adopt(events, e)).collect();
            if supervisor.initial().is_some() {
                let state = builder.add_state();
                builder.set_initial(state);
                builder.set_marked(state);
                own.into_iter().for_each(|event| builder.add_transition(state, event, state));
            }
            return self.wrap(builder.build(), events, Search::Finished);
        };
        let search = if finished { Search::Finished } else { Search::CutShort };
        self.wrap(table.to_generator(self.name, events, &self.decided), events, search)
    }

    pub(crate) fn copy_of(&self, supervisor: &Generator) -> Controller {
        self.wrap(supervisor.clone().named(self.name), supervisor.alphabet(), Search::Skipped)
    }

    fn wrap(&self, generator: Generator, events: &Alphabet, search: Search) -> Controller {
        let is_own = |name| events.id(name).is_some_and(|event| self.owns(event.index()));
        let foreign = generator.alphabet().names().filter(|name| !is_own(name));
        Controller { foreign: foreign.map(str::to_owned).collect(), generator, search }
    }
}
