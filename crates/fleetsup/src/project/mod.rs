//! A loaded model, whose methods are all that the command does with one.

mod compact;
mod tables;

use std::path::Path;

use fleetsup_io::{Diagnostic, LoadOptions, Problem, Role};
use fleetsup_model::Model;

use crate::Error;

/// A control problem as its files state it. Each method takes the [`Options`](crate::Options) that choose a fleet.
#[derive(Clone, Debug)]
pub struct Project(Problem<Model>);

impl Project {
    /// The project of a model that is already in memory.
    pub fn new(model: Model) -> Self {
        Self(Problem::new(model))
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
        self.0.model()
    }

    /// The model alone.
    pub fn into_model(self) -> Model {
        self.0.into_model()
    }

    /// What loading assumed, and what looks unintended.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.0.warnings()
    }

    /// The name of each component of the files that is used, and what it serves as.
    pub fn used(&self) -> &[(String, Role)] {
        self.0.used()
    }

    /// The name of each other component, and what its file says that it is.
    pub fn left_out(&self) -> &[(String, Role)] {
        self.0.left_out()
    }
}

impl From<Problem<Model>> for Project {
    fn from(problem: Problem<Model>) -> Self {
        Self(problem)
    }
}
