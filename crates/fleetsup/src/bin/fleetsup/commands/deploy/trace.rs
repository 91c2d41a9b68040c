//! Files of traces: an entry on each line, or a JSON list of entries.

use std::fmt::Display;
use std::path::Path;

use fleetsup::automata::LimitError;
use fleetsup::io::{Written, write_bytes};
use fleetsup_simulate::Entry;

use crate::reply::{Failure, complain, is_colored};

/// A trace is held in memory until it is complete.
const MOST_ENTRIES: usize = 20_000_000;

/// Hands `take` each entry with its place, for as long as it answers `true`.
pub(crate) fn read(
    file: &Path,
    mut take: impl FnMut(&dyn Display, &str) -> Result<bool, Failure>,
) -> Result<(), Failure> {
    let name = file.display();
    let (text, warning) = fleetsup::io::read_text(file)?;
    if let Some(warning) = warning {
        complain(&warning.render(is_colored()));
    }
    if text.trim_start().starts_with('[') {
        let list: Vec<String> = serde_json::from_str(&text)
            .map_err(|error| Failure::input(format!("{name}: no list of strings: {error}")))?;
        for (number, entry) in (1_u64..).zip(&list) {
            if !take(&format_args!("entry {number} of {name}"), entry)? {
                break;
            }
        }
        return Ok(());
    }
    for (number, line) in (1_u64..).zip(text.lines().map(str::trim)) {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let unquoted = line.starts_with('"').then(|| serde_json::from_str::<String>(line).ok());
        if !take(
            &format_args!("line {number} of {name}"),
            unquoted.flatten().as_deref().unwrap_or(line),
        )? {
            break;
        }
    }
    Ok(())
}

/// The text of a trace so far.
#[derive(Default)]
pub(crate) struct Recording {
    text: String,
    entries: usize,
}

impl Recording {
    /// Whether a trace of this length can be recorded.
    pub(crate) fn admit(entries: u64) -> Result<(), LimitError> {
        match entries <= MOST_ENTRIES as u64 {
            true => Ok(()),
            false => Err(LimitError::Count(MOST_ENTRIES, "entries in a recorded trace")),
        }
    }

    pub(crate) fn push(&mut self, entry: &Entry) {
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

    pub(crate) fn write(self, file: &Path) -> Result<Written, Failure> {
        Self::admit(self.entries as u64)?;
        Ok(write_bytes(&[(file, self.text)])?)
    }
}
