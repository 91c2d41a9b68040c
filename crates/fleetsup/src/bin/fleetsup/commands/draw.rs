//! `fleetsup draw`

use std::path::PathBuf;

use clap::ValueEnum;
use fleetsup::automata::{Budget, Generator, LimitError};
use fleetsup::io::{Document, picture, write_bytes};

use crate::context::Context;
use crate::file::FileArgs;
use crate::reply::{Failure, Reply, Status, complain};
use crate::text::few;

const EXAMPLES: &str = "\
Examples:
  fleetsup draw result/supervisor.json --out supervisor.svg
  fleetsup draw factory.ron --component buffer --out buffer.svg
  fleetsup draw large.gen --format dot | dot -Tpdf > large.pdf";

/// Draw one automaton of a file of any format, as SVG or in the DOT language
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    input: FileArgs,
    /// The automaton, if the file holds several; `info` lists them
    #[arg(long, value_name = "NAME")]
    component: Option<String>,
    /// The picture [default: standard output]
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    out: Option<PathBuf>,
    /// The kind of picture [default: by the extension of --out, else svg]
    #[arg(long, ignore_case = true, help_heading = "Output")]
    format: Option<Kind>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    Svg,
    #[value(alias = "gv")]
    Dot,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let kind = self.kind()?;
        let budget = context.budget().clone();
        let document = self.input.read(context)?;
        let all = context.within_limits("unfolding", move || automata(&document, &budget))?;
        let generator = self.choose(all)?;
        let name = generator.name().to_owned();
        let (format, drawn) = context.within_limits("drawing", move || {
            Ok::<_, Failure>(match kind {
                Kind::Svg => ("svg", picture::svg(&generator)),
                Kind::Dot => ("dot", Ok(picture::dot(&generator))),
            })
        })?;
        let mut reply = Reply::new();
        reply.set("name", name);
        reply.set("format", format);
        match (drawn, &self.out) {
            (Err(limit), _) => too_large(&limit, &mut reply),
            (Ok(picture), Some(file)) => reply.wrote(&write_bytes(&[(file, picture)])?),
            (Ok(picture), None) => {
                reply.say(&picture);
                reply.set("picture", picture);
            }
        }
        Ok(reply)
    }

    fn kind(&self) -> Result<Kind, Failure> {
        let (None, Some(file)) = (self.format, &self.out) else {
            return Ok(self.format.unwrap_or(Kind::Svg));
        };
        Kind::from_str(&file.extension().unwrap_or_default().to_string_lossy(), true).map_err(
            |_| {
                let file = file.display();
                Failure::input(format!("{file} ends in neither .svg nor .dot; give a --format"))
            },
        )
    }

    fn choose(&self, mut all: Vec<Generator>) -> Result<Generator, Failure> {
        let names: Vec<String> = all.iter().map(|one| format!("`{}`", one.name())).collect();
        let (file, names) = (self.input.file.display(), few(&names, 20));
        let chosen = match (&self.component, all.len()) {
            (_, 0) => Err(format!("{file} holds no automaton")),
            (None, 1) => Ok(0),
            (None, _) => Err(format!("{file} holds {names}; choose one with --component")),
            (Some(name), _) => (all.iter().position(|one| one.name() == name))
                .ok_or_else(|| format!("{file} holds no `{name}`, only {names}")),
        };
        chosen.map(|at| all.swap_remove(at)).map_err(Failure::input)
    }
}

/// The automata of a file. Variables are unfolded into the states.
fn automata(document: &Document, budget: &Budget) -> Result<Vec<Generator>, fleetsup::io::Error> {
    let Some(system) = document.system() else {
        return Ok(document.components().iter().map(|one| one.generator().clone()).collect());
    };
    let unfolded = system.unfold(budget)?;
    let model = unfolded.outline();
    let templates = model.groups().iter().map(|group| group.agent().named(group.name()));
    let own = model.groups().iter().flat_map(|group| group.specs());
    Ok(templates.chain(own.chain(model.plants()).chain(model.specs()).cloned()).collect())
}

fn too_large(limit: &LimitError, reply: &mut Reply) {
    let message = format!("{limit}; --format dot takes any size");
    complain(&format!("error: {message}\n"));
    reply.deny(Status::Limit, message);
}
