//! The specifications of which each agent of a group has a copy.
//!
//! A model keeps them apart from the template. A fleet, which is what gets solved, has them folded
//! into the template and remembers the group that it came from.

use std::collections::BTreeSet;

use fleetsup_automata::{Budget, Generator, LimitError, isomorphism};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::fold::compose;
use crate::group::Member;
use crate::relabeling::rename;
use crate::separate::MOST_AGENTS;
use crate::unique::with_unique_names;
use crate::{Fleet, Group, Model};

/// The most states of a declared template with its specifications folded in.
pub(crate) const MOST_FOLDED_STATES: usize = 100_000;

/// A larger group's specifications are listed once, for an agent `j`.
const MOST_LISTED: u32 = 64;

impl Group {
    /// Gives each agent a copy of `specs`, which are over the events of [`agent`](Self::agent).
    /// The template says what is possible, and these say what is allowed.
    #[must_use]
    pub fn with_specs(self, mut specs: Vec<Generator>) -> Self {
        let mut group = self.unfolded().clone();
        let agent = group.agent();
        for spec in &mut specs {
            for event in spec.alphabet().ids() {
                if let Some(own) = agent.alphabet().id(spec.alphabet().name(event)) {
                    let is_controllable = agent.alphabet().is_controllable(own);
                    spec.alphabet_mut().set_controllable(event, is_controllable);
                }
            }
        }
        group.members.iter_mut().for_each(|member| member.specs.clear());
        group.specs = with_unique_names(specs, "spec", FxHashSet::default());
        group
    }

    /// The specifications of which each agent has a copy, over the events of [`agent`](Self::agent).
    pub fn specs(&self) -> &[Generator] {
        &self.unfolded().specs
    }

    /// The copies that agent number `agent` has, over its own events. Those that were written out
    /// keep their names; the others are called `AGENT.SPEC`.
    pub fn agent_specs(&self, agent: u32) -> Vec<Generator> {
        let group = self.unfolded();
        match group.member(agent).filter(|member| !member.specs.is_empty()) {
            Some(member) => member.specs.clone(),
            None if group.specs.is_empty() => Vec::new(),
            None => {
                let (events, template) = (group.events_of(agent), group.template().alphabet());
                group.copies(&group.agent_name(agent), |short| {
                    let own =
                        events.iter().filter(|(_, e)| group.short(template.name(*e)) == short);
                    own.map(|(name, _)| name.clone()).collect()
                })
            }
        }
    }

    fn copies(&self, agent: &str, events: impl Fn(&str) -> Vec<String>) -> Vec<Generator> {
        let copy = |spec| rename(spec, &events).named(&format!("{agent}.{}", spec.name()));
        self.specs().iter().map(copy).collect()
    }

    /// The group with a template that says only what is possible. This is the group itself, unless
    /// it is a [`Fleet`]'s and has [`specs`](Self::specs).
    pub fn unfolded(&self) -> &Self {
        self.unfolded.as_deref().unwrap_or(self)
    }

    /// The group as it is counted; `None` beyond [`MOST_FOLDED_STATES`].
    pub(crate) fn fold(&self) -> Option<Self> {
        if self.specs.is_empty() {
            return Some(self.clone());
        }
        let budget = Budget::default();
        let fold = |plant: &Generator, specs: &[Generator]| {
            let specs: Vec<&Generator> = specs.iter().collect();
            compose(&[plant], &specs, MOST_FOLDED_STATES, &budget).ok().flatten()
        };
        let (mut agent, mut members) = (None, Vec::new());
        for (number, member) in (1..).zip(&self.members) {
            let plant = fold(&member.plant, &self.agent_specs(number))?;
            let shared = |own: &str| {
                let event = member.events[member.plant.alphabet().id(own)?.index()];
                Some(self.short(self.template().alphabet().name(event)).to_owned())
            };
            let image = rename(&plant, |own| shared(own).into_iter().collect());
            let first = agent.get_or_insert_with(|| image.clone());
            let states = isomorphism(&image, first, &budget).ok()??;
            let events = plant.alphabet().names().map(|own| first.alphabet().id(&shared(own)?));
            let events = events.collect::<Option<_>>()?;
            members.push(Member { plant, states, events, specs: Vec::new() });
        }
        let agent = agent.or_else(|| fold(&self.agent(), &self.specs))?;
        let folded = Self::new(self.name(), self.agents(), &agent).with_members(members);
        Some(folded.folded_from(self.clone()))
    }

    pub(crate) fn folded_from(self, source: Self) -> Self {
        let mut folded = self.with_parallel(source.parallel()).with_subgroups(source.subgroups());
        folded.numbering = source.numbering.clone();
        folded.unfolded = Some(Box::new(source));
        folded
    }
}

impl Model {
    /// The model with every group [unfolded](Group::unfolded).
    #[must_use]
    pub fn unfolded(&self) -> Self {
        let groups = self.groups.iter().map(|group| group.unfolded().clone()).collect();
        let (plants, specs) = (self.plants.clone(), self.specs.clone());
        Self { name: self.name.clone(), groups, plants, specs }
    }

    /// Every agent's own specifications. For a template with more than 64 agents there is one copy
    /// only, whose agent is called `GROUP[j]`.
    pub fn own_specs(&self) -> Vec<Generator> {
        let of_group = |group: &Group| {
            if group.members.is_empty() && group.agents() > MOST_LISTED {
                let agent = format!("{}[j]", group.numbering.family);
                return group.copies(&agent, |short| vec![format!("{agent}.{short}")]);
            }
            (1..=group.agents()).flat_map(|agent| group.agent_specs(agent)).collect()
        };
        self.groups.iter().filter(|group| !group.specs().is_empty()).flat_map(of_group).collect()
    }

    /// The same problem in which no group has specifications: the agents of such a group are single
    /// plants, and their copies stand beside the other specifications.
    ///
    /// # Errors
    /// If there are more than 10,000 such agents.
    pub fn with_own_specs_listed(&self) -> Result<Self, LimitError> {
        self.with_agents_apart(|group| 1..=group.agents())
    }

    pub(crate) fn with_agents_apart<I: IntoIterator<Item = u32>>(
        &self,
        agents: impl Fn(&Group) -> I,
    ) -> Result<Self, LimitError> {
        let (mut groups, mut plants, mut specs) = (Vec::new(), Vec::new(), Vec::new());
        let mut images: FxHashMap<&str, Vec<String>> = FxHashMap::default();
        for group in self.groups() {
            let chosen = (!group.specs().is_empty()).then(|| agents(group)).into_iter().flatten();
            let chosen = chosen.filter(|agent| (1..=group.agents()).contains(agent));
            let apart: BTreeSet<u32> = chosen.take(MOST_AGENTS + 1).collect();
            if plants.len() + apart.len() > MOST_AGENTS {
                return Err(LimitError::Count(MOST_AGENTS, "separate agents"));
            }
            if apart.is_empty() {
                groups.push(group.clone());
                continue;
            }
            let starts = [0].into_iter().chain(apart.iter().copied());
            let ends = apart.iter().map(|agent| agent - 1).chain([group.agents()]);
            let places: Vec<_> = starts.zip(ends).map(|(start, end)| start..end).collect();
            let rest = Some(group.select(group.name(), &places)).filter(|rest| rest.agents() > 0);
            let template = group.unfolded().template().alphabet();
            for name in template.names() {
                images.insert(name, rest.iter().map(|_| name.to_owned()).collect());
            }
            groups.extend(rest);
            for agent in apart {
                plants.push(group.unfolded().separate_agent(agent));
                specs.extend(group.agent_specs(agent));
                for (own, event) in group.unfolded().events_of(agent) {
                    images.entry(template.name(event)).or_default().push(own);
                }
            }
        }
        let image = |name: &str| images.get(name).cloned().unwrap_or_else(|| vec![name.into()]);
        plants.extend(self.plants.iter().map(|plant| rename(plant, image)));
        specs.extend(self.specs.iter().map(|spec| rename(spec, image)));
        Ok(Self { name: self.name.clone(), groups: groups.into(), plants, specs })
    }
}

impl Fleet {
    /// The same problem in which the agents that `agents` picks, from each group that has
    /// specifications, are single plants, and their specifications stand beside the others.
    /// Every agent keeps its name and events.
    ///
    /// # Errors
    /// If more than 10,000 agents are picked.
    pub fn set_apart<I: IntoIterator<Item = u32>>(
        &self,
        agents: impl Fn(&Group) -> I,
    ) -> Result<Self, LimitError> {
        self.with_agents_apart(agents).map(Self::new)
    }
}
