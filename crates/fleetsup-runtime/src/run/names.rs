//! The names of agents and their events, also for agents that join later.
//!
//! Under tables, agents of the starting fleet keep the names that their group gives them. Later
//! ones are `group[j]`, which cannot clash with the agents of a neighbouring subgroup.

use std::sync::Arc;

use fleetsup_automata::EventId;
use fleetsup_relabel::{Group, nearest};

use super::known::Named;
use super::{Deployment, Entry, Refusal};

/// Whoever takes an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Actor {
    Agent { group: usize, number: u32 },
    Plant(usize),
}

impl Actor {
    pub(super) fn number_in(self, wanted: usize) -> Option<u32> {
        match self {
            Self::Agent { group, number } if group == wanted => Some(number),
            _ => None,
        }
    }
}

impl Deployment {
    /// The agents and single plants that `entry` speaks of, in the order of their groups.
    pub fn agents_of(&self, entry: &Entry) -> Vec<String> {
        match entry {
            Entry::Event(event) => {
                let actors =
                    self.find_event(event).map(|named| self.actors(named.event, &named.agents));
                let mut actors = actors.unwrap_or_default();
                if matches!(actors.first(), Some(Actor::Agent { .. })) {
                    actors.retain(|actor| matches!(actor, Actor::Agent { .. }));
                }
                actors.into_iter().map(|actor| self.actor_name(actor)).collect()
            }
            Entry::Join(agent) | Entry::Leave(agent) => vec![agent.clone()],
            Entry::Start(_) => Vec::new(),
        }
    }

    /// The name of the agent `number`, from 1, of the group at position `group`.
    ///
    /// # Panics
    /// If there is no such group.
    pub fn agent_name(&self, group: usize, number: u32) -> String {
        match self.has_rules() {
            true => format!("{}[{number}]", self.program.groups[group].name),
            false => self.naming(group, number).agent_name(number),
        }
    }

    /// The form of the group that names its agent `number`.
    fn naming(&self, group: usize, number: u32) -> &Group {
        let written = &self.fleet().groups()[group];
        if number <= written.agents() { written } else { &self.numbered[group] }
    }

    pub(super) fn actor_name(&self, actor: Actor) -> String {
        match actor {
            Actor::Agent { group, number } => self.agent_name(group, number),
            Actor::Plant(at) => self.program.plants[at].clone(),
        }
    }

    pub(super) fn actors(&self, event: usize, agents: &[u32]) -> Vec<Actor> {
        let event = &self.program.events[event];
        let agents =
            event.groups.iter().zip(agents).map(|(&group, &number)| Actor::Agent { group, number });
        agents.chain(event.plants.iter().copied().map(Actor::Plant)).collect()
    }

    /// The group that has the transition of `step`, which is the written one if folding drops it.
    fn naming_of(&self, step: usize, number: u32) -> &Group {
        let group = self.program.events[self.program.moves[step].event].groups[0];
        let naming = self.naming(group, number);
        if step < self.moves().ids().len() { naming } else { naming.unfolded() }
    }

    /// The name of the move at position `step` in a trace, without its branch, when `agents` take
    /// it: one of each of the event's groups.
    ///
    /// # Panics
    /// If there is no such move, or an agent is missing.
    pub fn event_name(&self, step: usize, agents: &[u32]) -> String {
        let event = self.program.moves[step].event;
        match (&self.system, self.written.get(step)) {
            (Some(system), _) => system.agent_event(EventId::new(event), agents),
            (_, Some(Some(own))) => self.naming_of(step, agents[0]).agent_event(agents[0], own),
            _ => self.program.events[event].name.clone(),
        }
    }

    pub(super) fn find_actor(&self, name: &str) -> Result<Actor, Refusal> {
        let (groups, plants) = (0..self.program.groups.len(), &self.program.plants);
        let plant = plants.iter().position(|plant| plant == name).map(Actor::Plant);
        plant.or_else(|| groups.clone().find_map(|at| self.find_agent(at, name))).ok_or_else(|| {
            let known: Vec<String> =
                groups.map(|at| self.agent_name(at, 1)).chain(plants.clone()).collect();
            let near = nearest(name, known.iter().map(String::as_str));
            Refusal::unknown(format!("there is no agent or single plant `{name}`"), near)
        })
    }

    fn find_agent(&self, group: usize, name: &str) -> Option<Actor> {
        let members = self.fleet().groups().get(group).into_iter().flat_map(Group::members);
        let member = (1..).zip(members).find(|(_, member)| member.name() == name);
        let index = |name: &str| name.strip_suffix(']')?.rsplit_once('[')?.1.parse::<u32>().ok();
        // A subgroup's agents are numbered on from those of the subgroup before.
        let in_subgroup =
            || index(name)?.checked_sub(index(&self.agent_name(group, 1))?)?.checked_add(1);
        let actor = |number: u32| {
            let actor = Actor::Agent { group, number };
            (number > 0 && self.actor_name(actor) == name).then_some(actor)
        };
        let plain =
            member.map(|(number, _)| number).and_then(actor).or_else(|| actor(index(name)?));
        plain.or_else(|| actor(in_subgroup()?))
    }

    pub(super) fn find_event(&self, name: &str) -> Option<Arc<Named>> {
        self.known.get(name, || self.resolve(name))
    }

    fn resolve(&self, name: &str) -> Option<Named> {
        let (event, agents, branch) = self.parse_event(name)?;
        let is_meant = |&step: &usize| match (self.written.get(step), agents.first()) {
            (Some(Some(own)), Some(&agent)) => {
                self.naming_of(step, agent).is_agent_event(agent, own, name)
            }
            _ => branch.is_empty() || self.program.moves[step].branch == branch,
        };
        let moves = self.index.of_event[event].iter().copied().filter(is_meant).collect();
        Some(Named { event, agents, moves })
    }

    /// The event, its agents, and the outcome if `name` gives one.
    fn parse_event<'n>(&self, name: &'n str) -> Option<(usize, Vec<u32>, &'n str)> {
        if let Some(system) = &self.system {
            let find = |(name, branch): (&str, &'n str)| {
                let alone = system.events.id(name).filter(|&id| system.groups_of(id).is_empty());
                let (event, agents) =
                    alone.map(|id| (id, Vec::new())).or_else(|| system.find_agent_event(name))?;
                Some((event.index(), agents, branch))
            };
            return find((name, "")).or_else(|| find(name.split_at(name.rfind('>')?)));
        }
        let own = self.moves().find(name).filter(|&step| self.moves().of_group(step).is_none());
        if let Some(step) = own {
            return Some((self.program.moves[step.index()].event, Vec::new(), ""));
        }
        self.fleet().groups().iter().zip(&self.numbered).find_map(|(written, numbered)| {
            let find = |group: &Group, has_joined: bool| {
                let (number, event) = group.find_agent_event(name)?;
                let name = group.template().alphabet().name(event);
                let event = self.program.events.iter().position(|event| event.name == name)?;
                ((number > written.agents()) == has_joined).then(|| (event, vec![number], ""))
            };
            find(written, false).or_else(|| find(numbered, true))
        })
    }

    pub(super) fn unknown_event(&self, name: &str) -> Refusal {
        let first =
            |step: usize| self.event_name(step, &vec![1; self.index.moves[step].parties.len()]);
        let known: Vec<String> = (0..self.program.moves.len()).map(first).collect();
        let near = nearest(name, known.iter().map(String::as_str));
        Refusal::unknown(format!("`{name}` is no event of an agent or single plant"), near)
    }

    /// The moves that `actor` may set off: a plant only follows the events of groups.
    pub(super) fn moves_of(&self, actor: Actor) -> impl Iterator<Item = usize> {
        (0..self.program.moves.len()).filter(move |&step| {
            let event = &self.program.events[self.program.moves[step].event];
            match actor {
                Actor::Agent { group, .. } => event.groups.contains(&group),
                Actor::Plant(at) => event.groups.is_empty() && event.plants.contains(&at),
            }
        })
    }

    /// The names by which `actor` knows its own events: `start`, not `input[2].start`.
    pub(super) fn events_known_to(&self, actor: Actor) -> Vec<&str> {
        let mut events: Vec<&str> = match actor {
            Actor::Agent { group, .. } => {
                self.own_events[group].iter().map(String::as_str).collect()
            }
            Actor::Plant(_) => {
                self.moves_of(actor).map(|step| self.own_names[step].as_str()).collect()
            }
        };
        events.dedup();
        events
    }
}
