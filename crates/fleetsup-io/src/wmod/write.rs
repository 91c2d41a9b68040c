//! Writes a module of plain components.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::{ACCEPTING, FORBIDDEN};
use crate::Role;
use crate::output::{Names, Out, Part, XML_DECLARATION, is_used, shared_alphabet, xml_escaped};

pub(crate) fn write(out: &mut Out, name: &str, parts: &[Part]) -> io::Result<()> {
    let alphabet = shared_alphabet(parts).map_err(io::Error::other)?;
    if let Some(name) = [ACCEPTING, FORBIDDEN].into_iter().find(|name| alphabet.id(name).is_some())
    {
        return Err(io::Error::other(format!("in a module, no event can be called `{name}`")));
    }
    let (namespace, name) = ("http://waters.sourceforge.net/xsd/module", xml_escaped(name));
    writeln!(out, "{XML_DECLARATION}\n<Module xmlns=\"{namespace}\" Name=\"{name}\">")?;
    writeln!(out, "<EventDeclList>\n<EventDecl Kind=\"PROPOSITION\" Name=\"{ACCEPTING}\"/>")?;
    if parts.iter().any(|part| !part.forbidden.is_empty()) {
        writeln!(out, "<EventDecl Kind=\"PROPOSITION\" Name=\"{FORBIDDEN}\"/>")?;
    }
    for event in alphabet.ids() {
        let kind = if alphabet.is_controllable(event) { "CONTROLLABLE" } else { "UNCONTROLLABLE" };
        let hidden = if alphabet.is_observable(event) { "" } else { " Observable=\"false\"" };
        let name = xml_escaped(alphabet.name(event));
        writeln!(out, "<EventDecl Kind=\"{kind}\"{hidden} Name=\"{name}\"/>")?;
    }
    out.write_all(b"</EventDeclList>\n<ComponentList>\n")?;
    let mut taken = FxHashSet::default();
    for (position, &part) in parts.iter().enumerate() {
        // Supremica refuses two components of one name.
        let mut name = part.generator.name().to_owned();
        while !taken.insert(name.clone()) {
            name = format!("{name}_{}", position + 1);
        }
        component(out, &name, part)?;
    }
    out.write_all(b"</ComponentList>\n</Module>\n")
}

fn component(out: &mut Out, name: &str, part: Part) -> io::Result<()> {
    let generator = part.generator;
    let kind = match part.role {
        Role::Spec => "SPEC",
        Role::Supervisor => "SUPERVISOR",
        Role::Property => "PROPERTY",
        _ => "PLANT",
    };
    let branching = generator.nondeterminism().map_or("", |_| " Deterministic=\"false\"");
    let name = xml_escaped(name);
    writeln!(out, "<SimpleComponent Kind=\"{kind}\" Name=\"{name}\">\n<Graph{branching}>")?;

    let unused = generator.alphabet().names().zip(is_used(generator)).filter(|(_, used)| !used);
    let mut blocked: Vec<&str> = unused.map(|(name, _)| name).collect();
    // Otherwise every state would count as marked.
    if !generator.states().any(|state| generator.is_marked(state)) {
        blocked.push(ACCEPTING);
    }
    identifiers(out, "LabelBlock", &blocked)?;

    let states = Names::of_states(generator, xml_escaped);
    within(out, "NodeList", generator.num_states(), |out| {
        generator.states().try_for_each(|state| {
            let initial = if part.is_initial(state) { "\" Initial=\"true\">" } else { "\">" };
            states.put(out, "<SimpleNode Name=\"", state.index(), initial)?;
            let labels = [ACCEPTING, FORBIDDEN];
            let (from, to) = (!generator.is_marked(state), part.is_forbidden(state));
            identifiers(out, "EventList", &labels[usize::from(from)..1 + usize::from(to)])?;
            out.write_all(b"</SimpleNode>\n")
        })
    })?;
    within(out, "EdgeList", generator.num_transitions(), |out| edges(out, part, &states))?;
    out.write_all(b"</Graph>\n</SimpleComponent>\n")
}

/// One edge for all transitions between two states.
fn edges(out: &mut Out, part: Part, states: &Names) -> io::Result<()> {
    let events = Names::of_events(part.generator.alphabet(), xml_escaped);
    let mut row = Vec::new();
    for source in part.generator.states() {
        row.clear();
        row.extend(part.generator.row(source).iter().map(|t| (t.target(), t.event())));
        row.sort_unstable();
        for edge in row.chunk_by(|a, b| a.0 == b.0) {
            states.put(out, "<Edge Source=\"", source.index(), "\"")?;
            states.put(out, " Target=\"", edge[0].0.index(), "\"><LabelBlock>")?;
            for (_, event) in edge {
                events.put(out, "<SimpleIdentifier Name=\"", event.index(), "\"/>")?;
            }
            out.write_all(b"</LabelBlock></Edge>\n")?;
        }
    }
    Ok(())
}

fn identifiers(out: &mut Out, tag: &str, names: &[&str]) -> io::Result<()> {
    within(out, tag, names.len(), |out| {
        let mut names = names.iter().map(|name| xml_escaped(name));
        names.try_for_each(|name| writeln!(out, "<SimpleIdentifier Name=\"{name}\"/>"))
    })
}

/// A list, which is left out if it has no `items`.
fn within(
    out: &mut Out,
    tag: &str,
    items: usize,
    fill: impl FnOnce(&mut Out) -> io::Result<()>,
) -> io::Result<()> {
    if items == 0 {
        return Ok(());
    }
    writeln!(out, "<{tag}>")?;
    fill(out)?;
    writeln!(out, "</{tag}>")
}
