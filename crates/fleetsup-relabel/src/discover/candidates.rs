//! Sorts candidates into classes of interchangeable ones, and picks classes that do not overlap.

use std::cmp::Reverse;

use fleetsup_automata::{Budget, Builder, EventId, Generator, LimitError, StateId, isomorphism};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::components::Components;
use super::declared::Opened;
use super::shape::{Matching, Shape, matching};
use crate::fold::compose;
use crate::group::Member;
use crate::relabeling::rename;

/// A composed agent with more states gains little from being counted.
const MOST_STATES: usize = 1024;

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

impl Agent {
    /// The positions of its plants, and of its specifications.
    fn sides(&self, components: &Components) -> (Vec<usize>, Vec<usize>) {
        self.parts.iter().partition(|&&at| components.is_plant(at))
    }

    /// What it can do whatever its specifications say; `None` if that is too large.
    fn possible(&self, all: &Components, budget: &Budget) -> Result<Option<Generator>, LimitError> {
        let mut plants: Vec<&Generator> =
            self.sides(all).0.iter().map(|&at| &all.all[at]).collect();
        // An event that only its specifications have is up to some plant outside it.
        let (events, mut outside) = (self.plant.alphabet(), Builder::new("outside"));
        let any = outside.state("any");
        outside.set_initial(any);
        outside.set_marked(any);
        for event in events.ids() {
            if plants.iter().all(|plant| plant.alphabet().id(events.name(event)).is_none()) {
                let event = outside.alphabet_mut().adopt(events, event);
                outside.add_transition(any, event, any);
            }
        }
        let outside = outside.build();
        plants.extend(Some(&outside).filter(|outside| !outside.alphabet().is_empty()));
        let composed = compose(&plants, &[], 16 * MOST_STATES, budget)?;
        Ok(composed.map(|plant| plant.named(self.plant.name())))
    }

    /// `part` over events that the agents of its class have in common.
    fn in_common(&self, part: &Generator) -> Generator {
        let common =
            |own: &str| self.plant.alphabet().id(own).map(|e| self.matching.events[e.index()]);
        rename(part, |own| common(own).map(|event| event.index().to_string()).into_iter().collect())
    }
}

impl Class {
    /// Agents that are alike when folded may still differ in what is possible and what is allowed.
    fn split_by_plants(self, all: &Components, budget: &Budget) -> Result<Vec<Self>, LimitError> {
        if self.parts().all(|at| all.is_plant(at)) {
            return Ok(vec![self]);
        }
        let mut classes: Vec<(Vec<Generator>, Self)> = Vec::new();
        'agents: for agent in self.agents {
            let (_, specs) = agent.sides(all);
            let Some(plant) = agent.possible(all, budget)? else { continue };
            let parts = [&plant].into_iter().chain(specs.iter().map(|&at| &all.all[at]));
            let parts: Vec<Generator> = parts.map(|part| agent.in_common(part)).collect();
            let is_like = |first: &[Generator]| {
                let covers = |one: &[Generator], other: &[Generator]| {
                    let has =
                        |a| other.iter().any(|b| matches!(isomorphism(a, b, budget), Ok(Some(_))));
                    one.iter().all(has)
                };
                covers(&parts[..1], &first[..1])
                    && covers(&parts[1..], &first[1..])
                    && covers(&first[1..], &parts[1..])
            };
            for (first, class) in &mut classes {
                if is_like(first) {
                    class.agents.push(agent);
                    continue 'agents;
                }
            }
            classes.push((parts, Self { agents: vec![agent] }));
        }
        Ok(classes.into_iter().map(|(_, class)| class).collect())
    }

    /// Matches the plants alone onto those of the first agent.
    fn unfold(
        &mut self,
        all: &Components,
        opened: &Opened,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let mut first = None;
        for agent in self.agents.iter_mut().filter(|agent| !agent.sides(all).1.is_empty()) {
            let plant = agent.possible(all, budget)?.expect("it was composed before");
            let common = agent.in_common(&plant);
            let first = first.get_or_insert_with(|| common.clone());
            let states = isomorphism(&common, first, budget)?.expect("the class has like plants");
            let events = common.alphabet().names().filter_map(|e| first.alphabet().id(e)).collect();
            // Another agent's event has no effect on a specification of this one.
            let own = |name: &str| plant.alphabet().id(name).map(|_| name.to_owned());
            let written = |at: usize| &opened.model.specs[at - all.plants];
            let spec = |at| rename(written(at), |name| own(name).into_iter().collect());
            let specs = agent.sides(all).1.into_iter().map(spec).collect();
            agent.unfolded = Some(Member { plant, states, events, specs });
        }
        Ok(())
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
    let label = |name: &str, parts: &[usize]| {
        labels.insert_full(components.effects_outside(name, parts)).0 as u64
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
        let is_group = class.agents.len() > 1
            || class.parts().count() == 1 && opened.origin_of(class).is_some();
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
