//! The canonical text of an automaton.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use fleetsup_automata::{Budget, Generator};

use crate::Error;
use crate::output::{Names, Out, quoted};

/// A text for review and for snapshot tests that depends neither on how states are numbered nor on
/// what they are called. It shows the reachable part, determinized if need be; minimize first to
/// make it depend on the languages alone.
///
/// ```
/// # use fleetsup_automata::Generator;
/// let machine = Generator::from_table(
///     "machine", "idle", &["idle"], &["start"],
///     &[("idle", "start", "busy"), ("busy", "finish", "idle")],
/// );
/// assert_eq!(fleetsup_io::snapshot(&machine)?, "\
/// automaton machine
/// states 2
/// transitions 2
/// controllable start
/// uncontrollable finish
/// initial 0
/// marked 0
///
/// 0 start 1
/// 1 finish 0
/// ");
/// # Ok::<(), fleetsup_io::Error>(())
/// ```
///
/// # Errors
/// If determinizing outgrows the default [`Budget`].
pub fn snapshot(generator: &Generator) -> Result<String, Error> {
    let (generator, mut bytes) = (generator.canonical(&Budget::default())?, Vec::new());
    write(&mut BufWriter::new(&mut bytes), &generator).expect("memory takes any bytes");
    Ok(String::from_utf8(bytes).expect("a snapshot is made of strings"))
}

/// `generator` is canonical.
pub(crate) fn write(out: &mut Out, generator: &Generator) -> io::Result<()> {
    let alphabet = generator.alphabet();
    writeln!(out, "automaton {}", word(generator.name()))?;
    writeln!(
        out,
        "states {}\ntransitions {}",
        generator.num_states(),
        generator.num_transitions()
    )?;
    let events = Names::of_events(alphabet, |name| word(name).into_owned());
    let ids = || alphabet.ids().map(|event| (event.index(), event));
    line(
        out,
        "controllable",
        &events,
        ids().filter(|e| alphabet.is_controllable(e.1)).map(|e| e.0),
    )?;
    line(
        out,
        "uncontrollable",
        &events,
        ids().filter(|e| !alphabet.is_controllable(e.1)).map(|e| e.0),
    )?;
    if alphabet.ids().any(|event| !alphabet.is_observable(event)) {
        line(
            out,
            "unobservable",
            &events,
            ids().filter(|e| !alphabet.is_observable(e.1)).map(|e| e.0),
        )?;
    }
    let states = Names::Numbers;
    line(out, "initial", &states, generator.initial().into_iter().map(|state| state.index()))?;
    let marked = generator.states().filter(|&state| generator.is_marked(state));
    line(out, "marked", &states, marked.map(|state| state.index()))?;
    if generator.num_transitions() > 0 {
        out.write_all(b"\n")?;
    }
    for (source, event, target) in generator.transitions() {
        states.put(out, "", source.index(), " ")?;
        events.put(out, "", event.index(), " ")?;
        states.put(out, "", target.index(), "\n")?;
    }
    Ok(())
}

fn line(
    out: &mut Out,
    head: &str,
    names: &Names,
    mut items: impl Iterator<Item = usize>,
) -> io::Result<()> {
    out.write_all(head.as_bytes())?;
    items.try_for_each(|item| names.put(out, " ", item, ""))?;
    out.write_all(b"\n")
}

/// `name`, in quotes if it is not one word.
fn word(name: &str) -> Cow<'_, str> {
    let is_odd = |c: char| c.is_whitespace() || c.is_control() || c == '"';
    if name.is_empty() || name.contains(is_odd) { quoted(name).into() } else { name.into() }
}
