//! Files of traces: an entry on each line, or a JSON list of entries.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use fleetsup_automata::LimitError;
use fleetsup_io::{Diagnostic, Written, read_text, write_bytes};
use fleetsup_simulate::Entry;

use crate::Error;

/// A trace is held in memory until it is complete.
const MOST_ENTRIES: usize = 20_000_000;

/// A run to replay.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Trace {
    /// A file with an entry on each line, or with a JSON list of entries.
    File(PathBuf),
    /// The [entries](Entry), as text.
    Entries(Vec<String>),
}

impl Trace {
    /// Hands `take` each entry with its place, for as long as it answers `true`. The result says
    /// what was assumed about the file's encoding.
    pub(super) fn read(
        &self,
        mut take: impl FnMut(&dyn Display, &str) -> Result<bool, Error>,
    ) -> Result<Option<Diagnostic>, Error> {
        let mut each =
            |unit, of: &dyn Display, entries: &mut dyn Iterator<Item = (usize, String)>| {
                for (at, entry) in entries {
                    if !take(&format_args!("{unit} {} of {of}", at + 1), &entry)? {
                        break;
                    }
                }
                Ok::<(), Error>(())
            };
        let file = match self {
            Self::File(file) => file,
            Self::Entries(all) => {
                return each("entry", &"the trace", &mut all.iter().cloned().enumerate())
                    .map(|()| None);
            }
        };
        let (name, (text, warning)) = (file.display(), read_text(file)?);
        if text.trim_start().starts_with('[') {
            let list: Vec<String> = serde_json::from_str(&text)
                .map_err(|error| Error::Input(format!("{name}: no list of strings: {error}")))?;
            each("entry", &name, &mut list.into_iter().enumerate())?;
        } else {
            let lines = text.lines().map(str::trim).enumerate();
            let lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
            each("line", &name, &mut lines.map(|(at, line)| (at, unquoted(line))))?;
        }
        Ok(warning)
    }
}

fn unquoted(line: &str) -> String {
    let inner = line.starts_with('"').then(|| serde_json::from_str(line).ok());
    inner.flatten().unwrap_or_else(|| line.to_owned())
}

/// The text of a trace so far, which [`Trace::File`] reads back.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    text: String,
    entries: usize,
}

impl Recording {
    /// Whether a trace of this length can be recorded.
    pub(super) fn admit(entries: u64) -> Result<(), LimitError> {
        match entries <= MOST_ENTRIES as u64 {
            true => Ok(()),
            false => Err(LimitError::Count(MOST_ENTRIES, "entries in a recorded trace")),
        }
    }

    /// Adds a line.
    pub fn push(&mut self, entry: &Entry) {
        self.entries += 1;
        if self.entries > MOST_ENTRIES {
            return;
        }
        let line = entry.to_string();
        let reads_back = !line.is_empty()
            && line.trim() == line
            && !line.starts_with(['#', '"', '[', '\u{feff}'])
            && !line.contains(char::is_control);
        self.text += &if reads_back { line } else { serde_json::Value::from(line).to_string() };
        self.text.push('\n');
    }

    /// Writes the file, whole or not at all.
    ///
    /// # Errors
    /// If there are over 20 million entries, or the file cannot be written.
    pub fn save(&self, file: impl AsRef<Path>) -> Result<Written, Error> {
        Self::admit(self.entries as u64)?;
        Ok(write_bytes(&[(file, &self.text)])?)
    }
}
