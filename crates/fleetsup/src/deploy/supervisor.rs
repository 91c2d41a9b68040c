//! A supervisor in either form, and its closed loop.

use fleetsup_automata::{Budget, Generator};
use fleetsup_model::{Rules, System};
use fleetsup_relabel::{Coverage, Sizes};
use fleetsup_runtime::{CompileError, DeployError, Deployment};
use fleetsup_synthesis::Solution;

use crate::{Counterexample, Derivation, Error, RuleVerdict, Synthesis};

/// A supervisor in either form, or the reason why there is none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Supervisor {
    /// The result of synthesis.
    Table(Box<Synthesis>),
    /// Rules that were computed, or given and found to be the same.
    Derived(Box<Derivation>),
    /// Other rules, with their system and the verdict on them for that one fleet.
    Given(Box<(System, Rules, RuleVerdict)>),
}

impl From<DeployError> for Error {
    fn from(error: DeployError) -> Self {
        match error {
            DeployError::Compile(CompileError::Limit(limit)) => Self::Limit(limit),
            other => Self::Input(other.to_string()),
        }
    }
}

impl Supervisor {
    /// The closed loop, under the local controllers if there are any; `None` if there is no
    /// correct supervisor.
    ///
    /// # Errors
    /// If it cannot be compiled within `budget`.
    pub fn deploy(&self, budget: &Budget) -> Result<Option<Deployment>, Error> {
        let deployment = match self {
            Self::Table(result) => result.solution().map(|solution| {
                let mut controllers: Vec<_> =
                    result.local().iter().map(|one| one.generator().clone()).collect();
                controllers.extend(result.local().is_empty().then(|| central(solution)));
                Deployment::new(
                    solution.fleet().clone(),
                    controllers,
                    solution.correct_for().clone(),
                    budget,
                )
            }),
            Self::Derived(result) => result.rules().map(|rules| {
                Deployment::from_rules(
                    result.system(),
                    rules,
                    claim(result.system(), result.correct_for()),
                    budget,
                )
            }),
            Self::Given(given) => {
                let (system, rules, verdict) = &**given;
                verdict
                    .correct()
                    .then(|| Deployment::from_rules(system, rules, claim(system, None), budget))
            }
        };
        Ok(deployment.transpose()?)
    }

    /// Under rules, what is guaranteed, or why nothing is. For a table, the guarantee.
    pub fn summary(&self) -> Vec<String> {
        let say = |head: &str, why: &Counterexample| {
            let trace = why.trace();
            let end = trace[trace.len().saturating_sub(12)..].join(" ");
            let witness =
                if trace.is_empty() { end } else { format!("; the witness ends in {end}") };
            vec![format!("{head}: {}{witness}", why.cause())]
        };
        match self {
            Self::Table(result) => result.guarantee(),
            Self::Derived(result) => result
                .counterexample()
                .map_or_else(|| result.guarantee(), |why| say("no supervisor exists", why)),
            Self::Given(given) => match given.2.counterexample() {
                None => vec!["Correct and maximally permissive for this fleet.".to_owned()],
                Some(why) if given.2.correct() => {
                    say("Correct for this fleet, but not maximal", why)
                }
                Some(why) => say(&format!("the rules are not {}", why.property().name()), why),
            },
        }
    }
}

/// For each group of `system` the sizes of `proved`, or else just its own.
pub(super) fn claim(system: &System, proved: Option<&Coverage>) -> Coverage {
    let sizes = |group: &fleetsup_model::Group| {
        let sizes = proved.and_then(|all| all.get(&group.name));
        (group.name.clone(), sizes.unwrap_or(Sizes::new(group.agents, Some(group.agents))))
    };
    system.groups.iter().map(sizes).collect()
}

/// The supervisor under a name that no group or plant has: it would pass for their controller.
fn central(solution: &Solution) -> Generator {
    let mut name = "supervisor".to_owned();
    while solution.correct_for().get(&name).is_some() {
        name.insert_str(0, "central ");
    }
    solution.supervisor().clone().named(&name)
}
