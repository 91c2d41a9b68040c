//! `fleetsup explain`

use fleetsup::synthesis::Ruling;
use fleetsup_simulate::{ClosedLoop, Deployment, Entry, Reason};

use super::deploy::{describe, problem};
use crate::context::Context;
use crate::input::RulesFile;
use crate::reply::{Failure, Reply};
use crate::summary::solution_or_denial;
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
        if form.is_rules(project.model()) {
            let supervisor = project.supervise(&form, &options)?;
            match supervisor.deploy(&options.budget)? {
                Some(deployment) => self.under_rules(&deployment, &mut reply)?,
                None => describe(&supervisor, &mut reply),
            }
            return Ok(reply);
        }
        let (result, answer) = project.explain(&self.trace, &self.event, &options)?;
        solution_or_denial(&result, &mut reply);
        let Some(answer) = answer else { return Ok(reply) };

        let ruling = match answer.ruling() {
            Ruling::Allowed => "allowed",
            Ruling::Impossible => "impossible",
            Ruling::Unsafe => "unsafe",
            Ruling::Bounded => "bounded",
            _ => "disabled",
        };
        reply.set("ruling", ruling);
        reply.set("reason", answer.message());
        reply.set("specs", answer.specs());
        reply.set("witness", answer.witness());
        reply.say(sentence(answer.message()));
        if let Some(witness) = answer.witness() {
            reply.say(format!("  witness: {}", witness.join(" ")));
        }
        Ok(reply)
    }

    fn under_rules(&self, deployment: &Deployment, reply: &mut Reply) -> Result<(), Failure> {
        let mut run = ClosedLoop::new(deployment);
        let words = self.trace.iter().flat_map(|text| text.split([' ', ',', '\n', '\t']));
        for word in words.filter(|word| !word.is_empty()) {
            run.take_event(&run.with_agents(word))
                .map_err(|why| Failure::input(why.about("in the trace")))?;
        }
        let event = run.with_agents(&self.event);
        let (ruling, reason) = match run.check(&Entry::Event(event.clone())) {
            Ok(()) => ("allowed", format!("`{event}` is allowed")),
            Err(why) if why.reason() == Reason::Unknown => return Err(Failure::input(why)),
            Err(why) if why.reason() == Reason::Impossible => ("impossible", why.to_string()),
            Err(why) => ("disabled", why.to_string()),
        };
        reply.say(sentence(&reason));
        reply.set("ruling", ruling);
        reply.set("reason", reason);
        Ok(())
    }
}
