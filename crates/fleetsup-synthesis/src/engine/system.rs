//! What the engine is asked to solve: deterministic components over one alphabet.

use fleetsup_automata::{Alphabet, EventId, Generator, StateId};

/// What it means when a component refuses an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The event cannot happen.
    Plant,
    /// The event must not happen.
    Spec,
    /// The event leaves what is being explored, and is taken to end well: its state counts as marked.
    Cutoff,
    /// A given supervisor disables the event. Only a [`walk`](super::walk) looks at these.
    Supervisor,
}

/// A number that events raise and lower: an automaton of `most + 1` states that needs no table.
/// Unless it saturates, whoever builds it sees to it that no reachable state exceeds `most`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Counter {
    pub(crate) start: u32,
    pub(crate) most: u32,
    /// Refused at zero, else subtract one.
    pub(crate) takes: Vec<EventId>,
    /// Always allowed; add one.
    pub(crate) gives: Vec<EventId>,
    /// Refused at zero, else change nothing.
    pub(crate) needs: Vec<EventId>,
    /// Whether only zero is marked, rather than every value.
    pub(crate) must_empty: bool,
    /// Whether it refuses to rise above `most` by itself, at the cost of a table after all.
    pub(crate) saturates: bool,
    /// If it counts the agents in a forbidden state, the name of that state.
    pub(crate) forbidden: Option<String>,
    /// Whether it counts agents whose own specifications are folded into their template.
    pub(crate) is_folded: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Behaviour<'a> {
    /// A generator, and the system's event for each of its own.
    Table(&'a Generator, Vec<EventId>),
    Counter(Counter),
}

#[derive(Clone, Debug)]
pub(crate) struct Component<'a> {
    pub(crate) name: &'a str,
    pub(crate) role: Role,
    /// `None` for a generator without states.
    pub(super) start: Option<u32>,
    pub(super) behaviour: Behaviour<'a>,
}

impl Component<'_> {
    /// The greatest value of its state.
    pub(super) fn most(&self) -> u32 {
        match &self.behaviour {
            Behaviour::Table(generator, _) => generator.num_states().saturating_sub(1) as u32,
            Behaviour::Counter(counter) => counter.most,
        }
    }

    /// The number of bits that hold its state.
    pub(super) fn bits(&self) -> u32 {
        u32::BITS - self.most().leading_zeros()
    }

    pub(super) fn events(&self) -> Vec<EventId> {
        match &self.behaviour {
            Behaviour::Table(_, events) => events.clone(),
            Behaviour::Counter(c) => [&c.takes[..], &c.gives, &c.needs].concat(),
        }
    }

    /// The name of the forbidden state that it is in at `value`, if any.
    pub(crate) fn forbidden_state(&self, value: u32) -> Option<String> {
        match &self.behaviour {
            Behaviour::Table(generator, _) => {
                generator.is_forbidden(StateId::new(value as usize)).then(|| self.state_name(value))
            }
            Behaviour::Counter(counter) => counter.forbidden.clone().filter(|_| value > 0),
        }
    }

    pub(crate) fn has_forbidden_state(&self) -> bool {
        match &self.behaviour {
            Behaviour::Table(table, _) => table.states().any(|state| table.is_forbidden(state)),
            Behaviour::Counter(counter) => counter.forbidden.is_some(),
        }
    }

    pub(crate) fn is_folded(&self) -> bool {
        matches!(&self.behaviour, Behaviour::Counter(counter) if counter.is_folded)
    }

    /// What its state `value` is called.
    pub(crate) fn state_name(&self, value: u32) -> String {
        match &self.behaviour {
            Behaviour::Table(generator, _) => {
                generator.state_name(StateId::new(value as usize)).into_owned()
            }
            Behaviour::Counter(_) => value.to_string(),
        }
    }
}

/// Components that synchronize on shared events. An event that none of them has is always possible.
#[derive(Clone, Debug)]
pub(crate) struct System<'a> {
    pub(crate) alphabet: &'a Alphabet,
    pub(super) components: Vec<Component<'a>>,
    pub(super) uncontrollable: Vec<bool>,
    /// Events that can never happen.
    pub(super) blocked: Vec<bool>,
}

impl<'a> System<'a> {
    pub(crate) fn new(alphabet: &'a Alphabet) -> Self {
        let uncontrollable = alphabet.ids().map(|event| !alphabet.is_controllable(event)).collect();
        Self {
            alphabet,
            components: Vec::new(),
            uncontrollable,
            blocked: vec![false; alphabet.len()],
        }
    }

    pub(crate) fn components(&self) -> &[Component<'a>] {
        &self.components
    }

    /// The number of bits that hold a state.
    pub(super) fn bits(&self) -> u32 {
        self.components.iter().map(Component::bits).sum()
    }

    /// Adds a deterministic generator whose events are all in the alphabet.
    pub(crate) fn add(&mut self, role: Role, generator: &'a Generator) {
        let names = generator.alphabet().names();
        let events =
            names.map(|name| self.alphabet.id(name).expect("the alphabet covers every component"));
        self.components.push(Component {
            name: generator.name(),
            role,
            start: generator.initial().map(|state| state.index() as u32),
            behaviour: Behaviour::Table(generator, events.collect()),
        });
    }

    pub(crate) fn add_counter(&mut self, role: Role, name: &'a str, counter: Counter) {
        let start = Some(counter.start);
        self.components.push(Component {
            name,
            role,
            start,
            behaviour: Behaviour::Counter(counter),
        });
    }

    pub(crate) fn block(&mut self, event: EventId) {
        self.blocked[event.index()] = true;
    }

    /// The same system, started with each component in the given state.
    pub(crate) fn started_at(mut self, values: impl Iterator<Item = u32>) -> Self {
        self.components
            .iter_mut()
            .zip(values)
            .for_each(|(component, value)| component.start = Some(value));
        self
    }

    /// The parts of the plant that share no event. The plant has a supervisor exactly if each has.
    /// Agents that no single plant joins are independent too, so one in each state stands for all.
    pub(crate) fn independent_plants(&self) -> Vec<Self> {
        let mut parts: Vec<(Vec<usize>, Vec<EventId>)> = Vec::new();
        for (at, plant) in self.components.iter().enumerate().filter(|(_, c)| c.role == Role::Plant)
        {
            let (own, mut part) = (plant.events(), (vec![at], plant.events()));
            for (others, events) in
                parts.extract_if(.., |(_, all)| own.iter().any(|e| all.contains(e)))
            {
                part.0.extend(others);
                part.1.extend(events);
            }
            parts.push(part);
        }
        let system = |(positions, events): (Vec<usize>, Vec<EventId>)| {
            let mut part = self.only(&positions);
            self.alphabet.ids().filter(|e| !events.contains(e)).for_each(|e| part.block(e));
            if part.components.iter().all(|c| matches!(c.behaviour, Behaviour::Counter(_))) {
                part.components.iter_mut().for_each(|c| c.start = c.start.map(|n| n.min(1)));
            }
            part
        };
        parts.into_iter().map(system).collect()
    }

    /// The system of the components at `positions`, in that order.
    pub(crate) fn only(&self, positions: &[usize]) -> Self {
        Self {
            alphabet: self.alphabet,
            components: positions.iter().map(|&at| self.components[at].clone()).collect(),
            uncontrollable: self.uncontrollable.clone(),
            blocked: self.blocked.clone(),
        }
    }
}
