//! Takes typed values from RON or JSON, and collects every fault on the way.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::VERSION;
use super::quoted::offset_in;
use super::syntax::{Entries, Syntax};
use crate::diagnostic::suggestion;
use crate::source::Source;
use crate::{Diagnostic, Error, limits};

/// A name with the place of its opening quote.
pub(super) struct Name<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) at: usize,
}

/// The known fields of a `Model`, a `Group` or an `Automaton`.
pub(super) struct Record<'a> {
    pub(super) at: usize,
    kind: &'static str,
    entries: Entries<'a>,
    /// Fields that stand there misspelled, and so are not also reported as missing.
    misspelled: Vec<&'static str>,
}

impl<'a> Record<'a> {
    pub(super) fn get(&self, field: &str) -> Option<&'a str> {
        self.entries.iter().find(|(key, _)| key == field).map(|&(_, value)| value)
    }
}

pub(super) struct Reader<'a> {
    pub(super) source: &'a Arc<Source>,
    pub(super) syntax: Syntax,
    pub(super) errors: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
    /// Whether a fault has cost us events.
    pub(super) is_partial: bool,
    /// The place of the first thing that automata alone cannot hold.
    pub(super) needs_system: Option<usize>,
    /// The place of a constant or of an expression over constants.
    pub(super) uses_constants: Option<usize>,
}

/// `Group` in `Group(…)`; empty if the value has no such name.
pub(super) fn struct_name(value: &str) -> &str {
    value.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default()
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a Arc<Source>, syntax: Syntax) -> Self {
        let (errors, warnings, needs_system, uses_constants) = Default::default();
        Self { source, syntax, errors, warnings, is_partial: false, needs_system, uses_constants }
    }

    /// A newer file may have fields that we do not know, so nothing else is reported about it.
    pub(super) fn version(&mut self, entries: &Entries<'a>) -> Result<Option<u32>, Error> {
        let Some(&(_, value)) = entries.iter().find(|(key, _)| key == "version") else {
            return Ok(None);
        };
        let message = match self.number(Some(value)) {
            version @ (None | Some(1..=VERSION)) => return Ok(version),
            Some(0) => "versions of the format start at 1".to_owned(),
            Some(version) => format!(
                "the file has format version {version}, but this fleetsup reads only up to \
                 version {VERSION}; install a newer fleetsup"
            ),
        };
        Err(self.source.error(self.source.offset(value), message).into())
    }

    /// Whether enough has been said. Placing a diagnostic costs a pass over the file.
    pub(super) fn is_full(&self) -> bool {
        self.errors.len() > limits::DIAGNOSTICS
    }

    pub(super) fn fail(&mut self, at: usize, message: impl AsRef<str>) {
        if !self.is_full() {
            self.errors.push(self.source.error(at, message));
        }
    }

    /// Reports a fault at byte `at` of the text that the string `literal` stands for.
    pub(super) fn fail_inside(&mut self, literal: &str, at: usize, message: impl AsRef<str>) {
        self.fail(self.source.offset(literal) + offset_in(literal, at), message);
    }

    /// Reports that `value` is not `what`, unless it was `found` to be.
    pub(super) fn expect<T>(&mut self, found: Option<T>, value: &str, what: &str) -> Option<T> {
        if found.is_none() {
            self.fail(self.source.offset(value), format!("expected {what}"));
        }
        found
    }

    pub(super) fn record(
        &mut self,
        (value, entries): (&'a str, Entries<'a>),
        kind: &'static str,
        fields: &[&[&'static str]],
    ) -> Record<'a> {
        let at = self.source.offset(value);
        if !["", kind].contains(&struct_name(value)) {
            self.fail(at, format!("expected `{kind}`, found `{}`", struct_name(value)));
        }
        let fields = || fields.iter().copied().flatten().copied();
        let mut record = Record { at, kind, entries: Vec::new(), misspelled: Vec::new() };
        for (key, value) in entries {
            let at = self.place(&key, value);
            if record.get(&key).is_some() {
                self.fail(at, format!("the field `{key}` is given twice"));
            } else if fields().any(|field| field == key) {
                record.entries.push((key, value));
            } else if !self.is_full() {
                let hint = suggestion(&key, fields());
                self.fail(at, format!("`{kind}` has no field `{key}`{hint}"));
                let meant = fleetsup_relabel::nearest(&key, fields());
                self.is_partial |= matches!(
                    meant,
                    Some(
                        "groups" | "plants" | "constants" | "counters" | "variables" | "handshakes"
                    )
                );
                record.misspelled.extend(meant);
            }
        }
        record
    }

    /// An item of a list of records.
    pub(super) fn item(
        &mut self,
        value: &'a str,
        kind: &'static str,
        fields: &[&[&'static str]],
    ) -> Option<Record<'a>> {
        let entries =
            self.expect(self.syntax.entries(value), value, &format!("`{kind}` with named fields"));
        self.is_partial |= entries.is_none();
        Some(self.record((value, entries?), kind, fields))
    }

    pub(super) fn required(&mut self, record: &Record<'a>, field: &str) -> Option<&'a str> {
        let value = record.get(field);
        if value.is_none() && !record.misspelled.contains(&field) {
            self.fail(record.at, format!("`{}` lacks the field `{field}`", record.kind));
        }
        value
    }

    /// Where `text` stands with its quote; if it was unescaped, where `around` does.
    fn place(&self, text: &str, around: &str) -> usize {
        let Some(at) = self.source.find(text) else { return self.source.offset(around) };
        at - usize::from(self.source.text()[..at].ends_with('"'))
    }

    pub(super) fn checked(&mut self, text: Cow<'a, str>, around: &str) -> Name<'a> {
        let at = self.place(&text, around);
        if text.contains(char::is_control) {
            self.fail(at, format!("the name `{text}` holds a control character"));
        }
        Name { text, at }
    }

    pub(super) fn name(&mut self, value: &'a str) -> Option<Name<'a>> {
        let text = self.expect(self.syntax.text(value), value, "a name in double quotes")?;
        Some(self.checked(text, value))
    }

    pub(super) fn number(&mut self, value: Option<&'a str>) -> Option<u32> {
        let value = value.filter(|value| !is_nothing(value))?;
        self.expect(self.syntax.parse(value), value, "a whole number from 0 to 4294967295")
    }

    /// The items of a list; none if the field is absent.
    pub(super) fn items(&mut self, value: Option<&'a str>) -> Vec<&'a str> {
        let items = value.and_then(|v| self.expect(self.syntax.items(v), v, "a list in `[…]`"));
        self.is_partial |= value.is_some() && items.is_none();
        items.unwrap_or_default()
    }

    /// The entries of a map, without those whose key is repeated; none if the field is absent.
    pub(super) fn map(&mut self, value: Option<&'a str>) -> Vec<(Name<'a>, &'a str)> {
        let entries = value.and_then(|v| self.expect(self.syntax.entries(v), v, "a map in `{…}`"));
        let (mut keys, mut map) = (FxHashSet::default(), Vec::new());
        for (key, value) in entries.unwrap_or_default() {
            let name = self.checked(key.clone(), value);
            if keys.insert(key) {
                map.push((name, value));
            } else {
                self.fail(name.at, format!("`{}` is given twice", name.text));
            }
        }
        map
    }

    pub(super) fn names(&mut self, value: Option<&'a str>) -> Vec<Name<'a>> {
        self.items(value).into_iter().filter_map(|item| self.name(item)).collect()
    }
}

pub(super) fn is_nothing(value: &str) -> bool {
    matches!(struct_name(value), "null" | "None")
}
