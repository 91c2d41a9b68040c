//! The `fleetsup` command: parses arguments, runs one of [`commands`], and prints its [`Reply`].

mod commands;
mod context;
mod file;
mod input;
mod limits;
mod modular;
#[cfg(unix)]
mod process;
mod reply;
mod summary;
mod task;
mod text;

use std::process::ExitCode;

use clap::Parser;
use clap::error::{ContextKind, ContextValue, ErrorKind};
#[cfg(unix)]
use fleetsup::automata::LimitError;
use tracing_subscriber::fmt::format::FmtSpan;

use crate::commands::Command;
use crate::context::Context;
use crate::limits::Limits;
use crate::reply::{Failure, Reply};

const EXAMPLES: &str = "\
Examples:
  fleetsup new factory.ron                  write a commented starter model
  fleetsup synth factory.ron --out result   compute a supervisor and local controllers
  fleetsup synth --plant m*.gen --spec buffer.gen
                                            the same from another tool's files

Exit codes:
  0 done   1 a negative answer   2 bad usage or input   3 a limit was reached";

/// Supervisors and local controllers for fleets of similar agents, whatever their number.
#[derive(Parser)]
#[command(name = "fleetsup", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object on standard output, whatever the exit code
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
    /// Log each step and its time to standard error; twice for more
    #[arg(short, long, global = true, action = clap::ArgAction::Count, help_heading = "Output")]
    verbose: u8,
    #[command(flatten)]
    limits: Limits,
}

fn main() -> ExitCode {
    let cli = match Cli::try_parse().map_err(with_tip) {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() && std::env::args_os().any(|arg| arg == "--json") => {
            let text = error.render().to_string();
            let failure = Failure::input(text.trim_start_matches("error: ").trim_end());
            return Reply::from(failure).print(true);
        }
        Err(error) => error.exit(),
    };
    #[cfg(unix)]
    match process::run_apart() {
        None => process::handle_signals(),
        Some(process::Ending::Code(code)) => return code.into(),
        Some(process::Ending::OutOfMemory(space)) => {
            let limit = LimitError::Count(space >> 20, "MiB of address space");
            return Reply::from(Failure::from(limit)).print(cli.json);
        }
    }
    if cli.verbose > 0 {
        log_spans(cli.verbose);
    }
    let mut context = Context::new(cli.limits.watch(cli.verbose == 0));
    if !matches!(&cli.command, Command::Convert(convert) if convert.in_place) {
        fleetsup::io::protect_inputs();
    }
    let outcome = cli.command.run(&mut context);
    let mut reply = context.finish(outcome);
    if matches!(cli.command, Command::Synth(_)) {
        reply.note_at_limit(Some(summary::RULES));
    }
    reply.print(cli.json)
}

/// A second file after `--supervisor` is taken for the model, which `verify` lets stand there.
fn with_tip(mut error: clap::Error) -> clap::Error {
    let words: Vec<_> = std::env::args_os().collect();
    let is_list = words
        .windows(3)
        .any(|three| three[0] == "--supervisor" && !three[2].as_encoded_bytes().starts_with(b"-"));
    if is_list && matches!(error.kind(), ErrorKind::ArgumentConflict | ErrorKind::UnknownArgument) {
        let tip = "to run several supervisors together, repeat --supervisor or name their folder";
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

fn log_spans(verbosity: u8) {
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(if verbosity == 1 { tracing::Level::INFO } else { tracing::Level::DEBUG })
        .with_span_events(FmtSpan::CLOSE)
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_target(false)
        .log_internal_errors(false)
        .init();
}
