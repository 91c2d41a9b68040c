//! Changes of the fleet that are planned for a simulation.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;

use fleetsup_runtime::{ClosedLoop, Reason, Refusal};

/// Some agents join or leave a group once a number of steps have been taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    group: String,
    agents: u32,
    joins: bool,
    pub(crate) step: u64,
}

impl Change {
    /// `agents` new agents join `group` after `step` steps.
    pub fn join(group: &str, agents: u32, step: u64) -> Self {
        Self { group: group.to_owned(), agents, joins: true, step }
    }

    /// `agents` agents leave `group` together after `step` steps, or as soon after as that many
    /// rest and the [proof allows it](ClosedLoop). Later changes wait for this one.
    pub fn leave(group: &str, agents: u32, step: u64) -> Self {
        Self { joins: false, ..Self::join(group, agents, step) }
    }

    /// The group.
    pub fn group(&self) -> &str {
        &self.group
    }

    /// By how much the group's size changes.
    pub fn difference(&self) -> i64 {
        if self.joins { self.agents.into() } else { -i64::from(self.agents) }
    }

    /// The number of steps before the change.
    pub fn step(&self) -> u64 {
        self.step
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` {:+} at step {}", self.group, self.difference(), self.step)
    }
}

/// Changes in the order of their steps.
pub(crate) type Schedule = VecDeque<Change>;

/// Orders `changes`, and checks that the proof covers every fleet on the way.
pub(crate) fn plan(run: &ClosedLoop<'_>, changes: &[Change]) -> Result<Schedule, Refusal> {
    let mut changes: Vec<&Change> = changes.iter().filter(|change| change.agents > 0).collect();
    changes.sort_by_key(|change| change.step);
    let mut sizes: BTreeMap<&str, u32> = run.sizes().collect();
    let place = |change: &Change| {
        let before = sizes.get(change.group()).copied().unwrap_or_default();
        let size =
            run.deployment().check_size(&change.group, i64::from(before) + change.difference());
        let size = size
            .map_err(|why| if why.reason() == Reason::Unknown { why } else { why.about(change) })?;
        if let Some(planned) = sizes.get_mut(change.group()) {
            *planned = size;
        }
        Ok(change.clone())
    };
    changes.into_iter().map(place).collect()
}
