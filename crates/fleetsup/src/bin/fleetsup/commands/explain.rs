//! `fleetsup explain`

use super::deploy::{describe, problem};
use crate::context::Context;
use crate::input::RulesFile;
use crate::reply::{Failure, Reply};
use crate::task::Task;
use crate::text::sentence;

const EXAMPLE: &str = "\
Example:
  fleetsup explain factory.ron --trace 'input[1].start input[2].start' --event 'input[3].start'";

/// Say why the supervisor disables an event after a trace
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    #[command(flatten)]
    task: Task,
    #[command(flatten)]
    rules: RulesFile,
    /// What has happened, with blanks or commas between events; a template event means the first
    /// agent that can take it [default: nothing]
    #[arg(long, value_name = "EVENTS", num_args = 0..)]
    trace: Vec<String>,
    /// The event in question
    #[arg(long)]
    event: String,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let mut reply = Reply::new();
        let (project, form, options) = problem(&self.task, &self.rules, context, &mut reply)?;
        let (supervisor, answer) = project.explain(&form, &self.trace, &self.event, &options)?;
        let Some(answer) = answer else {
            describe(&supervisor, &mut reply);
            return Ok(reply);
        };

        reply.set("ruling", answer.ruling().name());
        reply.set("reason", answer.message());
        reply.set("specs", answer.specs());
        reply.set("witness", answer.witness());
        reply.say(sentence(answer.message()));
        if let Some(witness) = answer.witness() {
            reply.say(format!("  witness: {}", witness.join(" ")));
        }
        Ok(reply)
    }
}
