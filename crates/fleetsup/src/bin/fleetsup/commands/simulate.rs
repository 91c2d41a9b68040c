//! `fleetsup simulate`

use std::path::PathBuf;

use fleetsup::simulate::{Change, Statistics};
use fleetsup::{Run, RunOptions, Trace};
use serde_json::{Map, json};

use super::deploy::{Deployed, Source, refuse};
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

/// Run the fleet under its controllers, at random or from a trace, and check every step
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    source: Source,
    /// The number of events
    #[arg(long, value_name = "N", default_value_t = RunOptions::default().steps, help_heading = "Run")]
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

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let (mut reply, mut wanted) = (Reply::new(), RunOptions::default());
        (wanted.steps, wanted.seed, wanted.record) = (self.steps, self.seed, self.record.is_some());
        // Joining comes first, so that newcomers can replace others within one step.
        wanted.changes = [&self.join[..], &self.leave[..]].concat();
        wanted.trace = self.trace.clone().map(Trace::File);
        let Some(Deployed { deployment, .. }) = self.source.load(context, &mut reply)? else {
            return Ok(reply);
        };
        let run = Run::new(&deployment, &wanted, context.budget())?;
        context.warn(run.warning().cloned().as_slice());
        reply.set("ending", run.ending());
        let Some(statistics) = run.statistics() else {
            reply.set("steps", 0);
            refuse(&mut reply, run.fault().unwrap_or_default());
            return Ok(reply);
        };
        reply.set("seed", self.trace.is_none().then_some(self.seed));
        figures(statistics, &mut reply);
        changes_made(run.changes(), &mut reply);
        let steps = counted(statistics.steps as usize, "step");
        match run.fault() {
            Some(fault) => refuse(&mut reply, &format!("after {steps}: {fault}")),
            None if run.ending() == "finished" => reply.say(format!(
                "Finished in a marked state after {steps}. No specification was violated."
            )),
            None => reply.say(format!("Took {steps}. No specification was violated.")),
        }
        if let Some((file, recording)) = self.record.as_ref().zip(run.recording()) {
            reply.wrote(&recording.save(file)?);
        }
        Ok(reply)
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

fn changes_made(made: &[Change], reply: &mut Reply) {
    let as_json =
        |c: &Change| json!({"group": c.group(), "agents": c.difference(), "step": c.step()});
    reply.append("changes", made.iter().map(as_json));
    reply.say(made.iter().map(|change| format!("Changed {change}.\n")).collect::<String>());
}
