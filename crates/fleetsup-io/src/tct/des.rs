//! TCT's classic binary format: little-endian words of 4 or 8 bytes, without alignment.

use std::io::{self, Write};

use fleetsup_automata::StateId;

use super::listing::Listing;
use super::{Numbered, check_initial};
use crate::output::Out;
use crate::source::Source;
use crate::{Error, Format};

const END_OF_BANNER: u8 = 0x1a;
/// A digit for the width of words follows.
const SIGNATURE: &[u8] = b"Z8^0L;";
const BYTE_ORDER: [u8; 4] = [0x55, 0xaa, 0x00, 0xff];
/// Ends every list, and the blocks.
const END: i64 = -1;
/// The low bits of a 32-bit record hold the target, the others the event.
const TARGET_BITS: u32 = 22;
/// A group counts its transitions in a signed 16-bit number.
const GROUP: usize = i16::MAX as usize;

/// [`Format::Des`] or [`Format::Des64`], if `head` starts such a file.
pub(crate) fn width_of(head: &[u8]) -> Option<Format> {
    let at = memchr::memchr(END_OF_BANNER, head)?;
    match head[at + 1..].strip_prefix(SIGNATURE)?.first()? {
        b'1' => Some(Format::Des),
        b'2' => Some(Format::Des64),
        _ => None,
    }
}

pub(super) fn read(source: &Source, bytes: &[u8], format: Format) -> Result<Listing, Error> {
    let banner = memchr::memchr(END_OF_BANNER, bytes).unwrap_or_default();
    let at = banner + SIGNATURE.len() + 2;
    let mut input = Input { source, bytes, at, last: at, is_wide: format == Format::Des64 };
    if input.take()? != BYTE_ORDER {
        return Err(input.error("the byte order is not that of a PC"));
    }
    input.find_automaton()?;
    let mut listing = Listing::new(source, input.at, input.word()?)?;
    check_initial(input.word()?).map_err(|message| input.error(message))?;
    while let Some(state) = input.state(&listing)? {
        listing.marked[state.index()] = true;
    }
    while let Some(from) = input.state(&listing)? {
        for _ in 0..u16::from_le_bytes(input.take()?) {
            let (event, target) = input.record()?;
            let added = listing.state(target).and_then(|to| listing.add(0, (from, event, to)));
            added.map_err(|message| input.error(message))?;
        }
    }
    while let Some(state) = input.state(&listing)? {
        listing.vocal.push(state);
        input.take::<2>()?;
    }
    Ok(listing)
}

struct Input<'a> {
    source: &'a Source,
    bytes: &'a [u8],
    at: usize,
    /// Where the last field starts.
    last: usize,
    is_wide: bool,
}

impl Input<'_> {
    fn error(&self, message: impl AsRef<str>) -> Error {
        self.source.error_at_byte(self.last, message)
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        self.last = self.at;
        let field = self.bytes.get(self.at..).and_then(<[u8]>::first_chunk);
        self.at = self.at.saturating_add(N);
        field.copied().ok_or_else(|| self.error("the file is cut short"))
    }

    fn word(&mut self) -> Result<i64, Error> {
        Ok(match self.is_wide {
            true => i64::from_le_bytes(self.take()?),
            false => i32::from_le_bytes(self.take()?).into(),
        })
    }

    /// The next state of a list; `None` at its end.
    fn state(&mut self, listing: &Listing) -> Result<Option<StateId>, Error> {
        match self.word()? {
            END => Ok(None),
            number => listing.state(number).map(Some).map_err(|message| self.error(message)),
        }
    }

    /// An event and a target. The padding of a wide record holds leftover memory.
    fn record(&mut self) -> Result<(i64, i64), Error> {
        if self.is_wide {
            let [target @ .., low, high, _, _, _, _, _, _] = self.take::<16>()?;
            return Ok((u16::from_le_bytes([low, high]).into(), i64::from_le_bytes(target)));
        }
        let record = u32::from_le_bytes(self.take()?);
        Ok(((record >> TARGET_BITS).into(), (record % (1 << TARGET_BITS)).into()))
    }

    /// Goes to the block of type 0, whose own size TCT never gets right.
    fn find_automaton(&mut self) -> Result<(), Error> {
        loop {
            let kind = i64::from(i32::from_le_bytes(self.take()?));
            let size = u32::from_le_bytes(self.take()?);
            match kind {
                0 => return Ok(()),
                END => return Err(self.error("the file holds no automaton")),
                _ => self.at = self.at.saturating_add(size as usize),
            }
        }
    }
}

pub(super) fn write(out: &mut Out, automaton: &Numbered, format: Format) -> io::Result<()> {
    let (generator, is_wide) = (automaton.generator, format == Format::Des64);
    if !is_wide && generator.num_states() > 1 << TARGET_BITS {
        let most = 1 << TARGET_BITS;
        return Err(io::Error::other(format!("`des` holds {most} states at most; write `des64`")));
    }
    let (width, record) = if is_wide { (8, 16) } else { (4, 4) };
    let groups: usize = generator.states().map(|s| generator.row(s).len().div_ceil(GROUP)).sum();
    let words = 5 + automaton.marked().count() + groups;
    let size = (width * words + 2 * groups) as u64 + record * generator.num_transitions() as u64;
    let size = i32::try_from(size)
        .map_err(|_| io::Error::other("a `.DES` file holds 2 GiB at most; write `ads`"))?;

    let (maker, digit) = if is_wide { ("TCT", b'2') } else { ("CTCT", b'1') };
    write!(out, "{maker} DES file. Version 1.0")?;
    for field in [&[END_OF_BANNER], SIGNATURE, &[digit], &BYTE_ORDER, &[0; 4], &size.to_le_bytes()]
    {
        out.write_all(field)?;
    }
    let word = |out: &mut Out, word: i64| out.write_all(&word.to_le_bytes()[..width]);
    word(out, generator.num_states() as i64)?;
    word(out, 0)?;
    automaton.marked().try_for_each(|state| word(out, state as i64))?;
    word(out, END)?;
    automaton.for_each_row(|source, row| {
        row.chunks(GROUP).try_for_each(|group| {
            word(out, source.index() as i64)?;
            out.write_all(&(group.len() as u16).to_le_bytes())?;
            group.iter().try_for_each(|&(event, target)| match is_wide {
                true => out.write_all(&(u128::from(event) << 64 | target as u128).to_le_bytes()),
                false => out.write_all(&(event << TARGET_BITS | target as u32).to_le_bytes()),
            })
        })
    })?;
    // The end of the groups, the empty list of vocal states, and the end block.
    word(out, END)?;
    word(out, END)?;
    [-1, 8].iter().try_for_each(|field: &i32| out.write_all(&field.to_le_bytes()))?;
    word(out, 0)?;
    word(out, 0)
}
