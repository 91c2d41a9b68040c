//! Names as a format spells them, and notes on what it changed.

use std::borrow::Cow;
use std::io::{self, Write};

use fleetsup_automata::{Alphabet, Generator};
use indexmap::IndexSet;

use super::Out;
use crate::diagnostic::{listed, printable};

/// Names that are escaped once, however often they are written.
pub(crate) enum Names {
    Numbers,
    Listed(Vec<String>),
}

impl Names {
    pub(crate) fn of_states(generator: &Generator, mut spell: impl FnMut(&str) -> String) -> Self {
        if !has_state_names(generator) {
            return Self::Numbers;
        }
        Self::Listed(generator.states().map(|state| spell(&generator.state_name(state))).collect())
    }

    pub(crate) fn of_events(alphabet: &Alphabet, spell: impl FnMut(&str) -> String) -> Self {
        Self::Listed(alphabet.names().map(spell).collect())
    }

    /// Writes the name at `index` between two texts.
    #[inline]
    pub(crate) fn put(
        &self,
        out: &mut Out,
        before: &str,
        index: usize,
        after: &str,
    ) -> io::Result<()> {
        out.write_all(before.as_bytes())?;
        match self {
            Self::Numbers => out.write_all(itoa::Buffer::new().format(index).as_bytes())?,
            Self::Listed(names) => out.write_all(names[index].as_bytes())?,
        }
        out.write_all(after.as_bytes())
    }
}

/// Whether states have names of their own, and do not go by their numbers.
pub(crate) fn has_state_names(generator: &Generator) -> bool {
    generator.states().next().is_some_and(|s| matches!(generator.state_name(s), Cow::Borrowed(_)))
}

/// The first line of every XML file.
pub(crate) const XML_DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// A string as the text of an XML element or attribute.
pub(crate) fn xml_escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            _ if c.is_control() || c == '\u{feff}' => escaped += &format!("&#{};", u32::from(c)),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A string as JSON writes it.
pub(crate) fn quoted(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

/// What was lost or changed, each said once.
#[derive(Default)]
pub(crate) struct Notes(IndexSet<String>);

impl Notes {
    pub(crate) fn add(&mut self, note: impl AsRef<str>) {
        self.0.insert(printable(note.as_ref()));
    }

    /// Says `what` of `generator`.
    pub(crate) fn about(&mut self, generator: &Generator, what: impl AsRef<str>) {
        self.add(format!("`{}`: {}", generator.name(), what.as_ref()));
    }

    /// Lists the names of `generator` that `encode` changes.
    pub(crate) fn renamed(&mut self, generator: &Generator, encode: fn(&str) -> Cow<'_, str>) {
        let is_named = has_state_names(generator);
        let states = generator.states().take_while(|_| is_named).map(|s| generator.state_name(s));
        let names = generator.alphabet().names().map(Cow::Borrowed).chain(states);
        let changed = listed(names.filter(|name| encode(name) != *name));
        if !changed.is_empty() {
            let what = "characters that the format does not allow are written as %XX in";
            self.about(generator, format!("{what} {changed}"));
        }
    }

    pub(crate) fn into_vec(self) -> Vec<String> {
        self.0.into_iter().collect()
    }
}
