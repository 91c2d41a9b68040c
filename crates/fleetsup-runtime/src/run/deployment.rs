//! A fleet with its controllers, ready to run.

use crate::{CompileError, MoveId, Moves, Tables};
use fleetsup_automata::{Budget, Generator};
use fleetsup_relabel::{Coverage, Fleet, Group, Move};

use super::{Reason, Refusal};

/// Why controllers cannot be put to work.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DeployError {
    /// They cannot be compiled.
    #[error(transparent)]
    Compile(#[from] CompileError),
    /// They are not proved for the fleet that starts.
    #[error(transparent)]
    Uncovered(#[from] Refusal),
}

/// Who takes a move, and who has a say in it.
#[derive(Clone, Debug)]
pub(super) struct Role {
    /// The group's position and its move; `None` for a single plant's own event.
    pub(super) of_group: Option<(usize, Move)>,
    /// The template event or the plant's event: what specifications call the move.
    pub(super) event: String,
    /// The single plants that take part.
    pub(super) plants: Vec<usize>,
    /// The controllers that can hold the move back; none if it is uncontrollable.
    pub(super) deciders: Vec<usize>,
    /// Whether it leaves the agent in an unmarked state for ever, which is how a template shows
    /// that a specification folded into it was violated.
    pub(super) is_dead_end: bool,
}

/// A fleet, its controllers, and the fleet sizes for which these are proved correct.
#[derive(Clone, Debug)]
pub struct Deployment {
    fleet: Fleet,
    controllers: Vec<Generator>,
    correct_for: Coverage,
    pub(super) tables: Tables,
    /// One for each move of `tables`.
    pub(super) roles: Vec<Role>,
    /// Each group again, with agents called `group[j]`: the names of those that join.
    pub(super) numbered: Vec<Group>,
}

impl Deployment {
    /// A controller that is named after a group or single plant decides that owner's controllable
    /// events, and follows the others. Any other controller, such as a supervisor, decides all.
    ///
    /// # Errors
    /// If `correct_for` does not include `fleet`, a specification is empty, or the controllers
    /// cannot be [compiled](Tables::new) within `budget`.
    pub fn new(
        fleet: Fleet,
        controllers: Vec<Generator>,
        correct_for: Coverage,
        budget: &Budget,
    ) -> Result<Self, DeployError> {
        if let Some(spec) = fleet.specs().iter().find(|spec| spec.initial().is_none()) {
            return Err(CompileError::Empty(spec.name().to_owned()).into());
        }
        let tables = Tables::new(&fleet, &controllers, budget)?;
        let roles = roles(&fleet, &controllers, tables.moves());
        let numbered = fleet.groups().iter().map(|g| Group::new(g.name(), 1, &g.agent())).collect();
        let deployment = Self { fleet, controllers, correct_for, tables, roles, numbered };
        for (at, group) in deployment.fleet.groups().iter().enumerate() {
            deployment.admit_size(at, group.agents().into())?;
        }
        Ok(deployment)
    }

    /// The fleet with which a run starts.
    pub fn fleet(&self) -> &Fleet {
        &self.fleet
    }

    /// The controllers.
    pub fn controllers(&self) -> &[Generator] {
        &self.controllers
    }

    /// The fleets for which the controllers are proved correct.
    pub fn correct_for(&self) -> &Coverage {
        &self.correct_for
    }

    /// The moves of the fleet.
    pub fn moves(&self) -> &Moves {
        self.tables.moves()
    }

    /// `size` as the size of the group `name`.
    ///
    /// # Errors
    /// If there is no such group, or the controllers are not proved for that size.
    pub fn check_size(&self, name: &str, size: i64) -> Result<u32, Refusal> {
        self.admit_size(self.find_group(name)?, size)
    }

    pub(super) fn find_group(&self, name: &str) -> Result<usize, Refusal> {
        let group = self.fleet.find_group(name);
        group.map_err(|error| Refusal::new(Reason::Unknown, error.to_string()))
    }

    #[inline]
    pub(super) fn role(&self, step: MoveId) -> &Role {
        &self.roles[step.index()]
    }

    /// `size` as a group's size, if the proof covers it.
    pub(super) fn admit_size(&self, group: usize, size: i64) -> Result<u32, Refusal> {
        let name = self.fleet.groups()[group].name();
        let sizes = self.correct_for.get(name);
        let message = match (sizes, u32::try_from(size)) {
            (Some(sizes), Ok(size)) if sizes.contains(size) => return Ok(size),
            (None, _) => format!("the controllers are not proved for any size of `{name}`"),
            (_, Err(_)) if size > 0 => format!("`{name}` cannot have over {} agents", u32::MAX),
            (Some(sizes), _) => format!(
                "the size of `{name}` would be {size}, but the controllers are proved correct \
                 only for {sizes}"
            ),
        };
        Err(Refusal::new(Reason::Uncovered, message))
    }
}

fn roles(fleet: &Fleet, controllers: &[Generator], moves: &Moves) -> Vec<Role> {
    let role = |step| {
        let of_group = moves.of_group(step).map(|(at, own)| (at, own.clone()));
        let (event, is_dead_end) = match &of_group {
            Some((at, own)) => {
                let (template, target) = (fleet.groups()[*at].template(), own.target());
                let is_dead_end = template.row(target).is_empty() && !template.is_marked(target);
                (template.alphabet().name(own.event()), is_dead_end)
            }
            None => (moves.label(step), false),
        };
        let plants = positions(fleet.plants(), |plant| plant.alphabet().id(event).is_some());
        let deciders = positions(controllers, |one| moves.is_decided_by(step, one.name()));
        Role { event: event.to_owned(), of_group, plants, deciders, is_dead_end }
    };
    moves.ids().map(role).collect()
}

fn positions(all: &[Generator], is_wanted: impl Fn(&Generator) -> bool) -> Vec<usize> {
    (0..all.len()).filter(|&at| is_wanted(&all[at])).collect()
}
