//! One module for each command: its arguments, and a `run` that gives its reply.

mod agent;
mod check;
mod completions;
mod convert;
mod deploy;
mod draw;
mod explain;
mod generate;
mod import;
mod info;
mod new;
mod report;
mod rules;
mod simulate;
mod stream;
mod synth;
mod verify;

use crate::context::Context;
use crate::reply::{Failure, Reply};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    New(new::Args),
    Synth(synth::Args),
    Rules(rules::Args),
    Check(check::Args),
    Verify(verify::Args),
    Explain(explain::Args),
    Simulate(simulate::Args),
    Generate(generate::Args),
    Report(report::Args),
    Draw(draw::Args),
    Agent(agent::Args),
    Stream(stream::Args),
    Info(info::Args),
    Convert(convert::Args),
    Import(import::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        match self {
            Self::New(args) => args.run(),
            Self::Synth(args) => args.run(context),
            Self::Rules(args) => args.run(context),
            Self::Check(args) => args.run(context),
            Self::Verify(args) => args.run(context),
            Self::Explain(args) => args.run(context),
            Self::Simulate(args) => args.run(context),
            Self::Generate(args) => args.run(context),
            Self::Report(args) => args.run(context),
            Self::Draw(args) => args.run(context),
            Self::Agent(args) => args.run(context),
            Self::Stream(args) => args.run(context),
            Self::Info(args) => args.run(context),
            Self::Convert(args) => args.run(context),
            Self::Import(args) => args.run(context),
            Self::Completions(args) => Ok(args.run()),
        }
    }
}
