//! Writes models and automata in RON and JSON, one transition a line.

use std::io::{self, Write};

use fleetsup_automata::{EventId, Generator};
use fleetsup_relabel::Relabeling;

use crate::component::GroupSize;
use crate::output::{Names, Notes, Out, Part, is_used, quoted};
use crate::{Format, Role};

/// What a model file holds. A part with a size is a template.
pub(crate) struct ModelText<'a> {
    pub(crate) name: &'a str,
    pub(crate) parts: Vec<(Part<'a>, Option<GroupSize>)>,
    pub(crate) relabeling: &'a Relabeling,
}

pub(crate) fn write_automaton(out: &mut Out, part: Part, format: Format) -> io::Result<()> {
    let mut printer = Printer::new(out, format);
    printer.open_record("Automaton")?;
    printer.number("version", 1)?;
    printer.text("name", part.generator.name())?;
    printer.automaton(part, true)?;
    printer.close_record()?;
    out.write_all(b"\n")
}

pub(crate) fn write_model(
    out: &mut Out,
    model: &ModelText,
    format: Format,
    notes: &mut Notes,
) -> io::Result<()> {
    let mut printer = Printer::new(out, format);
    printer.open_record("Model")?;
    printer.number("version", 1)?;
    printer.text("name", model.name)?;
    printer.parts("groups", model, &[Role::Template])?;
    printer.parts("plants", model, &[Role::Plant, Role::Unknown])?;
    printer.relabeling(model.relabeling)?;
    printer.parts("specs", model, &[Role::Spec])?;
    printer.parts("supervisors", model, &[Role::Supervisor, Role::Property])?;
    printer.close_record()?;
    for (part, _) in &model.parts {
        match part.role {
            Role::Unknown => {
                notes.about(part.generator, "it has no role and is written as a plant")
            }
            Role::Property => notes.about(part.generator, "a property is written as a supervisor"),
            _ => {}
        }
    }
    out.write_all(b"\n")
}

pub(super) struct Printer<'a, 'o> {
    pub(super) out: &'a mut Out<'o>,
    pub(super) is_ron: bool,
    /// A newline and the indentation.
    margin: String,
    /// Whether the innermost bracket holds nothing yet.
    is_empty: bool,
}

impl<'a, 'o> Printer<'a, 'o> {
    pub(super) fn new(out: &'a mut Out<'o>, format: Format) -> Self {
        Self { out, is_ron: format == Format::Ron, margin: "\n".to_owned(), is_empty: true }
    }

    fn indent(&self) -> &'static str {
        if self.is_ron { "    " } else { "  " }
    }

    pub(super) fn open(&mut self, bracket: &str) -> io::Result<()> {
        self.margin += self.indent();
        self.is_empty = true;
        self.out.write_all(bracket.as_bytes())
    }

    pub(super) fn close(&mut self, bracket: &str) -> io::Result<()> {
        self.margin.truncate(self.margin.len() - self.indent().len());
        if !std::mem::take(&mut self.is_empty) {
            write!(self.out, "{}{}", if self.is_ron { "," } else { "" }, self.margin)?;
        }
        self.out.write_all(bracket.as_bytes())
    }

    pub(super) fn open_record(&mut self, kind: &str) -> io::Result<()> {
        if self.is_ron { self.open(&format!("{kind}(")) } else { self.open("{") }
    }

    pub(super) fn close_record(&mut self) -> io::Result<()> {
        self.close(if self.is_ron { ")" } else { "}" })
    }

    #[inline]
    pub(super) fn line(&mut self) -> io::Result<()> {
        if !std::mem::take(&mut self.is_empty) {
            self.out.write_all(b",")?;
        }
        self.out.write_all(self.margin.as_bytes())
    }

    pub(super) fn field(&mut self, key: &str) -> io::Result<()> {
        self.line()?;
        if self.is_ron { write!(self.out, "{key}: ") } else { write!(self.out, "\"{key}\": ") }
    }

    pub(super) fn number(&mut self, key: &str, value: u32) -> io::Result<()> {
        self.field(key)?;
        write!(self.out, "{value}")
    }

    pub(super) fn text(&mut self, key: &str, value: &str) -> io::Result<()> {
        self.field(key)?;
        write!(self.out, "\"{}\"", self.escape(value))
    }

    /// What stands between the quotes.
    pub(super) fn escape(&self, name: &str) -> String {
        let text = match self.is_ron {
            true if name.contains(char::is_control) => format!("{name:?}"),
            _ => quoted(name),
        };
        text[1..text.len() - 1].to_owned()
    }

    fn list(
        &mut self,
        key: &str,
        names: &Names,
        items: impl Iterator<Item = usize>,
    ) -> io::Result<()> {
        self.field(key)?;
        self.out.write_all(b"[")?;
        for (position, item) in items.enumerate() {
            names.put(self.out, if position == 0 { "\"" } else { ", \"" }, item, "\"")?;
        }
        self.out.write_all(b"]")
    }

    fn parts(&mut self, key: &str, model: &ModelText, roles: &[Role]) -> io::Result<()> {
        let mut parts =
            model.parts.iter().filter(|(part, _)| roles.contains(&part.role)).peekable();
        if parts.peek().is_none() && key != "specs" {
            return Ok(());
        }
        self.field(key)?;
        self.open("[")?;
        for &(part, size) in parts {
            self.line()?;
            self.open_record(if size.is_some() { "Group" } else { "Automaton" })?;
            self.text("name", part.generator.name())?;
            if let Some(GroupSize { agents, parallel, subgroups }) = size {
                self.number("agents", agents)?;
                parallel.map_or(Ok(()), |parallel| self.number("parallel", parallel))?;
                if subgroups > 1 {
                    self.number("subgroups", subgroups)?;
                }
            }
            self.automaton(part, false)?;
            self.close_record()?;
        }
        self.close("]")
    }

    fn relabeling(&mut self, relabeling: &Relabeling) -> io::Result<()> {
        if relabeling.iter().next().is_none() {
            return Ok(());
        }
        self.field("relabel")?;
        self.open("{")?;
        for (own, image) in relabeling.iter() {
            self.line()?;
            write!(self.out, "\"{}\": \"{}\"", self.escape(own), self.escape(image))?;
        }
        self.close("}")
    }

    /// A lone automaton lists all its events; a part of a model, those on no transition.
    fn automaton(&mut self, part: Part, is_lone: bool) -> io::Result<()> {
        let (generator, alphabet) = (part.generator, part.generator.alphabet());
        let states = Names::of_states(generator, |name| self.escape(name));
        let events = Names::of_events(alphabet, |name| self.escape(name));
        let is_used = is_used(generator);
        if has_isolated_state(generator) {
            self.list("states", &states, 0..generator.num_states())?;
        }
        self.initial(generator, &states)?;
        let marked = generator.states().filter(|&state| generator.is_marked(state));
        self.list("marked", &states, marked.map(|state| state.index()))?;

        let those = |test: &dyn Fn(EventId) -> bool| -> Vec<usize> {
            alphabet.ids().filter(|&event| test(event)).map(EventId::index).collect()
        };
        let lists = [
            ("events", those(&|event| is_lone || !is_used[event.index()]), is_lone),
            (
                "controllable",
                those(&|e| part.states_controllability && alphabet.is_controllable(e)),
                part.states_controllability,
            ),
            ("unobservable", those(&|event| !alphabet.is_observable(event)), false),
        ];
        for (key, items, is_needed) in lists {
            if is_needed || !items.is_empty() {
                self.list(key, &events, items.into_iter())?;
            }
        }

        self.field("transitions")?;
        self.open("[")?;
        let (open, close) = if self.is_ron { ("(\"", "\")") } else { ("[\"", "\"]") };
        for (source, event, target) in generator.transitions() {
            self.line()?;
            states.put(self.out, open, source.index(), "\", \"")?;
            events.put(self.out, "", event.index(), "\", \"")?;
            states.put(self.out, "", target.index(), close)?;
        }
        self.close("]")
    }

    fn initial(&mut self, generator: &Generator, states: &Names) -> io::Result<()> {
        match generator.initial_states() {
            [] => {
                self.field("initial")?;
                self.out.write_all(if self.is_ron { b"None" } else { b"null" })
            }
            [only] => {
                self.field("initial")?;
                states.put(self.out, "\"", only.index(), "\"")
            }
            several => self.list("initial", states, several.iter().map(|state| state.index())),
        }
    }
}

/// Whether the states need a list of their own.
fn has_isolated_state(generator: &Generator) -> bool {
    let mut is_named: Vec<bool> =
        generator.states().map(|s| !generator.row(s).is_empty()).collect();
    if !is_named.contains(&false) {
        return false;
    }
    for (_, _, target) in generator.transitions() {
        is_named[target.index()] = true;
    }
    let is_trivial = generator.num_states() == 1 && generator.initial().is_some();
    is_named.contains(&false) && !is_trivial
}
