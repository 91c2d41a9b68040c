//! From a synthesis to controllers that run, for every command that puts them to work.

pub(super) mod broker;
pub(super) mod stored;

use std::path::PathBuf;

use fleetsup::automata::Generator;
use fleetsup::io::{read_rules, rules_to_json};
use fleetsup::model::Model;
use fleetsup::simulate::Deployment;
use fleetsup::{Options, Project, Supervision, Supervisor};
use serde_json::Value;

use crate::context::Context;
use crate::input::RulesFile;
use crate::reply::{Failure, Reply, Status};
use crate::summary;
use crate::task::Task;
use crate::text::{few, sentence};

/// A model, and where its controllers come from.
#[derive(clap::Args)]
pub(super) struct Source {
    #[command(flatten)]
    task: Task,
    #[command(flatten)]
    rules: RulesFile,
    /// Run local controllers [default, except for the monolithic method]
    #[arg(long, overrides_with = "no_local")]
    local: bool,
    /// Run the supervisor in their place
    #[arg(long)]
    no_local: bool,
    /// Run the controllers that `stream open --save` wrote, and synthesize nothing
    #[arg(long, value_name = "FILE", conflicts_with_all = SYNTHESIS_ARGS)]
    controllers: Option<PathBuf>,
}

const SYNTHESIS_ARGS: [&str; 8] =
    ["rules", "agents", "parallel", "method", "no_folding", "search_states", "local", "no_local"];

/// A deployment, with what it was made from.
pub(super) struct Deployed {
    pub(super) deployment: Deployment,
    options: Options,
    /// Under rules, their file.
    rules: Option<Value>,
    /// Whether it has tables for a model that is not written in automata alone.
    is_unfolded: bool,
}

impl Source {
    /// Describes the controllers in `reply`. If there are none, it is now the negative answer.
    pub(super) fn load(
        &self,
        context: &mut Context,
        reply: &mut Reply,
    ) -> Result<Option<Deployed>, Failure> {
        let (project, form, mut options) = problem(&self.task, &self.rules, context, reply)?;
        if let Some(file) = &self.controllers {
            return stored::read(file, &project, options, context, reply).map(Some);
        }
        options.local = (self.local || self.no_local).then_some(self.local);
        let supervisor = project.supervise(&form, &options)?;
        describe(&supervisor, reply);
        if let Supervisor::Table(result) = &supervisor {
            reply.note(folded_note(result.folded()).as_slice());
        }
        let rules = supervisor.rules().map(|(system, rules)| rules_to_json(system, rules));
        let is_unfolded = rules.is_none() && !matches!(project.model(), Model::Automata(_));
        let deployment = supervisor.deploy(context.budget())?;
        Ok(deployment.map(|deployment| Deployed { deployment, options, rules, is_unfolded }))
    }
}

/// The model, with the form of supervisor and the options that the arguments ask for.
pub(super) fn problem(
    task: &Task,
    rules: &RulesFile,
    context: &mut Context,
    reply: &mut Reply,
) -> Result<(Project, Supervision, Options), Failure> {
    let (project, options) = task.project(context, reply)?;
    let form = match (&rules.rules, task.asks_for_table()) {
        (Some(_), true) => {
            return Err(Failure::input("--rules gives the supervisor, so it takes no --method"));
        }
        (Some(file), _) => Supervision::Given(read_rules(file, &project.rule_system(&options)?)?),
        (None, true) => Supervision::Table,
        (None, false) => Supervision::Fitting,
    };
    Ok((project, form, options))
}

/// If there is no correct supervisor, `reply` is now the negative answer.
pub(super) fn describe(supervisor: &Supervisor, reply: &mut Reply) {
    let status = match supervisor {
        Supervisor::Table(result) => {
            summary::synthesis(result, reply);
            return;
        }
        Supervisor::Derived(result) if result.rules().is_some() => {
            return super::rules::summarize(result, reply);
        }
        Supervisor::Derived(_) => Status::Empty,
        _ => Status::Refused,
    };
    let said = supervisor.summary().join(" ");
    reply.say(sentence(&said));
    if let Some(why) = supervisor.counterexample() {
        reply.set("witness", why.trace());
        reply.deny(status, said);
    }
}

pub(super) fn quoted(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    few(&names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect::<Vec<_>>(), 8)
}

/// How a run treats folded specifications, if there are any.
fn folded_note(folded: &[Generator]) -> Option<String> {
    let names = quoted(folded.iter().map(Generator::name));
    (!folded.is_empty()).then(|| {
        format!(
            "Here each agent does run its folded specifications ({names}), as part of its \
             template. An event that they forbid is held back by the agent itself."
        )
    })
}

/// Makes `reply` a negative answer, in both of its forms.
pub(super) fn refuse(reply: &mut Reply, message: &str) {
    reply.say(sentence(message));
    reply.deny(Status::Refused, message);
}
