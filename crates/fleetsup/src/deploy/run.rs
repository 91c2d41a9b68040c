//! A simulation from its start to its verdict.

use fleetsup_automata::Budget;
use fleetsup_io::Diagnostic;
use fleetsup_simulate::{Change, Deployment, Ending, Entry, Reason, Simulation, Statistics};

use super::generate::quoted;
use super::trace::{Recording, Trace};
use crate::Error;

/// The limits on time and memory are looked at after this many steps.
const STRIDE: u64 = 1 << 14;

/// What to simulate. Start from the default and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// The number of random events; 10,000 by default.
    pub steps: u64,
    /// The same seed gives the same run.
    pub seed: u64,
    /// Agents that join and leave. Those of one step do so in this order.
    pub changes: Vec<Change>,
    /// Whether to [record](Run::recording) the random run.
    pub record: bool,
    /// A run to replay, in place of all the above.
    pub trace: Option<Trace>,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self { steps: 10_000, seed: 0, changes: Vec::new(), record: false, trace: None }
    }
}

/// How a run ended: a word for programs, and what went wrong.
type Verdict = (&'static str, Option<String>);

/// A simulation that has ended.
#[derive(Clone, Debug)]
pub struct Run {
    verdict: Verdict,
    statistics: Option<Statistics>,
    changes: Vec<Change>,
    recording: Option<Recording>,
    warning: Option<Diagnostic>,
}

impl Run {
    /// Runs `deployment`, and checks every step against the specifications.
    ///
    /// # Errors
    /// If `options` name what the model lacks, a change comes after the last step, the trace cannot
    /// be read or is too long to record, or `budget` runs out.
    #[tracing::instrument(name = "simulate", skip_all)]
    pub fn new(
        deployment: &Deployment,
        options: &RunOptions,
        budget: &Budget,
    ) -> Result<Self, Error> {
        budget.enter("simulating");
        let mut simulation = Simulation::new(deployment, options.seed);
        let (statistics, changes, recording, warning) = Default::default();
        let mut run = Self { verdict: ("refused", None), statistics, changes, recording, warning };
        if let Some(trace) = &options.trace {
            run.replay(&mut simulation, trace, budget)?;
        } else if let Some(objection) = plan(&mut simulation, options)? {
            run.verdict.1 = Some(objection);
            return Ok(run);
        } else {
            run.at_random(&mut simulation, options, budget)?;
        }
        (run.statistics, run.changes) =
            (Some(simulation.statistics()), simulation.changes().into());
        Ok(run)
    }

    /// `completed` or `finished`; or, with a [`fault`](Self::fault), `deadlock`, `violation` or
    /// `refused`.
    pub fn ending(&self) -> &'static str {
        self.verdict.0
    }

    /// What went wrong, if anything did.
    pub fn fault(&self) -> Option<&str> {
        self.verdict.1.as_deref()
    }

    /// The figures; `None` if the planned changes were refused, so that nothing ran.
    pub fn statistics(&self) -> Option<&Statistics> {
        self.statistics.as_ref()
    }

    /// The planned changes that were made, each with the step at which it was.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// The run as a trace, if that was asked for. It ends with the event of a violation.
    pub fn recording(&self) -> Option<&Recording> {
        self.recording.as_ref()
    }

    /// What was assumed in reading the trace.
    pub fn warning(&self) -> Option<&Diagnostic> {
        self.warning.as_ref()
    }

    fn at_random(
        &mut self,
        simulation: &mut Simulation<'_>,
        options: &RunOptions,
        budget: &Budget,
    ) -> Result<(), Error> {
        self.recording = options.record.then(Recording::default);
        let mut left = options.steps;
        let ending = loop {
            budget.check(0, 0)?;
            let steps = left.min(STRIDE);
            left -= steps;
            let ending = match &mut self.recording {
                Some(recording) => simulation.run_recording(steps, |entry| recording.push(&entry)),
                None => simulation.run(steps),
            };
            if left == 0 || ending != Ending::Completed {
                break ending;
            }
        };
        if let (Ending::Violation(entry, _), Some(recording)) = (&ending, &mut self.recording) {
            recording.push(entry);
        }
        self.verdict = match (verdict(ending), simulation.pending()) {
            ((_, None), Some((change, why))) => {
                let why = why.map_or("the run ended before".to_owned(), ToString::to_string);
                ("refused", Some(format!("{change} was not made: {why}")))
            }
            (verdict, _) => verdict,
        };
        Ok(())
    }

    fn replay(
        &mut self,
        simulation: &mut Simulation<'_>,
        trace: &Trace,
        budget: &Budget,
    ) -> Result<(), Error> {
        let (deployment, mut stop) = (simulation.closed_loop().deployment(), None);
        self.warning = trace.read(|place, text| {
            budget.check(0, 0)?;
            let Err(refusal) = simulation.replay(&Entry::parse(text, deployment)) else {
                return Ok(true);
            };
            let message = format!("{place}: {refusal}");
            stop = Some(match refusal.reason() {
                Reason::Unknown => return Err(Error::Input(message)),
                Reason::Violation => ("violation", Some(message)),
                _ => ("refused", Some(message)),
            });
            Ok(false)
        })?;
        let at_the_end = || verdict(simulation.standstill().unwrap_or(Ending::Completed));
        self.verdict = stop.unwrap_or_else(at_the_end);
        Ok(())
    }
}

/// Plans the changes of the fleet, or says why the proof does not cover them.
fn plan(simulation: &mut Simulation<'_>, options: &RunOptions) -> Result<Option<String>, Error> {
    let RunOptions { steps, changes, .. } = options;
    if let Some(late) = changes.iter().find(|change| change.step() > *steps) {
        return Err(Error::Input(format!("{late} is past the last of {steps} steps")));
    }
    if options.record {
        let agents = changes.iter().map(|change| change.difference().unsigned_abs());
        Recording::admit(agents.fold(*steps, u64::saturating_add))?;
    }
    // The proof also speaks of groups that the method has divided into subgroups or single plants.
    let deployment = simulation.closed_loop().deployment();
    let running = &deployment.program().groups;
    for change in changes.iter().filter(|it| running.iter().all(|g| g.name != it.group())) {
        let group = change.group();
        let Some(sizes) = deployment.correct_for().get(group) else { continue };
        if sizes.greatest() == Some(sizes.least()) {
            let objection = format!("the controllers are proved correct only for {sizes}");
            return Ok(Some(format!("{change}: {objection}")));
        }
        let groups = quoted(running.iter().map(|group| group.name.as_str()));
        return Err(Error::Input(format!("`{group}` runs as subgroups; name one of {groups}")));
    }
    match simulation.schedule(changes) {
        Err(why) if why.reason() == Reason::Unknown => Err(Error::Input(why.to_string())),
        outcome => Ok(outcome.err().map(|why| why.to_string())),
    }
}

fn verdict(ending: Ending) -> Verdict {
    match ending {
        Ending::Completed => ("completed", None),
        Ending::Finished => ("finished", None),
        Ending::Violation(_, refusal) => ("violation", Some(refusal.to_string())),
        _ => ("deadlock", Some("nothing can happen, and the state is not marked".to_owned())),
    }
}
