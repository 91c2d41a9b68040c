//! A model whose agents can be counted.

use std::ops::Deref;

use fleetsup_automata::{Generator, LimitError};
use rustc_hash::FxHashSet;

use crate::relabeling::rename;
use crate::unique::unique_name;
use crate::{Group, Model, ModelError, Part, nearest};

/// Each subgroup is a component of its own, so more are beyond any synthesis.
const MOST_SUBGROUPS: usize = 4096;

/// A [`Model`] in which specifications and single plants name template events, never one agent's.
/// Its meaning therefore does not depend on how many agents there are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fleet {
    model: Model,
}

impl Deref for Fleet {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}

impl Fleet {
    pub(crate) fn new(model: Model) -> Self {
        Self { model }
    }

    /// The position of the group called `name`.
    ///
    /// # Errors
    /// If there is none; the error suggests the nearest name.
    pub fn find_group(&self, name: &str) -> Result<usize, ModelError> {
        self.groups.iter().position(|group| group.name() == name).ok_or_else(|| {
            if self.plants.iter().any(|plant| plant.name() == name) {
                let message =
                    format!("`{name}` is a single plant; write it as a group to have more of it");
                return ModelError::new(Part::Model, message);
            }
            ModelError::new(Part::Model, format!("there is no group `{name}`"))
                .suggesting(nearest(name, self.groups.iter().map(Group::name)))
        })
    }

    /// Sets the number of agents in a group. Agents keep their numbers, and new ones get numbers
    /// that no other has. Those that were written one by one go by number once the size changes.
    ///
    /// # Errors
    /// If there is no such group, or `agents` is below 1 or below its number of subgroups.
    pub fn set_agents(&mut self, group: &str, agents: u32) -> Result<(), ModelError> {
        let fresh = self.fresh_number(self.find_group(group)?);
        self.change(group, |mut group| {
            group.resize(agents, fresh);
            group
        })
    }

    /// Sets k for a group.
    ///
    /// # Errors
    /// If there is no such group, or `parallel` is 0.
    pub fn set_parallel(&mut self, group: &str, parallel: Option<u32>) -> Result<(), ModelError> {
        self.change(group, |group| group.with_parallel(parallel))
    }

    /// Sets the number of subgroups of a group.
    ///
    /// # Errors
    /// If there is no such group, or `subgroups` is 0 or above its number of agents.
    pub fn set_subgroups(&mut self, group: &str, subgroups: u32) -> Result<(), ModelError> {
        self.change(group, |group| group.with_subgroups(subgroups))
    }

    fn change(&mut self, name: &str, edit: impl FnOnce(Group) -> Group) -> Result<(), ModelError> {
        let position = self.find_group(name)?;
        let changed = edit(self.groups[position].clone());
        if let Some(message) = changed.fault_in_numbers() {
            return Err(ModelError::new(Part::Group(position), message));
        }
        self.model.groups[position] = changed;
        Ok(())
    }

    /// The refined relabeling of the paper's section IV: a group with s subgroups becomes the s
    /// groups `group-1` to `group-s`, in its place, each with its own template events and its own k.
    /// Subgroup i ends with agent ⌊n·i/s⌋. Agents keep their events, and the languages over these
    /// stay the same.
    ///
    /// # Errors
    /// If there would be more than 4,096 subgroups.
    pub fn refine(&self) -> Result<Self, LimitError> {
        if self.groups.iter().map(|group| group.subgroups() as usize - 1).sum::<usize>()
            >= MOST_SUBGROUPS
        {
            return Err(LimitError::Count(MOST_SUBGROUPS, "subgroups"));
        }
        let mut groups: Vec<Group> = Vec::new();
        let mut starts = Vec::new();
        for group in self.groups() {
            starts.push(groups.len());
            if group.subgroups() == 1 {
                groups.push(group.clone());
                continue;
            }
            let end = |i: u32| {
                (u64::from(group.agents()) * u64::from(i) / u64::from(group.subgroups())) as u32
            };
            for i in 1..=group.subgroups() {
                let is_taken =
                    |name: &str| self.uses_name(name) || groups.iter().any(|g| g.name() == name);
                let name = unique_name(&format!("{}-{i}", group.name()), is_taken);
                groups.push(group.slice(&name, end(i - 1), end(i) - end(i - 1)));
            }
        }
        let refined_events = |name: &str| match self.find_template_event(name) {
            Some((at, event)) => groups[starts[at]..][..self.groups[at].subgroups() as usize]
                .iter()
                .map(|subgroup| subgroup.template().alphabet().name(event).to_owned())
                .collect(),
            None => vec![name.to_owned()],
        };
        let refine_all =
            |all: &[Generator]| all.iter().map(|g| rename(g, refined_events)).collect();
        let (plants, specs) = (refine_all(&self.plants), refine_all(&self.specs));
        Ok(Self::new(Model { name: self.name.clone(), groups: groups.into(), plants, specs }))
    }

    /// The problem of `spec` alone, with just the groups and plants that share an event with it.
    #[must_use]
    ///
    /// The plants called `helpers` are parts of others, and come with any that they share an event with.
    pub fn around(&self, spec: &Generator, helpers: &[String]) -> Self {
        let events = |part: &'_ Generator| {
            FxHashSet::from_iter(
                part.alphabet().names().map(|event| self.unsplit(event).to_owned()),
            )
        };
        let meets = |part: &Generator, events: &FxHashSet<String>| {
            part.alphabet().names().any(|event| events.contains(self.unsplit(event)))
        };
        let (own, is_helper) =
            (events(spec), |plant: &&Generator| helpers.iter().any(|it| it == plant.name()));
        let parts = self.groups.iter().map(Group::template).chain(&self.plants);
        let mut near: FxHashSet<String> =
            parts.filter(|part| meets(part, &own)).flat_map(events).collect();
        let mut rest = Vec::from_iter(self.plants.iter().filter(is_helper));
        while let Some(at) = rest.iter().position(|helper| meets(helper, &near)) {
            near.extend(events(rest.swap_remove(at)));
        }
        let shares = |part: &Generator| meets(part, if is_helper(&part) { &near } else { &own });
        Self::new(Model {
            name: self.name.clone(),
            groups: self.groups.iter().filter(|group| shares(group.template())).cloned().collect(),
            plants: self.plants.iter().filter(|plant| shares(plant)).cloned().collect(),
            specs: vec![spec.clone()],
        })
    }

    /// The template event that the split event `name` is a case of, or else `name`.
    pub fn unsplit<'a>(&'a self, name: &'a str) -> &'a str {
        let step = name.contains('@').then(|| self.find_move(name)).flatten();
        step.map_or(name, |(at, step)| self.groups[at].template().alphabet().name(step.event()))
    }

    /// Whether a new group called `name` could be confused with something in the model.
    fn uses_name(&self, name: &str) -> bool {
        let prefix = format!("{name}.");
        let mut parts = self.groups.iter().map(Group::template).chain(&self.plants);
        parts.any(|part| {
            part.name() == name || part.alphabet().names().any(|e| e.starts_with(&prefix))
        })
    }
}
