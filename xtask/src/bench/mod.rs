//! Benchmarks: whole processes of the release command, beside its peers in the same run.

mod cif;
mod engine;
mod families;
mod fleet;
mod growth;
mod localize;
mod measure;
mod plot;
mod programs;
mod read;
mod rules;
mod simulate;
mod table;
mod workload;

use std::cell::OnceCell;
use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use self::programs::Programs;
use self::table::Table;
use self::workload::Workload;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The suites to run; by default, all
    suites: Vec<Suite>,
    /// Use small sizes, to see that the suites work; the targets do not apply to them
    #[arg(long)]
    quick: bool,
    /// Use the largest sizes, with which all suites take a quarter of an hour
    #[arg(long, conflicts_with = "quick")]
    long: bool,
    /// Measure this fleetsup command instead of building one
    #[arg(long, value_name = "FILE")]
    command: Option<PathBuf>,
    /// Run only this suite, in this process
    #[arg(long, hide = true)]
    here: Option<Suite>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// Rules for fleets of real size, and for large models without symmetry
    Rules,
    /// Rules for the models in FLEETSUP_CIF_MODELS, against the command in FLEETSUP_ESCET
    Cif,
    /// Monolithic synthesis, against libFAUDES
    Engine,
    /// Larger models, and two threads against one
    Scaling,
    /// Localization and reduction, against TCT
    Localize,
    /// Time against the size of the fleet; draws docs/images/fleet-size.svg
    Fleet,
    /// 400 and 4,000 plants and groups; the default method on AGV.wmod of FLEETSUP_CORPUS
    Growth,
    /// The cost of a simulated step with ten agents and with a million, under tables and rules
    Simulate,
    /// Reading large files
    Read,
}

/// What every suite works with.
struct Bench {
    programs: Programs,
    is_quick: bool,
    is_long: bool,
    unit: OnceCell<f64>,
}

impl Bench {
    /// One of two sizes.
    fn pick<T>(&self, full: T, quick: T) -> T {
        if self.is_quick { quick } else { full }
    }

    /// One of three sizes.
    fn pick_of_three<T>(&self, long: T, usual: T, quick: T) -> T {
        self.pick(if self.is_long { long } else { usual }, quick)
    }

    /// The seconds of one monolithic synthesis. Times in this unit compare across machines.
    fn unit(&self) -> Result<f64> {
        if let Some(&unit) = self.unit.get() {
            return Ok(unit);
        }
        let input = self.programs.write(&Workload::line(self.pick(6, 4)))?;
        let run = measure::median(&mut self.programs.monolithic(&input))?;
        Ok(*self.unit.get_or_init(|| run.seconds))
    }

    /// The cell that says whether a target is met.
    fn verdict(&self, is_met: bool) -> String {
        self.pick(if is_met { "met" } else { "**missed**" }, "–").to_owned()
    }
}

/// Prints Markdown. A missed target is a finding; only a wrong or failed run is an error.
pub(crate) fn run(args: &Args) -> Result<()> {
    if let Some(suite) = args.here {
        return run_here(args, suite);
    }
    println!("{}", measure::method());
    // Each suite has a process of its own, since memory that one keeps would count in all later runs.
    for suite in if args.suites.is_empty() { Suite::value_variants() } else { &args.suites } {
        let name = suite.to_possible_value().context("a suite has no name")?;
        let mut again = Command::new(env::current_exe()?);
        let status =
            again.args(env::args_os().skip(1)).args(["--here", name.get_name()]).status()?;
        ensure!(status.success(), "the suite `{}` failed", name.get_name());
    }
    Ok(())
}

fn run_here(args: &Args, suite: Suite) -> Result<()> {
    let programs = Programs::prepare(args.command.as_deref())?;
    let bench = Bench { programs, is_quick: args.quick, is_long: args.long, unit: OnceCell::new() };
    let tables: Vec<Table> = match suite {
        Suite::Rules => vec![rules::fleets(&bench)?, rules::without_symmetry(&bench)?],
        Suite::Cif => cif::run(&bench)?.into_iter().collect(),
        Suite::Engine => vec![engine::against_faudes(&bench)?],
        Suite::Scaling => vec![engine::scaling(&bench)?, engine::threads(&bench)?],
        Suite::Localize => vec![localize::against_tct(&bench)?, localize::large(&bench)?],
        Suite::Fleet => vec![fleet::run(&bench)?],
        Suite::Growth => [growth::components(&bench)?]
            .into_iter()
            .chain(growth::default_method(&bench)?)
            .collect(),
        Suite::Simulate => vec![simulate::run(&bench)?],
        Suite::Read => read::run(&bench)?.into(),
    };
    tables.iter().for_each(|table| print!("\n{table}"));
    Ok(())
}
