//! From a supervisor to runs and pages.

mod page;
mod supervisor;

use fleetsup_io::rules_to_json;
use fleetsup_model::{Model, Rules};
use fleetsup_simulate::{Ending, Simulation, Statistics};

use crate::{Error, Options, Project, RuleOptions};
pub use supervisor::Supervisor;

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

impl Project {
    /// Computes or verifies the supervisor that is to run.
    ///
    /// # Errors
    /// As [`synthesize`](Self::synthesize) and [`rules`](Self::rules), and for a table that cannot
    /// tell a group's agents apart.
    pub fn supervise(&self, form: &Supervision, options: &Options) -> Result<Supervisor, Error> {
        let derive = || self.rules(options, &RuleOptions::default()).map(Box::new);
        let Supervision::Given(rules) = form else {
            if matches!((form, self.model()), (Supervision::Fitting, Model::System(_))) {
                return derive().map(Supervisor::Derived);
            }
            let synthesis = self.synthesize(options)?;
            synthesis.require_agents()?;
            return Ok(Supervisor::Table(Box::new(synthesis)));
        };
        // A file holds no claims. If it has the rules that are computed, theirs hold for it.
        let system = self.rule_system(options)?;
        let given = rules_to_json(&system, rules);
        if let Ok(derived) = derive()
            && derived.rules().is_some_and(|own| rules_to_json(derived.system(), own) == given)
        {
            return Ok(Supervisor::Derived(derived));
        }
        let verdict = self.verify_rules(rules, options)?;
        Ok(Supervisor::Given(Box::new((system, rules.clone(), verdict))))
    }

    /// Takes up to `steps` random steps; `None` if there is no correct supervisor. For traces and
    /// changes of the fleet, give the [deployment](Supervisor::deploy) to a [`Simulation`].
    ///
    /// # Errors
    /// As [`supervise`](Self::supervise) and [`Supervisor::deploy`].
    pub fn simulate(
        &self,
        form: &Supervision,
        options: &Options,
        steps: u64,
        seed: u64,
    ) -> Result<Option<(Ending, Statistics)>, Error> {
        const STRIDE: u64 = 1 << 14;
        let Some(deployment) = self.supervise(form, options)?.deploy(&options.budget)? else {
            return Ok(None);
        };
        let (mut simulation, mut left) = (Simulation::new(&deployment, seed), steps);
        loop {
            options.budget.check(0, 0)?;
            let ending = simulation.run(left.min(STRIDE));
            left = left.saturating_sub(STRIDE);
            if left == 0 || ending != Ending::Completed {
                return Ok(Some((ending, simulation.statistics())));
            }
        }
    }

    /// One offline HTML page on the supervisor, or on why there is none.
    ///
    /// # Errors
    /// As [`supervise`](Self::supervise) and [`Supervisor::page`].
    pub fn report(&self, form: &Supervision, options: &Options) -> Result<String, Error> {
        self.supervise(form, options)?.page(&options.budget)
    }
}
