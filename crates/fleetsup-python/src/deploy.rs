//! What `Model.simulate`, `generate`, `report` and `closed_loop` do.

use std::path::PathBuf;
use std::sync::Arc;

use fleetsup::codegen::{self, Language};
use fleetsup::io::{Diagnostic, write_bytes};
use fleetsup::simulate::Change;
use fleetsup::{Error, Options, Project, Run, RunOptions, Supervision, Supervisor, Trace};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::answers;
use crate::arguments::{Count, Entries, Many};
use crate::closed_loop::ClosedLoop;
use crate::errors::{classes, exception, input, warn};
use crate::rules::{GivenRules, Rules};
use crate::synthesis::Synthesis;
use crate::work::{Limits, run_writing};

/// A model with the keywords that choose its supervisor; the others are limits.
pub(crate) struct Task<'py> {
    project: Arc<Project>,
    rules: Option<GivenRules>,
    is_table: bool,
    options: Options,
    limits: Limits<'py>,
}

impl<'py> Task<'py> {
    pub(crate) fn new(
        py: Python<'py>,
        project: &Arc<Project>,
        keywords: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Self> {
        let limits = keywords.map_or_else(|| Ok(PyDict::new(py)), PyDictMethods::copy)?;
        let take = |name| limits.call_method1("pop", (name, py.None()));
        let rules: Option<GivenRules> = take("rules")?.extract()?;
        let method: Option<String> = take("method")?.extract()?;
        let agents: Option<Entries<Count>> = take("agents")?.extract()?;
        let mut options = Options::default();
        options.agents = Entries::numbers(agents);
        if let Some(method) = &method {
            if rules.is_some() {
                return Err(input("`rules` gives the supervisor, so it takes no `method`"));
            }
            options.method = method.parse().map_err(exception)?;
        }
        Ok(Self {
            project: Arc::clone(project),
            rules,
            is_table: method.is_some(),
            options,
            limits,
        })
    }

    fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Project, &Supervision, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let Self { project, rules, is_table, mut options, limits } = self;
        run_writing(limits.py(), Some(&limits), move |budget| {
            options.budget = budget.clone();
            let form = match rules {
                Some(rules) => Supervision::Given(rules.read(&project.rule_system(&options)?)?),
                None if is_table => Supervision::Table,
                None => Supervision::Fitting,
            };
            work(&project, &form, &options)
        })
    }

    pub(crate) fn simulate(
        self,
        wanted: RunOptions,
        record: Option<PathBuf>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = self.limits.py();
        let run = supervised(self.run(move |project, form, options| {
            let (supervisor, run) = project.simulate(form, options, &wanted)?;
            if let Some((file, recording)) = record.zip(run.as_ref().and_then(Run::recording)) {
                recording.save(file)?;
            }
            Ok((supervisor, run))
        })?)?;
        warn(py, run.warning().map(Diagnostic::message))?;
        answers::simulation(py, &run)
    }

    pub(crate) fn generate(
        self,
        language: &str,
        folder: Option<PathBuf>,
        wanted: codegen::Options,
    ) -> PyResult<Bound<'py, PyDict>> {
        let py = self.limits.py();
        let language = match language.to_ascii_lowercase().as_str() {
            "rust" => Language::Rust,
            "c" => Language::C,
            "st" => Language::StructuredText,
            "plcopen" => Language::PlcOpen,
            _ => return Err(input(format!("`{language}` is none of rust, c, st and plcopen"))),
        };
        let code = supervised(self.run(move |project, form, options| {
            let (supervisor, code) = project.generate(form, options, language, &wanted)?;
            folder.zip(code.as_ref()).map(|(folder, code)| code.save(folder)).transpose()?;
            Ok((supervisor, code))
        })?)?;
        warn(py, code.note())?;
        code.files().iter().map(|file| (file.name(), file.contents())).into_py_dict(py)
    }

    pub(crate) fn report(self, path: Option<PathBuf>) -> PyResult<String> {
        self.run(move |project, form, options| {
            let (_, page) = project.report(form, options)?;
            path.map(|path| write_bytes(&[(path, &page)])).transpose()?;
            Ok(page)
        })
    }

    pub(crate) fn closed_loop(self) -> PyResult<ClosedLoop> {
        supervised(self.run(|project, form, options| {
            let supervisor = project.supervise(form, options)?;
            let deployment = supervisor.deploy(&options.budget)?;
            Ok((supervisor, deployment.map(ClosedLoop::from)))
        })?)
    }
}

/// The result, or as an exception why the supervisor gave none.
fn supervised<T>((supervisor, result): (Supervisor, Option<T>)) -> PyResult<T> {
    result.ok_or_else(|| {
        let witness = supervisor.counterexample().map(|why| why.trace().to_vec());
        let wrong = classes::RefusedError::new_err((supervisor.summary().join(" "), witness));
        match supervisor {
            Supervisor::Table(result) => Synthesis::try_from(*result).err(),
            Supervisor::Derived(result) => Rules::try_from(*result).err(),
            _ => None,
        }
        .unwrap_or(wrong)
    })
}

/// A group, how many agents join it or, if negative, leave it, and after which step.
pub(crate) fn change((group, agents, step): (String, i64, u64)) -> PyResult<Change> {
    let count = u32::try_from(agents.unsigned_abs())
        .map_err(|_| input(format!("{agents} agents are too many for `{group}`")))?;
    Ok(if agents < 0 {
        Change::leave(&group, count, step)
    } else {
        Change::join(&group, count, step)
    })
}

/// The path of a trace, or its entries.
pub(crate) fn trace(value: &Bound<'_, PyAny>) -> PyResult<Trace> {
    let entries = || value.extract().map(|Many(entries)| Trace::Entries(entries));
    value.extract().map(Trace::File).or_else(|_| entries())
}
