//! Writes a model with variables.

use std::path::Path;

use fleetsup_automata::Budget;
use fleetsup_model::System;

use super::{Written, write_one};
use crate::output::Notes;
use crate::{Error, Format, native};

/// Writes `system` in RON or JSON.
///
/// # Errors
/// As [`write()`](crate::write()), and if the format cannot hold it or `budget` runs out.
pub fn write_system(
    path: impl AsRef<Path>,
    system: &System,
    format: Format,
    budget: &Budget,
) -> Result<Written, Error> {
    let (path, notes) = (path.as_ref(), Notes::default());
    budget.check(0, 0)?;
    match format {
        Format::Ron | Format::Json => {
            write_one(path, notes, |out, _| native::write_system(out, system, format))
        }
        _ => Err(Error::in_file(path, format!("the format `{format}` has no variables"))),
    }
}
