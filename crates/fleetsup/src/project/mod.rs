//! A loaded model, whose methods are all that the command does with one.

mod tables;

use std::path::Path;

use fleetsup_io::{Diagnostic, LoadOptions, Problem, Role};
use fleetsup_model::Model;

use crate::Error;

/// A control problem as its files state it. Each method takes the [`Options`](crate::Options) that choose a fleet.
#[derive(Clone, Debug)]
pub struct Project {
    model: Model,
    warnings: Vec<Diagnostic>,
    used: Vec<(String, Role)>,
    left_out: Vec<(String, Role)>,
}

impl Project {
    /// The project of a model that is already in memory.
    pub fn new(model: Model) -> Self {
        let (warnings, used, left_out) = Default::default();
        Self { model, warnings, used, left_out }
    }

    /// Loads a model file, or a project file of another tool.
    ///
    /// # Errors
    /// Every fault found, in reading and in the model.
    pub fn load(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, Error> {
        Ok(fleetsup_io::load_model(path, options)?.into())
    }

    /// Loads files of plants and files of specifications, in any mix of formats.
    ///
    /// # Errors
    /// Every fault found, in all files.
    pub fn load_parts<P: AsRef<Path>>(
        plants: &[P],
        specs: &[P],
        options: &LoadOptions,
    ) -> Result<Self, Error> {
        Ok(Problem::<Model>::from(fleetsup_io::load_parts(plants, specs, options)?).into())
    }

    /// The model as it was written.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model alone.
    pub fn into_model(self) -> Model {
        self.model
    }

    /// What loading assumed, and what looks unintended.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The name of each component of the files that is used, and what it serves as.
    pub fn used(&self) -> &[(String, Role)] {
        &self.used
    }

    /// The name of each other component, and what its file says that it is.
    pub fn left_out(&self) -> &[(String, Role)] {
        &self.left_out
    }
}

impl From<Problem<Model>> for Project {
    fn from(problem: Problem<Model>) -> Self {
        Self {
            warnings: problem.warnings().to_vec(),
            used: problem.used().to_vec(),
            left_out: problem.left_out().to_vec(),
            model: problem.into_model(),
        }
    }
}
