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
    /// Other rules.
    Given(Box<Judgement>),
}

/// Rules that were given, with the verdict on them for one fleet.
#[derive(Clone, Debug)]
pub struct Judgement {
    pub(crate) system: System,
    pub(crate) rules: Rules,
    pub(crate) verdict: RuleVerdict,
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
        budget.enter("compiling the controllers");
        let deployment = if let Self::Table(result) = self {
            let Some(solution) = result.solution() else { return Ok(None) };
            let local = result.local().iter().map(|one| one.generator().clone());
            let all = local.chain(result.local().is_empty().then(|| central(solution))).collect();
            Deployment::new(solution.fleet().clone(), all, solution.correct_for().clone(), budget)
        } else {
            let Some((system, rules)) = self.rules() else { return Ok(None) };
            let proved = if let Self::Derived(result) = self { result.correct_for() } else { None };
            Deployment::from_rules(system, rules, claim(system, proved), budget)
        };
        Ok(Some(deployment?))
    }

    /// The rules and the system that they speak of, if they are correct.
    pub fn rules(&self) -> Option<(&System, &Rules)> {
        match self {
            Self::Table(_) => None,
            Self::Derived(result) => Some((result.system(), result.rules()?)),
            Self::Given(given) => given.verdict.correct().then_some((&given.system, &given.rules)),
        }
    }

    /// Why no rules exist, or why those that were given are wrong.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        match self {
            Self::Table(_) => None,
            Self::Derived(result) => result.counterexample(),
            Self::Given(given) => {
                given.verdict.counterexample().filter(|_| !given.verdict.correct())
            }
        }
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
            Self::Given(given) => match given.verdict.counterexample() {
                None => vec!["Correct and maximally permissive for this fleet.".to_owned()],
                Some(why) if given.verdict.correct() => {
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
pub(super) fn central(solution: &Solution) -> Generator {
    let mut name = "supervisor".to_owned();
    while solution.correct_for().get(&name).is_some() {
        name.insert_str(0, "central ");
    }
    solution.supervisor().clone().named(&name)
}
