//! The class `Group`, and what a `Model` holds.

use std::sync::Arc;

use fleetsup::automata::Generator;
use fleetsup::io::Role;
use fleetsup::relabel::{self, Relabeling};
use fleetsup::{Error, Project};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::arguments::{Count, Name};
use crate::automaton::{Automaton, counted};
use crate::errors::{exception, input};

/// `agents` copies of `template`, whose event `e` becomes `name.e`.
///
/// `parallel` is k, how many may work at once. `subgroups` refines the group for the paper's method.
#[pyclass(module = "fleetsup", frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct Group(pub(crate) relabel::Group);

#[pymethods]
impl Group {
    #[new]
    #[pyo3(signature = (name, template, agents, *, parallel = None, subgroups = None))]
    fn new(
        name: Name,
        template: Automaton,
        agents: Count,
        parallel: Option<Count>,
        subgroups: Option<Count>,
    ) -> PyResult<Self> {
        if name.0.trim().is_empty() {
            return Err(input("a group needs a name"));
        }
        let template = observable(&template).map_err(exception)?;
        let group = relabel::Group::new(&name.0, agents.0, template);
        let (parallel, subgroups) = (parallel.map(|k| k.0), subgroups.map_or(1, |count| count.0));
        Ok(Self(group.with_parallel(parallel).with_subgroups(subgroups)))
    }

    /// The name.
    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    /// One agent, over events without the group's name.
    #[getter]
    fn template(&self) -> Automaton {
        Automaton::of(self.0.agent(), Role::Plant)
    }

    /// The number of agents.
    #[getter]
    fn agents(&self) -> u32 {
        self.0.agents()
    }

    /// How many agents may work at once; `None` leaves that to the method.
    #[getter]
    fn parallel(&self) -> Option<u32> {
        self.0.parallel()
    }

    /// The number of subgroups.
    #[getter]
    fn subgroups(&self) -> u32 {
        self.0.subgroups()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let name = PyString::new(py, self.name()).repr()?;
        Ok(format!("<Group {name}: {}>", counted(self.agents() as usize, "agent")))
    }
}

/// A control problem: groups of agents, single plants beside them, and specifications.
///
/// `relabel` maps events of plants to `group.event`, which makes those plants the group's agents.
/// `Model.from_dict` builds one with counters and variables too.
/// Every fault in the parts is reported at once, in one `InputError`.
#[pyclass(module = "fleetsup", frozen)]
pub(crate) struct Model(pub(crate) Arc<Project>);

impl From<relabel::Model> for Model {
    fn from(model: relabel::Model) -> Self {
        Self(Arc::new(Project::new(fleetsup::model::Model::Automata(model))))
    }
}

impl Model {
    pub(crate) fn automata(&self) -> PyResult<&relabel::Model> {
        match self.0.model() {
            fleetsup::model::Model::Automata(model) => Ok(model),
            _ => Err(input("the model has counters or variables, so its parts are not automata")),
        }
    }
}

/// The model of these parts, or all of its faults.
pub(crate) fn checked(
    name: &str,
    groups: Vec<relabel::Group>,
    plants: &[Automaton],
    map: &Relabeling,
    specs: &[Automaton],
) -> Result<relabel::Model, Error> {
    let copies = |all: &[Automaton]| -> Result<Vec<Generator>, Error> {
        all.iter().map(|one| observable(one).cloned()).collect()
    };
    relabel::Model::new(name, groups, copies(plants)?, map, copies(specs)?).map_err(|faults| {
        Error::Input(faults.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
    })
}

fn observable(generator: &Generator) -> Result<&Generator, Error> {
    let alphabet = generator.alphabet();
    let Some(hidden) = alphabet.ids().find(|&event| !alphabet.is_observable(event)) else {
        return Ok(generator);
    };
    Err(Error::Input(format!(
        "event `{}` of `{}` is unobservable, and a supervisor from fleetsup sees every event; to go \
         on, load the file with `all_observable=True`",
        alphabet.name(hidden),
        generator.name(),
    )))
}
