//! The `.fsm` of DESUMA, UMDES and MDESops: a count, then a block of lines for each state.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use fleetsup_automata::{EventId, Generator, StateId};

use crate::draft::Draft;
use crate::output::{Names, Notes, Out};
use crate::source::Source;
use crate::{Document, Error, Format, Role, limits, percent};

/// The name of the unreachable last state whose self-loops keep blocked events in the alphabet.
const HOLDER: &str = "~blocked";

pub(crate) fn read(source: &Arc<Source>) -> Result<Document, Error> {
    let mut reader = Reader {
        source,
        draft: Draft::new(source, 0, ""),
        fields: Vec::new(),
        mixed: None,
        has_full_lines: false,
    };
    let mut lines = source.text().lines().filter(|line| !line.trim().is_empty());
    let count = match lines.next().map(str::trim) {
        Some(count) => reader.number(count, "the number of states")?,
        None => 0,
    };
    let count = limits::admit_states(source, 0, count)?;
    // Targets may be declared later, so a first pass takes the states.
    let holder = reader.states(lines.clone(), count)?;
    for state in (0..count).map(StateId::new) {
        let transitions = reader.header(lines.next().unwrap_or_default())?.2;
        for line in lines.by_ref().take(transitions) {
            reader.transition(Some(state).filter(|_| Some(state) != holder), line)?;
        }
    }
    match lines.next() {
        None => {}
        Some(line) if line.trim() == "EVENTS" => lines.try_for_each(|line| reader.unused(line))?,
        Some(line) => {
            return Err(reader.error(line, format!("the {count} declared states end before this")));
        }
    }
    let warnings = Vec::from_iter(reader.mixed.map(|event| {
        let message = "the flags of this event differ from line to line; `uc` and `uo` prevail";
        source.warning(source.offset(event), message)
    }));
    let components = vec![reader.draft.finish(Role::Unknown)];
    Ok(Document { warnings, ..Document::new(source, Format::Fsm, components) })
}

struct Reader<'a> {
    source: &'a Source,
    draft: Draft,
    /// The fields of the last line.
    fields: Vec<&'a str>,
    /// The first event that contradicts an earlier line.
    mixed: Option<&'a str>,
    /// Whether some transition has both flags.
    has_full_lines: bool,
}

impl<'a> Reader<'a> {
    fn error(&self, place: &str, message: impl AsRef<str>) -> Error {
        self.source.error(self.source.offset(place), message).into()
    }

    fn number(&self, text: &str, what: &str) -> Result<u64, Error> {
        text.parse().map_err(|_| self.error(text, format!("expected {what}, found `{text}`")))
    }

    /// Tabs separate fields; in a line without any, blanks do.
    fn split(&mut self, line: &'a str) {
        let line = line.trim();
        self.fields.clear();
        if line.contains('\t') {
            self.fields.extend(line.split('\t').map(str::trim).filter(|field| !field.is_empty()));
        } else {
            self.fields.extend(line.split_whitespace());
        }
    }

    /// A state's name, whether it is marked, and the number of its transitions.
    fn header(&mut self, line: &'a str) -> Result<(&'a str, bool, usize), Error> {
        self.split(line);
        let [name, marked @ ("0" | "1"), count] = self.fields[..] else {
            let shape = "its name, 1 if marked or else 0, and its number of transitions";
            return Err(self.error(line, format!("expected a state: {shape}")));
        };
        let count = self.number(count, "a number of transitions")?;
        Ok((name, marked == "1", usize::try_from(count).unwrap_or(usize::MAX)))
    }

    /// Declares the states, but for a last one that only holds blocked events, which it returns.
    fn states(
        &mut self,
        mut lines: impl Iterator<Item = &'a str>,
        count: usize,
    ) -> Result<Option<StateId>, Error> {
        for index in 0..count {
            let Some(line) = lines.next() else {
                let message = format!("the file ends after {index} of its {count} states");
                return Err(self.source.error(self.source.size(), message).into());
            };
            let (name, is_marked, transitions) = self.header(line)?;
            if lines.by_ref().take(transitions).count() < transitions {
                let message = format!("the file ends before the last transition of `{name}`");
                return Err(self.error(line, message));
            }
            if name == HOLDER && index > 0 && index + 1 == count && !is_marked {
                return Ok(Some(StateId::new(index)));
            }
            let state = self.draft.state(&percent::restore(name, encode));
            if state.index() != index {
                return Err(self.error(name, format!("the state `{name}` is listed twice")));
            }
            if index == 0 {
                self.draft.builder.set_initial(state);
            }
            if is_marked {
                self.draft.builder.set_marked(state);
            }
        }
        Ok(None)
    }

    fn transition(&mut self, source: Option<StateId>, line: &'a str) -> Result<(), Error> {
        self.split(line);
        let [event, target, ..] = self.fields[..] else {
            let shape = "event, target, `c` or `uc`, and `o` or `uo`";
            return Err(self.error(line, format!("expected a transition: {shape}")));
        };
        let is_unfinished = self.source.offset(line) + line.len() == self.source.text().len();
        if is_unfinished && self.has_full_lines && self.fields.len() < 4 {
            let message = "the file seems cut short; if not, end this line or give both flags";
            return Err(self.error(line, message));
        }
        self.has_full_lines |= self.fields.len() >= 4;
        // MDESops allows a probability after both flags.
        let end = if self.fields.len() == 5 { 4 } else { self.fields.len() };
        let event = self.event(event, self.flags(&self.fields[2..end])?);
        let Some(source) = source else { return Ok(()) };
        let found = self.draft.find_state(&percent::restore(target, encode));
        let found =
            found.ok_or_else(|| self.error(target, format!("no state is called `{target}`")));
        self.draft.builder.add_transition(source, event, found?);
        Ok(())
    }

    /// A line of UMDES's last section.
    fn unused(&mut self, line: &'a str) -> Result<(), Error> {
        self.split(line);
        match self.fields[..] {
            [event, ref flags @ ..] => {
                self.event(event, self.flags(flags)?);
                Ok(())
            }
            _ => Err(self.error(line, "expected an event, `c` or `uc`, and `o` or `uo`")),
        }
    }

    /// Whether an event is controllable and observable. As in DESUMA, either may be left out.
    fn flags(&self, mut fields: &[&str]) -> Result<(bool, bool), Error> {
        let all = fields.len();
        let mut take = |yes: &[&str], no: &str| {
            let [first, rest @ ..] = fields else { return true };
            let is_no = first.eq_ignore_ascii_case(no);
            if is_no || yes.iter().any(|yes| first.eq_ignore_ascii_case(yes)) {
                fields = rest;
            }
            !is_no
        };
        let flags = (take(&["c"], "uc"), take(&["o", "0"], "uo"));
        let [stray, ..] = fields else { return Ok(flags) };
        let expected = if fields.len() == all { "`c` or `uc`" } else { "`o` or `uo`" };
        Err(self.error(stray, format!("expected {expected}, found `{stray}`")))
    }

    fn event(&mut self, name: &'a str, flags: (bool, bool)) -> EventId {
        let known = self.draft.builder.alphabet().len();
        let event = self.draft.event(&percent::restore(name, encode), self.source.offset(name));
        let alphabet = self.draft.builder.alphabet();
        let old = (alphabet.is_controllable(event), alphabet.is_observable(event));
        if event.index() == known {
            self.draft.set_flags(event, flags.0, flags.1);
        } else if old != flags {
            self.mixed.get_or_insert(name);
            self.draft.set_flags(event, flags.0 && old.0, flags.1 && old.1);
        }
        event
    }
}

/// Writes a generator whose only initial state is the first, and whose last state is the holder of
/// blocked events if `has_holder`.
pub(crate) fn write(
    out: &mut Out,
    generator: &Generator,
    has_holder: bool,
    notes: &mut Notes,
) -> io::Result<()> {
    notes.renamed(generator, encode);
    let alphabet = generator.alphabet();
    let states = Names::of_states(generator, |name| encode(name).into_owned());
    let events = Names::of_events(alphabet, |name| encode(name).into_owned());
    writeln!(out, "{}", generator.num_states())?;
    for state in generator.states() {
        let is_holder = has_holder && state.index() + 1 == generator.num_states();
        let put = |out: &mut Out, before: &str, state: StateId, after: &str| match is_holder {
            true => write!(out, "{before}{HOLDER}{after}"),
            false => states.put(out, before, state.index(), after),
        };
        put(out, "\n", state, if generator.is_marked(state) { "\t1\t" } else { "\t0\t" })?;
        Names::Numbers.put(out, "", generator.row(state).len(), "\n")?;
        for transition in generator.row(state) {
            let event = transition.event();
            let flags = match (alphabet.is_controllable(event), alphabet.is_observable(event)) {
                (true, true) => "\tc\to\n",
                (true, false) => "\tc\tuo\n",
                (false, true) => "\tuc\to\n",
                (false, false) => "\tuc\tuo\n",
            };
            events.put(out, "", event.index(), "\t")?;
            put(out, "", transition.target(), flags)?;
        }
    }
    Ok(())
}

/// MDESops runs a name that starts with a bracket as Python.
fn encode(name: &str) -> Cow<'_, str> {
    percent::encode(name, |at, c| {
        percent::breaks_field(name, at, c) || (at == 0 && (c == '(' || name == HOLDER))
    })
}
