//! The methods that compute or take a supervisor as a table.

use fleetsup_model::Model;
use fleetsup_synthesis::Verification;

use super::Project;
use crate::check::check;
use crate::extended;
use crate::{
    Assumptions, Controllers, Error, Grouping, Method, Options, Synthesis, synthesize, verify,
};

impl Project {
    /// Computes a supervisor and its controllers: see [`synthesize()`].
    ///
    /// # Errors
    /// If `options` name a group that the model lacks, or synthesis outgrows the budget.
    pub fn synthesize(&self, options: &Options) -> Result<Synthesis, Error> {
        match self.model() {
            Model::Automata(model) => synthesize(model, options),
            Model::System(system) => extended::synthesize(system, options),
            _ => Err(needs_automata()),
        }
    }

    /// Computes, for each specification, the supervisor over just the plants that share an event
    /// with it, and checks that together they cannot block. `options.method` plays no part.
    ///
    /// # Errors
    /// As for [`synthesize`](Self::synthesize).
    pub fn modular(&self, options: &Options) -> Result<crate::Modular, Error> {
        match self.model() {
            Model::Automata(model) => crate::modular::modular(model, options, None),
            Model::System(system) => crate::modular::of_system(system, options),
            _ => Err(needs_automata()),
        }
    }

    /// Checks stored controllers: see [`verify()`].
    ///
    /// # Errors
    /// If a controller does not fit the model, or the search outgrows the budget.
    pub fn verify(
        &self,
        controllers: Controllers<'_>,
        options: &Options,
    ) -> Result<(Verification, Grouping), Error> {
        match self.model() {
            Model::Automata(model) => verify(model, controllers, options),
            Model::System(system) => extended::verify(system, controllers, options),
            _ => Err(needs_automata()),
        }
    }

    /// As [`synthesize`](Self::synthesize), for a table that is to run on real agents. One that has
    /// some group only as counts cannot, so the monolithic supervisor takes its place.
    pub(crate) fn synthesize_for_agents(&self, options: &Options) -> Result<Synthesis, Error> {
        let result = self.synthesize(options)?;
        let unfolding = result.unfolding.as_ref().filter(|_| result.solution().is_some());
        let Some((group, reason)) = unfolding.and_then(|it| it.unfolded.counted_exactly().first())
        else {
            return Ok(result);
        };
        let mut apart =
            self.synthesize(&Options { method: Method::Monolithic, ..options.clone() })?;
        apart.notes.push(format!(
            "This is the monolithic supervisor: that of `{}` cannot tell the agents of `{group}` apart, since {reason}.",
            options.method
        ));
        Ok(apart)
    }

    /// Checks the assumptions and conditions of the paper's method.
    ///
    /// # Errors
    /// If `options` name a group that the model lacks, or a check outgrows the budget.
    pub fn check(&self, options: &Options) -> Result<Assumptions, Error> {
        match self.model() {
            Model::Automata(model) => check(model, options),
            Model::System(system) => extended::check(system, options),
            _ => Err(needs_automata()),
        }
    }
}

fn needs_automata() -> Error {
    Error::Input("a table needs a model that is written in automata alone".to_owned())
}
