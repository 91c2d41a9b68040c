//! Writes a module of plain components.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::tags::{close_module, identifiers, open_module, within};
use crate::Role;
use crate::output::{Names, Out, Part, is_used, shared_alphabet, xml_escaped};
use crate::wmod::{ACCEPTING, FORBIDDEN};

pub(crate) fn write(out: &mut Out, name: &str, parts: &[Part]) -> io::Result<()> {
    let alphabet = shared_alphabet(parts).map_err(io::Error::other)?;
    if let Some(name) = [ACCEPTING, FORBIDDEN].into_iter().find(|name| alphabet.id(name).is_some())
    {
        return Err(io::Error::other(format!("in a module, no event can be called `{name}`")));
    }
    let events: Vec<String> = alphabet.names().map(xml_escaped).collect();
    open_module(out, name, &alphabet, &events, parts.iter().any(|it| !it.forbidden.is_empty()))?;
    let mut taken = FxHashSet::default();
    for (position, &part) in parts.iter().enumerate() {
        // Supremica refuses two components of one name.
        let mut name = part.generator.name().to_owned();
        while !taken.insert(name.clone()) {
            name = format!("{name}_{}", position + 1);
        }
        component(out, &name, part)?;
    }
    close_module(out)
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
