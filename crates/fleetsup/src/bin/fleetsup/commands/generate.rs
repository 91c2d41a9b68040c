//! `fleetsup generate`

use std::path::PathBuf;

use fleetsup::Error;
use fleetsup::automata::LimitError;
use fleetsup::codegen::{Language, MOST_CELLS, Options};

use super::deploy::{describe, problem};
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
    /// In Structured Text, declare the events as global constants, which only some IDEs accept
    #[arg(long)]
    globals: bool,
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
        let (language, name) = match self.lang {
            Lang::Rust => (Language::Rust, "rust"),
            Lang::C => (Language::C, "c"),
            Lang::St => (Language::StructuredText, "st"),
            Lang::Plcopen => (Language::PlcOpen, "plcopen"),
        };
        if self.globals && language != Language::StructuredText {
            return Err(Failure::input("--globals is for --lang st"));
        }
        let (mut reply, mut wanted) = (Reply::new(), Options::default());
        (wanted.templates, wanted.globals) = (self.templates, self.globals);
        wanted.controllers.clone_from(&self.controller);
        let (project, form, options) = problem(&self.task, &self.rules, context, &mut reply)?;
        let (supervisor, code) =
            project.generate(&form, &options, language, &wanted).map_err(with_remedy)?;
        describe(&supervisor, &mut reply);
        let Some(code) = code else { return Ok(reply) };
        code.note().inspect(|&note| reply.note(&[note.to_owned()]));
        reply.set("controllers", code.controllers());
        reply.set("language", name);
        reply.wrote(&code.save(&self.out)?);
        Ok(reply)
    }
}

fn with_remedy(error: Error) -> Error {
    match error {
        Error::Limit(LimitError::Count(MOST_CELLS, what)) if what.starts_with("table cells") => {
            LimitError::Count(MOST_CELLS, "table cells (--controller writes fewer)").into()
        }
        other => other,
    }
}
