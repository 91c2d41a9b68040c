//! The file that keeps a controller's name, which says whose it is, where the format cannot.

use std::path::{Path, PathBuf};

use crate::{Error, FileStems, Format, file};

/// Where the name of the automaton at `path` is kept.
pub(crate) fn path_for(path: &Path) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(".name");
    path.into()
}

/// Whether `format` has no room for every name.
pub(crate) fn serves(format: Format) -> bool {
    format.is_tct() || format == Format::Fsm
}

/// Whether the file at `path` is called after `name`, but does not spell it.
pub(crate) fn is_needed(path: &Path, name: &str) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let number = stem.strip_prefix(&FileStems::new().unique(name));
    stem != name && number.is_some_and(|number| number.is_empty() || number.starts_with('-'))
}

/// The name that is kept for the automaton at `path`, if any.
pub(crate) fn read(path: &Path) -> Result<Option<String>, Error> {
    let path = path_for(path);
    if !path.is_file() {
        return Ok(None);
    }
    let (text, _) = file::read_text(path)?;
    Ok(text.lines().next().map(|name| name.replace(char::is_control, " ")))
}
