//! Gives events the numbers that TCT knows them by.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use fleetsup_automata::{Alphabet, Generator};
use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{self, Entry, SUFFIX, Table};
use crate::diagnostic::listed;
use crate::file::folder_of;
use crate::output::{Notes, Part, is_used, shared_alphabet};
use crate::{Error, Format};

/// The greatest event of 32-bit releases.
const CLASSIC: u32 = 999;
/// The greatest event of any release.
const GREATEST: u32 = 9999;
/// PiTCT uses this event for itself.
const RESERVED: u32 = 1000;

/// One number for each event of the automata that are written together.
#[derive(Default)]
pub(crate) struct Numbering {
    numbers: FxHashMap<String, u32>,
    taken: FxHashSet<u32>,
}

impl Numbering {
    /// An event that is called by a number of the right parity keeps it. Next come the numbers of
    /// the tables beside `paths`, so that files converted one by one still synchronize in TCT.
    /// The other events take the least free numbers, in the order of their names.
    pub(crate) fn new(
        parts: &[Part],
        paths: &[&Path],
        format: Format,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let alphabet = shared_alphabet(parts)?;
        let stating = parts.iter().filter(|part| part.states_controllability);
        let stated: FxHashSet<&str> =
            stating.flat_map(|p| p.generator.alphabet().names()).collect();
        let fits = |name: &str, number: u32| {
            let event = alphabet.id(name);
            let is_odd = number % 2 == 1;
            event.is_some_and(|e| !stated.contains(name) || alphabet.is_controllable(e) == is_odd)
        };
        let most = if format == Format::Des { CLASSIC } else { GREATEST };
        let mut numbering = Self::default();
        for (name, number) in alphabet.names().filter_map(|name| Some((name, own_number(name)?))) {
            numbering.taken.insert(number);
            if fits(name, number) && number > most {
                let remedy = "write `des64` to keep it";
                return Err(Error::new(format!("event {number} is past {most}; {remedy}")));
            } else if fits(name, number) {
                numbering.numbers.insert(name.to_owned(), number);
            }
        }
        if numbering.numbers.len() < alphabet.len() {
            for entry in tables_beside(paths).flat_map(|table| table.entries) {
                let is_free = numbering.taken.insert(entry.number) && entry.number <= most;
                if is_free && fits(&entry.name, entry.number) {
                    numbering.numbers.entry(entry.name).or_insert(entry.number);
                }
            }
        }
        numbering.number_the_rest(&alphabet, most, format)?;
        let large = listed(alphabet.names().filter(|&name| numbering.numbers[name] > CLASSIC));
        if !large.is_empty() {
            notes.add(format!("not every TCT takes the numbers past {CLASSIC} of {large}"));
        }
        Ok(numbering)
    }

    fn number_the_rest(&mut self, all: &Alphabet, most: u32, format: Format) -> Result<(), Error> {
        let mut rest: Vec<_> =
            all.ids().filter(|&e| !self.numbers.contains_key(all.name(e))).collect();
        rest.sort_unstable_by_key(|&event| all.name(event));
        let is_free = |number: &u32| *number != RESERVED && !self.taken.contains(number);
        let mut free = [0, 1].map(|first| (first..=most).step_by(2).filter(is_free));
        for event in rest {
            let number = free[usize::from(all.is_controllable(event))].next().ok_or_else(|| {
                Error::new(format!(
                    "{} events do not fit `{format}`, which has the odd numbers up to {most} for \
                     controllable events and the even ones for the others",
                    all.len()
                ))
            })?;
            self.numbers.insert(all.name(event).to_owned(), number);
        }
        Ok(())
    }

    pub(crate) fn of(&self, alphabet: &Alphabet) -> Vec<u32> {
        alphabet.names().map(|name| self.numbers[name]).collect()
    }

    /// The table for `generator`, which its file holds in the shape `written`.
    pub(crate) fn table(&self, generator: &Generator, written: &Generator) -> Table {
        let (alphabet, is_used) = (generator.alphabet(), is_used(generator));
        let entry = |event| Entry {
            number: self.numbers[alphabet.name(event)],
            name: alphabet.name(event).to_owned(),
            is_blocked: !is_used[event.index()] || written.num_states() == 0,
            is_observable: alphabet.is_observable(event),
        };
        let mut entries: Vec<Entry> = alphabet.ids().map(entry).collect();
        entries.sort_unstable_by_key(|entry| entry.number);
        Table {
            size: Some((written.num_states(), written.num_transitions())),
            entries,
            assumed: None,
        }
    }
}

fn own_number(name: &str) -> Option<u32> {
    name.parse().ok().filter(|&number: &u32| number <= GREATEST && number.to_string() == name)
}

/// The tables in the folders of `paths` that are not about to be replaced.
fn tables_beside(paths: &[&Path]) -> impl Iterator<Item = Table> {
    let in_folder = |path: &Path| folder_of(path).join(path.file_name().unwrap_or_default());
    let replaced: BTreeSet<PathBuf> =
        paths.iter().map(|p| table::path_for(&in_folder(p))).collect();
    let folders: BTreeSet<&Path> = paths.iter().map(|path| folder_of(path)).collect();
    let files = folders.into_iter().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
    let is_table = |path: &PathBuf| path.to_string_lossy().ends_with(SUFFIX) && path.is_file();
    let tables: BTreeSet<PathBuf> = files.map(|file| file.path()).filter(is_table).collect();
    let others = tables.into_iter().filter(move |path| !replaced.contains(path));
    others.filter_map(|path| Table::read(&path).ok())
}
