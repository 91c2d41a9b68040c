//! What the page says of a supervisor.

use fleetsup_automata::Budget;
use fleetsup_report::{Report, RulesReport};
use fleetsup_runtime::LateReports;
use fleetsup_synthesis::{Check, Outcome, Solution, verify};

use super::supervisor::{Judgement, Supervisor, claim};
use crate::{Error, Synthesis};

/// The page is worth having without a second look at a closed loop larger than this.
const MOST_VERIFIED_STATES: usize = 200_000;

impl Supervisor {
    pub(super) fn page(&self, budget: &Budget) -> Result<String, Error> {
        let (deployment, unchecked) = match self.deploy(budget) {
            Err(error) if matches!(self, Self::Table(_)) => {
                (None, Some(format!("Late reports were not checked: {error}")))
            }
            other => (other?, None),
        };
        let late = deployment.as_ref().map(|it| it.late_reports(budget)).transpose()?;
        let mut report = RulesReport::default();
        match self {
            Self::Table(result) => return of_table(result, late.as_ref(), unchecked, budget),
            Self::Derived(result) => {
                let lines = result.lines().iter();
                report.rules = lines
                    .map(|l| [l.event(), l.condition(), l.purpose()].map(String::from))
                    .collect();
                (report.name, report.maximal_for) =
                    (&result.system().name, result.maximal_for().cloned());
                (report.definitions, report.notes) =
                    (result.definitions().to_vec(), result.notes().to_vec());
            }
            Self::Given(given) => {
                let Judgement { system, rules, verdict } = &**given;
                let print = |formula| system.print(formula, &rules.definitions);
                for (&event, rule) in &rules.rules {
                    report.rules.push([
                        system.events.name(event).to_owned(),
                        print(rule),
                        "as given".to_owned(),
                    ]);
                }
                report.definitions = rules
                    .definitions
                    .iter()
                    .map(|one| (one.path.join("."), print(&one.value)))
                    .collect();
                (report.name, report.maximal_for) =
                    (&system.name, verdict.maximal().then(|| claim(system, None)));
            }
        }
        (report.summary, report.deployment) = (self.summary(), deployment.as_ref());
        report.late_reports = late.as_ref();
        Ok(report.html())
    }
}

#[tracing::instrument(skip_all)]
fn of_table(
    result: &Synthesis,
    late: Option<&LateReports>,
    unchecked: Option<String>,
    budget: &Budget,
) -> Result<String, Error> {
    let mut summary = result.guarantee();
    let mut notes = result.notes().to_vec();
    summary.extend_from_slice(result.warnings());
    notes.retain(|note| !result.warnings().contains(note));
    notes.extend(unchecked);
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
    report = report.with_method(result.method().name()).with_late_reports(late);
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
) -> Result<Vec<Check>, Error> {
    if !solution.checks().is_empty() {
        return Ok(solution.checks().iter().chain(solution.least_restrictive()).cloned().collect());
    }
    let small = budget.clone().with_states(budget.states().min(MOST_VERIFIED_STATES));
    match verify(solution.fleet(), std::slice::from_ref(solution.supervisor()), &small) {
        Ok(verification) => Ok(verification.checks().to_vec()),
        Err(fleetsup_synthesis::Error::Limit(_)) => {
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
