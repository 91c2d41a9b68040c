//! `fleetsup synth`

use std::path::PathBuf;

use fleetsup::io::{Format, Written};
use fleetsup::{Method, SaveOptions, leftovers};

use crate::context::Context;
use crate::reply::{Failure, Reply};
use crate::task::{Task, format};
use crate::text::few;
use crate::{modular, summary};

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
    /// Compute local controllers [default, except for the monolithic and modular methods]
    #[arg(long, overrides_with = "no_local")]
    local: bool,
    /// Compute no local controllers
    #[arg(long)]
    no_local: bool,
    /// Compute a reduced supervisor too
    #[arg(long)]
    reduce: bool,
    /// Write supervisor.EXT, local/GROUP.EXT and reduced.EXT, or modular/SPEC.EXT, into this folder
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
        let (project, mut options) = self.task.project(context, &mut reply)?;
        options.local = (self.local || self.no_local).then_some(self.local);
        options.reduce = self.reduce;
        let mut saving = SaveOptions::default();
        (saving.format, saving.over_agents) = (self.format, self.over_agents);
        saving.budget = context.budget().clone();
        let out = self.out.as_ref();
        let written = if options.method == Method::Modular {
            let result = project.modular(&options)?;
            modular::describe(&result, &mut reply);
            out.filter(|_| result.check().is_ok()).map(|folder| result.save(folder, &saving))
        } else {
            let result = project.synthesize(&options)?;
            summary::synthesis(&result, &mut reply).and(out).map(|out| result.save(out, &saving))
        };
        let written = written.transpose()?;
        written.iter().for_each(|written| reply.wrote(written));
        let files = written.as_ref().map_or(&[][..], Written::files);
        let stale = out.map_or(Vec::new(), |folder| leftovers(folder, files));
        if !stale.is_empty() {
            let names: Vec<String> = stale.iter().map(|file| file.display().to_string()).collect();
            reply.warn(&[format!("these files are not from this run: {}", few(&names, 20))]);
        }
        Ok(reply)
    }
}
