//! Writes a model with variables.

use std::io::Write;
use std::path::Path;

use fleetsup_automata::Budget;
use fleetsup_model::System;

use super::separate::{separated, write_agents, write_cif};
use super::{Written, write_one};
use crate::output::Notes;
use crate::{Error, Format, native};

/// Writes `system` in any format that can hold it.
///
/// # Errors
/// As [`write()`](crate::write()), and if the format cannot hold it or `budget` runs out.
pub fn write_system(
    path: impl AsRef<Path>,
    system: &System,
    format: Format,
    budget: &Budget,
) -> Result<Written, Error> {
    let (path, mut notes) = (path.as_ref(), Notes::default());
    budget.check(0, 0)?;
    match format {
        Format::Cif => write_cif(path, system, budget, notes),
        Format::Wmod => {
            let system = separated(system, budget, &mut notes)?;
            let text = crate::wmod::system_text(&system, path, &mut notes)?;
            write_one(path, notes, |out, _| out.write_all(&text))
        }
        Format::Ron | Format::Json => {
            write_one(path, notes, |out, _| native::write_system(out, system, format))
        }
        _ => {
            notes.add("variables, counters and conditions are written out as automata");
            write_agents(path, &system.to_automata(budget)?, &[], format, budget, notes)
        }
    }
}
