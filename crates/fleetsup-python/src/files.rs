//! Reading files, and what every `save` shares.

use std::path::{Path, PathBuf};

use fleetsup::io::{self, Format, LoadOptions, Role, Written};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::arguments::{Many, Name};
use crate::automaton::Automaton;
use crate::errors::{exception, input, warn};
use crate::model::Model;
use crate::work::run;

/// Loads a model file or another tool's project, or else files of `plants` and `specs`.
///
/// Formats are recognized by content and may be mixed. `components` names the only ones to use,
/// `controllable` names events that are so whatever the files say, and `all_observable` treats
/// unobservable events as observable instead of refusing them. `disable_absent` lets a specification
/// in a TCT file disable the events that it lacks, as TCT does. What was assumed or left out is
/// reported as a `ModelWarning`.
#[pyfunction]
#[pyo3(signature = (
    path = None, *, plants = Many::default(), specs = Many::default(),
    components = Many::default(), controllable = Many::default(), all_observable = false,
    disable_absent = false,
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
) -> PyResult<Model> {
    let mut options = LoadOptions::default();
    options.components = components.into_strings();
    options.controllable = controllable.into_strings();
    options.all_observable = all_observable;
    options.disable_absent = disable_absent;
    let is_selected = !options.components.is_empty();
    let problem = match (path, plants.0.len(), specs.0.len()) {
        (Some(path), 0, 0) => run(py, None, move |_| Ok(io::load(path, &options)?)),
        (None, 1.., _) => {
            run(py, None, move |_| Ok(io::load_parts(&plants.0, &specs.0, &options)?))
        }
        _ => Err(PyTypeError::new_err("load() takes either a path, or `plants` and `specs`")),
    }?;
    warn(py, problem.warnings())?;
    if !is_selected && !problem.left_out().is_empty() {
        let each = problem.left_out().iter().map(|(name, role)| format!("{role} `{name}`"));
        warn(py, [format!("left out: {}", each.collect::<Vec<_>>().join(", "))])?;
    }
    Ok(problem.into_model().into())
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

/// The format called `name`, or else the one that the extension of `path` stands for.
pub(crate) fn format_for(path: &Path, name: Option<&str>) -> PyResult<Format> {
    match name {
        Some(name) => name.parse().map_err(exception),
        None => Format::from_path(path).ok_or_else(|| {
            let path = path.display();
            input(format!("the extension of {path} names no format; give one with `format`"))
        }),
    }
}

/// Warns of what the format lost, and returns the files.
pub(crate) fn written(py: Python<'_>, written: &Written) -> PyResult<Vec<PathBuf>> {
    warn(py, written.notes())?;
    Ok(written.files().to_vec())
}
