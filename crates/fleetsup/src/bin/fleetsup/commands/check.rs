//! `fleetsup check`

use crate::context::Context;
use crate::reply::{Failure, Reply, Status};
use crate::summary::{check_as_json, check_table, groups, title};
use crate::task::BoundedFleetArgs;

/// Check the paper's assumptions and conditions, one by one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fleetsup check factory.ron --parallel input=2")]
pub(crate) struct Args {
    #[command(flatten)]
    fleet: BoundedFleetArgs,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let mut reply = Reply::new();
        let (project, options) = self.fleet.project(context, &mut reply)?;
        let assumptions = project.check(&options)?;
        let (model, found) = (assumptions.model(), assumptions.conditions());

        reply.set("groups", groups(model, |group| group.parallel().or(Some(1))));
        reply.append("checks", found.checks().iter().map(check_as_json));
        reply.append("remarks", found.remarks().iter().map(check_as_json));
        reply.say(title(model));
        reply.say(check_table(found.checks(), ["holds", "FAILS"]));
        if !found.remarks().is_empty() {
            reply.say(format!("Not required:\n{}", check_table(found.remarks(), ["yes", "no"])));
        }
        let failed = found.checks().iter().find(|check| !check.holds());
        match failed {
            None => reply.say("The paper's method applies."),
            Some(first) => {
                reply
                    .deny(Status::Refused, format!("`{}` fails: {}", first.name(), first.detail()));
                reply.say("Not all of the paper's conditions hold. The default method of `synth` needs none of them.");
            }
        }
        reply.note(assumptions.notes());
        Ok(reply)
    }
}
