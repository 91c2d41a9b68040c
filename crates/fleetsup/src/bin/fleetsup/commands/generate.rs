//! `fleetsup generate`

use std::path::PathBuf;

use fleetsup::automata::{Generator, LimitError};
use fleetsup::io::write_bytes;
use fleetsup::{Supervisor, Synthesis};
use fleetsup_codegen::{
    CompileError, Language, Options, SourceFile, generate, generate_rules, rule_controllers,
};
use fleetsup_runtime::Deployment;

use super::deploy::{compile_failure, locals, quoted, supervise, supervisor};
use crate::context::Context;
use crate::input::RulesFile;
use crate::reply::{Failure, Reply};
use crate::task::Task;

const EXAMPLES: &str = "\
Examples:
  fleetsup generate factory.ron --lang c --out firmware
  fleetsup generate factory.ron --lang st --out plc --controller input
  fleetsup generate factory.ron --lang rust --out src --controller supervisor --templates";

/// Write the supervisor and the local controllers as Rust, C, Structured Text or a PLC project
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    task: Task,
    #[command(flatten)]
    rules: RulesFile,
    /// The language
    #[arg(long, ignore_case = true)]
    lang: Lang,
    /// The folder for the files
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: PathBuf,
    /// Write only `supervisor`, or the controller of this group or plant; may be repeated
    #[arg(long, value_name = "NAME")]
    controller: Vec<String>,
    /// Also write each group's template, for an agent to follow its own state [default if
    /// specifications were folded]
    #[arg(long)]
    templates: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Lang {
    /// One module that needs no `std`
    Rust,
    /// C99 that needs no heap
    C,
    /// IEC 61131-3 Structured Text
    St,
    /// One PLCopen XML project, with a program that does a scan
    Plcopen,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let mut reply = Reply::new();
        let found = supervise(&self.task, &self.rules, context, &mut reply, |options| {
            let wants_local = self.controller.iter().any(|name| name != "supervisor");
            options.local = (!self.controller.is_empty()).then_some(wants_local);
        })?;
        let (language, name) = match self.lang {
            Lang::Rust => (Language::Rust, "rust"),
            Lang::C => (Language::C, "c"),
            Lang::St => (Language::StructuredText, "st"),
            Lang::Plcopen => (Language::PlcOpen, "plcopen"),
        };
        let files = match &found {
            Supervisor::Table(result) => self.tables(result, language, &mut reply)?,
            rules => match rules.deploy(context.budget())? {
                Some(deployment) => Some(self.rules(&deployment, language, &mut reply)?),
                None => None,
            },
        };
        let Some(files) = files else { return Ok(reply) };
        let files: Vec<_> = files.iter().map(|f| (self.out.join(f.name()), f.contents())).collect();
        reply.set("language", name);
        reply.wrote(&write_bytes(&files)?);
        Ok(reply)
    }

    fn rules(
        &self,
        deployment: &Deployment,
        language: Language,
        reply: &mut Reply,
    ) -> Result<Vec<SourceFile>, Failure> {
        let mut options = Options::default();
        options.controllers =
            self.choose(rule_controllers(deployment.program()), String::as_str)?;
        (options.correct_for, options.templates) =
            (deployment.correct_for().clone(), self.templates);
        reply.append("controllers", options.controllers.iter().map(String::as_str));
        generate_rules(deployment.program(), language, &options).map_err(failure)
    }

    fn tables(
        &self,
        result: &Synthesis,
        language: Language,
        reply: &mut Reply,
    ) -> Result<Option<Vec<SourceFile>>, Failure> {
        let Some(solution) = result.solution() else { return Ok(None) };
        let controllers =
            self.choose([vec![supervisor(solution)], locals(result)].concat(), Generator::name)?;
        let mut options = Options::default();
        options.correct_for = solution.correct_for().clone();
        options.templates = self.templates || !result.folded().is_empty();
        if !result.folded().is_empty() {
            let folded = quoted(result.folded().iter().map(Generator::name));
            options.remarks = vec![
                format!("The agents' templates enforce {folded}; the controllers do not."),
                "Each agent must run its own `GROUP agent` controller, and ask that too.".into(),
            ];
            reply.note(&[options.remarks.join(" ")]);
        }
        reply.append("controllers", controllers.iter().map(Generator::name));
        generate(solution.fleet(), &controllers, language, &options).map(Some).map_err(failure)
    }

    fn choose<T>(&self, mut all: Vec<T>, name_of: fn(&T) -> &str) -> Result<Vec<T>, Failure> {
        let names = || all.iter().map(name_of);
        if let Some(name) = self.controller.iter().find(|&name| names().all(|own| own != name)) {
            let names = quoted(names());
            return Err(Failure::input(format!("there is no controller `{name}`, only {names}")));
        }
        if !self.controller.is_empty() {
            all.retain(|one| self.controller.iter().any(|name| name == name_of(one)));
        }
        Ok(all)
    }
}

fn failure(error: CompileError) -> Failure {
    match error {
        CompileError::Limit(LimitError::Count(most, _)) if most == fleetsup_codegen::MOST_CELLS => {
            LimitError::Count(most, "table cells (--controller writes fewer)").into()
        }
        other => compile_failure(other),
    }
}
