//! Writes the token form, with all five sections and every name quoted.

use std::io::{self, Write};

use fleetsup_automata::StateId;

use super::encode;
use crate::output::{Names, Notes, Out, Part, xml_escaped};

pub(crate) fn write(out: &mut Out, part: Part, notes: &mut Notes) -> io::Result<()> {
    let (generator, alphabet) = (part.generator, part.generator.alphabet());
    notes.renamed(generator, encode);
    let states = Names::of_states(generator, |name| xml_escaped(&encode(name)));
    let events = Names::of_events(alphabet, |name| xml_escaped(&encode(name)));
    writeln!(
        out,
        "<Generator name=\"{}\" ftype=\"System\">\n<Alphabet>",
        xml_escaped(&generator.name().replace(char::is_control, " "))
    )?;
    // Without any flag the file would not say that nothing is controllable.
    let says_none =
        part.states_controllability && !alphabet.ids().any(|e| alphabet.is_controllable(e));
    for event in alphabet.ids() {
        let end = match (alphabet.is_controllable(event), says_none, alphabet.is_observable(event))
        {
            (true, _, true) => "\" +C+\n",
            (true, _, false) => "\" +Co+\n",
            (false, true, true) => "\" +c+\n",
            (false, true, false) => "\" +co+\n",
            (false, false, true) => "\"\n",
            (false, false, false) => "\" +o+\n",
        };
        events.put(out, "\"", event.index(), end)?;
    }
    out.write_all(b"</Alphabet>\n")?;
    section(out, "States", &states, generator.states())?;
    out.write_all(b"<TransRel>\n")?;
    for (source, event, target) in generator.transitions() {
        states.put(out, "\"", source.index(), "\" \"")?;
        events.put(out, "", event.index(), "\" \"")?;
        states.put(out, "", target.index(), "\"\n")?;
    }
    out.write_all(b"</TransRel>\n")?;
    section(out, "InitStates", &states, generator.initial_states().iter().copied())?;
    section(out, "MarkedStates", &states, generator.states().filter(|&s| generator.is_marked(s)))?;
    out.write_all(b"</Generator>\n")
}

fn section(
    out: &mut Out,
    tag: &str,
    names: &Names,
    mut states: impl Iterator<Item = StateId>,
) -> io::Result<()> {
    writeln!(out, "<{tag}>")?;
    states.try_for_each(|state| names.put(out, "\"", state.index(), "\"\n"))?;
    writeln!(out, "</{tag}>")
}
