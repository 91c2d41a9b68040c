//! `fleetsup report`

use std::path::PathBuf;

use fleetsup::Synthesis;
use fleetsup::automata::Budget;
use fleetsup::io::write_bytes;
use fleetsup::synthesis::{Check, Error, Outcome, Solution, verify};
use fleetsup_report::Report;

use super::deploy::folded_note;
use crate::context::Context;
use crate::reply::{Failure, Reply};
use crate::summary;
use crate::task::Task;

const EXAMPLES: &str = "\
Examples:
  fleetsup report factory.ron --out factory.html
  fleetsup report factory.ron --method paper --parallel input=2 --out paper.html";

/// The page is worth having without a second look at a closed loop larger than this.
const MOST_VERIFIED_STATES: usize = 200_000;

/// Write one offline HTML page: the guarantee, pictures, and a simulation to step through
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    task: Task,
    /// The page; it is also written if there is no supervisor, and then shows why
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    out: PathBuf,
    /// Compute no local controllers
    #[arg(long)]
    no_local: bool,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let mut reply = Reply::new();
        let result = self.task.synthesize(context, &mut reply, |options| {
            options.local = self.no_local.then_some(false);
        })?;
        summary::synthesis(&result, &mut reply);
        reply.wrote(&write_bytes(&[(&self.out, page(&result, context.budget())?)])?);
        Ok(reply)
    }
}

#[tracing::instrument(skip_all)]
fn page(result: &Synthesis, budget: &Budget) -> Result<String, Failure> {
    let mut summary = result.guarantee();
    let mut notes = result.notes().to_vec();
    summary.extend_from_slice(result.warnings());
    notes.retain(|note| !result.warnings().contains(note));
    notes.extend(folded_note(result.folded()));
    let (mut report, checks) = match (result.outcome(), result.solution()) {
        (_, Some(solution)) => {
            let report =
                Report::solved(solution.fleet(), solution.supervisor(), solution.correct_for());
            (report.with_maximal_for(solution.maximal_for()), checks(solution, budget, &mut notes)?)
        }
        (Outcome::Empty(why) | Outcome::Refused(why), _) => {
            summary.push(why.message().to_owned());
            (Report::unsolved(result.model()), why.checks().to_vec())
        }
        _ => (Report::unsolved(result.model()), Vec::new()),
    };
    report = report.with_method(result.method().name());
    report = result.local().iter().map(|local| local.generator()).fold(report, Report::with_local);
    report = summary.iter().map(String::as_str).fold(report, Report::with_summary);
    report = notes.iter().map(String::as_str).fold(report, Report::with_note);
    for check in &checks {
        let is_optional = ["maximal", "least restrictive"].contains(&check.name());
        let add = if is_optional { Report::with_optional_check } else { Report::with_check };
        report = add(report, check.name(), check.holds(), check.witness(), check.detail());
    }
    Ok(report.html())
}

/// The method's own checks; where it needs none, those of `verify` for the fleet at hand.
fn checks(
    solution: &Solution,
    budget: &Budget,
    notes: &mut Vec<String>,
) -> Result<Vec<Check>, Failure> {
    if !solution.checks().is_empty() {
        return Ok(solution.checks().iter().chain(solution.least_restrictive()).cloned().collect());
    }
    let small = budget.clone().with_states(budget.states().min(MOST_VERIFIED_STATES));
    match verify(solution.fleet(), std::slice::from_ref(solution.supervisor()), &small) {
        Ok(verification) => Ok(verification.checks().to_vec()),
        Err(Error::Limit(_)) => {
            budget.check(0, 0)?;
            notes.push(
                "The method proves this. The page lists no separate checks, since the closed loop \
                 is large; `fleetsup verify` makes them."
                    .to_owned(),
            );
            Ok(Vec::new())
        }
        Err(other) => Err(other.into()),
    }
}
