//! What one owner's controller must do.

use fleetsup_automata::internal::bits;
use fleetsup_automata::{Alphabet, Builder, EventId, Generator};

use crate::cover::Cover;
use crate::{Controller, Decisions, Error, Owner, Search};

/// An owner's events, as the supervisor numbers them.
pub(crate) struct Scope<'a> {
    name: &'a str,
    /// Ascending, as is `decided`.
    own: Vec<EventId>,
    /// Those that are controllable.
    pub(crate) decided: Vec<EventId>,
    /// Whether its controller may be the one to withhold marking.
    pub(crate) may_withhold: bool,
    /// Whether it has something to disable, or else is the one that sees to marking.
    pub(crate) has_decisions: bool,
    /// Whether it stands for several owners.
    pub(crate) is_joint: bool,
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
        let disabled = decisions.ever_disabled_set();
        let decided = scopes.iter().flat_map(|scope| &scope.decided).map(|event| event.index());
        let decided = bits::set_of(alphabet.len(), decided);
        if let Some(event) = bits::members(disabled.iter().zip(decided).map(|(a, b)| a & !b)).next()
        {
            let event = EventId::new(event);
            let error = if alphabet.is_controllable(event) {
                Error::Unowned
            } else {
                Error::Uncontrollable
            };
            return Err(error(alphabet.name(event).to_owned()));
        }
        for scope in &mut scopes {
            scope.has_decisions =
                scope.decided.iter().any(|e| bits::contains(&disabled, e.index()));
        }
        if scopes.iter().all(|scope| !scope.may_withhold) {
            scopes.iter_mut().for_each(|scope| scope.may_withhold = true);
        }
        if scopes.iter().all(|scope| !scope.has_decisions)
            && let Some(first) = scopes.iter_mut().find(|scope| scope.may_withhold)
        {
            first.has_decisions =
                supervisor.states().any(|state| decisions.withholds_marking(state));
        }
        Ok(scopes)
    }

    fn new(owner: &'a Owner, alphabet: &Alphabet) -> Self {
        let own = ascending(owner.events.iter().filter_map(|name| alphabet.id(name)));
        let decided =
            ascending(own.iter().copied().filter(|&event| alphabet.is_controllable(event)));
        let (name, may_withhold) = (&owner.name, !decided.is_empty());
        Self { name, own, decided, may_withhold, has_decisions: false, is_joint: false }
    }

    /// The scope of all `members` together.
    pub(crate) fn joint(members: &[Self]) -> Self {
        Self {
            name: "",
            own: ascending(members.iter().flat_map(|scope| scope.own.iter().copied())),
            decided: ascending(members.iter().flat_map(|scope| scope.decided.iter().copied())),
            may_withhold: members.iter().any(|scope| scope.may_withhold),
            has_decisions: members.iter().any(|scope| scope.has_decisions),
            is_joint: true,
        }
    }

    pub(crate) fn owns(&self, event: EventId) -> bool {
        self.own.binary_search(&event).is_ok()
    }

    /// Foreign events are hidden first, since each that stays is a message, and last those that stay
    /// in the alphabet anyway.
    pub(crate) fn hiding_rank(&self, event: EventId) -> (bool, bool) {
        (self.owns(event), self.decided.binary_search(&event).is_ok())
    }

    /// The controller of `cover`; without one, the controller that allows and marks everything.
    pub(crate) fn controller(&self, supervisor: &Generator, cover: Option<Cover>) -> Controller {
        let events = supervisor.alphabet();
        let Some(Cover { table, finished, .. }) = cover else {
            let mut builder = Builder::new(self.name);
            let own: Vec<_> =
                self.decided.iter().map(|&e| builder.alphabet_mut().adopt(events, e)).collect();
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
        let is_own = |name| events.id(name).is_some_and(|event| self.owns(event));
        let foreign = generator.alphabet().names().filter(|name| !is_own(name));
        Controller { foreign: foreign.map(str::to_owned).collect(), generator, search }
    }
}

fn ascending(events: impl Iterator<Item = EventId>) -> Vec<EventId> {
    let mut events: Vec<EventId> = events.collect();
    events.sort_unstable();
    events.dedup();
    events
}
