//! From files to a checked control problem.

mod alphabets;
mod assemble;
mod events;
mod options;
mod select;
mod warnings;

use std::path::Path;

use fleetsup_relabel::Model;

use self::assemble::Assembly;
pub use self::options::LoadOptions;
use crate::read::read_past_faults;
use crate::{Diagnostic, Document, Error, Role};

/// A checked model, and how it was taken from its files.
#[derive(Clone, Debug)]
pub struct Problem {
    model: Model,
    warnings: Vec<Diagnostic>,
    used: Vec<(String, Role)>,
    left_out: Vec<(String, Role)>,
}

impl Problem {
    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model alone.
    pub fn into_model(self) -> Model {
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

/// Loads the problem in one model or project file; see [`Document::into_problem`].
///
/// # Errors
/// Every fault found, in reading and in the model.
pub fn load(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Problem, Error> {
    read_past_faults(path.as_ref())?.into_problem(options)
}

/// Loads a problem from files of plants and files of specifications, in any mix of formats.
///
/// Of a file that gives its automata roles, those of the role asked for are taken if there are
/// any, so one project file may stand in both lists. A model with several files of plants is
/// called `model`, and any other after its first file.
///
/// # Errors
/// Every fault found, in all files.
pub fn load_parts<P: AsRef<Path>>(
    plants: &[P],
    specs: &[P],
    options: &LoadOptions,
) -> Result<Problem, Error> {
    let has_own_name = plants.len() <= 1;
    let plants = plants.iter().map(|path| (path, Role::Plant));
    let (mut documents, mut errors) = (Vec::new(), Vec::new());
    for (path, role) in plants.chain(specs.iter().map(|path| (path, Role::Spec))) {
        match read_past_faults(path.as_ref()) {
            Ok(document) => documents.push((document, Some(role))),
            Err(error) if error.is_limit() => return Err(error),
            Err(error) => errors.extend_from_slice(error.diagnostics()),
        }
    }
    if !errors.is_empty() {
        errors.extend(documents.iter_mut().flat_map(|(document, _)| document.errors.drain(..)));
        Error::check(errors)?;
    }
    let mut assembly = Assembly::select(documents, options);
    if let Some((name, _)) = assembly.origin.as_mut().filter(|_| !has_own_name) {
        "model".clone_into(name);
    }
    assembly.into_problem(options)
}

impl Document {
    /// The control problem that the components form. An automaton without a role is a plant, and
    /// forbidden states become unmarked dead ends. A component that does not state controllability
    /// takes it from those that do.
    ///
    /// # Errors
    /// Every fault found: ill-formed or nondeterministic components, events that no plant has or
    /// whose controllability differs between components, and unobservable events.
    pub fn into_problem(self, options: &LoadOptions) -> Result<Problem, Error> {
        Assembly::select(vec![(self, None)], options).into_problem(options)
    }
}
