//! From text to a system.

use std::collections::BTreeMap;

use fleetsup_model::System;

use crate::error::{Error, Result};
use crate::files::Files;
use crate::limits::{Steps, with_stack};
use crate::lower::lower;
use crate::scope::Scopes;

/// Changes to a model as it is read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// New values for constants, by their full names. `D.n` sets `n` in every instance of the
    /// definition `D`. A `bool` takes 0 or 1.
    pub constants: BTreeMap<String, i64>,
}

/// Reads the model in `text`, and calls it `name`.
///
/// `import` gets the number of a file and a path that it imports. The first file is 0, and each
/// text that `import` returns has the next number. It returns `None` for a file that was read before.
///
/// # Errors
/// The first fault in the model, the first part of it that has no meaning in synthesis, or a limit.
pub fn read(
    name: &str,
    text: &str,
    options: &Options,
    mut import: impl FnMut(usize, &str) -> Result<Option<String>, String>,
) -> Result<System, Error> {
    let files = Files::read(text, &mut import)?;
    with_stack(|| system(name, &files, options))
}

fn system(name: &str, files: &Files, options: &Options) -> Result<System> {
    let mut steps = Steps::for_text(files.bytes);
    let scopes = Scopes::declare(files, &mut steps)?;
    let mut parts = lower(files, &scopes, steps, &options.constants)?;
    name.clone_into(&mut parts.name);
    System::new(parts).map_err(|error| Error::new(error.to_string()))
}
