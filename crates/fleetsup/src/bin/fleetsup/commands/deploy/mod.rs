//! From a synthesis to controllers that run, for every command that puts them to work.

pub(super) mod broker;
mod stored;
pub(super) mod trace;

use std::path::PathBuf;

use fleetsup::automata::Generator;
use fleetsup::io::read_rules;
use fleetsup::synthesis::Solution;
use fleetsup::{Options, Project, Supervision, Supervisor, Synthesis};
use fleetsup_simulate::{CompileError, Deployment, Reason, Refusal};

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
}

impl Source {
    /// Describes the controllers in `reply`. If there are none, it is now the negative answer.
    pub(super) fn load(
        &self,
        context: &mut Context,
        reply: &mut Reply,
    ) -> Result<Option<Deployed>, Failure> {
        if let Some(file) = &self.controllers {
            let (model, options) = self.task.load(context, reply)?;
            return stored::read(file, &model, options, reply).map(Some);
        }
        let mut used = Options::default();
        let supervisor = supervise(&self.task, &self.rules, context, reply, |options| {
            options.local = (self.local || self.no_local).then_some(self.local);
            used = options.clone();
        })?;
        if let Supervisor::Table(result) = &supervisor {
            reply.note(folded_note(result.folded()).as_slice());
        }
        let deployment = supervisor.deploy(context.budget())?;
        Ok(deployment.map(|deployment| Deployed { deployment, options: used }))
    }
}

/// The form of supervisor that the arguments ask for.
pub(super) fn form(
    task: &Task,
    rules: &RulesFile,
    project: &Project,
    options: &Options,
) -> Result<Supervision, Failure> {
    match (&rules.rules, task.asks_for_table()) {
        (Some(_), true) => {
            Err(Failure::input("--rules gives the supervisor, so it takes no --method"))
        }
        (Some(file), _) => {
            Ok(Supervision::Given(read_rules(file, &project.rule_system(options)?)?))
        }
        (None, true) => Ok(Supervision::Table),
        (None, false) => Ok(Supervision::Fitting),
    }
}

/// Loads the model and finds its supervisor, with the options as `adjust` leaves them.
pub(super) fn supervise(
    task: &Task,
    rules: &RulesFile,
    context: &mut Context,
    reply: &mut Reply,
    adjust: impl FnOnce(&mut Options),
) -> Result<Supervisor, Failure> {
    let (project, mut options) = task.project(context, reply)?;
    adjust(&mut options);
    let supervisor = project.supervise(&form(task, rules, &project, &options)?, &options)?;
    describe(&supervisor, reply);
    Ok(supervisor)
}

/// If there is no correct supervisor, `reply` is now the negative answer.
pub(super) fn describe(supervisor: &Supervisor, reply: &mut Reply) {
    let denial = match supervisor {
        Supervisor::Table(result) => {
            summary::synthesis(result, reply);
            return;
        }
        Supervisor::Derived(result) if result.rules().is_some() => {
            return super::rules::summarize(result, reply);
        }
        Supervisor::Derived(result) => result.counterexample().map(|why| (Status::Empty, why)),
        Supervisor::Given(given) => given
            .2
            .counterexample()
            .filter(|_| !given.2.correct())
            .map(|why| (Status::Refused, why)),
        _ => None,
    };
    let said = supervisor.summary().join(" ");
    reply.say(sentence(&said));
    if let Some((status, why)) = denial {
        reply.set("witness", why.trace());
        reply.deny(status, said);
    }
}

impl Deployed {
    /// The text of the file that `--controllers` reads.
    pub(super) fn stored(&self) -> Result<String, Failure> {
        if self.deployment.has_rules() {
            return Err(Failure::input(
                "--save is for tables; `fleetsup rules --out` writes a file for --rules",
            ));
        }
        stored::text(self)
    }
}

pub(super) fn locals(result: &Synthesis) -> Vec<Generator> {
    result.local().iter().map(|local| local.generator().clone()).collect()
}

/// The supervisor under a name that no group or plant has: it would pass for their controller.
pub(super) fn supervisor(solution: &Solution) -> Generator {
    let mut name = "supervisor".to_owned();
    while solution.correct_for().get(&name).is_some() {
        name.insert_str(0, "central ");
    }
    solution.supervisor().clone().named(&name)
}

pub(super) fn quoted(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    few(&names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect::<Vec<_>>(), 8)
}

/// How a run treats folded specifications, if there are any.
pub(super) fn folded_note(folded: &[Generator]) -> Option<String> {
    let names = quoted(folded.iter().map(Generator::name));
    (!folded.is_empty()).then(|| {
        format!(
            "Here each agent does run its folded specifications ({names}), as part of its \
             template. An event that they forbid is held back by the agent itself."
        )
    })
}

pub(super) fn compile_failure(error: CompileError) -> Failure {
    match error {
        CompileError::Limit(limit) => limit.into(),
        other => Failure::input(other),
    }
}

/// Makes `reply` a negative answer, in both of its forms.
pub(super) fn refuse(reply: &mut Reply, message: &str) {
    reply.say(sentence(message));
    reply.deny(Status::Refused, message);
}

/// A name that the model lacks is bad input, where any other refusal is an answer.
pub(super) fn is_bad_input(refusal: &Refusal) -> bool {
    refusal.reason() == Reason::Unknown
}
