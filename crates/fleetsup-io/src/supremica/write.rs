//! Writes a project. The id of a state or an event is its position.

use std::io::{self, Write};

use crate::Role;
use crate::output::{Names, Out, Part, XML_DECLARATION, xml_escaped};

pub(crate) fn write(out: &mut Out, name: &str, parts: &[Part]) -> io::Result<()> {
    let name = xml_escaped(name);
    writeln!(out, "{XML_DECLARATION}\n<Automata name=\"{name}\" major=\"0\" minor=\"9\">")?;
    parts.iter().try_for_each(|&part| automaton(out, part))?;
    out.write_all(b"</Automata>\n")
}

fn automaton(out: &mut Out, part: Part) -> io::Result<()> {
    let (generator, alphabet) = (part.generator, part.generator.alphabet());
    let kind = match part.role {
        Role::Spec => "Specification",
        Role::Supervisor => "Supervisor",
        Role::Property => "Property",
        _ => "Plant",
    };
    let name = xml_escaped(generator.name());
    writeln!(out, "<Automaton name=\"{name}\" type=\"{kind}\">\n\t<Events>")?;
    for event in alphabet.ids() {
        let label = xml_escaped(alphabet.name(event));
        write!(out, "\t\t<Event id=\"{}\" label=\"{label}\"", event.index())?;
        let flags = [
            (!alphabet.is_controllable(event), " controllable=\"false\""),
            (!alphabet.is_observable(event), " observable=\"false\""),
        ];
        end_tag(out, &flags)?;
    }
    out.write_all(b"\t</Events>\n\t<States>\n")?;
    let names = Names::of_states(generator, xml_escaped);
    for state in generator.states() {
        Names::Numbers.put(out, "\t\t<State id=\"", state.index(), "\"")?;
        names.put(out, " name=\"", state.index(), "\"")?;
        let flags = [
            (part.is_initial(state), " initial=\"true\""),
            (generator.is_marked(state), " accepting=\"true\""),
            (part.is_forbidden(state), " forbidden=\"true\""),
        ];
        end_tag(out, &flags)?;
    }
    out.write_all(b"\t</States>\n\t<Transitions>\n")?;
    for (source, event, target) in generator.transitions() {
        Names::Numbers.put(out, "\t\t<Transition source=\"", source.index(), "\"")?;
        Names::Numbers.put(out, " dest=\"", target.index(), "\"")?;
        Names::Numbers.put(out, " event=\"", event.index(), "\"/>\n")?;
    }
    out.write_all(b"\t</Transitions>\n</Automaton>\n")
}

/// Ends an empty element with those attributes that apply.
fn end_tag(out: &mut Out, attributes: &[(bool, &str)]) -> io::Result<()> {
    let mut applying = attributes.iter().filter(|(applies, _)| *applies);
    applying.try_for_each(|(_, text)| out.write_all(text.as_bytes()))?;
    out.write_all(b"/>\n")
}
