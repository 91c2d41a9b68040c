//! What a simulation counts. Its clock is the number of steps.

use fleetsup_runtime::program::{Move, Program};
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

/// A figure that seldom changes, summed over the steps.
#[derive(Clone, Copy, Debug, Default)]
struct Level {
    now: u32,
    /// The number of steps that `sum` and `most` cover.
    until: u64,
    sum: u128,
    most: u32,
}

impl Level {
    /// It is `value` for the steps after the first `steps`.
    #[inline]
    fn set(&mut self, value: u32, steps: u64) {
        if value != self.now {
            *self = Self { now: value, ..self.after(steps) };
        }
    }

    #[inline]
    fn after(self, steps: u64) -> Self {
        let sum = self.sum + u128::from(self.now) * u128::from(steps - self.until);
        let most = if steps > self.until { self.most.max(self.now) } else { self.most };
        Self { until: steps, sum, most, ..self }
    }
}

/// The sums behind [`Statistics`]. A step adds only to those that it changes.
#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub(crate) steps: u64,
    taken: Vec<u64>,
    held_back: Vec<Level>,
    /// For each group and single plant, how many are busy and how many there are.
    loads: Vec<[Level; 2]>,
    /// For each move, the positions in `loads` that it may change.
    owners: Vec<Vec<usize>>,
}

impl Tally {
    pub(crate) fn new(program: &Program) -> Self {
        let mut plants = vec![Vec::new(); program.integers.len()];
        for (owner, integers) in (program.groups.len()..).zip(&program.plant_integers) {
            integers.iter().for_each(|&at| plants[at].push(owner));
        }
        let owners = |step: &Move| {
            let plants = step.updates.iter().flat_map(|(at, _)| &plants[*at]);
            program.events[step.event].groups.iter().chain(plants).copied().collect()
        };
        Self {
            steps: 0,
            taken: vec![0; program.moves.len()],
            held_back: vec![Level::default(); program.moves.len()],
            loads: vec![Default::default(); program.groups.len() + program.plants.len()],
            owners: program.moves.iter().map(owners).collect(),
        }
    }

    /// Notes whether `step` is held back before the next step.
    #[inline]
    pub(crate) fn hold(&mut self, step: MoveId, is_held_back: bool) {
        self.held_back[step.index()].set(is_held_back.into(), self.steps);
    }

    /// Notes every load of `run`, for the next step.
    pub(crate) fn weigh(&mut self, run: &ClosedLoop<'_>) {
        for (owner, [busy, present]) in self.loads.iter_mut().enumerate() {
            let (now_busy, now_present) = run.occupancy(owner);
            busy.set(now_busy, self.steps);
            present.set(now_present, self.steps);
        }
    }

    /// Counts `step`, which led to the state of `run`.
    #[inline]
    pub(crate) fn count(&mut self, run: &ClosedLoop<'_>, step: MoveId) {
        for &owner in &self.owners[step.index()] {
            self.loads[owner][0].set(run.occupancy(owner).0, self.steps);
        }
        self.steps += 1;
        self.taken[step.index()] += 1;
    }

    pub(crate) fn statistics(&self, run: &ClosedLoop<'_>) -> Statistics {
        let (program, steps) = (run.deployment().program(), self.steps);
        let ratio = |part: u128, whole: u128| part as f64 / whole.max(1) as f64;
        let events = program.moves.iter().enumerate().map(|(at, step)| EventStatistics {
            name: step.label.clone(),
            taken: self.taken[at],
            throughput: ratio(self.taken[at].into(), steps.into()),
            held_back: self.held_back[at].after(steps).sum as u64,
        });
        let owners = run.sizes().chain(program.plants.iter().map(|plant| (plant.as_str(), 1)));
        let groups = owners.zip(&self.loads).map(|((name, agents), load)| {
            let [busy, present] = load.map(|level| level.after(steps));
            GroupStatistics {
                name: name.to_owned(),
                agents,
                mean_busy: ratio(busy.sum, steps.into()),
                most_busy: busy.most,
                utilization: ratio(busy.sum, present.sum),
            }
        });
        Statistics { steps, events: events.collect(), groups: groups.collect() }
    }
}
