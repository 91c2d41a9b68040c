//! The arguments that choose a fleet and a method, shared by every command that synthesizes.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fleetsup::io::{Format, LoadOptions};
use fleetsup::{Method, Options, Project};

use crate::context::Context;
use crate::input::Input;
use crate::reply::{Failure, Reply};

/// A model, at the fleet asked for.
#[derive(clap::Args)]
pub(crate) struct FleetArgs {
    #[command(flatten)]
    pub(crate) input: Input,
    /// The number of agents in a group, in place of the model's; may be repeated
    #[arg(long, value_name = "GROUP=N", value_parser = assignment)]
    agents: Vec<(String, u32)>,
    /// Leave agents apart that have specifications of their own, instead of folding those into a template
    #[arg(long, help_heading = "Input")]
    no_folding: bool,
    /// Look for no groups among separate plants
    #[arg(long, help_heading = "Input")]
    no_groups: bool,
}

impl FleetArgs {
    pub(crate) fn project(
        &self,
        context: &mut Context,
        reply: &mut Reply,
    ) -> Result<(Project, Options), Failure> {
        let mut options = Options::default();
        options.agents.clone_from(&self.agents);
        options.no_folding = self.no_folding;
        options.no_groups = self.no_groups;
        options.budget = context.budget().clone();
        Ok((self.input.load(LoadOptions::default(), context, reply)?, options))
    }
}

/// A model, a fleet and bounds on it.
#[derive(clap::Args)]
pub(crate) struct BoundedFleetArgs {
    #[command(flatten)]
    fleet: FleetArgs,
    /// k: how many agents of a group may work at once; may be repeated
    #[arg(long, value_name = "GROUP=K", value_parser = assignment)]
    parallel: Vec<(String, u32)>,
}

impl BoundedFleetArgs {
    pub(crate) fn project(
        &self,
        context: &mut Context,
        reply: &mut Reply,
    ) -> Result<(Project, Options), Failure> {
        let (project, mut options) = self.fleet.project(context, reply)?;
        options.parallel.clone_from(&self.parallel);
        Ok((project, options))
    }
}

/// All that decides a supervisor.
#[derive(clap::Args)]
pub(crate) struct Task {
    #[command(flatten)]
    fleet: BoundedFleetArgs,
    /// auto: the best that can be proved for any fleet; paper: the procedure of Liu, Cai and Li;
    /// exact: the best for this fleet, by counting; monolithic: the textbook's, over separate agents;
    /// modular: one for each specification
    /// [default: auto]
    #[arg(long, value_parser = method(), hide_possible_values = true)]
    method: Option<Method>,
    /// The most states of one attempt in auto's search for k [default: 300000, more for large specifications]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    search_states: Option<usize>,
}

impl Task {
    /// Whether a method was named, which rules do not need.
    pub(crate) fn asks_for_table(&self) -> bool {
        self.method.is_some()
    }

    pub(crate) fn project(
        &self,
        context: &mut Context,
        reply: &mut Reply,
    ) -> Result<(Project, Options), Failure> {
        let (project, mut options) = self.fleet.project(context, reply)?;
        options.method = self.method.unwrap_or_default();
        options.search.states = self.search_states;
        Ok((project, options))
    }
}

fn assignment(text: &str) -> Result<(String, u32), String> {
    let (group, number) =
        text.rsplit_once('=').ok_or("expected a group and a number, as in input=3")?;
    match number.replace('_', "").parse() {
        Ok(number) if number > 0 => Ok((group.to_owned(), number)),
        _ => Err(format!("`{number}` is not a whole number from 1 to {}", u32::MAX)),
    }
}

fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name()))
        .try_map(|name| name.parse())
}

/// Parses `--format`, which takes either case.
pub(crate) fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse())
}
