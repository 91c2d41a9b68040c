//! From files to a checked control problem.

mod alphabets;
mod assemble;
mod assembly;
mod events;
mod loaded;
mod select;
mod spellings;
mod system;
mod warnings;

use std::path::Path;

use fleetsup_model::Model;

use self::assembly::Assembly;
pub use self::loaded::Problem;
use crate::read::{check_constants, read_past_faults};
use crate::{Document, Error, LoadOptions, Role};

/// Loads the problem in one file of any kind; see [`Document::into_model`].
///
/// # Errors
/// Every fault found, in reading and in the model.
pub fn load_model(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Problem<Model>, Error> {
    read_one(path.as_ref(), options)?.into_model(options)
}

/// Loads the problem in one model or project file of automata; see [`Document::into_problem`].
///
/// # Errors
/// Every fault found, in reading and in the model.
pub fn load(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Problem, Error> {
    read_one(path.as_ref(), options)?.into_problem(options)
}

fn read_one(path: &Path, options: &LoadOptions) -> Result<Document, Error> {
    let document = read_past_faults(path, options)?;
    check_constants([&document], options).map(|()| document)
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
        match read_past_faults(path.as_ref(), options).and_then(Document::of_automata) {
            Ok(document) => documents.push((document, Some(role))),
            Err(error) if error.is_limit() => return Err(error),
            Err(error) => errors.extend_from_slice(error.diagnostics()),
        }
    }
    if !errors.is_empty() {
        errors.extend(documents.iter_mut().flat_map(|(document, _)| document.errors.drain(..)));
        Error::check(errors)?;
    }
    check_constants(documents.iter().map(|(document, _)| document), options)?;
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
    /// whose controllability differs between components, unobservable events, and variables.
    pub fn into_problem(self, options: &LoadOptions) -> Result<Problem, Error> {
        Assembly::select(vec![(self.of_automata()?, None)], options).into_problem(options)
    }

    /// As [`into_problem`](Self::into_problem), for a file with variables too. The constants were
    /// set when the file was read.
    ///
    /// # Errors
    /// Every fault found.
    pub fn into_model(mut self, options: &LoadOptions) -> Result<Problem<Model>, Error> {
        match self.system.take() {
            Some(system) => system::into_problem(system, self, options),
            None => self.into_problem(options).map(Problem::from),
        }
    }
}
