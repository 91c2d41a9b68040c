//! Drives a closed loop, at random or from a trace.

use fleetsup_runtime::{ClosedLoop, Deployment, Entry, MoveId, Reason, Refusal};

use crate::enabled::Enabled;
use crate::schedule::{Schedule, plan};
use crate::statistics::Tally;
use crate::{Change, Statistics};

/// Why a random run stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It took all its steps.
    Completed,
    /// Nothing more can happen, and everything is in a marked state.
    Finished,
    /// Nothing more can happen, and something is not in a marked state.
    Deadlock,
    /// The controllers let this event happen, which they must not. It was not taken.
    Violation(Entry, Refusal),
}

type Recorder<'r> = Option<&'r mut dyn FnMut(Entry)>;

/// A [`ClosedLoop`] with a seeded source of chance and a tally.
///
/// Each random step takes one of the moves that are possible and not held back, all with the same
/// chance, however many agents could take them. It costs time in the moves that it touches, and
/// none in the number of agents or in any capacity.
#[derive(Clone, Debug)]
pub struct Simulation<'a> {
    run: ClosedLoop<'a>,
    rng: fastrand::Rng,
    tally: Tally,
    schedule: Schedule,
    /// Why the first change of `schedule` is overdue.
    delay: Option<Refusal>,
    made: Vec<Change>,
    enabled: Enabled,
}

impl<'a> Simulation<'a> {
    /// A run that has not begun. The same seed gives the same run on every machine.
    pub fn new(deployment: &'a Deployment, seed: u64) -> Self {
        let moves = deployment.program().moves.len();
        let mut simulation = Self {
            run: ClosedLoop::new(deployment),
            tally: Tally::new(deployment.program()),
            rng: fastrand::Rng::with_seed(seed),
            schedule: Schedule::new(),
            delay: None,
            made: Vec::new(),
            enabled: Enabled::new(moves),
        };
        (0..moves as u32).for_each(|step| simulation.note(MoveId::new(step)));
        simulation.tally.weigh(&simulation.run);
        simulation
    }

    /// Plans changes of the fleet for [`run`](Self::run), in place of any that are still planned.
    ///
    /// # Errors
    /// If one names no group, or leads to a fleet for which the controllers are not proved.
    pub fn schedule(&mut self, changes: &[Change]) -> Result<(), Refusal> {
        (self.schedule, self.delay) = (plan(&self.run, changes)?, None);
        Ok(())
    }

    /// Takes up to `steps` more random steps.
    pub fn run(&mut self, steps: u64) -> Ending {
        self.drive(steps, None)
    }

    /// As [`run`](Self::run), and hands `record` a trace that [`replay`](Self::replay) takes.
    pub fn run_recording(&mut self, steps: u64, mut record: impl FnMut(Entry)) -> Ending {
        self.drive(steps, Some(&mut record))
    }

    /// Takes one entry of a trace, and counts it.
    ///
    /// # Errors
    /// Why it cannot be taken now.
    pub fn replay(&mut self, entry: &Entry) -> Result<(), Refusal> {
        if let Entry::Event(event) = entry {
            let step = self.run.take_event(event)?;
            self.tally.count(&self.run, step);
        } else {
            self.run.apply(entry)?;
            self.tally.weigh(&self.run);
        }
        self.note_changes();
        Ok(())
    }

    /// [`Ending::Finished`] or [`Ending::Deadlock`], if nothing can happen in the current state.
    pub fn standstill(&self) -> Option<Ending> {
        let stands = self.enabled.count == 0;
        stands.then(|| if self.run.is_marked() { Ending::Finished } else { Ending::Deadlock })
    }

    /// The current state.
    pub fn closed_loop(&self) -> &ClosedLoop<'a> {
        &self.run
    }

    /// The figures so far.
    pub fn statistics(&self) -> Statistics {
        self.tally.statistics(&self.run)
    }

    /// The planned changes that were made, each with the step at which it was.
    pub fn changes(&self) -> &[Change] {
        &self.made
    }

    /// The first planned change that was not made, with the reason if it was due.
    pub fn pending(&self) -> Option<(&Change, Option<&Refusal>)> {
        self.schedule.front().map(|change| (change, self.delay.as_ref()))
    }

    fn drive(&mut self, steps: u64, mut record: Recorder<'_>) -> Ending {
        self.change_fleet(&mut record);
        for _ in 0..steps {
            if self.enabled.count == 0 {
                break;
            }
            let step = self.enabled.nth(self.rng.u32(..self.enabled.count));
            let rng = &mut self.rng;
            match (self.run.take_move(step, |agents| rng.u32(..agents)), &mut record) {
                (Err((entry, refusal)), _) => return Ending::Violation(entry, refusal),
                (Ok(entry), Some(record)) => record(entry()),
                (Ok(_), None) => {}
            }
            self.tally.count(&self.run, step);
            self.note_changes();
            self.change_fleet(&mut record);
        }
        self.standstill().unwrap_or(Ending::Completed)
    }

    #[inline]
    fn note(&mut self, step: MoveId) {
        let hindrance = self.run.hindered(step);
        self.enabled.set(step, hindrance.is_none());
        self.tally.hold(step, hindrance == Some(Reason::HeldBack));
    }

    #[inline]
    fn note_changes(&mut self) {
        (0..self.run.changed().len()).for_each(|at| self.note(self.run.changed()[at]));
    }

    /// Makes the changes that are due, up to the first that has to wait.
    fn change_fleet(&mut self, record: &mut Recorder<'_>) {
        let now = self.tally.steps;
        while let Some(mut change) = self.schedule.pop_front_if(|change| change.step <= now) {
            let agents = self.run.change_size(change.group(), change.difference());
            self.delay = agents.as_ref().err().cloned();
            let Ok(agents) = agents else { return self.schedule.push_front(change) };
            if let Some(record) = record {
                agents.for_each(record);
            }
            self.tally.weigh(&self.run);
            self.note_changes();
            change.step = now;
            self.made.push(change);
        }
    }
}
