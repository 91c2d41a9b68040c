//! `fleetsup simulate`

use std::path::{Path, PathBuf};

use fleetsup::automata::Budget;
use fleetsup_simulate::{Change, Deployment, Ending, Entry, Reason, Simulation, Statistics};
use serde_json::{Map, json};

use super::deploy::trace::{self, Recording};
use super::deploy::{Deployed, Source, is_bad_input, quoted, refuse};
use crate::context::Context;
use crate::reply::{Failure, Reply};
use crate::text::{counted, number, row, table};

const EXAMPLES: &str = "\
Examples:
  fleetsup simulate factory.ron --steps 100000 --seed 7
  fleetsup simulate factory.ron --agents input=1000000 --json
  fleetsup simulate factory.ron --join input=5@1000 --leave input=6@4000 --record run.txt
  fleetsup simulate factory.ron --trace run.txt";

const RANDOM_ARGS: [&str; 5] = ["steps", "seed", "join", "leave", "record"];

/// The limits on time and memory are looked at after this many steps.
const STRIDE: u64 = 1 << 14;

/// Run the fleet under its controllers, at random or from a trace, and check every step
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    source: Source,
    /// The number of events
    #[arg(long, value_name = "N", default_value_t = 10_000, help_heading = "Run")]
    steps: u64,
    /// The same seed gives the same run
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Run")]
    seed: u64,
    /// Let N new agents join a group after STEP steps; may be repeated
    #[arg(long, value_name = "GROUP=N@STEP", value_parser = joining, help_heading = "Run")]
    join: Vec<Change>,
    /// Let N resting agents leave after STEP steps, or as soon after as is safe; may be repeated
    #[arg(long, value_name = "GROUP=N@STEP", value_parser = leaving, help_heading = "Run")]
    leave: Vec<Change>,
    /// Replay this trace in place of a random run
    #[arg(long, value_name = "FILE", conflicts_with_all = RANDOM_ARGS, help_heading = "Run")]
    trace: Option<PathBuf>,
    /// Write the run as a trace
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    record: Option<PathBuf>,
}

/// How a run ended: a word for programs, and what went wrong.
type Verdict = (&'static str, Option<String>);

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let changes = self.changes()?;
        let mut reply = Reply::new();
        let Some(Deployed { deployment, .. }) = self.source.load(context, &mut reply)? else {
            return Ok(reply);
        };
        let _span = tracing::info_span!("simulate").entered();
        let mut simulation = Simulation::new(&deployment, self.seed);
        if let Some(message) = schedule(&mut simulation, &deployment, &changes)? {
            reply.set("ending", "refused");
            reply.set("steps", 0);
            refuse(&mut reply, &message);
            return Ok(reply);
        }
        let mut recording = self.record.as_ref().map(|_| Recording::default());
        let (ending, fault) = match &self.trace {
            Some(file) => replay(&mut simulation, &deployment, file, context.budget())?,
            None => self.at_random(&mut simulation, recording.as_mut(), context.budget())?,
        };
        let statistics = simulation.statistics();
        reply.set("ending", ending);
        reply.set("seed", self.trace.is_none().then_some(self.seed));
        figures(&statistics, &mut reply);
        changes_made(&simulation, &mut reply);
        let steps = counted(statistics.steps as usize, "step");
        match fault {
            Some(fault) => refuse(&mut reply, &format!("after {steps}: {fault}")),
            None if ending == "finished" => reply.say(format!(
                "Finished in a marked state after {steps}. No specification was violated."
            )),
            None => reply.say(format!("Took {steps}. No specification was violated.")),
        }
        if let Some((file, recording)) = self.record.as_ref().zip(recording) {
            reply.wrote(&recording.write(file)?);
        }
        Ok(reply)
    }

    /// Joining comes first, so that newcomers can replace others within one step.
    fn changes(&self) -> Result<Vec<Change>, Failure> {
        let changes = [&self.join[..], &self.leave[..]].concat();
        if let Some(late) = changes.iter().find(|change| change.step() > self.steps) {
            let steps = self.steps;
            return Err(Failure::input(format!("{late} is past the last of --steps {steps}")));
        }
        if self.record.is_some() {
            let agents = changes.iter().map(|change| change.difference().unsigned_abs());
            Recording::admit(agents.fold(self.steps, u64::saturating_add))?;
        }
        Ok(changes)
    }

    fn at_random(
        &self,
        simulation: &mut Simulation<'_>,
        mut recording: Option<&mut Recording>,
        budget: &Budget,
    ) -> Result<Verdict, Failure> {
        let mut left = self.steps;
        let ending = loop {
            budget.check(0, 0)?;
            let steps = left.min(STRIDE);
            left -= steps;
            let ending = match &mut recording {
                Some(recording) => simulation.run_recording(steps, |entry| recording.push(&entry)),
                None => simulation.run(steps),
            };
            if left == 0 || ending != Ending::Completed {
                break ending;
            }
        };
        if let (Ending::Violation(entry, _), Some(recording)) = (&ending, recording) {
            recording.push(entry);
        }
        Ok(match (verdict(ending), simulation.pending()) {
            ((_, None), Some((change, why))) => {
                let why = why.map_or("the run ended before".to_owned(), ToString::to_string);
                ("refused", Some(format!("{change} was not made: {why}")))
            }
            (verdict, _) => verdict,
        })
    }
}

fn joining(text: &str) -> Result<Change, &'static str> {
    change(text, Change::join)
}

fn leaving(text: &str) -> Result<Change, &'static str> {
    change(text, Change::leave)
}

fn change(text: &str, make: fn(&str, u32, u64) -> Change) -> Result<Change, &'static str> {
    let parse = || {
        let (group, numbers) = text.rsplit_once('=')?;
        let numbers = numbers.replace('_', "");
        let (agents, step) = numbers.split_once('@')?;
        Some(make(group, agents.parse().ok().filter(|&agents| agents > 0)?, step.parse().ok()?))
    };
    parse().ok_or("expected a group, a number of agents from 1 and a step, as in input=5@1000")
}

/// Plans `changes`, or says why the proof does not cover them.
fn schedule(
    simulation: &mut Simulation<'_>,
    deployment: &Deployment,
    changes: &[Change],
) -> Result<Option<String>, Failure> {
    // The proof also speaks of groups that the method has divided into subgroups or single plants.
    let running = &deployment.program().groups;
    let is_divided = |change: &&Change| running.iter().all(|g| g.name != change.group());
    for change in changes.iter().filter(is_divided) {
        let group = change.group();
        let Some(sizes) = deployment.correct_for().get(group) else { continue };
        if sizes.greatest() == Some(sizes.least()) {
            return Ok(Some(format!(
                "{change}: the controllers are proved correct only for {sizes}"
            )));
        }
        let groups = quoted(running.iter().map(|group| &group.name));
        return Err(Failure::input(format!("`{group}` runs as subgroups; name one of {groups}")));
    }
    match simulation.schedule(changes) {
        Err(refusal) if is_bad_input(&refusal) => Err(Failure::input(refusal)),
        outcome => Ok(outcome.err().map(|refusal| refusal.to_string())),
    }
}

fn replay(
    simulation: &mut Simulation<'_>,
    deployment: &Deployment,
    file: &Path,
    budget: &Budget,
) -> Result<Verdict, Failure> {
    let mut stop = None;
    trace::read(file, |place, text| {
        budget.check(0, 0)?;
        let Err(refusal) = simulation.replay(&Entry::parse(text, deployment)) else {
            return Ok(true);
        };
        let message = format!("{place}: {refusal}");
        if is_bad_input(&refusal) {
            return Err(Failure::input(message));
        }
        let is_violation = refusal.reason() == Reason::Violation;
        stop = Some((if is_violation { "violation" } else { "refused" }, Some(message)));
        Ok(false)
    })?;
    Ok(stop.unwrap_or_else(|| verdict(simulation.standstill().unwrap_or(Ending::Completed))))
}

fn verdict(ending: Ending) -> Verdict {
    match ending {
        Ending::Completed => ("completed", None),
        Ending::Finished => ("finished", None),
        Ending::Violation(_, refusal) => ("violation", Some(refusal.to_string())),
        _ => ("deadlock", Some("nothing can happen, and the state is not marked".to_owned())),
    }
}

fn figures(statistics: &Statistics, reply: &mut Reply) {
    let (mut events, mut rows) =
        (Map::new(), vec![row!["event", "taken", "throughput", "held back"]]);
    for event in &statistics.events {
        let (taken, throughput, held_back) = (event.taken, event.throughput, event.held_back);
        let entry = json!({"taken": taken, "throughput": throughput, "held_back": held_back});
        events.insert(event.name.clone(), entry);
        rows.push(row![event.name, number(taken), format!("{throughput:.4}"), number(held_back)]);
    }
    reply.set("steps", statistics.steps);
    reply.set("events", events);
    reply.say(table(&rows));

    let mut activity = Map::new();
    let mut rows = vec![row!["group", "agents", "mean busy", "most busy", "utilization"]];
    for group in &statistics.groups {
        let (mean, most) = (group.mean_busy, group.most_busy);
        let entry = json!({
            "agents": group.agents,
            "mean_busy": mean,
            "most_busy": most,
            "utilization": group.utilization,
        });
        activity.insert(group.name.clone(), entry);
        let (agents, share) = (number(group.agents), percent(group.utilization));
        rows.push(row![group.name, agents, format!("{mean:.2}"), number(most), share]);
    }
    reply.set("activity", activity);
    reply.say(table(&rows));
}

/// With two significant digits at least, since little of a large fleet is at work.
fn percent(share: f64) -> String {
    let is_enough = |&decimals: &i32| share == 0.0 || share * 10_f64.powi(decimals + 1) >= 1.0;
    let decimals = (1..16).find(is_enough).unwrap_or(16) as usize;
    format!("{:.decimals$}%", share * 100.0)
}

fn changes_made(simulation: &Simulation<'_>, reply: &mut Reply) {
    let made = simulation.changes();
    let as_json =
        |c: &Change| json!({"group": c.group(), "agents": c.difference(), "step": c.step()});
    reply.append("changes", made.iter().map(as_json));
    reply.say(made.iter().map(|change| format!("Changed {change}.\n")).collect::<String>());
}
