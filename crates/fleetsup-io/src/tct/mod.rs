//! TCT's formats, in which states and events are numbers and odd events are controllable.

pub(crate) mod ads;
mod des;
mod listing;
mod numbering;
#[cfg(feature = "msgpack")]
mod pitct;
mod printout;
pub(crate) mod table;

use std::io;
use std::sync::Arc;

use fleetsup_automata::{Generator, StateId};

pub(crate) use self::des::width_of;
pub(crate) use self::numbering::Numbering;
pub(crate) use self::printout::is_printout;
use crate::file::Neighbours;
use crate::output::Out;
use crate::source::Source;
use crate::{Document, Error, Format};

/// Checks the initial state of a binary file. A `.DAT` file has the same container.
fn check_initial(state: i64) -> Result<(), String> {
    match state {
        0 => Ok(()),
        -1 => Err("the file holds control data (.DAT), not an automaton".to_owned()),
        other => Err(format!("the initial state is {other}, not 0")),
    }
}

/// Reads any of the four formats. `bytes` are those of a binary file.
pub(crate) fn read(
    source: &Arc<Source>,
    bytes: &[u8],
    format: Format,
    neighbours: Neighbours,
) -> Result<Document, Error> {
    let listing = match format {
        Format::Ads if is_printout(source.text()) => printout::read(source)?,
        Format::Ads => ads::read(source)?,
        Format::Des | Format::Des64 => des::read(source, bytes, format)?,
        #[cfg(feature = "msgpack")]
        Format::Pitct => pitct::read(source, bytes)?,
        _ => return Err(Error::missing_feature(format, "msgpack")),
    };
    listing.into_document(source, format, neighbours)
}

/// A generator whose only initial state is the first, with a number for each event.
pub(crate) struct Numbered<'a> {
    pub(crate) generator: &'a Generator,
    pub(crate) numbers: Vec<u32>,
}

impl Numbered<'_> {
    pub(crate) fn write(&self, out: &mut Out, format: Format) -> io::Result<()> {
        match format {
            Format::Ads => ads::write(out, self),
            Format::Des | Format::Des64 => des::write(out, self, format),
            #[cfg(feature = "msgpack")]
            Format::Pitct => pitct::write(out, self),
            _ => Err(io::Error::other(Error::missing_feature(format, "msgpack"))),
        }
    }

    fn marked(&self) -> impl Iterator<Item = usize> {
        let states = self.generator.states();
        states.filter(|&state| self.generator.is_marked(state)).map(StateId::index)
    }

    /// Visits each state with its events and targets, in the rising order that TCT searches in.
    fn for_each_row(
        &self,
        mut visit: impl FnMut(StateId, &[(u32, usize)]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut row = Vec::new();
        self.generator.states().try_for_each(|state| {
            let moves = self.generator.row(state).iter();
            row.clear();
            row.extend(moves.map(|t| (self.numbers[t.event().index()], t.target().index())));
            row.sort_unstable();
            visit(state, &row)
        })
    }
}
