//! Splits RON and JSON one level at a time into slices of the file, so that every value keeps its
//! place and a bad one does not hide the next.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};

use super::plain;
use crate::source::Source;
use crate::{Error, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Ron,
    Json,
}

/// A string, borrowed from the file unless it has escapes.
#[derive(serde::Deserialize)]
#[serde(transparent)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// Keys with the text of their values, repeated keys included.
pub(super) type Entries<'a> = Vec<(Cow<'a, str>, &'a str)>;

impl Syntax {
    /// `value` as a `T`, if it is one.
    pub(super) fn parse<'a, T: Deserialize<'a>>(self, value: &'a str) -> Option<T> {
        match self {
            Self::Ron => ron::from_str(value).ok(),
            Self::Json => serde_json::from_str(value).ok(),
        }
    }

    /// What `value` stands for, if it is a string.
    pub(super) fn text(self, value: &str) -> Option<Cow<'_, str>> {
        plain::string(value).map(Cow::Borrowed).or_else(|| self.parse::<Text>(value).map(|it| it.0))
    }

    /// The strings of `value`, if it is a tuple of three.
    pub(super) fn triple(self, value: &str) -> Option<[Cow<'_, str>; 3]> {
        let plain = plain::strings(value).map(|strings| strings.map(Cow::Borrowed));
        plain.or_else(|| self.parse::<(Text, Text, Text)>(value).map(|(a, b, c)| [a.0, b.0, c.0]))
    }

    /// The items of `value`, if it is a tuple or a list.
    pub(super) fn tuple(self, value: &str) -> Option<Vec<&str>> {
        if !value.starts_with('(') {
            return self.items(value);
        }
        plain::items(value, b'(').or_else(|| ron_tuple(value))
    }

    /// The items of `value`, if it is a list.
    pub(super) fn items(self, value: &str) -> Option<Vec<&str>> {
        Some(match self {
            Self::Ron => plain::items(value, b'[').or_else(|| ron_items(value))?,
            Self::Json => {
                self.parse::<Vec<JsonValue>>(value)?.into_iter().map(|v| v.get()).collect()
            }
        })
    }

    /// The entries of `value`, if it is a map or has named fields.
    pub(super) fn entries(self, value: &str) -> Option<Entries<'_>> {
        match self {
            Self::Ron => plain_entries(value).or_else(|| ron_entries(value)),
            Self::Json => Some(self.parse::<Pairs<JsonValue>>(value)?.with(|value| value.get())),
        }
    }

    /// Checks the syntax of the whole file, and gives its outermost value with that value's entries.
    pub(super) fn root(self, source: &Source) -> Result<(&str, Entries<'_>), Error> {
        let text = source.text();
        let (line, column, message) = match self {
            Self::Ron => {
                if let Some(entries) = plain_entries(text) {
                    return Ok((after_comments(text), entries));
                }
                let options = ron::Options::default().with_recursion_limit(limits::NESTING);
                let error = match options.from_str::<Pairs<RonValue>>(text) {
                    Ok(pairs) => return Ok((after_comments(text), pairs.with(ron_text))),
                    Err(error) => error,
                };
                let end = error.span.end;
                let at = line_start(text, end.line);
                let at =
                    text[at..].char_indices().nth(end.col - 1).map_or(text.len(), |c| at + c.0);
                return Err(match error.code {
                    ron::Error::ExceededRecursionLimit => limits::too_deep(source, at),
                    code => source.error(at, format!("invalid RON: {}", lowered(&code))).into(),
                });
            }
            Self::Json => match serde_json::from_str::<Pairs<JsonValue>>(text) {
                Ok(pairs) => return Ok((text.trim_start(), pairs.with(|value| value.get()))),
                Err(error) => (error.line(), error.column(), error.to_string()),
            },
        };
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let at = line_start(text, line) + column.saturating_sub(1);
        Err(source.error(at, format!("invalid JSON: {cause}")).into())
    }
}

fn plain_entries(value: &str) -> Option<Entries<'_>> {
    Some(plain::entries(value)?.into_iter().map(|(key, value)| (key.into(), value)).collect())
}

fn ron_entries(value: &str) -> Option<Entries<'_>> {
    Some(ron::from_str::<Pairs<RonValue>>(value).ok()?.with(ron_text))
}

fn ron_items(value: &str) -> Option<Vec<&str>> {
    Some(ron::from_str::<Vec<RonValue>>(value).ok()?.into_iter().map(ron_text).collect())
}

/// A tuple of two to five items.
fn ron_tuple(value: &str) -> Option<Vec<&str>> {
    fn of<'a, const N: usize>(value: &'a str) -> Option<Vec<&'a str>>
    where
        [RonValue<'a>; N]: Deserialize<'a>,
    {
        Some(ron::from_str::<[RonValue; N]>(value).ok()?.map(ron_text).to_vec())
    }
    [of::<2>, of::<3>, of::<4>, of::<5>].into_iter().find_map(|read| read(value))
}

fn lowered(message: &impl fmt::Display) -> String {
    let mut message = message.to_string();
    message.get_mut(..1).map(str::make_ascii_lowercase);
    message
}

fn line_start(text: &str, line: usize) -> usize {
    text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum()
}

type RonValue<'a> = &'a ron::value::RawValue;
type JsonValue<'a> = &'a serde_json::value::RawValue;

fn ron_text(value: RonValue<'_>) -> &str {
    let text = value.get_ron().trim_start();
    if text.starts_with('/') { after_comments(text) } else { text }
}

fn after_comments(ron: &str) -> &str {
    ron::Deserializer::from_str(ron).map_or(ron, |deserializer| deserializer.remainder())
}

struct Pairs<'a, V>(Vec<(Text<'a>, V)>);

impl<'a, V> Pairs<'a, V> {
    fn with(self, text: impl Fn(V) -> &'a str) -> Entries<'a> {
        self.0.into_iter().map(|(key, value)| (key.0, text(value))).collect()
    }
}

impl<'de, V: Deserialize<'de>> Deserialize<'de> for Pairs<'de, V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(PairsVisitor(PhantomData))
    }
}

struct PairsVisitor<V>(PhantomData<V>);

impl<'de, V: Deserialize<'de>> Visitor<'de> for PairsVisitor<V> {
    type Value = Pairs<'de, V>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("`Model(…)` or `Automaton(…)` with named fields")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Pairs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_way_through_ron_agrees_with_the_library() {
        let samples = [
            r#"Model(name: "m", // a "note
                groups: [Group(agents: -3, on: true, t: [("a", "b", "c"),],)], needs: {"é": "1"})"#,
            r#"[("a", "b"), 12, [], {}, (x: 1), "s", false]"#,
            r#"("a", "b c", "d",)"#,
            r#"{"a": (0, 3), "b": Counter(x: "y")}"#,
        ];
        let noise: Vec<char> = "()[]{},:\"\\/*\n -_.#0arZé".chars().collect();
        let mut quick = 0;
        for seed in 0..40_000 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut text: Vec<char> = samples[rng.usize(..4)].chars().collect();
            for _ in 0..rng.u8(..3) {
                let at = rng.usize(..=text.len());
                let end = text.len().min(at + rng.usize(..3));
                text.splice(at..end, rng.bool().then(|| noise[rng.usize(..noise.len())]));
            }
            let text: &str = &text.into_iter().collect::<String>();
            let starts = |items: Vec<&str>| Vec::from_iter(items.iter().map(|it| it.as_ptr()));
            if let Some(entries) = plain_entries(text) {
                let split = |entries: Entries| -> Vec<_> {
                    entries.iter().map(|(key, value)| (key.to_string(), value.as_ptr())).collect()
                };
                assert_eq!(Some(split(entries)), ron_entries(text).map(split), "{text}");
                quick += 1;
            }
            if let Some(items) = plain::items(text, b'[') {
                assert_eq!(Some(starts(items)), ron_items(text).map(starts), "{text}");
            }
            if let Some(strings) = plain::strings::<3>(text) {
                let read = ron::from_str::<[String; 3]>(text);
                assert_eq!(read, Ok(strings.map(String::from)), "{text}");
            }
        }
        assert!(quick > 5000);
    }
}
