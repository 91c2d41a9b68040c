//! The name table beside a TCT file: what the file cannot say about its events.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::output::Out;
use crate::source::Source;
use crate::{Diagnostic, Error, decode, file, percent};

pub(super) const SUFFIX: &str = ".events.tsv";

const HEADER: &str = "# The events of the TCT file beside this one. Odd is controllable.";

#[derive(Default)]
pub(crate) struct Table {
    /// The states and transitions of the file, by which a table that has outlived it shows.
    pub(super) size: Option<(usize, usize)>,
    pub(super) entries: Vec<Entry>,
    /// The warning that its encoding had to be assumed.
    pub(super) assumed: Option<Diagnostic>,
}

pub(super) struct Entry {
    pub(super) number: u32,
    pub(super) name: String,
    /// Whether it is in the alphabet though on no transition.
    pub(super) is_blocked: bool,
    pub(super) is_observable: bool,
}

/// Where the table of the TCT file at `path` is.
pub(crate) fn path_for(path: &Path) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(SUFFIX);
    path.into()
}

impl Table {
    /// Takes a table as we write it, as it is typed, and as a spreadsheet saves either.
    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        let (source, assumed) = decode::decode(path, file::bytes(path)?)?;
        let (mut table, mut taken) = (Self { assumed, ..Self::default() }, FxHashSet::default());
        // In an untouched table of the first release, quotes are part of a name.
        let is_untouched = source.text().lines().next() == Some(HEADER);
        for line in source.text().lines().map(str::trim) {
            let fail = |message| Error::from(source.error(source.offset(line), message));
            match fields(line)[..] {
                [] => {}
                [first, ..] if first.trim_start_matches('"').starts_with('#') => {}
                [first, states, transitions] if unquoted(first) == "size" => {
                    let size = number(states).zip(number(transitions));
                    let size = size.ok_or_else(|| fail("`size` takes two numbers"))?;
                    table.size = Some((size.0 as usize, size.1 as usize));
                }
                [first, ..] if taken.is_empty() && !first.contains(|c: char| c.is_numeric()) => {
                    // A title, or the heads of the columns.
                }
                [first, name, ref flags @ ..] => {
                    let number = number(first).ok_or_else(|| fail("expected an event number"))?;
                    if !taken.insert(number) {
                        return Err(fail("this event number is listed twice"));
                    }
                    let is_literal = is_untouched && table.size.is_some();
                    let name = if is_literal { name.into() } else { unquoted(name) };
                    table.entries.push(Entry::new(&source, number, &name, flags)?);
                }
                _ => return Err(fail("expected an event number, a tab and a name")),
            }
        }
        Ok(table)
    }

    /// Whether `path` is a table that was written together with an automaton.
    pub(crate) fn is_written(path: &Path) -> bool {
        path.is_file() && Self::read(path).is_ok_and(|table| table.size.is_some())
    }

    /// Whether it says anything that the numbers do not.
    pub(crate) fn is_needed(&self) -> bool {
        self.entries.iter().any(|e| e.is_blocked || !e.is_observable || e.is_renamed())
    }

    /// The events that go by another name than their number.
    pub(crate) fn renamed(&self) -> impl Iterator<Item = (u32, &str)> {
        self.entries.iter().filter(|e| e.is_renamed()).map(|e| (e.number, &*e.name))
    }

    pub(crate) fn write(&self, out: &mut Out) -> io::Result<()> {
        writeln!(out, "{HEADER}")?;
        if let Some((states, transitions)) = self.size {
            writeln!(out, "size\t{states}\t{transitions}")?;
        }
        for entry in &self.entries {
            let blocked = if entry.is_blocked { "\tblocked" } else { "" };
            let hidden = if entry.is_observable { "" } else { "\tunobservable" };
            writeln!(out, "{}\t{}{blocked}{hidden}", entry.number, percent::field(&entry.name))?;
        }
        Ok(())
    }
}

impl Entry {
    fn new(source: &Source, number: u32, name: &str, flags: &[&str]) -> Result<Self, Error> {
        if let Some(flag) =
            flags.iter().find(|flag| !["blocked", "unobservable"].contains(&&*unquoted(flag)))
        {
            let message = "expected `blocked` or `unobservable`";
            return Err(source.error(source.offset(flag), message).into());
        }
        Ok(Self {
            number,
            name: percent::restore(name, percent::field).into_owned(),
            is_blocked: flags.iter().any(|flag| unquoted(flag) == "blocked"),
            is_observable: !flags.iter().any(|flag| unquoted(flag) == "unobservable"),
        })
    }

    fn is_renamed(&self) -> bool {
        self.name != itoa::Buffer::new().format(self.number)
    }
}

/// The fields that are not empty. Tabs separate them, or else whatever follows the first one.
fn fields(line: &str) -> Vec<&str> {
    if line.contains('\t') {
        return line.split('\t').map(str::trim).filter(|field| !field.is_empty()).collect();
    }
    let rest = line.trim_start_matches(|c| !";, ".contains(c)).trim_start();
    let separator = rest.chars().next().filter(|&c| ";,".contains(c)).unwrap_or(' ');
    let mut is_quoted = false;
    let fields = line.split(|c| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    });
    fields.map(str::trim).filter(|field| !field.is_empty()).collect()
}

/// A whole number, which a spreadsheet may have given decimals.
fn number(field: &str) -> Option<u32> {
    let field = unquoted(field);
    let (whole, decimals) = field.split_once(['.', ',']).unwrap_or((&field, ""));
    whole.parse().ok().filter(|_| matches!(decimals, "" | "0" | "00"))
}

/// A field without the quotes that a spreadsheet puts around it.
fn unquoted(field: &str) -> Cow<'_, str> {
    let inside = field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(field.into(), |inside| inside.replace("\"\"", "\"").into())
}
