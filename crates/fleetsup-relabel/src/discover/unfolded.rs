//! Keeps apart, in a candidate with specifications, what is possible and what is allowed.

use fleetsup_automata::{Budget, Builder, Generator, LimitError, isomorphism};

use super::candidates::{Agent, Class, MOST_STATES};
use super::components::Components;
use super::declared::Opened;
use crate::fold::compose;
use crate::group::Member;
use crate::relabeling::rename;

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
    pub(super) fn split_by_plants(
        self,
        all: &Components,
        budget: &Budget,
    ) -> Result<Vec<Self>, LimitError> {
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
    pub(super) fn unfold(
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
