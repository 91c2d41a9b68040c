//! Reading files.

use std::path::PathBuf;

use fleetsup::Project;
use fleetsup::io::{self, LoadOptions, Role};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::arguments::{Entries, Many, Name};
use crate::automaton::Automaton;
use crate::errors::warn;
use crate::model::Model;
use crate::work::run;

/// Loads a model file or another tool's project, or else files of `plants` and `specs`.
///
/// Formats are recognized by content and may be mixed. `components` names the only ones to use,
/// `controllable` names events that are so whatever the files say, and `all_observable` treats
/// unobservable events as observable instead of refusing them. `disable_absent` lets a specification
/// in a TCT file disable the events that it lacks, as TCT does. `constants` replaces those of the
/// file. What was assumed or left out is reported as a `ModelWarning`.
#[pyfunction]
#[pyo3(signature = (
    path = None, *, plants = Many::default(), specs = Many::default(),
    components = Many::default(), controllable = Many::default(), all_observable = false,
    disable_absent = false, constants = None,
))]
#[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub(crate) fn load(
    py: Python<'_>,
    path: Option<PathBuf>,
    plants: Many<PathBuf>,
    specs: Many<PathBuf>,
    components: Many<Name>,
    controllable: Many<Name>,
    all_observable: bool,
    disable_absent: bool,
    constants: Option<Entries<i64>>,
) -> PyResult<Model> {
    let mut options = LoadOptions::default();
    options.components = components.into_strings();
    options.controllable = controllable.into_strings();
    options.all_observable = all_observable;
    options.disable_absent = disable_absent;
    options.constants = constants.map_or_else(Vec::new, |given| given.0);
    let is_selected = !options.components.is_empty();
    let problem = match (path, plants.0.len(), specs.0.len()) {
        (Some(path), 0, 0) => run(py, None, move |_| Project::load(path, &options)),
        (None, 1.., _) => {
            run(py, None, move |_| Project::load_parts(&plants.0, &specs.0, &options))
        }
        _ => Err(PyTypeError::new_err("load() takes either a path, or `plants` and `specs`")),
    }?;
    warn(py, problem.warnings())?;
    if !is_selected && !problem.left_out().is_empty() {
        let each = problem.left_out().iter().map(|(name, role)| format!("{role} `{name}`"));
        warn(py, [format!("left out: {}", each.collect::<Vec<_>>().join(", "))])?;
    }
    Ok(Model(problem.into()))
}

/// Loads the only automaton of a file, or else its only supervisor.
///
/// `all_observable` treats unobservable events as observable; synthesis refuses them otherwise.
#[pyfunction]
#[pyo3(signature = (path, *, all_observable = false))]
pub(crate) fn load_automaton(
    py: Python<'_>,
    path: PathBuf,
    all_observable: bool,
) -> PyResult<Automaton> {
    let (automaton, warnings) = run(py, None, move |_| {
        let document = io::read(path)?;
        let warnings = document.warnings().to_vec();
        let role = match document.components() {
            [only] if !only.states_controllability() => Role::Spec,
            [only] => only.role(),
            _ => Role::Supervisor,
        };
        let mut generator = document.into_generator()?;
        for event in generator.alphabet().ids().filter(|_| all_observable) {
            generator.alphabet_mut().set_observable(event, true);
        }
        Ok((Automaton::of(generator, role), warnings))
    })?;
    warn(py, warnings)?;
    Ok(automaton)
}
