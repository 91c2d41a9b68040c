//! Verdicts as the data classes of `python/fleetsup/_answers.py`.

use fleetsup::synthesis::{Answer, Check, Verification};
use fleetsup::{RuleVerdict, Run};
use pyo3::prelude::*;
use pyo3::types::PyDict;

fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("fleetsup._answers")?.getattr(name)
}

pub(crate) fn checks<'py>(py: Python<'py>, all: &[Check]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let class = class(py, "Check")?;
    all.iter()
        .map(|one| class.call1((one.name(), one.holds(), one.witness(), one.detail())))
        .collect()
}

/// The check that holds unless there is a `witness`, which `fault` then describes.
pub(crate) fn unless<'py>(
    py: Python<'py>,
    name: &str,
    witness: Option<Vec<String>>,
    fault: &str,
) -> PyResult<Bound<'py, PyAny>> {
    let detail = if witness.is_some() { fault } else { "" };
    class(py, "Check")?.call1((name, witness.is_none(), witness, detail))
}

pub(crate) fn verification<'py>(
    py: Python<'py>,
    found: &Verification,
) -> PyResult<Bound<'py, PyAny>> {
    let fields = (found.is_correct(), found.is_maximal(), checks(py, found.checks())?);
    class(py, "Verification")?.call1(fields)
}

/// A verdict on rules has one check: the first that fails, or else that they are maximal.
pub(crate) fn verdict<'py>(py: Python<'py>, found: &RuleVerdict) -> PyResult<Bound<'py, PyAny>> {
    let why = found.counterexample();
    let name = if found.correct() { "maximal" } else { "correct" };
    let check =
        unless(py, name, why.map(|why| why.trace().to_vec()), why.map_or("", |why| why.cause()))?;
    class(py, "Verification")?.call1((found.correct(), found.maximal(), vec![check]))
}

pub(crate) fn explanation<'py>(py: Python<'py>, answer: &Answer) -> PyResult<Bound<'py, PyAny>> {
    let ruling = answer.ruling().name();
    class(py, "Explanation")?.call1((ruling, answer.message(), answer.specs(), answer.witness()))
}

pub(crate) fn simulation<'py>(py: Python<'py>, run: &Run) -> PyResult<Bound<'py, PyAny>> {
    let (events, activity, figures) = (PyDict::new(py), PyDict::new(py), run.statistics());
    for one in figures.iter().flat_map(|all| &all.events) {
        let fields = (one.taken, one.throughput, one.held_back);
        events.set_item(&one.name, class(py, "EventFigures")?.call1(fields)?)?;
    }
    for one in figures.iter().flat_map(|all| &all.groups) {
        let fields = (one.agents, one.mean_busy, one.most_busy, one.utilization);
        activity.set_item(&one.name, class(py, "GroupFigures")?.call1(fields)?)?;
    }
    let changes = run.changes().iter().map(|one| (one.group(), one.difference(), one.step()));
    let (steps, changes) = (figures.map_or(0, |all| all.steps), Vec::from_iter(changes));
    class(py, "Simulation")?.call1((run.ending(), run.fault(), steps, events, activity, changes))
}
