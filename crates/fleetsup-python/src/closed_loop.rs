//! The class `ClosedLoop`.

use fleetsup::simulate::{self, Deployment, Entry, Reason, Refusal};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyString};

use crate::arguments::Name;
use crate::errors::{classes, input};

type Run<'a> = simulate::ClosedLoop<'a>;

self_cell::self_cell!(
    struct Running {
        owner: Deployment,
        #[covariant]
        dependent: Run,
    }
);

/// The agents, plants and specifications under their supervisor, from `Model.closed_loop`.
///
/// It takes the entries of a trace: `input[2].start`, `join input[9]`, `leave input[1]`. An event
/// without an agent, such as `input.start`, means the first agent that can take it.
#[pyclass(module = "fleetsup")]
pub(crate) struct ClosedLoop(Running);

impl From<Deployment> for ClosedLoop {
    fn from(deployment: Deployment) -> Self {
        Self(Running::new(deployment, |deployment| Run::new(deployment)))
    }
}

impl ClosedLoop {
    fn entry(&self, Name(text): &Name) -> Entry {
        Entry::parse(&self.0.borrow_dependent().with_agents(text), self.0.borrow_owner())
    }
}

fn exception(refusal: &Refusal) -> PyErr {
    match refusal.reason() {
        Reason::Unknown => input(refusal),
        _ => classes::ForbiddenError::new_err(refusal.to_string()),
    }
}

#[pymethods]
impl ClosedLoop {
    /// Takes `entry`, and returns it with its agents. If it is not allowed, raises `ForbiddenError`
    /// with the reason, and stays.
    fn step(&mut self, entry: Name) -> PyResult<String> {
        let entry = self.entry(&entry);
        self.0.with_dependent_mut(|_, run| run.apply(&entry)).map_err(|why| exception(&why))?;
        Ok(entry.to_string())
    }

    /// Whether `step` would take `entry` now.
    fn is_allowed(&mut self, entry: Name) -> PyResult<bool> {
        let entry = self.entry(&entry);
        match self.0.with_dependent_mut(|_, run| run.check(&entry)) {
            Err(why) if why.reason() == Reason::Unknown => Err(exception(&why)),
            outcome => Ok(outcome.is_ok()),
        }
    }

    /// The events that an agent or single plant may take now, by its own names for them.
    fn allowed(&self, agent: &str) -> PyResult<Vec<&str>> {
        self.state(agent)?;
        Ok(self.0.borrow_dependent().allowed(agent))
    }

    /// The state of an agent or single plant.
    fn state(&self, agent: &str) -> PyResult<String> {
        let state = self.0.borrow_dependent().state(agent);
        state.ok_or_else(|| input(format!("`{agent}` is not in the fleet")))
    }

    /// Each counter, shared variable and count that the rules read; a state is its number.
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.borrow_dependent().values().into_py_dict(py)
    }

    /// The number of agents in each group.
    #[getter]
    fn sizes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.borrow_dependent().sizes().into_py_dict(py)
    }

    /// Whether the state is marked.
    #[getter]
    fn is_marked(&self) -> bool {
        self.0.borrow_dependent().is_marked()
    }

    /// Goes back to the starting fleet in its initial state.
    fn reset(&mut self) {
        self.0.with_dependent_mut(|deployment, run| *run = Run::new(deployment));
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<ClosedLoop {}>", PyString::new(py, self.0.borrow_owner().name()).repr()?))
    }
}
