//! Drives a closed loop, at random or from a trace.

use fleetsup_runtime::{ClosedLoop, Deployment, Entry, MoveId, Reason, Refusal};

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
/// chance, however many agents could take them. It costs time in the number of moves and
/// groups, and none in the number of agents or in any capacity.
#[derive(Clone, Debug)]
pub struct Simulation<'a> {
    run: ClosedLoop<'a>,
    rng: fastrand::Rng,
    tally: Tally,
    schedule: Schedule,
    /// Why the first change of `schedule` is overdue.
    delay: Option<Refusal>,
    made: Vec<Change>,
    /// The moves that can be taken, and those that are held back; kept to save allocations.
    enabled: Vec<MoveId>,
    held_back: Vec<MoveId>,
}

impl<'a> Simulation<'a> {
    /// A run that has not begun. The same seed gives the same run on every machine.
    pub fn new(deployment: &'a Deployment, seed: u64) -> Self {
        let run = ClosedLoop::new(deployment);
        Self {
            tally: Tally::new(&run),
            run,
            rng: fastrand::Rng::with_seed(seed),
            schedule: Schedule::new(),
            delay: None,
            made: Vec::new(),
            enabled: Vec::new(),
            held_back: Vec::new(),
        }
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
        let Entry::Event(event) = entry else { return self.run.apply(entry) };
        self.survey();
        let step = self.run.take_event(event)?;
        self.tally.count(&self.run, step, &self.held_back);
        Ok(())
    }

    /// [`Ending::Finished`] or [`Ending::Deadlock`], if nothing can happen in the current state.
    pub fn standstill(&self) -> Option<Ending> {
        let stands = self.moves().all(|s| self.run.hindered(s).is_some());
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
            self.survey();
            let Some(step) = self.choose() else { break };
            let rng = &mut self.rng;
            match (self.run.take_move(step, |agents| rng.u32(..agents)), &mut record) {
                (Err((entry, refusal)), _) => return Ending::Violation(entry, refusal),
                (Ok(entry), Some(record)) => record(entry()),
                (Ok(_), None) => {}
            }
            self.tally.count(&self.run, step, &self.held_back);
            self.change_fleet(&mut record);
        }
        self.standstill().unwrap_or(Ending::Completed)
    }

    fn moves(&self) -> impl Iterator<Item = MoveId> + use<> {
        (0..self.run.deployment().program().moves.len() as u32).map(MoveId::new)
    }

    fn survey(&mut self) {
        self.enabled.clear();
        self.held_back.clear();
        for step in self.moves() {
            match self.run.hindered(step) {
                None => self.enabled.push(step),
                Some(Reason::HeldBack) => self.held_back.push(step),
                Some(_) => {}
            }
        }
    }

    fn choose(&mut self) -> Option<MoveId> {
        // Drawing a `usize` would make the run depend on the machine's word size.
        let choices = u32::try_from(self.enabled.len()).ok().filter(|&choices| choices > 0)?;
        Some(self.enabled[self.rng.u32(..choices) as usize])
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
            change.step = now;
            self.made.push(change);
        }
    }
}
