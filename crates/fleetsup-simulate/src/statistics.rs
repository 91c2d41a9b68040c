//! What a simulation counts. Its clock is the number of steps.

use fleetsup_runtime::{ClosedLoop, MoveId};

/// The figures of a run so far.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The number of events taken.
    pub steps: u64,
    /// Each move of each group, then the single plants' own events.
    pub events: Vec<EventStatistics>,
    /// Each group, then each single plant as a group of one.
    pub groups: Vec<GroupStatistics>,
}

/// The figures of one template event, split by source if it has several, or of a plant's event.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EventStatistics {
    /// The name.
    pub name: String,
    /// How often it was taken.
    pub taken: u64,
    /// `taken` for each step of the run.
    pub throughput: f64,
    /// Before how many steps it was possible but disabled by a controller.
    pub held_back: u64,
}

/// The figures of one group. An agent is busy while it is outside its initial state.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GroupStatistics {
    /// The name.
    pub name: String,
    /// The number of agents now.
    pub agents: u32,
    /// The mean number of agents that were busy after a step.
    pub mean_busy: f64,
    /// The greatest such number.
    pub most_busy: u32,
    /// The share of all agents' steps that they spent busy, from 0 to 1.
    pub utilization: f64,
}

#[derive(Clone, Debug, Default)]
struct Load {
    busy: u128,
    present: u128,
    most_busy: u32,
}

/// The sums behind [`Statistics`].
#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub(crate) steps: u64,
    taken: Vec<u64>,
    held_back: Vec<u64>,
    loads: Vec<Load>,
}

impl Tally {
    pub(crate) fn new(run: &ClosedLoop<'_>) -> Self {
        let zeros = vec![0; run.deployment().program().moves.len()];
        let loads = vec![Load::default(); run.occupancy().count()];
        Self { steps: 0, taken: zeros.clone(), held_back: zeros, loads }
    }

    /// Counts `step`, which led to the state of `run` while the moves `held_back` were disabled.
    pub(crate) fn count(&mut self, run: &ClosedLoop<'_>, step: MoveId, held_back: &[MoveId]) {
        self.steps += 1;
        self.taken[step.index()] += 1;
        held_back.iter().for_each(|held| self.held_back[held.index()] += 1);
        for (load, (busy, present)) in self.loads.iter_mut().zip(run.occupancy()) {
            load.busy += u128::from(busy);
            load.present += u128::from(present);
            load.most_busy = load.most_busy.max(busy);
        }
    }

    pub(crate) fn statistics(&self, run: &ClosedLoop<'_>) -> Statistics {
        let program = run.deployment().program();
        let ratio = |part: u128, whole: u128| part as f64 / whole.max(1) as f64;
        let events = program.moves.iter().enumerate().map(|(at, step)| EventStatistics {
            name: step.label.clone(),
            taken: self.taken[at],
            throughput: ratio(self.taken[at].into(), self.steps.into()),
            held_back: self.held_back[at],
        });
        let owners = run.sizes().chain(program.plants.iter().map(|plant| (plant.as_str(), 1)));
        let groups = owners.zip(&self.loads).map(|((name, agents), load)| GroupStatistics {
            name: name.to_owned(),
            agents,
            mean_busy: ratio(load.busy, self.steps.into()),
            most_busy: load.most_busy,
            utilization: ratio(load.busy, load.present),
        });
        Statistics { steps: self.steps, events: events.collect(), groups: groups.collect() }
    }
}
