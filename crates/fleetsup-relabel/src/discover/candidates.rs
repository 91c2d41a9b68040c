//! Sorts candidates into classes of interchangeable ones, and picks classes that do not overlap.

use std::cmp::Reverse;

use fleetsup_automata::{Budget, EventId, Generator, LimitError, StateId};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::components::Components;
use super::declared::{Opened, Origin};
use super::shape::{Matching, Shape, matching, mix};
use crate::fold::compose;
use crate::group::Member;

/// A composed agent with more states gains little from being counted.
pub(super) const MOST_STATES: usize = 1024;

/// A candidate in its class.
pub(super) struct Agent {
    /// The components that it is made of, plants first.
    pub(super) parts: Vec<usize>,
    pub(super) plant: Generator,
    /// Onto the first agent of the class.
    pub(super) matching: Matching,
    /// If some parts are specifications: its plants alone, with those beside them.
    pub(super) unfolded: Option<Member>,
}

/// Candidates that match.
pub(super) struct Class {
    pub(super) agents: Vec<Agent>,
}

impl Class {
    /// The declared group that every agent comes from.
    pub(super) fn origin<'a>(&self, opened: &'a Opened) -> Option<&'a Origin> {
        opened.origins.iter().find(|origin| {
            self.agents.iter().all(|agent| agent.parts.iter().any(|at| origin.plants.contains(at)))
        })
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = usize> {
        self.agents.iter().flat_map(|agent| agent.parts.iter().copied())
    }

    /// Drops the agents that have an event of `claimed` or of an earlier agent, and returns the
    /// events of the rest.
    fn keep_disjoint(&mut self, components: &Components, claimed: &[bool]) -> FxHashSet<usize> {
        let mut own = FxHashSet::default();
        self.agents.retain(|agent| {
            let is_free = components.events(&agent.plant).all(|e| !claimed[e] && !own.contains(&e));
            own.extend(components.events(&agent.plant).filter(|_| is_free));
            is_free
        });
        let Some(first) = self.agents.first() else { return own };
        let (mut states, mut events) =
            (first.matching.states.clone(), first.matching.events.clone());
        for (state, old) in first.matching.states.iter().enumerate() {
            states[old.index()] = StateId::new(state);
        }
        for (event, old) in first.matching.events.iter().enumerate() {
            events[old.index()] = EventId::new(event);
        }
        for Agent { matching, .. } in &mut self.agents {
            matching.states.iter_mut().for_each(|state| *state = states[state.index()]);
            matching.events.iter_mut().for_each(|event| *event = events[event.index()]);
        }
        own
    }
}

/// The groups, in the order of their first plants. An event has one template event, so of two
/// classes that share one, the larger wins, and then the one that composes less.
pub(super) fn choose(
    components: &Components,
    opened: &Opened,
    clusters: Vec<Vec<usize>>,
    budget: &Budget,
) -> Result<Vec<Class>, LimitError> {
    let mut candidates = single_plants(components);
    for parts in clusters {
        let generators: Vec<&Generator> = parts.iter().map(|&at| &components.all[at]).collect();
        let (plants, specs) =
            generators.split_at(parts.partition_point(|&at| components.is_plant(at)));
        candidates.extend(compose(plants, specs, MOST_STATES, budget)?.map(|plant| (parts, plant)));
    }
    let mut labels = IndexSet::new();
    let mut shapes = FxHashMap::default();
    let label = |name: &str, parts: &[usize]| {
        // Where specifications are folded in, matching events must play the same role in each part.
        let is_folded = parts.iter().any(|&at| !components.is_plant(at));
        let role = |&at: &usize| {
            let part = &components.all[at];
            let shape = || Shape::new(part, part.alphabet().ids().map(|_| 0));
            let role =
                shapes.entry(at).or_insert_with(shape).events[part.alphabet().id(name)?.index()];
            Some(mix(role, u64::from(components.is_plant(at))))
        };
        let roles = parts.iter().filter(|_| is_folded).filter_map(role).fold(0, u64::wrapping_add);
        labels.insert_full((components.effects_outside(name, parts), roles)).0 as u64
    };
    let mut classes = Vec::new();
    for class in classify(candidates, label, budget)? {
        classes.extend(class.split_by_plants(components, budget)?);
    }

    let mut claimed = vec![false; components.num_events()];
    for class in &mut classes {
        class.keep_disjoint(components, &claimed);
    }
    classes.sort_by_key(|class| (Reverse(class.agents.len()), class.parts().count()));
    classes.retain_mut(|class| {
        let events = class.keep_disjoint(components, &claimed);
        // An agent of a declared group stays in a group, even alone.
        let is_group =
            class.agents.len() > 1 || class.parts().count() == 1 && class.origin(opened).is_some();
        events.into_iter().for_each(|event| claimed[event] = is_group);
        is_group
    });
    classes.sort_by_key(|class| class.parts().min());
    for class in &mut classes {
        class.unfold(components, opened, budget)?;
    }
    Ok(classes)
}

/// Each plant that may join a group, as a candidate by itself.
pub(super) fn single_plants(components: &Components) -> Vec<(Vec<usize>, Generator)> {
    let plants = (0..components.plants).filter(|&at| components.may_join[at]);
    plants.map(|at| (vec![at], components.all[at].clone())).collect()
}

/// The classes under isomorphism that keeps each event's `label`, given its candidate's parts.
pub(super) fn classify(
    candidates: Vec<(Vec<usize>, Generator)>,
    mut label: impl FnMut(&str, &[usize]) -> u64,
    budget: &Budget,
) -> Result<Vec<Class>, LimitError> {
    let mut by_hash: IndexMap<u64, Vec<(Shape, Class)>> = IndexMap::new();
    'candidates: for (parts, plant) in candidates {
        budget.check(0, 0)?;
        let shape = Shape::new(&plant, plant.alphabet().names().map(|name| label(name, &parts)));
        let alike = by_hash.entry(shape.whole).or_default();
        for (of_first, class) in alike.iter_mut() {
            let first = &class.agents[0].plant;
            if let Some(matching) = matching((&plant, &shape), (first, of_first), budget)? {
                class.agents.push(Agent { parts, plant, matching, unfolded: None });
                continue 'candidates;
            }
        }
        let (states, events) = (plant.states().collect(), plant.alphabet().ids().collect());
        let agent = Agent { parts, plant, matching: Matching { states, events }, unfolded: None };
        alike.push((shape, Class { agents: vec![agent] }));
    }
    Ok(by_hash.into_values().flatten().map(|(_, class)| class).collect())
}
