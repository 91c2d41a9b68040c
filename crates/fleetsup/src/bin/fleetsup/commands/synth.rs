//! `fleetsup synth`

use std::path::PathBuf;

use fleetsup::SaveOptions;
use fleetsup::io::Format;

use crate::context::Context;
use crate::reply::{Failure, Reply};
use crate::summary;
use crate::task::{Task, format};

const EXAMPLES: &str = "\
Examples:
  fleetsup synth factory.ron --out result
  fleetsup synth factory.ron --agents input=1000000
  fleetsup synth factory.ron --method paper --parallel input=2
  fleetsup synth --plant m*.gen --spec buffer.gen --out result --format gen --over-agents";

/// Compute a supervisor and local controllers, and say for which fleets they are proved right
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    task: Task,
    /// Compute local controllers [default, except for the monolithic method]
    #[arg(long, overrides_with = "no_local")]
    local: bool,
    /// Compute no local controllers
    #[arg(long)]
    no_local: bool,
    /// Compute a reduced supervisor too
    #[arg(long)]
    reduce: bool,
    /// Write supervisor.EXT, local/GROUP.EXT and reduced.EXT into this folder
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    /// The format of the files
    #[arg(long, default_value = "json", value_parser = format(), ignore_case = true, help_heading = "Output")]
    format: Format,
    /// Write the agents' own events in place of template events (the paper's SSUP and SLOC)
    #[arg(long, requires = "out", help_heading = "Output")]
    over_agents: bool,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let mut reply = Reply::new();
        let result = self.task.synthesize(context, &mut reply, |options| {
            options.local = (self.local || self.no_local).then_some(self.local);
            options.reduce = self.reduce;
        })?;
        if let (Some(_), Some(folder)) = (summary::synthesis(&result, &mut reply), &self.out) {
            let mut options = SaveOptions::default();
            (options.format, options.over_agents) = (self.format, self.over_agents);
            options.budget = context.budget().clone();
            reply.wrote(&result.save(folder, &options)?);
        }
        Ok(reply)
    }
}
