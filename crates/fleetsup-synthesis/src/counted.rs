//! A fleet as a system of counters.
//!
//! Each group has one counter per template state, and each move is an event that takes from one
//! counter and gives to another. The counting plant is never built: the engine explores it.

use fleetsup_automata::{Alphabet, EventId, Generator, StateId};
use fleetsup_relabel::{Fleet, Group, Move, Roster};

use crate::engine::{Counter, Role, System};

/// What happens when a group has k agents outside its pool and one more would leave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cap {
    None,
    /// The move is taken to end well, which is optimistic.
    Cutoff(u32),
    /// The move is forbidden.
    Bound(u32),
}

/// How the agents of one group are counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Abstraction {
    /// The template states in which an agent is at rest rather than active.
    pub(crate) pool: Vec<bool>,
    /// The size of the group; `None` if the pool is endless and only active agents are counted.
    pub(crate) agents: Option<u32>,
    pub(crate) cap: Cap,
}

impl Abstraction {
    pub(crate) fn exact(group: &Group, agents: u32) -> Self {
        Self {
            pool: vec![false; group.template().num_states()],
            agents: Some(agents),
            cap: Cap::None,
        }
    }

    pub(crate) fn rests(&self, state: StateId) -> bool {
        self.pool[state.index()]
    }
}

/// A fleet with its single plants and specifications rewritten over split events.
pub(crate) struct Counted<'a> {
    pub(crate) fleet: &'a Fleet,
    pub(crate) alphabet: Alphabet,
    plants: Vec<Generator>,
    specs: Vec<Generator>,
    /// Per group, the event of its first move; the others follow in order.
    first_event: Vec<usize>,
    /// Per event, whether some plant or specification can refuse it or is moved by it.
    mentioned: Vec<bool>,
}

impl<'a> Counted<'a> {
    pub(crate) fn new(fleet: &'a Fleet) -> Self {
        let alphabet = fleet.split_alphabet();
        let split = |all: &[Generator]| {
            all.iter().map(|generator| fleet.split(generator)).collect::<Vec<_>>()
        };
        let (plants, specs) = (split(fleet.plants()), split(fleet.specs()));
        let mut first_event = vec![0];
        for group in fleet.groups() {
            first_event.push(first_event[first_event.len() - 1] + group.split_alphabet().len());
        }
        let mut mentioned = vec![false; alphabet.len()];
        for part in plants.iter().chain(&specs) {
            for (own, name) in part.alphabet().ids().zip(part.alphabet().names()) {
                let event = alphabet.id(name).expect("a model's events all belong to its plants");
                mentioned[event.index()] |=
                    part.states().any(|state| part.step(state, own) != Some(state));
            }
        }
        Self { fleet, alphabet, plants, specs, first_event, mentioned }
    }

    /// The moves of a group, each with its event.
    pub(crate) fn moves(
        &self,
        group: usize,
    ) -> impl Iterator<Item = (EventId, &'a Move)> + Clone + use<'a> {
        (self.first_event[group]..).map(EventId::new).zip(self.fleet.groups()[group].moves())
    }

    /// Whether nothing but the agent itself is concerned with `event`.
    pub(crate) fn is_silent(&self, event: EventId) -> bool {
        !self.mentioned[event.index()]
    }

    /// Each group counted exactly, at the size that `agents` gives it.
    pub(crate) fn exactly(&self, agents: impl Fn(&Group) -> u32) -> Vec<Abstraction> {
        self.fleet.groups().iter().map(|group| Abstraction::exact(group, agents(group))).collect()
    }

    /// The groups and single plants, with the caps but without the specifications.
    pub(crate) fn plant(&self, abstraction: &[Abstraction]) -> System<'_> {
        let mut system = System::new(&self.alphabet);
        for (at, (group, abstraction)) in self.fleet.groups().iter().zip(abstraction).enumerate() {
            let never = self.first_event[at] + group.moves().len()..self.first_event[at + 1];
            never.for_each(|event| system.block(EventId::new(event)));
            let (role, k) = match abstraction.cap {
                Cap::None => (None, u32::MAX),
                Cap::Cutoff(k) => (Some(Role::Cutoff), k),
                Cap::Bound(k) => (Some(Role::Spec), k),
            };
            for state in group
                .template()
                .states()
                .filter(|&s| abstraction.agents.is_some() || !abstraction.rests(s))
            {
                let counter = self.occupancy(
                    at,
                    state,
                    abstraction.agents.unwrap_or(0),
                    abstraction.agents.unwrap_or(k),
                );
                system.add_counter(Role::Plant, group.name(), counter);
            }
            if let Some(role) = role {
                system.add_counter(role, group.name(), self.free_places(at, abstraction, k));
            }
        }
        self.plants.iter().for_each(|plant| system.add(Role::Plant, plant));
        system
    }

    /// The whole control problem.
    pub(crate) fn system(&self, abstraction: &[Abstraction]) -> System<'_> {
        let mut system = self.plant(abstraction);
        self.specs.iter().for_each(|spec| system.add(Role::Spec, spec));
        system
    }

    /// How many agents of `group` are in `state`, when `agents` start out and `most` can be there.
    pub(crate) fn occupancy(
        &self,
        group: usize,
        state: StateId,
        agents: u32,
        most: u32,
    ) -> Counter {
        let template = self.fleet.groups()[group].template();
        let start = if template.initial() == Some(state) { agents } else { 0 };
        let mut counter =
            Counter { start, most, must_empty: !template.is_marked(state), ..Counter::default() };
        counter.forbidden = template.is_forbidden(state).then(|| template.state_name(state).into());
        counter.is_folded = !self.fleet.groups()[group].specs().is_empty();
        for (event, step) in self.moves(group) {
            match (step.source() == state, step.target() == state) {
                (true, true) => counter.needs.push(event),
                (true, false) => counter.takes.push(event),
                (false, true) => counter.gives.push(event),
                (false, false) => {}
            }
        }
        counter
    }

    /// How many more agents may become active.
    fn free_places(&self, group: usize, abstraction: &Abstraction, k: u32) -> Counter {
        let mut counter = Counter { start: k, most: k, ..Counter::default() };
        let is_bound = matches!(abstraction.cap, Cap::Bound(_)) && abstraction.agents.is_none();
        for (event, step) in self.moves(group) {
            match (abstraction.rests(step.source()), abstraction.rests(step.target())) {
                (true, false) => counter.takes.push(event),
                (false, true) => counter.gives.push(event),
                // A fleet of just k has no agent left for it, so the supervisor must not rely on it.
                (true, true) if is_bound && !self.is_silent(event) => counter.needs.push(event),
                _ => {}
            }
        }
        counter
    }

    /// A trace of moves as real agents would take it.
    pub(crate) fn on_agents(&self, trace: &[EventId]) -> Vec<String> {
        let mut roster = Roster::new(self.fleet);
        trace.iter().map(|&event| roster.assign(self.alphabet.name(event))).collect()
    }
}

/// Whether spare agents can stay in the initial state for good: it is marked, and only controllable
/// events leave it. Then whatever a fleet can safely do, a larger one can too.
pub(crate) fn can_rest(group: &Group) -> bool {
    let template = group.template();
    template.initial().is_some_and(|initial| {
        template.is_marked(initial)
            && template.row(initial).iter().all(|t| template.alphabet().is_controllable(t.event()))
    })
}
