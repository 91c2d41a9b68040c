//! TCT's text format.

use std::io::{self, Write};

use fleetsup_automata::StateId;

use super::Numbered;
use super::listing::Listing;
use crate::output::{Names, Out};
use crate::source::Source;
use crate::{Error, FileStems};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heading {
    Size,
    Markers,
    Vocal,
    Transitions,
}

/// The heading that `line` starts with, and what follows the heading's colon.
pub(crate) fn heading(line: &str) -> Option<(Heading, &str)> {
    let line = line.trim_start();
    if !line.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return None;
    }
    let mut words = line.split(|c: char| c.is_whitespace() || "(:".contains(c));
    let mut word = || words.find(|word| !word.is_empty()).unwrap_or("").to_ascii_lowercase();
    let heading = match (&*word(), &*word()) {
        ("state", "size") => Heading::Size,
        ("marker", "states") => Heading::Markers,
        ("vocal", "states") => Heading::Vocal,
        ("transitions", _) => Heading::Transitions,
        _ => return None,
    };
    Some((heading, line.split_once(':').map_or("", |(_, rest)| rest)))
}

pub(super) fn read(source: &Source) -> Result<Listing, Error> {
    let lines = source.text().lines().map(|line| line.split('#').next().unwrap_or(line).trim());
    let mut reader = Reader { source, listing: None, pending: Vec::new() };
    let (mut name, mut section, mut has_transitions) = ("", None, false);
    for line in lines.filter(|line| !line.is_empty()) {
        let mut numbers = line;
        // A name may look like a heading.
        match heading(line).filter(|found| section.is_some() || found.0 == Heading::Size) {
            Some((heading, rest)) => {
                has_transitions |= heading == Heading::Transitions;
                (section, numbers) = (Some(heading), rest);
            }
            None if section.is_none() => name = line,
            None => {}
        }
        if let Some(section) = section {
            numbers.split_whitespace().try_for_each(|word| reader.word(section, word))?;
            reader.end_of_line(section)?;
        }
    }
    match reader.listing {
        Some(mut listing) if has_transitions => {
            listing.name = name.to_owned();
            Ok(listing)
        }
        Some(_) => Err(source.error(source.size(), "the file ends before `Transitions:`").into()),
        None => Err(source.error(source.size(), "the file ends before the state size").into()),
    }
}

struct Reader<'a> {
    source: &'a Source,
    listing: Option<Listing>,
    /// The start of a transition or of a vocal output, each number with its place.
    pending: Vec<(i64, usize)>,
}

impl Reader<'_> {
    fn word(&mut self, section: Heading, word: &str) -> Result<(), Error> {
        let at = self.source.offset(word);
        let fail = |at: usize, message: String| Error::from(self.source.error(at, message));
        let number =
            || word.parse().map_err(|_| fail(at, format!("expected a number, found `{word}`")));
        let listing = match (&mut self.listing, section) {
            (None, Heading::Size) => {
                self.listing = Some(Listing::new(self.source, at, number()?)?);
                return Ok(());
            }
            (None, _) => return Err(fail(at, "the state size is missing".to_owned())),
            (Some(_), Heading::Size) => {
                return Err(fail(at, "expected the heading `Marker states:`".to_owned()));
            }
            (Some(listing), _) => listing,
        };
        if (section, word) == (Heading::Markers, "*") {
            listing.are_all_marked = true;
            return Ok(());
        }
        self.pending.push((number()?, at));
        let state = |(number, at)| -> Result<StateId, Error> {
            listing.state(number).map_err(|message| fail(at, message))
        };
        match (section, &self.pending[..]) {
            (Heading::Markers, &[marked]) => {
                let marked = state(marked)?;
                listing.marked[marked.index()] = true;
            }
            (Heading::Vocal, &[vocal, _]) => {
                let vocal = state(vocal)?;
                listing.vocal.push(vocal);
            }
            (Heading::Transitions, &[source, (event, at), target]) => {
                let transition = (state(source)?, event, state(target)?);
                listing.add(at, transition).map_err(|message| fail(at, message))?;
            }
            _ => return Ok(()),
        }
        self.pending.clear();
        Ok(())
    }

    /// An entry must end with its line, or a missing number would shift all later ones.
    fn end_of_line(&self, section: Heading) -> Result<(), Error> {
        let Some(&(_, at)) = self.pending.first() else { return Ok(()) };
        let message = match section {
            Heading::Vocal => "expected a state and its output on this line",
            _ => "expected source, event and target on this line",
        };
        Err(self.source.error(at, message).into())
    }
}

pub(super) fn write(out: &mut Out, automaton: &Numbered) -> io::Result<()> {
    // TCT makes a file of this name.
    let name = FileStems::new().unique(automaton.generator.name());
    let size = automaton.generator.num_states();
    write!(out, "{name}\n\nState size (State set will be (0,1....,size-1)):\n{size}\n\n")?;
    out.write_all(b"Marker states:\n")?;
    automaton.marked().try_for_each(|state| Names::Numbers.put(out, "", state, "\n"))?;
    out.write_all(b"\nVocal states:\n\nTransitions:\n")?;
    automaton.for_each_row(|source, row| {
        row.iter().try_for_each(|&(event, target)| {
            Names::Numbers.put(out, "", source.index(), " ")?;
            Names::Numbers.put(out, "", event as usize, " ")?;
            Names::Numbers.put(out, "", target, "\n")
        })
    })
}
