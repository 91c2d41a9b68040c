//! The class `Rules`.

use std::path::PathBuf;
use std::sync::Arc;

use fleetsup::model::System;
use fleetsup::relabel::Coverage;
use fleetsup::{Derivation, Error, io};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyInt};

use crate::errors::classes;
use crate::fields::Fields;
use crate::saving::written;
use crate::work::run_writing;

/// The maximally permissive supervisor as rules, and the fleets for which they are proved right.
#[pyclass(module = "fleetsup", frozen)]
pub(crate) struct Rules(Arc<Derivation>);

impl TryFrom<Derivation> for Rules {
    type Error = PyErr;

    fn try_from(derivation: Derivation) -> PyResult<Self> {
        if derivation.rules().is_some() {
            return Ok(Self(Arc::new(derivation)));
        }
        let why = derivation.counterexample();
        let cause = why.map_or("no supervisor exists", |why| why.cause()).to_owned();
        let witness = why.map(|why| why.trace().to_vec());
        Err(classes::NoSupervisorError::new_err((cause, witness, Vec::<String>::new())))
    }
}

impl Rules {
    fn sizes<'py>(
        &self,
        py: Python<'py>,
        fleets: Option<&Coverage>,
    ) -> PyResult<Option<Bound<'py, PyDict>>> {
        let groups = self.0.groups().iter().map(|group| &group.name).chain(self.0.plants());
        let of = |fleets: &Coverage| {
            let entry =
                |name| Some((name, fleets.get(name).map(|it| [Some(it.least()), it.greatest()])?));
            groups.map(String::as_str).filter_map(entry).into_py_dict(py)
        };
        fleets.map(of).transpose()
    }
}

fn number<'py>(py: Python<'py>, digits: Option<String>) -> PyResult<Option<Bound<'py, PyAny>>> {
    // Python refuses very long decimal numbers, but not hexadecimal ones.
    digits.map(|digits| py.get_type::<PyInt>().call1((digits, 16))).transpose()
}

#[pymethods]
impl Rules {
    /// The condition of each event that needs one.
    #[getter]
    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.lines().iter().map(|line| (line.event(), line.condition())).into_py_dict(py)
    }

    /// What rules share. A definition may use earlier ones.
    #[getter]
    fn definitions<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.definitions().iter().cloned().into_py_dict(py)
    }

    /// Which initial states are safe; `None` if all are.
    #[getter]
    fn initial(&self) -> Option<String> {
        let rules = self.0.rules()?;
        Some(self.0.system().print(rules.initial.as_ref()?, &rules.definitions))
    }

    /// For each group, the events of others that it must hear.
    #[getter]
    fn listens_to<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.listens_to().iter().cloned().into_py_dict(py)
    }

    /// As `Synthesis.correct_for`.
    #[getter]
    fn correct_for<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        self.sizes(py, self.0.correct_for())
    }

    /// As `Synthesis.maximal_for`.
    #[getter]
    fn maximal_for<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        self.sizes(py, self.0.maximal_for())
    }

    /// What is proved for which fleets, in words.
    #[getter]
    fn guarantee(&self) -> String {
        self.0.guarantee().join(" ")
    }

    /// The states of the closed loop with the agents told apart, if `count=True` asked for them.
    #[getter]
    fn states<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        number(py, self.0.states().map(|states| states.to_str_radix(16)))
    }

    /// As `states`, with each group as a vector of counts.
    #[getter]
    fn counted_states<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        number(py, self.0.counted_states().map(|states| states.to_str_radix(16)))
    }

    /// Writes the file of rules, and returns the paths written.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<PathBuf>> {
        let derivation = Arc::clone(&self.0);
        written(py, &run_writing(py, None, move |_| derivation.save(path))?)
    }

    /// Writes the SMT-LIB script that `certificate=True` asked for.
    fn save_certificate(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<PathBuf>> {
        let derivation = Arc::clone(&self.0);
        written(py, &run_writing(py, None, move |_| derivation.save_certificate(path))?)
    }

    fn __repr__(&self) -> String {
        let definitions =
            self.0.definitions().iter().map(|(name, value)| format!("{name} = {value}"));
        let rules = self.0.lines().iter();
        let rules =
            rules.map(|it| format!("{}: {}  ({})", it.event(), it.condition(), it.purpose()));
        let notes = self.0.notes().iter().map(|note| format!("note: {note}"));
        definitions
            .chain(rules)
            .chain(self.0.guarantee())
            .chain(notes)
            .collect::<Vec<_>>()
            .join("\n")
    }
}

/// Rules in any of the ways in which a caller may give them.
pub(crate) enum GivenRules {
    File(PathBuf),
    Fields(Fields),
}

impl FromPyObject<'_, '_> for GivenRules {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(own) = value.cast::<Rules>()
            && let Some(rules) = own.get().0.rules()
        {
            let file = io::rules_to_json(own.get().0.system(), rules);
            return Ok(Self::Fields(Fields(format!("{file:#}"))));
        }
        if let Ok(path) = value.extract() {
            return Ok(Self::File(path));
        }
        let Fields(rules) = value.extract()?;
        Ok(Self::Fields(Fields(format!("{{\"rules\": {rules}}}"))))
    }
}

impl GivenRules {
    pub(crate) fn read(&self, system: &System) -> Result<fleetsup::model::Rules, Error> {
        match self {
            Self::File(path) => Ok(io::read_rules(path, system)?),
            Self::Fields(fields) => fields.read(|text| io::read_rules_bytes("rules", text, system)),
        }
    }
}
