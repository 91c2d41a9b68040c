//! Back from templates to separate agents: R⁻¹ for whole models and for results.

use fleetsup_automata::{Alphabet, Budget, Builder, Generator, LimitError, product};
use indexmap::IndexMap;

use crate::relabeling::{insert_like, rename};
use crate::unique::with_unique_names;
use crate::{Fleet, Group, Model, Relabeling};

/// Every agent is a generator and adds to every alphabet, so more are beyond any product.
pub(crate) const MOST_AGENTS: usize = 10_000;

/// A model with every agent as a plant of its own, all over agents' events.
#[derive(Clone, Debug)]
pub struct Separate {
    plants: Vec<Generator>,
    specs: Vec<Generator>,
    relabeling: Relabeling,
}

impl Separate {
    /// The agents, group by group, then the single plants.
    pub fn plants(&self) -> &[Generator] {
        &self.plants
    }

    /// The specifications: the shared ones, then those of each agent.
    pub fn specs(&self) -> &[Generator] {
        &self.specs
    }

    /// The map from agents' events to template events.
    pub fn relabeling(&self) -> &Relabeling {
        &self.relabeling
    }
}

impl Model {
    /// The same problem without groups.
    ///
    /// # Errors
    /// If the groups have more than 10,000 agents in all.
    pub fn separate(&self) -> Result<Separate, LimitError> {
        self.admit_agents()?;
        let mut plants = Vec::new();
        let (mut pairs, mut own_specs) = (Vec::new(), Vec::new());
        for group in self.groups().iter().map(Group::unfolded) {
            for agent in 1..=group.agents() {
                plants.push(group.separate_agent(agent));
                own_specs.extend(group.agent_specs(agent));
                let shared = |event| group.template().alphabet().name(event);
                pairs.extend(
                    group.events_of(agent).into_iter().map(|(own, event)| (own, shared(event))),
                );
            }
        }
        let relabeling: Relabeling = pairs.into_iter().collect();
        plants.extend(self.plants().iter().map(relabeling.inverse()));
        let specs = self.specs().iter().map(relabeling.inverse()).chain(own_specs).collect();
        Ok(Separate { plants, specs, relabeling })
    }

    /// The same problem with every agent as a single plant.
    ///
    /// # Errors
    /// If the groups have more than 10,000 agents in all.
    pub fn single_plants(&self) -> Result<Fleet, LimitError> {
        let Separate { plants, specs, .. } = self.separate()?;
        let plants = with_unique_names(plants, "plant", Default::default());
        let specs = with_unique_names(specs, "spec", Default::default());
        Ok(Fleet::new(Self { name: self.name.clone(), groups: Vec::new().into(), plants, specs }))
    }

    fn admit_agents(&self) -> Result<(), LimitError> {
        let agents: u64 = self.groups().iter().map(|group| u64::from(group.agents())).sum();
        if agents > MOST_AGENTS as u64 {
            Err(LimitError::Count(MOST_AGENTS, "separate agents"))
        } else {
            Ok(())
        }
    }
}

impl Group {
    pub(crate) fn separate_agent(&self, agent: u32) -> Generator {
        if let Some(member) = self.member(agent) {
            return member.plant.clone();
        }
        let mut alphabet = Alphabet::new();
        for (name, event) in self.events_of(agent) {
            insert_like(&mut alphabet, &name, self.template().alphabet(), event);
        }
        self.agent_over(agent, alphabet, |step| vec![self.agent_event(agent, step)])
    }

    /// The template's states, with the events that `names` gives for each move.
    fn agent_over(
        &self,
        agent: u32,
        alphabet: Alphabet,
        names: impl Fn(&crate::Move) -> Vec<String>,
    ) -> Generator {
        let template = self.template();
        let mut builder = Builder::with_alphabet(&self.agent_name(agent), alphabet);
        for state in template.states() {
            builder.state(&template.state_name(state));
            if template.is_marked(state) {
                builder.set_marked(state);
            }
        }
        template.initial_states().iter().for_each(|&state| builder.set_initial(state));
        for step in self.moves() {
            for name in names(step) {
                let event =
                    insert_like(builder.alphabet_mut(), &name, template.alphabet(), step.event());
                builder.add_transition(step.source(), event, step.target());
            }
        }
        builder.build()
    }
}

impl Fleet {
    /// R⁻¹(`generator`): a supervisor or controller over template events, rewritten over the
    /// agents' own events, as in the paper's SSUP and SLOC.
    ///
    /// It keeps its states, unless it has split events. An agent's own event does not say which
    /// state it leaves, so the result then also follows each agent of those groups.
    ///
    /// # Errors
    /// If there are more than 10,000 agents, or the result outgrows `budget`.
    pub fn over_agents(
        &self,
        generator: &Generator,
        budget: &Budget,
    ) -> Result<Generator, LimitError> {
        self.admit_agents()?;
        let alphabet = generator.alphabet();
        let mut names: IndexMap<&str, Vec<String>> = IndexMap::new();
        let (mut followers, mut untag) = (Vec::new(), Vec::new());
        for group in self.groups() {
            let template = group.template().alphabet();
            let governor =
                |step| group.governing_event(step, alphabet).map(|event| alphabet.name(event));
            let is_split = group
                .moves()
                .iter()
                .any(|step| governor(step).is_some_and(|name| template.id(name).is_none()));
            for agent in 1..=group.agents() {
                if !is_split {
                    for (own, event) in group.events_of(agent) {
                        names.entry(template.name(event)).or_default().push(own);
                    }
                    continue;
                }
                // No name from a file holds a NUL, so these tags are fresh.
                let tagged = |step: &crate::Move| -> Vec<String> {
                    group
                        .agent_events(agent, step)
                        .iter()
                        .map(|own| format!("{own}\0{}", step.label()))
                        .collect()
                };
                followers.push(group.agent_over(agent, Alphabet::new(), tagged));
                for step in group.moves() {
                    untag.extend(tagged(step).into_iter().zip(group.agent_events(agent, step)));
                    if let Some(name) = governor(step) {
                        names.entry(name).or_default().extend(tagged(step));
                    }
                }
            }
            for name in template.names() {
                names.entry(name).or_default();
            }
        }
        let width = |event| names.get(alphabet.name(event)).map_or(1, Vec::len);
        let widths: Vec<usize> = alphabet.ids().map(width).collect();
        let transitions: usize =
            generator.transitions().map(|(_, event, _)| widths[event.index()]).sum();
        budget.admit(generator.num_states(), transitions.saturating_mul(16))?;

        let inverted = rename(generator, |name| {
            names.get(name).cloned().unwrap_or_else(|| vec![name.to_owned()])
        });
        if followers.is_empty() {
            return Ok(inverted);
        }
        let parts: Vec<&Generator> = std::iter::once(&inverted).chain(&followers).collect();
        let untag: Relabeling = untag.into_iter().collect();
        Ok(untag.apply(&product(&parts, budget)?).named(generator.name()))
    }
}
