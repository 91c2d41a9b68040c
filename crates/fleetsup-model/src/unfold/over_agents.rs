//! From a controller over counted events to one over the agents' own.

use std::collections::BTreeSet;

use fleetsup_automata::internal::BreadthFirst;
use fleetsup_automata::{Budget, Builder, EventId, Generator, LimitError, StateId};

use crate::{Counted, GroupId, UnfoldError};

/// The most events of agents.
const MOST_EVENTS: usize = 1_000_000;

/// A state of the controller, with what it takes to tell the counted event behind an agent's.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    own: StateId,
    /// Per group, the state of each agent; none for a group that is not followed.
    agents: Vec<Vec<usize>>,
    /// The counted state, if some agent's target depends on it.
    values: Option<Vec<i64>>,
}

impl Counted {
    /// `controller`, which is over written and counted events, as the least automaton over agents'
    /// events that makes the same decisions. It follows each agent whose state matters to it.
    ///
    /// # Errors
    /// If there are more than a million such events, or the result outgrows `budget`.
    pub fn over_agents(
        &self,
        controller: &Generator,
        budget: &Budget,
    ) -> Result<Generator, UnfoldError> {
        let written = self.written();
        let followed = self.followed(controller);
        let branches = self.moves.iter().any(|step| {
            step.sources.iter().any(|(group, _)| followed.contains(group))
                && step.targets.iter().any(|targets| targets.len() > 1)
        });
        let is_followed = |group: &GroupId| branches || followed.contains(group);
        let is_seen = |&event: &EventId| {
            branches
                || written.groups_of(event).iter().any(is_followed)
                || self.events(event).any(|one| self.governor(controller, one).is_some())
        };
        let mut builder = Builder::new(controller.name());
        let mut events = Vec::new();
        for event in written.events.ids().filter(is_seen) {
            for cast in self.casts(event, MOST_EVENTS - events.len())? {
                let (name, flag) =
                    (written.agent_event(event, &cast), written.events.is_controllable(event));
                events.push((builder.alphabet_mut().insert(&name, flag), event, cast));
            }
        }
        let resting = |(at, group): (usize, &crate::Group)| {
            vec![0; if is_followed(&GroupId::new(at)) { group.agents as usize } else { 0 }]
        };
        let agents: Vec<Vec<usize>> = written.groups.iter().enumerate().map(resting).collect();
        let values = if branches { self.initial_state(budget)? } else { None };
        let words =
            agents.iter().map(Vec::len).sum::<usize>() + values.as_ref().map_or(0, Vec::len);
        let start = controller.initial().map(|own| State { own, agents, values });
        let (mut search, mut transitions) = (BreadthFirst::new(start), Vec::new());
        while let Some((source, state)) = search.advance() {
            builder.add_state();
            if controller.is_marked(state.own) {
                builder.set_marked(source);
            }
            for (id, event, cast) in &events {
                if let Some(next) = self.successor(controller, &state, *event, cast) {
                    transitions.push((source, *id, search.reach(*id, next)));
                    let found = search.states().len();
                    budget.check(found, found * (128 + 8 * words) + 24 * transitions.len())?;
                }
            }
        }
        controller.initial().into_iter().for_each(|_| builder.set_initial(StateId::new(0)));
        transitions.into_iter().for_each(|(from, id, to)| builder.add_transition(from, id, to));
        Ok(builder.build().minimize(budget)?.named(controller.name()))
    }

    /// The most specific name that `controller` has for the counted `event`.
    fn governor(&self, controller: &Generator, event: EventId) -> Option<EventId> {
        let names =
            [self.system().events.name(event), self.written().events.name(self.origin(event).0)];
        names.into_iter().find_map(|name| controller.alphabet().id(name))
    }

    /// The groups whose agents' states `controller` tells apart, with their partners in handshakes.
    fn followed(&self, controller: &Generator) -> BTreeSet<GroupId> {
        let (written, mut followed) = (self.written(), BTreeSet::new());
        loop {
            let before = followed.len();
            for event in written.events.ids() {
                let cases = self.events(event).map(|one| self.governor(controller, one));
                let groups = written.groups_of(event);
                if BTreeSet::from_iter(cases).len() > 1
                    || groups.iter().any(|g| followed.contains(g))
                {
                    followed.extend(groups);
                }
            }
            if followed.len() == before {
                return followed;
            }
        }
    }

    /// Each choice of one agent from every group that takes the written `event`.
    fn casts(&self, event: EventId, most: usize) -> Result<Vec<Vec<u32>>, LimitError> {
        let mut casts = vec![Vec::new()];
        for group in self.written().groups_of(event) {
            let agents = 1..=self.written().groups[group.index()].agents;
            let longer = casts.iter().flat_map(|cast: &Vec<u32>| {
                agents.clone().map(move |agent| [&cast[..], &[agent]].concat())
            });
            casts = longer.take(most + 1).collect();
        }
        let too_many = LimitError::Count(MOST_EVENTS, "events of agents");
        if casts.len() > most { Err(too_many) } else { Ok(casts) }
    }

    fn successor(
        &self,
        controller: &Generator,
        state: &State,
        event: EventId,
        cast: &[u32],
    ) -> Option<State> {
        let places = self.written().groups_of(event).iter().zip(cast);
        let places = places.map(|(group, &agent)| (group.index(), agent as usize - 1));
        let sources = places.clone().map(|(group, at)| state.agents[group].get(at).copied());
        let sources: Option<Vec<usize>> = sources.collect();
        let step = match &sources {
            Some(sources) => self.find_event(event, sources),
            None => self.events(event).next(),
        }?;
        let governor = self.governor(controller, step);
        let own = governor.map_or(Some(state.own), |event| controller.step(state.own, event))?;
        let mut next = State { own, ..state.clone() };
        let targets = match (&state.values, sources) {
            (Some(before), _) => {
                let after = self.system().steps(before, step).ok()?.pop()?.ok()?;
                self.targets(step, before, next.values.insert(after))
            }
            (None, Some(_)) => {
                let targets = self.moves[step.index()].targets.iter();
                targets.map(|targets| targets.first().copied()).collect::<Option<_>>()?
            }
            (None, None) => Vec::new(),
        };
        places.zip(targets).for_each(|((group, at), target)| next.agents[group][at] = target);
        Some(next)
    }
}
