//! The result of loading.

use fleetsup_relabel::Model;

use crate::{Diagnostic, Role};

/// A checked model, and how it was taken from its files. `M` is a model of automata, or
/// [any model](fleetsup_model::Model).
#[derive(Clone, Debug)]
pub struct Problem<M = Model> {
    pub(super) model: M,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) used: Vec<(String, Role)>,
    pub(super) left_out: Vec<(String, Role)>,
}

impl<M> Problem<M> {
    /// The problem of a model that came from no file.
    pub fn new(model: M) -> Self {
        let (warnings, used, left_out) = Default::default();
        Self { model, warnings, used, left_out }
    }

    /// The model.
    pub fn model(&self) -> &M {
        &self.model
    }

    /// The model alone.
    pub fn into_model(self) -> M {
        self.model
    }

    /// What was assumed, and what looks unintended.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The name of each component that was used, and what it serves as.
    pub fn used(&self) -> &[(String, Role)] {
        &self.used
    }

    /// The name of each other component, and what its file says that it is.
    pub fn left_out(&self) -> &[(String, Role)] {
        &self.left_out
    }
}

impl From<Problem> for Problem<fleetsup_model::Model> {
    fn from(Problem { model, warnings, used, left_out }: Problem) -> Self {
        Self { model: fleetsup_model::Model::Automata(model), warnings, used, left_out }
    }
}
