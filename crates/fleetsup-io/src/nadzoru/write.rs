//! Writes either dialect, with the states on a grid.

use std::io::{self, Write};

use fleetsup_automata::{Generator, StateId};

use crate::Format;
use crate::output::{Names, Out, XML_DECLARATION, xml_escaped};

/// Pixels between states.
const PITCH: usize = 120;

pub(crate) fn write(out: &mut Out, generator: &Generator, format: Format) -> io::Result<()> {
    let (alphabet, is_ides) = (generator.alphabet(), format == Format::Ides);
    let (version, name) = (if is_ides { "2.1" } else { "0.0" }, xml_escaped(generator.name()));
    writeln!(out, "{XML_DECLARATION}")?;
    writeln!(out, "<model version=\"{version}\" type=\"FSA\" id=\"{name}\">\n<data>")?;
    let columns = generator.num_states().isqrt() + 1;
    let place = |state: StateId| {
        let [x, y] = [state.index() % columns, state.index() / columns].map(|at| (at + 1) * PITCH);
        format!(" x=\"{x}\" y=\"{y}\"")
    };
    for state in generator.states() {
        let is_initial = generator.initial_states().binary_search(&state).is_ok();
        let flags = [("initial", is_initial), ("marked", generator.is_marked(state))];
        let item =
            Item { tag: "state", id: state.index(), name: &generator.state_name(state), flags };
        if is_ides { item.with_elements(out)? } else { item.with_attributes(out, &place(state))? }
    }
    for event in alphabet.ids() {
        let flags = [
            ("controllable", alphabet.is_controllable(event)),
            ("observable", alphabet.is_observable(event)),
        ];
        let item = Item { tag: "event", id: event.index(), name: alphabet.name(event), flags };
        if is_ides { item.with_elements(out)? } else { item.with_attributes(out, "")? }
    }
    for (id, (source, event, target)) in generator.transitions().enumerate() {
        out.write_all(b"\t<transition")?;
        if is_ides {
            Names::Numbers.put(out, " id=\"", id, "\"")?;
        }
        Names::Numbers.put(out, " source=\"", source.index(), "\"")?;
        Names::Numbers.put(out, " target=\"", target.index(), "\"")?;
        Names::Numbers.put(out, " event=\"", event.index(), "\"/>\n")?;
    }
    out.write_all(b"</data>\n")?;
    if is_ides {
        // Nadzoru imports no file without a layout.
        out.write_all(b"<meta tag=\"layout\" version=\"2.1\">\n")?;
        for state in generator.states() {
            let shape = format!("<circle r=\"18\"{}/><arrow x=\"1\" y=\"0\"/>", place(state));
            writeln!(out, "\t<state id=\"{}\">{shape}</state>", state.index())?;
        }
        out.write_all(b"</meta>\n")?;
    }
    out.write_all(b"</model>\n")
}

/// A state or an event.
struct Item<'a> {
    tag: &'a str,
    id: usize,
    name: &'a str,
    flags: [(&'a str, bool); 2],
}

impl Item<'_> {
    fn with_attributes(&self, out: &mut Out, more: &str) -> io::Result<()> {
        write!(out, "\t<{} id=\"{}\" name=\"{}\"", self.tag, self.id, xml_escaped(self.name))?;
        for (flag, is_set) in self.flags {
            write!(out, " {flag}=\"{}\"", if is_set { "True" } else { "False" })?;
        }
        writeln!(out, "{more}/>")
    }

    fn with_elements(&self, out: &mut Out) -> io::Result<()> {
        write!(out, "\t<{} id=\"{}\"><properties>", self.tag, self.id)?;
        for (flag, _) in self.flags.iter().filter(|(_, is_set)| *is_set) {
            write!(out, "<{flag}/>")?;
        }
        writeln!(out, "</properties><name>{}</name></{}>", xml_escaped(self.name), self.tag)
    }
}
