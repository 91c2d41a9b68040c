//! What every `save` shares.

use std::path::{Path, PathBuf};

use fleetsup::io::{Format, Written};
use pyo3::prelude::*;

use crate::errors::{exception, input, warn};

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
