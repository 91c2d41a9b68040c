//! Building a model in Rust.

use fleetsup_automata::{EventId, Generator, StateId};

use crate::fields::{Automaton, Counter, Group, Model, Text, Transition, Values, Variable};

fn texts(items: impl IntoIterator<Item: Into<Text>>) -> Vec<Text> {
    items.into_iter().map(Into::into).collect()
}

impl Model {
    /// An empty model.
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// Adds a constant, or gives one another value.
    #[must_use]
    pub fn constant(mut self, name: &str, value: impl Into<Text>) -> Self {
        match self.constants.iter_mut().find(|(known, _)| **known == *name) {
            Some((_, known)) => *known = value.into(),
            None => self.constants.push((name.into(), value.into())),
        }
        self
    }

    /// Adds a shared variable.
    #[must_use]
    pub fn variable(mut self, variable: Variable) -> Self {
        self.variables.push(variable);
        self
    }

    /// Adds a group.
    #[must_use]
    pub fn group(mut self, group: Group) -> Self {
        self.groups.push(group);
        self
    }

    /// Adds a single plant.
    #[must_use]
    pub fn plant(mut self, plant: Automaton) -> Self {
        self.plants.push(plant);
        self
    }

    /// Adds a specification.
    #[must_use]
    pub fn spec(mut self, spec: Automaton) -> Self {
        self.specs.push(spec);
        self
    }

    /// Adds a counter.
    #[must_use]
    pub fn counter(mut self, counter: Counter) -> Self {
        self.counters.push(counter);
        self
    }

    /// Adds a handshake of `parts`, each a `group.event`.
    #[must_use]
    pub fn handshake(mut self, name: &str, parts: impl IntoIterator<Item: Into<Text>>) -> Self {
        self.handshakes.push((name.into(), texts(parts)));
        self
    }

    /// Adds an invariant.
    #[must_use]
    pub fn invariant(mut self, name: &str, condition: &str) -> Self {
        self.invariants.push((name.into(), condition.into()));
        self
    }

    /// Adds a condition that must hold just before `event`.
    #[must_use]
    pub fn needs(mut self, event: &str, condition: &str) -> Self {
        self.needs.push((event.into(), condition.into()));
        self
    }
}

impl Group {
    /// `agents` copies of `agent`, whose name the group takes.
    pub fn new(agent: Automaton, agents: impl Into<Text>) -> Self {
        let (variables, specs) = Default::default();
        Self { agent, agents: agents.into(), parallel: None, subgroups: 1, variables, specs }
    }

    /// Gives each agent a variable.
    #[must_use]
    pub fn variable(mut self, variable: Variable) -> Self {
        self.variables.push(variable);
        self
    }

    /// Gives each agent a specification.
    #[must_use]
    pub fn spec(mut self, spec: Automaton) -> Self {
        self.specs.push(spec);
        self
    }
}

impl Automaton {
    /// An automaton without transitions or marked states.
    pub fn new(name: impl Into<Text>, initial: impl Into<Text>) -> Self {
        Self { name: name.into(), initial: initial.into(), ..Self::default() }
    }

    /// `generator`, with all its states and events listed; `None` unless it has one initial state.
    /// Which states are forbidden is not kept.
    pub fn from_generator(generator: &Generator) -> Option<Self> {
        let &[initial] = generator.initial_states() else { return None };
        let alphabet = generator.alphabet();
        let state = |state: StateId| Text::from(&*generator.state_name(state));
        let events = |test: &dyn Fn(EventId) -> bool| {
            texts(alphabet.ids().filter(|&event| test(event)).map(|event| alphabet.name(event)))
        };
        let transition = |(source, event, target)| {
            Transition::new(state(source), alphabet.name(event), state(target))
        };
        Some(Self {
            name: generator.name().into(),
            states: generator.states().map(state).collect(),
            initial: state(initial),
            marked: generator.states().filter(|&it| generator.is_marked(it)).map(state).collect(),
            events: events(&|_| true),
            controllable: Some(events(&|event| alphabet.is_controllable(event))),
            unobservable: events(&|event| !alphabet.is_observable(event)),
            transitions: generator.transitions().map(transition).collect(),
        })
    }

    /// Sets the marked states.
    #[must_use]
    pub fn marked(self, states: impl IntoIterator<Item: Into<Text>>) -> Self {
        Self { marked: texts(states), ..self }
    }

    /// Sets the controllable events.
    #[must_use]
    pub fn controllable(self, events: impl IntoIterator<Item: Into<Text>>) -> Self {
        Self { controllable: Some(texts(events)), ..self }
    }

    /// Adds a transition.
    #[must_use]
    pub fn transition(self, source: &str, event: &str, target: &str) -> Self {
        self.guarded(source, event, target, "", "")
    }

    /// Adds a transition with a guard and updates, either of which may be empty.
    #[must_use]
    pub fn guarded(
        mut self,
        source: &str,
        event: &str,
        target: &str,
        guard: &str,
        updates: &str,
    ) -> Self {
        let plain = Transition::new(source, event, target);
        self.transitions.push(Transition { guard: guard.into(), updates: updates.into(), ..plain });
        self
    }
}

impl Transition {
    /// A transition without guard or updates.
    pub fn new(source: impl Into<Text>, event: impl Into<Text>, target: impl Into<Text>) -> Self {
        Self {
            source: source.into(),
            event: event.into(),
            target: target.into(),
            ..Self::default()
        }
    }
}

impl Counter {
    /// A counter that starts at 0, and that nothing changes yet.
    pub fn new(name: impl Into<Text>, capacity: impl Into<Text>) -> Self {
        let (changes, initial, marked) = Default::default();
        Self { name: name.into(), capacity: capacity.into(), changes, initial, marked }
    }

    /// Lets `event` add `amount`.
    #[must_use]
    pub fn change(mut self, event: &str, amount: impl Into<Text>) -> Self {
        self.changes.push((event.into(), amount.into()));
        self
    }
}

impl Variable {
    /// A variable with these values.
    pub fn new(name: impl Into<Text>, values: Values, initial: impl Into<Text>) -> Self {
        Self { name: name.into(), values, initial: initial.into(), marked: None }
    }

    /// A number from `least` to `greatest`.
    pub fn range(
        name: &str,
        least: impl Into<Text>,
        greatest: impl Into<Text>,
        initial: impl Into<Text>,
    ) -> Self {
        Self::new(name, Values::Range(least.into(), greatest.into()), initial)
    }

    /// A variable that is one of `names`.
    pub fn names(name: &str, names: impl IntoIterator<Item: Into<Text>>, initial: &str) -> Self {
        Self::new(name, Values::Names(texts(names)), initial)
    }
}
