//! The names of agents and their events, also for agents that join later.
//!
//! Agents of the starting fleet keep the names that their group gives them. Later ones are
//! `group[j]`, which cannot clash with the agents of a neighbouring subgroup.

use crate::MoveId;
use fleetsup_relabel::{Group, nearest};

use super::{Deployment, Refusal};

/// Whoever takes an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Actor {
    Agent { group: usize, number: u32 },
    Plant(usize),
}

impl Deployment {
    /// The form of the group that names its agent `number`.
    pub(super) fn naming(&self, group: usize, number: u32) -> &Group {
        let written = &self.fleet().groups()[group];
        if number <= written.agents() { written } else { &self.numbered[group] }
    }

    pub(super) fn actor_name(&self, actor: Actor) -> String {
        match actor {
            Actor::Agent { group, number } => self.naming(group, number).agent_name(number),
            Actor::Plant(at) => self.fleet().plants()[at].name().to_owned(),
        }
    }

    pub(super) fn event_name(&self, actor: Actor, step: MoveId) -> String {
        match (actor, &self.role(step).of_group) {
            (Actor::Agent { number, .. }, Some((group, step))) => {
                self.naming(*group, number).agent_event(number, step)
            }
            _ => self.tables.moves().label(step).to_owned(),
        }
    }

    pub(super) fn find_actor(&self, name: &str) -> Result<Actor, Refusal> {
        let (groups, plants) = (self.fleet().groups(), self.fleet().plants());
        let plant = plants.iter().position(|plant| plant.name() == name).map(Actor::Plant);
        plant.or_else(|| (0..groups.len()).find_map(|at| self.find_agent(at, name))).ok_or_else(
            || {
                let known: Vec<String> = (groups.iter().map(|group| group.agent_name(1)))
                    .chain(plants.iter().map(|plant| plant.name().to_owned()))
                    .collect();
                let near = nearest(name, known.iter().map(String::as_str));
                Refusal::unknown(format!("there is no agent or single plant `{name}`"), near)
            },
        )
    }

    fn find_agent(&self, group: usize, name: &str) -> Option<Actor> {
        let written = &self.fleet().groups()[group];
        let member = (1..).zip(written.members()).find(|(_, member)| member.name() == name);
        let index = |name: &str| name.strip_suffix(']')?.rsplit_once('[')?.1.parse::<u32>().ok();
        // A subgroup's agents are numbered on from those of the subgroup before.
        let in_subgroup =
            || index(name)?.checked_sub(index(&written.agent_name(1))?)?.checked_add(1);
        [member.map(|(number, _)| number), index(name), in_subgroup()]
            .into_iter()
            .flatten()
            .filter(|&number| number > 0)
            .map(|number| Actor::Agent { group, number })
            .find(|&actor| self.actor_name(actor) == name)
    }

    /// Whose event `name` is. Of single plants that share it, the first.
    pub(super) fn find_actor_of(&self, name: &str) -> Option<Actor> {
        let own = self.tables.moves().find(name).map(|step| self.role(step));
        if let Some(role) = own.filter(|role| role.of_group.is_none()) {
            return role.plants.first().copied().map(Actor::Plant);
        }
        self.fleet().groups().iter().enumerate().find_map(|(group, written)| {
            let original = written.find_agent_event(name).filter(|&(j, _)| j <= written.agents());
            let joined = || {
                self.numbered[group].find_agent_event(name).filter(|&(j, _)| j > written.agents())
            };
            original.or_else(joined).map(|(number, _)| Actor::Agent { group, number })
        })
    }

    pub(super) fn unknown_event(&self, name: &str) -> Refusal {
        let of_agents = self.fleet().groups().iter().flat_map(|group| group.events_of(1));
        let own = self.roles.iter().filter(|role| role.of_group.is_none());
        let known: Vec<String> =
            of_agents.map(|(event, _)| event).chain(own.map(|role| role.event.clone())).collect();
        let near = nearest(name, known.iter().map(String::as_str));
        Refusal::unknown(format!("`{name}` is no event of an agent or single plant"), near)
    }

    /// The moves that `actor` may set off: a plant only follows the events of groups.
    pub(super) fn moves_of(&self, actor: Actor) -> impl Iterator<Item = MoveId> {
        self.tables.moves().ids().filter(move |&step| match (actor, &self.role(step).of_group) {
            (Actor::Agent { group, .. }, Some((owner, _))) => group == *owner,
            (Actor::Plant(at), None) => self.role(step).plants.contains(&at),
            _ => false,
        })
    }

    /// The names by which `actor` knows its own events: `start`, not `input[2].start`.
    pub(super) fn own_events(&self, actor: Actor) -> Vec<&str> {
        match actor {
            Actor::Agent { group, .. } => self.tables.events(group).collect(),
            Actor::Plant(_) => {
                self.moves_of(actor).map(|step| self.tables.moves().label(step)).collect()
            }
        }
    }
}
