//! From a supervisor to runs, code and pages.

mod generate;
mod page;
mod run;
mod supervisor;
mod trace;

pub use fleetsup_codegen as codegen;
use fleetsup_codegen::Language;
use fleetsup_io::rules_to_json;
use fleetsup_model::{Model, Rules};
pub use fleetsup_simulate as simulate;

use crate::{Error, Options, Project, RuleOptions};
pub use generate::Generated;
pub use run::{Run, RunOptions};
pub use supervisor::{Judgement, Supervisor};
pub use trace::{Recording, Trace};

/// The form of supervisor that is to run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Supervision {
    /// A table for a model that is written in automata alone, and rules for any other.
    #[default]
    Fitting,
    /// A table, by the method of the options.
    Table,
    /// These rules, which speak of the [`rule_system`](Project::rule_system). They are verified.
    Given(Rules),
}

impl Supervision {
    /// Whether it is rules, for `model`.
    pub fn is_rules(&self, model: &Model) -> bool {
        matches!((self, model), (Self::Given(_), _) | (Self::Fitting, Model::System(_)))
    }
}

impl Project {
    /// Computes or verifies the supervisor that is to run.
    ///
    /// # Errors
    /// As [`synthesize`](Self::synthesize) and [`rules`](Self::rules).
    pub fn supervise(&self, form: &Supervision, options: &Options) -> Result<Supervisor, Error> {
        if !form.is_rules(self.model()) {
            let synthesis = self.synthesize_for_agents(options)?;
            return Ok(Supervisor::Table(Box::new(synthesis)));
        }
        let derived = self.rules(options, &RuleOptions::default()).map(Box::new);
        let Supervision::Given(rules) = form else { return derived.map(Supervisor::Derived) };
        // A file holds no claims. If it has the rules that are computed, theirs hold for it.
        let system = self.rule_system(options)?;
        let given = rules_to_json(&system, rules);
        if let Ok(derived) = derived
            && derived.rules().is_some_and(|own| rules_to_json(derived.system(), own) == given)
        {
            return Ok(Supervisor::Derived(derived));
        }
        let (rules, verdict) = (rules.clone(), self.verify_rules(rules, options)?);
        Ok(Supervisor::Given(Box::new(Judgement { system, rules, verdict })))
    }

    /// Runs the closed loop, if there is a correct supervisor, and checks every step.
    ///
    /// # Errors
    /// As [`supervise`](Self::supervise), [`Supervisor::deploy`] and [`Run::new`].
    pub fn simulate(
        &self,
        form: &Supervision,
        options: &Options,
        wanted: &RunOptions,
    ) -> Result<(Supervisor, Option<Run>), Error> {
        let (supervisor, budget) = (self.supervise(form, options)?, &options.budget);
        let run = supervisor.deploy(budget)?.map(|it| Run::new(&it, wanted, budget));
        Ok((supervisor, run.transpose()?))
    }

    /// The controllers as source code, if there is a correct supervisor. The supervisor's own
    /// claims replace `wanted.correct_for`.
    ///
    /// # Errors
    /// As [`supervise`](Self::supervise), if `wanted` names a controller that there is not, and at
    /// the limits of [`codegen`].
    pub fn generate(
        &self,
        form: &Supervision,
        options: &Options,
        language: Language,
        wanted: &codegen::Options,
    ) -> Result<(Supervisor, Option<Generated>), Error> {
        let mut options = options.clone();
        if !wanted.controllers.is_empty() {
            options.local = Some(wanted.controllers.iter().any(|name| name != "supervisor"));
        }
        let supervisor = self.supervise(form, &options)?;
        let generated = supervisor.generate(language, wanted.clone(), &options.budget)?;
        Ok((supervisor, generated))
    }

    /// One offline HTML page: the guarantee or the reason why there is none, the events that are
    /// unsafe to report late, and a simulation to step through.
    ///
    /// # Errors
    /// As [`supervise`](Self::supervise).
    pub fn report(
        &self,
        form: &Supervision,
        options: &Options,
    ) -> Result<(Supervisor, String), Error> {
        let supervisor = self.supervise(form, options)?;
        let page = supervisor.page(&options.budget)?;
        Ok((supervisor, page))
    }
}
