//! Hands automata to the writer of their format.

use std::io;
use std::path::Path;

use fleetsup_automata::Budget;

use super::batch::Batch;
use crate::diagnostic::listed;
use crate::output::{Notes, Out, Part, Shape, has_state_names};
use crate::tct::table::{self, Table};
use crate::tct::{Numbered, Numbering};
use crate::{Error, Format, Role, faudes, fsm, nadzoru, native, snapshot, supremica, wmod};

/// The most states that TCT reads.
const TCT_STATES: usize = 2_000_000;

pub(super) struct Encoder {
    format: Format,
    budget: Budget,
    /// Empty unless the format is TCT's.
    numbering: Numbering,
    /// The name table of the last automaton, if it needs one.
    table: Option<Table>,
    pub(super) notes: Notes,
}

impl Encoder {
    /// Prepares to write `parts`, each to a file of its own among `paths`.
    pub(super) fn new(
        format: Format,
        parts: &[Part],
        paths: &[&Path],
        budget: &Budget,
        mut notes: Notes,
    ) -> Result<Self, Error> {
        let numbering = match format.is_tct() {
            true => Numbering::new(parts, paths, format, &mut notes)?,
            false => Numbering::default(),
        };
        Ok(Self { format, budget: budget.clone(), numbering, table: None, notes })
    }

    pub(super) fn automaton(&mut self, out: &mut Out, part: Part) -> io::Result<()> {
        let (generator, notes) = (part.generator, &mut self.notes);
        match self.format {
            Format::Json | Format::Ron => return native::write_automaton(out, part, self.format),
            Format::Gen => return faudes::write(out, part, notes),
            Format::Cif => return Err(io::Error::other("CIF holds whole models")),
            Format::Ultrades => {
                return Err(io::Error::other("the files of UltraDES are only read"));
            }
            Format::Txt => {
                let canonical = generator.canonical(&self.budget).map_err(io::Error::other)?;
                return snapshot::write(out, &canonical);
            }
            Format::Wmod | Format::Supremica => {
                return project(out, generator.name(), &[part], self.format, notes);
            }
            Format::Nadzoru | Format::Ides => nadzoru::write(out, generator, self.format)?,
            Format::Fsm => {
                let shape = Shape::new(generator, true, notes);
                fsm::write(out, &shape.generator, shape.has_holder, notes)?;
            }
            Format::Ads | Format::Des | Format::Des64 | Format::Pitct => self.tct(out, part)?,
        }
        note_missing_flags(part, &mut self.notes);
        Ok(())
    }

    fn tct(&mut self, out: &mut Out, part: Part) -> io::Result<()> {
        let (generator, alphabet) = (part.generator, part.generator.alphabet());
        // TCT takes a supervisor to disable the events that it lacks, so its size can stay.
        let shape = Shape::new(generator, part.role != Role::Supervisor, &mut self.notes);
        let is_own_number = |state| generator.state_name(state) == state.index().to_string();
        if generator.initial().is_some_and(|initial| initial.index() != 0)
            || (has_state_names(generator) && !generator.states().all(is_own_number))
        {
            self.notes.add("the names of states are lost; the initial state is 0");
        }
        let hidden = alphabet.ids().filter(|&event| !alphabet.is_observable(event));
        let hidden = listed(hidden.map(|event| alphabet.name(event)));
        if !hidden.is_empty() {
            self.notes
                .about(generator, format!("TCT will not know that {hidden} are unobservable"));
        }
        if generator.num_states() > TCT_STATES {
            self.notes.about(generator, format!("TCT reads {TCT_STATES} states at most"));
        }
        self.table =
            Some(self.numbering.table(generator, &shape.generator)).filter(Table::is_needed);
        let numbers = self.numbering.of(alphabet);
        Numbered { generator: &shape.generator, numbers }.write(out, self.format)
    }

    /// Writes the name table of the automaton that just went to `path`, or removes an old one.
    pub(super) fn add_name_table(&mut self, batch: &mut Batch, path: &Path) -> Result<(), Error> {
        let is_stream = path.exists() && !path.is_file();
        let beside = table::path_for(path);
        if is_stream {
            self.note_numbering();
        } else if let Some(table) = self.table.take() {
            if table.renamed().next().is_some() {
                let place = "a name table beside the file, ending in `.events.tsv`";
                self.notes
                    .add(format!("events are written as numbers; their names are in {place}"));
            }
            batch.add(&beside, |out| table.write(out))?;
        } else if self.format.is_tct() && Table::is_written(&beside) {
            batch.remove(beside);
        }
        Ok(())
    }

    /// Puts the name table into the notes, where it has no file to go to.
    pub(super) fn note_numbering(&mut self) {
        for (number, name) in self.table.take().iter().flat_map(Table::renamed) {
            self.notes.add(format!("event {number} is `{name}`"));
        }
    }
}

/// Writes one of Supremica's files, which hold any number of automata.
pub(super) fn project(
    out: &mut Out,
    name: &str,
    parts: &[Part],
    format: Format,
    notes: &mut Notes,
) -> io::Result<()> {
    for &part in parts {
        note_missing_flags(part, notes);
        if part.role == Role::Unknown {
            notes.about(part.generator, "it has no role and is written as a plant");
        }
    }
    match format {
        Format::Wmod => wmod::write(out, name, parts),
        _ => supremica::write(out, name, parts),
    }
}

fn note_missing_flags(part: Part, notes: &mut Notes) {
    if !part.states_controllability && !part.generator.alphabet().is_empty() {
        let what = "it does not say which events are controllable, but the format must; check them";
        notes.about(part.generator, what);
    }
}
