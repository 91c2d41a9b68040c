//! What every module has.

use std::io::{self, Write};

use fleetsup_automata::Alphabet;

use crate::output::{XML_DECLARATION, xml_escaped};
use crate::wmod::{ACCEPTING, FORBIDDEN};

/// All that stands before the first component. `names` are those of `events`, as they are written.
pub(super) fn open_module(
    out: &mut impl Write,
    name: &str,
    events: &Alphabet,
    names: &[String],
    has_forbidden: bool,
) -> io::Result<()> {
    let (namespace, name) = ("http://waters.sourceforge.net/xsd/module", xml_escaped(name));
    writeln!(out, "{XML_DECLARATION}\n<Module xmlns=\"{namespace}\" Name=\"{name}\">")?;
    writeln!(out, "<EventDeclList>\n<EventDecl Kind=\"PROPOSITION\" Name=\"{ACCEPTING}\"/>")?;
    if has_forbidden {
        writeln!(out, "<EventDecl Kind=\"PROPOSITION\" Name=\"{FORBIDDEN}\"/>")?;
    }
    for (event, name) in events.ids().zip(names) {
        let kind = if events.is_controllable(event) { "CONTROLLABLE" } else { "UNCONTROLLABLE" };
        let hidden = if events.is_observable(event) { "" } else { " Observable=\"false\"" };
        writeln!(out, "<EventDecl Kind=\"{kind}\"{hidden} Name=\"{name}\"/>")?;
    }
    out.write_all(b"</EventDeclList>\n<ComponentList>\n")
}

pub(super) fn close_module(out: &mut impl Write) -> io::Result<()> {
    out.write_all(b"</ComponentList>\n</Module>\n")
}

pub(super) fn identifiers(out: &mut impl Write, tag: &str, names: &[&str]) -> io::Result<()> {
    within(out, tag, names.len(), |out| {
        let mut names = names.iter().map(|name| xml_escaped(name));
        names.try_for_each(|name| writeln!(out, "<SimpleIdentifier Name=\"{name}\"/>"))
    })
}

/// A list, which is left out if it has no `items`.
pub(super) fn within<W: Write>(
    out: &mut W,
    tag: &str,
    items: usize,
    fill: impl FnOnce(&mut W) -> io::Result<()>,
) -> io::Result<()> {
    if items == 0 {
        return Ok(());
    }
    writeln!(out, "<{tag}>")?;
    fill(out)?;
    writeln!(out, "</{tag}>")
}
