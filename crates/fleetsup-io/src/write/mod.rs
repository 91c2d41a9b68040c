//! Writes automata, documents and models.

mod batch;
mod document;
mod encode;
mod model;
mod raw;
mod rules;
mod separate;
mod spool;
mod system;

use std::io::Write;
use std::path::{Path, PathBuf};

use fleetsup_automata::{Budget, Generator};

use self::batch::Batch;
pub use self::batch::stop_writing;
pub use self::document::{write_document, write_document_within};
use self::encode::Encoder;
pub use self::model::{Agents, write_model};
pub use self::raw::write_bytes;
pub use self::rules::write_rules;
pub use self::system::write_system;

use crate::output::{Notes, Out, Part};
use crate::{Error, Format, Role, name_file};

/// What a writer did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Written {
    files: Vec<PathBuf>,
    notes: Vec<String>,
}

impl Written {
    /// The files, name tables included.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// A sentence on each thing that the format lost or changed.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Writes one automaton. `role` is stored by the formats that have roles.
///
/// The file appears whole or not at all, and missing folders are created. A TCT file whose events
/// had to be numbered gets a name table, at its path with `.events.tsv` added, and takes over the
/// numbers of the other tables in its folder. An event that is called by a number of the right
/// parity keeps it.
///
/// # Errors
/// If the file cannot be written, or the automaton is too large for the format.
pub fn write(
    path: impl AsRef<Path>,
    generator: &Generator,
    role: Role,
    format: Format,
) -> Result<Written, Error> {
    write_all(&[(path, generator)], role, format)
}

/// As [`write()`], for automata that belong together: in TCT's formats they share one numbering of
/// events, and no file is replaced until all are complete.
///
/// # Errors
/// As [`write()`], and if the automata disagree on whether a TCT event is controllable.
pub fn write_all<P: AsRef<Path>>(
    files: &[(P, &Generator)],
    role: Role,
    format: Format,
) -> Result<Written, Error> {
    let files = files.iter().map(|(path, g)| (path.as_ref().to_owned(), Part::new(g, role)));
    write_separately(&files.collect::<Vec<_>>(), format, &Budget::default(), Notes::default())
}

/// The bytes that [`write()`] would write, and its notes. For TCT these include the name table.
///
/// # Errors
/// If the automaton is too large for the format.
pub fn to_bytes(
    generator: &Generator,
    role: Role,
    format: Format,
) -> Result<(Vec<u8>, Vec<String>), Error> {
    let part = Part::new(generator, role);
    let mut encoder = Encoder::new(format, &[part], &[], &Budget::default(), Notes::default())?;
    let mut bytes = Vec::new();
    batch::fill(&mut bytes, |out| encoder.automaton(out, part))
        .map_err(|e| batch::failure(None, e))?;
    encoder.note_numbering();
    Ok((bytes, encoder.notes.into_vec()))
}

/// One file for each part.
fn write_separately(
    files: &[(PathBuf, Part)],
    format: Format,
    budget: &Budget,
    notes: Notes,
) -> Result<Written, Error> {
    let parts: Vec<Part> = files.iter().map(|&(_, part)| part).collect();
    let paths: Vec<&Path> = files.iter().map(|(path, _)| &**path).collect();
    let mut encoder = Encoder::new(format, &parts, &paths, budget, notes)?;
    let mut batch = Batch::default();
    for (path, part) in files {
        batch.add(path, |out| encoder.automaton(out, *part))?;
        encoder.add_name_table(&mut batch, path)?;
        if name_file::serves(format) && (path.is_file() || !path.exists()) {
            let (name, beside) = (part.generator.name(), name_file::path_for(path));
            if part.role == Role::Supervisor && name_file::is_needed(path, name) {
                batch.add(&beside, |out| writeln!(out, "{name}"))?;
            } else if beside.is_file() {
                batch.remove(beside);
            }
        }
    }
    Ok(Written { files: batch.commit()?, notes: encoder.notes.into_vec() })
}

/// One file, which `fill` writes.
fn write_one(
    path: &Path,
    mut notes: Notes,
    fill: impl FnOnce(&mut Out, &mut Notes) -> std::io::Result<()>,
) -> Result<Written, Error> {
    let mut batch = Batch::default();
    batch.add(path, |out| fill(out, &mut notes))?;
    Ok(Written { files: batch.commit()?, notes: notes.into_vec() })
}
