//! `fleetsup report`

use std::path::PathBuf;

use fleetsup::io::write_bytes;

use super::deploy::{describe, problem};
use crate::context::Context;
use crate::input::RulesFile;
use crate::reply::{Failure, Reply};
use crate::task::Task;

const EXAMPLES: &str = "\
Examples:
  fleetsup report factory.ron --out factory.html
  fleetsup report factory.ron --method paper --parallel input=2 --out paper.html";

/// Write one offline HTML page: the guarantee, pictures, and a simulation to step through
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    task: Task,
    #[command(flatten)]
    rules: RulesFile,
    /// The page; it is also written if there is no supervisor, and then shows why
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    out: PathBuf,
    /// Compute no local controllers
    #[arg(long)]
    no_local: bool,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let mut reply = Reply::new();
        let (project, form, mut options) = problem(&self.task, &self.rules, context, &mut reply)?;
        options.local = self.no_local.then_some(false);
        let (supervisor, page) = project.report(&form, &options)?;
        describe(&supervisor, &mut reply);
        reply.wrote(&write_bytes(&[(&self.out, page)])?);
        Ok(reply)
    }
}
