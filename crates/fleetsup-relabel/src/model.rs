//! A control problem as its author wrote it.

use fleetsup_automata::{EventId, Generator};

use crate::groups::Groups;
use crate::{Group, ModelError, Part};

/// Groups of agents, single plants beside them, and specifications, all checked to fit together.
///
/// Every part is deterministic, an event is controllable everywhere or nowhere, and every event of
/// a specification is a template event, an agent's event or an event of a single plant. Single
/// plants may share events with each other and with groups.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) groups: Groups,
    pub(crate) plants: Vec<Generator>,
    pub(crate) specs: Vec<Generator>,
}

impl Model {
    /// The model as if the group at `position` had been declared with these numbers. A
    /// specification that names one of its agents still names that agent alone.
    ///
    /// # Errors
    /// If the numbers are out of range, or some part names an agent that is then gone.
    ///
    /// # Panics
    /// If there is no group at `position`.
    pub fn with_size(
        &self,
        position: usize,
        agents: u32,
        parallel: Option<u32>,
    ) -> Result<Self, ModelError> {
        let mut model = self.clone();
        let mut group = self.groups[position].clone().with_parallel(parallel);
        group.resize(agents, self.fresh_number(position));
        let fault = |message| ModelError::new(Part::Group(position), message);
        group.fault_in_numbers().map_or(Ok(()), |message| Err(fault(message)))?;
        model.groups[position] = group;
        for part in self.plants.iter().chain(&self.specs) {
            let is_gone = |event: &&str| {
                self.find_agent_event(event).is_some() && model.find_agent_event(event).is_none()
            };
            if let Some(event) = part.alphabet().names().find(is_gone) {
                let (part, group) = (part.name(), self.groups[position].name());
                return Err(fault(format!(
                    "`{part}` names `{event}`, which is gone when `{group}` has the size {agents}"
                )));
            }
        }
        Ok(model)
    }

    /// A number above all that the family of the group at `position` has, in any of its parts.
    pub(crate) fn fresh_number(&self, position: usize) -> u64 {
        let family = &self.groups[position].numbering.family;
        let groups = self.groups.iter().map(|group| &group.numbering);
        let ends = groups.filter(|other| other.family == *family).map(|other| other.end());
        let after = |plant: &Generator| {
            let number = plant.name().strip_prefix(family)?.strip_prefix('[')?.strip_suffix(']')?;
            number.parse::<u32>().ok().map(|number| u64::from(number) + 1)
        };
        ends.chain(self.plants.iter().filter_map(after)).max().unwrap_or(1)
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The groups: those written as templates, then those that the relabeling map formed.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The plants that are in no group.
    pub fn plants(&self) -> &[Generator] {
        &self.plants
    }

    /// The specifications.
    pub fn specs(&self) -> &[Generator] {
        &self.specs
    }

    /// The position of the group that has the template event `name`, and the event.
    pub fn find_template_event(&self, name: &str) -> Option<(usize, EventId)> {
        let mut near = self.groups.near([name]).into_iter();
        near.find_map(|at| Some((at, self.groups[at].template().alphabet().id(name)?)))
    }

    /// The position of the group, the agent's number and the template event that the agent's event
    /// `name` stands for.
    pub fn find_agent_event(&self, name: &str) -> Option<(usize, u32, EventId)> {
        self.groups.near([name]).into_iter().find_map(|at| {
            let group = &self.groups[at];
            let (agent, event) = group.find_agent_event(name)?;
            (agent <= group.agents()).then_some((at, agent, event))
        })
    }
}
