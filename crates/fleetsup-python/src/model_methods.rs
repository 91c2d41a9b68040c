//! The methods of the class `Model`, apart from it since their results hold models in turn.

use std::path::PathBuf;
use std::sync::Arc;

use fleetsup::automata::Generator;
use fleetsup::io::{self, Agents, Role};
use fleetsup::model::Model as Loaded;
use fleetsup::{Controllers, Options, RuleOptions, RunOptions, codegen};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::answers;
use crate::arguments::{Count, Entries, Many, Name};
use crate::automaton::{Automata, Automaton, counted};
use crate::closed_loop::ClosedLoop;
use crate::deploy::{self, Task};
use crate::errors::{exception, warn};
use crate::fields::Fields;
use crate::model::{Group, Model, checked};
use crate::rules::{GivenRules, Rules};
use crate::saving::{format_for, written};
use crate::synthesis::Synthesis;
use crate::work::{Limits, run, run_writing};

#[pymethods]
impl Model {
    #[new]
    #[pyo3(signature = (
        name, *, groups = Many::default(), plants = Many::default(), specs = Many::default(),
        relabel = None,
    ))]
    fn new(
        py: Python<'_>,
        name: Name,
        groups: Many<Group>,
        plants: Many<Automaton>,
        specs: Many<Automaton>,
        relabel: Option<Entries<Name>>,
    ) -> PyResult<Self> {
        let groups = groups.0.into_iter().map(|group| group.0).collect();
        let map = relabel.into_iter().flat_map(|entries| entries.0).collect();
        run(py, None, move |_| Ok(checked(&name.0, groups, &plants.0, &map, &specs.0)?.into()))
    }

    /// The model with the fields of a model file in JSON, such as `counters` and `invariants`.
    ///
    /// `constants` replaces those of `fields`.
    #[staticmethod]
    #[pyo3(signature = (fields, *, constants = None))]
    fn from_dict(
        py: Python<'_>,
        fields: Fields,
        constants: Option<Entries<i64>>,
    ) -> PyResult<Self> {
        let mut options = io::LoadOptions::default();
        options.constants = constants.map_or_else(Vec::new, |given| given.0);
        let problem = run(py, None, move |_| {
            fields.read(|text| io::read_bytes_with("model", text, &options)?.into_model(&options))
        })?;
        warn(py, problem.warnings().iter().map(io::Diagnostic::message))?;
        Ok(Self(Arc::new(problem.into())))
    }

    /// The name.
    #[getter]
    fn name(&self) -> &str {
        self.0.model().name()
    }

    /// The groups.
    #[getter]
    fn groups(&self) -> PyResult<Vec<Group>> {
        Ok(self.automata()?.groups().iter().cloned().map(Group).collect())
    }

    /// The plants that are in no group.
    #[getter]
    fn plants(&self) -> PyResult<Vec<Automaton>> {
        Ok(Automaton::copies(self.automata()?.plants(), Role::Plant))
    }

    /// The specifications.
    #[getter]
    fn specs(&self) -> PyResult<Vec<Automaton>> {
        Ok(Automaton::copies(self.automata()?.specs(), Role::Spec))
    }

    /// Computes a supervisor and local controllers, and says for which fleets they are proved right.
    ///
    /// `method` is "auto", "paper", "exact" or "monolithic". `agents` and `parallel` map groups to
    /// numbers that replace the model's. `local` says whether to compute local controllers; by
    /// default all methods but the monolithic do. `reduce` adds a reduced supervisor.
    /// `folding=False` leaves agents apart that have specifications of their own. `search_states`
    /// is the most states of one attempt in auto's search for k. The limits are `max_states`,
    /// `max_memory` in bytes and `timeout` in seconds.
    ///
    /// Raises `NoSupervisorError` if none exists, and `RefusedError` if the method does not apply.
    #[pyo3(signature = (
        method = "auto", *, agents = None, parallel = None, local = None, reduce = false,
        folding = true, search_states = None, **limits,
    ))]
    fn synthesize(
        &self,
        py: Python<'_>,
        method: &str,
        agents: Option<Entries<Count>>,
        parallel: Option<Entries<Count>>,
        local: Option<bool>,
        reduce: bool,
        folding: bool,
        search_states: Option<Count>,
        limits: Option<&Limits>,
    ) -> PyResult<Synthesis> {
        let (model, mut options) = (Arc::clone(&self.0), fleet_options(agents, folding));
        options.method = method.parse().map_err(exception)?;
        options.parallel = Entries::numbers(parallel);
        (options.local, options.reduce) = (local, reduce);
        options.search.states = search_states.map(|states| states.0 as usize);
        let result = run(py, limits, move |budget| {
            options.budget = budget.clone();
            model.synthesize(&options)
        })?;
        result.try_into()
    }

    /// Checks whether the closed loop is safe, controllable, nonblocking and maximally permissive.
    ///
    /// Give either `supervisor`, one automaton or several that run together, or `local`
    /// controllers, each named after the group whose events it must decide alone.
    #[pyo3(signature = (supervisor = None, *, local = None, agents = None, folding = true, **limits))]
    fn verify<'py>(
        &self,
        py: Python<'py>,
        supervisor: Option<Automata>,
        local: Option<Entries<Automaton>>,
        agents: Option<Entries<Count>>,
        folding: bool,
        limits: Option<&Limits>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let is_local = local.is_some();
        let given = match (supervisor, local) {
            (Some(all), None) => {
                all.0.into_iter().map(|one| (one.name().to_owned(), one)).collect()
            }
            (None, Some(by_group)) => by_group.0,
            _ => return Err(PyTypeError::new_err("verify() takes either `supervisor` or `local`")),
        };
        let (model, mut options) = (Arc::clone(&self.0), fleet_options(agents, folding));
        let found = run(py, limits, move |budget| {
            options.budget = budget.clone();
            let all: Vec<_> =
                given.iter().map(|(name, one)| Generator::clone(one).named(name)).collect();
            let all =
                if is_local { Controllers::Local(&all) } else { Controllers::Supervisors(&all) };
            Ok(model.verify(all, &options)?.0)
        })?;
        answers::verification(py, &found)
    }

    /// Computes the maximally permissive supervisor as one condition for each event.
    ///
    /// `count` adds the number of states, and `certificate` a proof for an SMT solver.
    /// `groups=False` does not look for groups among single plants.
    ///
    /// Raises `NoSupervisorError` if none exists.
    #[pyo3(signature = (*, agents = None, count = false, certificate = false, groups = true, **limits))]
    fn rules(
        &self,
        py: Python<'_>,
        agents: Option<Entries<Count>>,
        count: bool,
        certificate: bool,
        groups: bool,
        limits: Option<&Limits>,
    ) -> PyResult<Rules> {
        let (model, mut options) = (Arc::clone(&self.0), fleet_options(agents, true));
        let mut wanted = RuleOptions::default();
        (wanted.count, wanted.certificate, options.no_groups) = (count, certificate, !groups);
        let derivation = run(py, limits, move |budget| {
            options.budget = budget.clone();
            model.rules(&options, &wanted)
        })?;
        derivation.try_into()
    }

    /// Checks whether `rules` are correct and maximally permissive for one fleet.
    ///
    /// They are a `Rules`, the path of a file of rules, or a mapping from events to conditions.
    #[pyo3(signature = (rules, *, agents = None, groups = true, **limits))]
    fn verify_rules<'py>(
        &self,
        py: Python<'py>,
        rules: GivenRules,
        agents: Option<Entries<Count>>,
        groups: bool,
        limits: Option<&Limits>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (model, mut options) = (Arc::clone(&self.0), fleet_options(agents, true));
        options.no_groups = !groups;
        let verdict = run(py, limits, move |budget| {
            options.budget = budget.clone();
            model.verify_rules(&rules.read(&model.rule_system(&options)?)?, &options)
        })?;
        answers::verdict(py, &verdict)
    }

    /// Takes `steps` random steps or replays `trace`, a path or a list, and checks every step.
    ///
    /// Each of `changes` is (group, agents, step): that many join, or leave if it is negative.
    /// `record` is a path for the run as a trace. `rules`, `method` and `agents` choose the
    /// supervisor: by default a table for a model of automata, and rules for any other.
    #[pyo3(signature = (
        steps = 10_000, *, seed = 0, changes = Many::default(), trace = None, record = None,
        **keywords,
    ))]
    fn simulate<'py>(
        &self,
        py: Python<'py>,
        steps: u64,
        seed: u64,
        changes: Many<(String, i64, u64)>,
        trace: Option<&Bound<'py, PyAny>>,
        record: Option<PathBuf>,
        keywords: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if trace.is_some() && (record.is_some() || !changes.0.is_empty()) {
            return Err(PyTypeError::new_err("a `trace` takes neither `changes` nor `record`"));
        }
        let mut wanted = RunOptions::default();
        (wanted.steps, wanted.seed, wanted.record) = (steps, seed, record.is_some());
        wanted.changes = changes.0.into_iter().map(deploy::change).collect::<PyResult<_>>()?;
        wanted.trace = trace.map(deploy::trace).transpose()?;
        Task::new(py, &self.0, keywords)?.simulate(wanted, record)
    }

    /// The controllers in "rust", "c", "st" or "plcopen", as the text of each file by its name.
    ///
    /// With `folder` the files are written too. The supervisor is chosen as for `simulate`.
    #[pyo3(signature = (
        language, folder = None, *, controllers = Many::default(), templates = false, **keywords,
    ))]
    fn generate<'py>(
        &self,
        py: Python<'py>,
        language: &str,
        folder: Option<PathBuf>,
        controllers: Many<Name>,
        templates: bool,
        keywords: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let mut wanted = codegen::Options::default();
        (wanted.controllers, wanted.templates) = (controllers.into_strings(), templates);
        Task::new(py, &self.0, keywords)?.generate(language, folder, wanted)
    }

    /// The HTML page on the supervisor, or on why there is none. With `path` it is written too.
    #[pyo3(signature = (path = None, **keywords))]
    fn report<'py>(
        &self,
        py: Python<'py>,
        path: Option<PathBuf>,
        keywords: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<String> {
        Task::new(py, &self.0, keywords)?.report(path)
    }

    /// The closed loop that `simulate` runs, to step through by hand.
    #[pyo3(signature = (**keywords))]
    fn closed_loop<'py>(
        &self,
        py: Python<'py>,
        keywords: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<ClosedLoop> {
        Task::new(py, &self.0, keywords)?.closed_loop()
    }

    /// Writes a model file, in `format` or else by its extension, and returns the paths written.
    #[pyo3(signature = (path, format = None))]
    fn save(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> PyResult<Vec<PathBuf>> {
        let (format, model) = (format_for(&path, format)?, Arc::clone(&self.0));
        let files = run_writing(py, None, move |budget| match model.model() {
            Loaded::Automata(model) => Ok(io::write_model(path, model, Agents::Templates, format)?),
            Loaded::System(system) => Ok(io::write_system(path, system, format, budget)?),
            _ => unreachable!("a model is of one of these kinds"),
        });
        written(py, &files?)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (groups, others): (Vec<_>, _) = if let Loaded::System(system) = self.0.model() {
            let groups = system.groups.iter().map(|group| (group.agents, &*group.name));
            (
                groups.collect(),
                [(system.variables.len(), "variable"), (system.events.len(), "event")],
            )
        } else {
            let model = self.automata()?;
            let groups = model.groups().iter().map(|group| (group.agents(), group.name()));
            (
                groups.collect(),
                [(model.plants().len(), "plant"), (model.specs().len(), "specification")],
            )
        };
        let groups = groups.into_iter().map(|(agents, name)| format!("{agents} {name}"));
        let others = others.into_iter().filter(|&(count, _)| count > 0);
        let parts: Vec<_> =
            groups.chain(others.map(|(count, noun)| counted(count, noun))).collect();
        Ok(format!("<Model {}: {}>", PyString::new(py, self.name()).repr()?, parts.join(", ")))
    }
}

fn fleet_options(agents: Option<Entries<Count>>, folding: bool) -> Options {
    let mut options = Options::default();
    (options.agents, options.no_folding) = (Entries::numbers(agents), !folding);
    options
}
