//! PiTCT's `.DES`: one MessagePack map.

use std::io;

use fleetsup_automata::StateId;
use rmp::{Marker, decode, encode};

use super::listing::Listing;
use super::{Numbered, check_initial};
use crate::Error;
use crate::output::Out;
use crate::source::Source;

pub(super) fn read(source: &Source, bytes: &[u8]) -> Result<Listing, Error> {
    let mut input = Input { source, rest: bytes, last: 0 };
    let (mut listing, mut has_states) = (None, false);
    for _ in 0..input.map()? {
        match (input.text()?, &mut listing) {
            ("name" | "version", _) => drop(input.text()?),
            ("size", None) => {
                let count = input.number()?;
                listing = Some(Listing::new(source, input.last, count)?);
            }
            ("init", _) => check_initial(input.number()?).map_err(|cause| input.error(cause))?,
            ("states", Some(listing)) if !has_states => {
                input.states(listing)?;
                has_states = true;
            }
            (key, _) => return Err(input.error(format!("a PiTCT file has no key `{key}` here"))),
        }
    }
    listing.filter(|_| has_states).ok_or_else(|| input.error("the file lists no `states`"))
}

struct Input<'a> {
    source: &'a Source,
    rest: &'a [u8],
    /// Where the last value starts.
    last: usize,
}

impl<'a> Input<'a> {
    fn error(&self, message: impl AsRef<str>) -> Error {
        self.source.error_at_byte(self.last, message)
    }

    fn expect<T, E>(
        &mut self,
        what: &str,
        read: impl FnOnce(&mut &'a [u8]) -> Result<T, E>,
    ) -> Result<T, Error> {
        self.last = self.source.size() - self.rest.len();
        read(&mut self.rest).map_err(|_| match self.rest {
            [] => self.error("the file is cut short"),
            _ => self.error(format!("expected {what}")),
        })
    }

    fn number(&mut self) -> Result<i64, Error> {
        self.expect("a number", decode::read_int)
    }

    fn text(&mut self) -> Result<&'a str, Error> {
        self.expect("a string", |rest| {
            decode::read_str_from_slice(*rest).map(|(text, after)| {
                *rest = after;
                text
            })
        })
    }

    /// The length of a map or an array, for which nil stands when it is empty.
    fn length<E>(
        &mut self,
        what: &str,
        read: impl FnOnce(&mut &'a [u8]) -> Result<u32, E>,
    ) -> Result<u32, Error> {
        let Some(rest) = self.rest.strip_prefix(&[Marker::Null.to_u8()]) else {
            return self.expect(what, read);
        };
        self.rest = rest;
        Ok(0)
    }

    fn map(&mut self) -> Result<u32, Error> {
        self.length("a map", decode::read_map_len)
    }

    fn state(&mut self, listing: &Listing) -> Result<StateId, Error> {
        listing.state(self.number()?).map_err(|message| self.error(message))
    }

    fn states(&mut self, listing: &mut Listing) -> Result<(), Error> {
        let (count, size) = (self.map()?, listing.marked.len());
        if count as usize != size {
            return Err(self.error(format!("the file declares {size} states but lists {count}")));
        }
        let mut is_listed = vec![false; size];
        for _ in 0..count {
            let state = self.state(listing)?;
            if std::mem::replace(&mut is_listed[state.index()], true) {
                return Err(self.error(format!("state {} is listed twice", state.index())));
            }
            (0..self.map()?).try_for_each(|_| self.field(listing, state))?;
        }
        Ok(())
    }

    fn field(&mut self, listing: &mut Listing, state: StateId) -> Result<(), Error> {
        match self.text()? {
            "marked" => {
                listing.marked[state.index()] = self.expect("a boolean", decode::read_bool)?
            }
            "reached" | "coreach" => drop(self.expect("a boolean", decode::read_bool)?),
            "vocal" => listing.vocal.extend((self.number()? != 0).then_some(state)),
            "next" => {
                for _ in 0..self.length("an array", decode::read_array_len)? {
                    if self.expect("an array", decode::read_array_len)? != 2 {
                        return Err(self.error("expected an event and a target"));
                    }
                    let transition = (state, self.number()?, self.state(listing)?);
                    listing.add(0, transition).map_err(|message| self.error(message))?;
                }
            }
            key => return Err(self.error(format!("a state has no key `{key}`"))),
        }
        Ok(())
    }
}

pub(super) fn write(out: &mut Out, automaton: &Numbered) -> io::Result<()> {
    let length = |count: usize| u32::try_from(count).map_err(io::Error::other);
    let size = length(automaton.generator.num_states())?;
    encode::write_map_len(out, 5)?;
    for text in ["name", "libtct", "version", "2.0", "size"] {
        encode::write_str(out, text)?;
    }
    encode::write_uint(out, size.into())?;
    encode::write_str(out, "init")?;
    encode::write_uint(out, 0)?;
    encode::write_str(out, "states")?;
    encode::write_map_len(out, size)?;
    automaton.for_each_row(|state, row| {
        encode::write_uint(out, state.index() as u64)?;
        encode::write_map_len(out, 3)?;
        encode::write_str(out, "marked")?;
        encode::write_bool(out, automaton.generator.is_marked(state))?;
        encode::write_str(out, "next")?;
        match row.len() {
            0 => encode::write_nil(out)?,
            count => drop(encode::write_array_len(out, length(count)?)?),
        }
        for &(event, target) in row {
            encode::write_array_len(out, 2)?;
            encode::write_uint(out, event.into())?;
            encode::write_uint(out, target as u64)?;
        }
        encode::write_str(out, "vocal")?;
        encode::write_uint(out, 0)?;
        Ok(())
    })
}
