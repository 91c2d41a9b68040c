//! A fleet with its controllers, ready to run.

use std::sync::Arc;

use fleetsup_automata::{Budget, Generator};
use fleetsup_model::{Rules, System};
use fleetsup_relabel::{Coverage, Fleet, Group, Model, Move, Relabeling, nearest};

use super::index::Index;
use super::known::Known;
use super::{Reason, Refusal};
use crate::program::{Assembly, Program};
use crate::{CompileError, Moves, Tables};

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

/// A plant under tables or rules, and the fleet sizes for which these are proved correct.
#[derive(Clone, Debug)]
pub struct Deployment {
    pub(super) program: Program,
    pub(super) assembly: Arc<Assembly>,
    pub(super) index: Index,
    correct_for: Coverage,
    /// Under rules, what names the events.
    pub(super) system: Option<System>,
    fleet: Fleet,
    controllers: Vec<Generator>,
    moves: Moves,
    /// Under tables, the template's transition for each move of a group.
    pub(super) written: Vec<Option<Move>>,
    /// Under tables, each group again, with agents called `group[j]`: the names of those that join.
    pub(super) numbered: Vec<Group>,
    /// What the agents of each group call their events, and what they call each move.
    pub(super) own_events: Vec<Vec<String>>,
    pub(super) own_names: Vec<String>,
    pub(super) known: Known,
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
        let (moves, own_events) = {
            let tables = Tables::new(&fleet, &controllers, budget)?;
            let events = |group| tables.events(group).map(str::to_owned).collect();
            (tables.moves().clone(), (0..fleet.groups().len()).map(events).collect())
        };
        let (program, written) = Program::of_automata(&fleet, &controllers, &moves);
        let numbered: Vec<Group> =
            fleet.groups().iter().map(|g| Group::new(g.name(), 1, &g.agent())).collect();
        let own_name = |(step, written): (&crate::program::Move, &Option<Move>)| {
            let Some(written) = written else { return step.label.clone() };
            let group = &numbered[program.events[step.event].groups[0]];
            group.agent_event(1, written)[group.agent_name(1).len() + 1..].to_owned()
        };
        let own_names = program.moves.iter().zip(&written).map(own_name).collect();
        let base = Self::of(program, correct_for, fleet)?;
        Ok(Self { controllers, moves, written, numbered, own_events, own_names, ..base })
    }

    /// `system` under `rules`.
    ///
    /// # Errors
    /// If `correct_for` does not include the system's fleet, or they cannot be
    /// [compiled](Program::new) within `budget`.
    pub fn from_rules(
        system: &System,
        rules: &Rules,
        correct_for: Coverage,
        budget: &Budget,
    ) -> Result<Self, DeployError> {
        let program = Program::new(system, rules, &correct_for, budget)?;
        let mut own_events = vec![Vec::new(); program.groups.len()];
        let mut names = Vec::new();
        for event in &program.events {
            let short = match event.groups[..] {
                [group] => event.name.strip_prefix(&format!("{}.", program.groups[group].name)),
                _ => None,
            };
            let name = names.push_mut(short.unwrap_or(&event.name).to_owned());
            event.groups.iter().for_each(|&group| own_events[group].push(name.clone()));
        }
        let own_names = program.moves.iter().map(|step| names[step.event].clone()).collect();
        let idle = vec![Generator::from_table("rules", "0", &["0"], &[], &[])];
        let model = Model::new(&system.name, Vec::new(), idle, &Relabeling::default(), Vec::new());
        let fleet = model.ok().and_then(|model| model.fleet().ok()).expect("one state is a model");
        let base = Self::of(program, correct_for, fleet)?;
        Ok(Self { system: Some(system.clone()), own_events, own_names, ..base })
    }

    fn of(program: Program, correct_for: Coverage, fleet: Fleet) -> Result<Self, Refusal> {
        let deployment = Self {
            assembly: Arc::new(Assembly::new(&program)),
            index: Index::new(&program),
            program,
            correct_for,
            system: None,
            fleet,
            controllers: Vec::new(),
            moves: Moves::default(),
            written: Vec::new(),
            numbered: Vec::new(),
            own_events: Vec::new(),
            own_names: Vec::new(),
            known: Known::default(),
        };
        for (at, group) in deployment.program.groups.iter().enumerate() {
            deployment.admit_size(at, group.agents.into())?;
        }
        Ok(deployment)
    }

    /// The name of the model.
    pub fn name(&self) -> &str {
        &self.program.name
    }

    /// What runs. A [`MoveId`](crate::MoveId) is a position in its moves.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Whether it was made [from rules](Self::from_rules).
    pub fn has_rules(&self) -> bool {
        self.system.is_some()
    }

    /// The fleet with which a run under tables starts. Under rules it has the model's name only.
    pub fn fleet(&self) -> &Fleet {
        &self.fleet
    }

    /// The controllers that are tables.
    pub fn controllers(&self) -> &[Generator] {
        &self.controllers
    }

    /// The fleets for which the controllers are proved correct.
    pub fn correct_for(&self) -> &Coverage {
        &self.correct_for
    }

    /// The moves of [`fleet`](Self::fleet), which are the first of the [program](Self::program).
    pub fn moves(&self) -> &Moves {
        &self.moves
    }

    /// `size` as the size of the group `name`.
    ///
    /// # Errors
    /// If there is no such group, or the controllers are not proved for that size.
    pub fn check_size(&self, name: &str, size: i64) -> Result<u32, Refusal> {
        self.admit_size(self.find_group(name)?, size)
    }

    pub(super) fn find_group(&self, name: &str) -> Result<usize, Refusal> {
        if !self.has_rules() {
            let group = self.fleet.find_group(name);
            return group.map_err(|error| Refusal::new(Reason::Unknown, error.to_string()));
        }
        let names = || self.program.groups.iter().map(|group| group.name.as_str());
        let unknown =
            || Refusal::unknown(format!("there is no group `{name}`"), nearest(name, names()));
        names().position(|other| other == name).ok_or_else(unknown)
    }

    /// `size` as a group's size, if the proof covers it.
    pub(super) fn admit_size(&self, group: usize, size: i64) -> Result<u32, Refusal> {
        let name = &self.program.groups[group].name;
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
