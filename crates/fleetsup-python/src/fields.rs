//! A dictionary that stands for a file in JSON.

use fleetsup::{Error, io};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyMapping};

/// The JSON text, with one value on each line.
pub(crate) struct Fields(pub(crate) String);

impl FromPyObject<'_, '_> for Fields {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let py = value.py();
        let fields = py.import("builtins")?.call_method1("dict", (value.cast::<PyMapping>()?,))?;
        let layout = [("indent", 0), ("ensure_ascii", 0)].into_py_dict(py)?;
        py.import("json")?.call_method("dumps", (fields,), Some(&layout))?.extract().map(Self)
    }
}

impl Fields {
    /// What `read` makes of the text. The user never saw its lines, so a fault quotes its own.
    pub(crate) fn read<T>(
        &self,
        read: impl FnOnce(&str) -> Result<T, io::Error>,
    ) -> Result<T, Error> {
        let describe = |fault: &io::Diagnostic| {
            let line = fault.position().and_then(|(line, _)| self.0.lines().nth(line - 1));
            match line.map(|line| line.trim_end_matches(',')).filter(|line| line.len() > 1) {
                Some(line) => format!("at {line}: {}", fault.message()),
                None => fault.message().to_owned(),
            }
        };
        read(&self.0).map_err(|error| match error.is_limit() {
            true => error.into(),
            false => {
                Error::Input(Vec::from_iter(error.diagnostics().iter().map(describe)).join("\n"))
            }
        })
    }
}
