//! The class `Synthesis`.

use std::path::PathBuf;
use std::sync::Arc;

use fleetsup::SaveOptions;
use fleetsup::automata::Generator;
use fleetsup::io::Role;
use fleetsup::relabel::{Coverage, Group};
use fleetsup::synthesis::{Outcome, Solution};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::answers;
use crate::arguments::{Many, Name};
use crate::automaton::{Automaton, Holder};
use crate::errors::{classes, evidence, exception, suggesting};
use crate::model::Model;
use crate::saving::written;
use crate::stepper::Stepper;
use crate::work::{Limits, run, run_writing};

/// A supervisor with its local controllers, and the fleets for which they are proved right.
#[pyclass(module = "fleetsup", frozen)]
#[derive(Clone)]
pub(crate) struct Synthesis {
    result: Arc<fleetsup::Synthesis>,
    local: Vec<Automaton>,
}

impl TryFrom<fleetsup::Synthesis> for Synthesis {
    type Error = PyErr;

    fn try_from(result: fleetsup::Synthesis) -> PyResult<Self> {
        match result.outcome() {
            Outcome::Solved(_) => {
                let local = result.local().iter().map(|one| one.generator().clone());
                let local = local.map(|one| Automaton::of(one, Role::Supervisor)).collect();
                Ok(Self { result: Arc::new(result), local })
            }
            Outcome::Empty(why) => Err(classes::NoSupervisorError::new_err(evidence(why))),
            Outcome::Refused(why) => Err(classes::RefusedError::new_err(evidence(why))),
            _ => Err(classes::RefusedError::new_err("the method gave no supervisor")),
        }
    }
}

impl Holder for Synthesis {
    fn generator(&self) -> &Generator {
        self.solution().supervisor()
    }
}

impl Synthesis {
    fn solution(&self) -> &Solution {
        self.result.solution().expect("any other outcome became an exception")
    }

    /// The model's own groups and plants, without the subgroups or agents that a method made of them.
    fn sizes<'py>(&self, py: Python<'py>, fleets: &Coverage) -> PyResult<Bound<'py, PyDict>> {
        let model = self.result.model();
        let groups = model.groups().iter().map(Group::name);
        let entry =
            |name| fleets.get(name).map(|sizes| (name, [Some(sizes.least()), sizes.greatest()]));
        groups.chain(model.plants().iter().map(Generator::name)).filter_map(entry).into_py_dict(py)
    }
}

#[pymethods]
impl Synthesis {
    /// The method used.
    #[getter]
    fn method(&self) -> &'static str {
        self.result.method().name()
    }

    /// The model as it was solved: with the groups that were found, and the sizes asked for.
    #[getter]
    fn model(&self) -> Model {
        self.result.model().clone().into()
    }

    /// The supervisor, over template events unless the method is monolithic.
    #[getter]
    fn supervisor(&self) -> Automaton {
        Automaton::of(self.clone(), Role::Supervisor)
    }

    /// The controller of each group and single plant. Every agent of a group runs the same one.
    #[getter]
    fn local<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.local.iter().map(|one| (one.name(), one.clone())).into_py_dict(py)
    }

    /// The reduced supervisor, if `reduce=True` asked for it.
    #[getter]
    fn reduced(&self) -> Option<Automaton> {
        self.result.reduced().map(|reduced| Automaton::of(reduced.clone(), Role::Supervisor))
    }

    /// Specifications of single agents that became part of a template; each agent must run its own.
    #[getter]
    fn folded(&self) -> Vec<Automaton> {
        Automaton::copies(self.result.folded(), Role::Spec)
    }

    /// For each group, [least, greatest] number of agents for which the closed loop is proved safe,
    /// controllable and nonblocking. A greatest of `None` means that there is no bound.
    #[getter]
    fn correct_for<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.sizes(py, self.solution().correct_for())
    }

    /// As `correct_for`, where it is proved maximally permissive too; `None` claims nothing.
    #[getter]
    fn maximal_for<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        self.solution().maximal_for().map(|fleets| self.sizes(py, fleets)).transpose()
    }

    /// What is proved for which fleets, in words.
    #[getter]
    fn guarantee(&self) -> String {
        self.result.guarantee().join(" ")
    }

    /// Sentences on the groups found, the bounds imposed and any search that was cut short.
    #[getter]
    fn notes(&self) -> &[String] {
        self.result.notes()
    }

    /// The conditions that the method checked; none where its result is right by construction.
    #[getter]
    fn checks<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        answers::checks(py, self.solution().checks())
    }

    /// Says whether `event` is allowed after the events of `trace`, and if not, why.
    ///
    /// Events are agents' events; a template event means the first agent that can take it.
    #[pyo3(signature = (trace, event, **limits))]
    fn explain<'py>(
        &self,
        py: Python<'py>,
        trace: Many<Name>,
        event: Name,
        limits: Option<&Limits>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (this, trace) = (self.clone(), trace.into_strings());
        let answer = run(py, limits, move |budget| {
            Ok(this.solution().explain(&trace, &event.0, budget)?)
        })?;
        answers::explanation(py, &answer)
    }

    /// The supervisor, or the local controller of `group`, ready to follow events.
    #[pyo3(signature = (group = None, **limits))]
    fn stepper(
        &self,
        py: Python<'_>,
        group: Option<&str>,
        limits: Option<&Limits>,
    ) -> PyResult<Stepper> {
        let controller = match group {
            None => self.supervisor(),
            Some(name) => {
                self.local.iter().find(|one| one.name() == name).cloned().ok_or_else(|| {
                    let message = format!("there is no local controller `{name}`");
                    exception(suggesting(message, name, self.local.iter().map(|one| one.name())))
                })?
            }
        };
        let this = self.clone();
        run(py, limits, move |budget| Stepper::new(this.solution().fleet(), controller, budget))
    }

    /// Writes `supervisor.EXT`, `local/GROUP.EXT` and the rest into `folder`, and returns the paths.
    ///
    /// `over_agents` writes the agents' own events in place of template events.
    #[pyo3(signature = (folder, format = "json", *, over_agents = false, **limits))]
    fn save(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        format: &str,
        over_agents: bool,
        limits: Option<&Limits>,
    ) -> PyResult<Vec<PathBuf>> {
        let (result, mut options) = (Arc::clone(&self.result), SaveOptions::default());
        (options.format, options.over_agents) = (format.parse().map_err(exception)?, over_agents);
        let files = run_writing(py, limits, move |budget| {
            options.budget = budget.clone();
            result.save(folder, &options)
        })?;
        written(py, &files)
    }

    fn __repr__(&self) -> String {
        let mut rows = vec![("supervisor".to_owned(), self.supervisor())];
        rows.extend(self.reduced().map(|reduced| ("reduced".to_owned(), reduced)));
        rows.extend(self.local.iter().map(|one| (format!("local {}", one.name()), one.clone())));
        let width = rows.iter().map(|(what, _)| what.chars().count()).max().unwrap_or(0).min(40);
        let mut lines = vec![format!("{}, method {}", self.result.model().name(), self.method())];
        lines.extend(rows.iter().map(|(what, one)| format!("  {what:width$}  {}", one.size())));
        lines.extend(self.result.guarantee());
        lines.extend(self.notes().iter().map(|note| format!("note: {note}")));
        lines.join("\n")
    }
}
