//! The tables of Lua as data. Nothing is ever run: only literals are known.

use crate::source::Source;
use crate::{Error, limits};

pub(super) struct Value {
    pub(super) at: usize,
    pub(super) data: Data,
}

pub(super) enum Data {
    Flag(bool),
    /// A string, or a number as it is written.
    Text(String),
    /// Entries without a key are numbered from 1. Those that are `nil` are left out.
    Table(Vec<(String, Value)>),
    Nil,
}

/// The one value of the file, which may stand after `return`.
pub(super) fn parse(source: &Source) -> Result<Value, Error> {
    let mut parser = Parser { source, rest: source.text() };
    parser.eat("return");
    let value = parser.value(0)?;
    parser.eat(";");
    if parser.rest.is_empty() { Ok(value) } else { Err(parser.expected("the end of the file")) }
}

struct Parser<'a> {
    source: &'a Source,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> Error {
        self.source.error(self.source.offset(self.rest), format!("expected {what}")).into()
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with("--") {
            self.rest = self.rest.trim_start_matches(|c| c != '\n').trim_start();
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        self.skip_blanks();
        let ends = |c: char| !c.is_ascii_alphanumeric() && !"_.+-".contains(c);
        let word;
        (word, self.rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        word
    }

    fn value(&mut self, depth: usize) -> Result<Value, Error> {
        self.skip_blanks();
        let (start, at) = (self.rest, self.source.offset(self.rest));
        let data = match start.chars().next() {
            Some('{') if depth == limits::NESTING => return Err(limits::too_deep(self.source, at)),
            Some('{') => Data::Table(self.table(depth + 1)?),
            Some(quote @ ('"' | '\'')) => Data::Text(self.string(quote)?),
            _ => match self.word() {
                "true" => Data::Flag(true),
                "false" => Data::Flag(false),
                "nil" => Data::Nil,
                number if number.parse::<f64>().is_ok() => Data::Text(number.to_owned()),
                _ => {
                    self.rest = start;
                    return Err(self.expected("a table, a string, a number, `true` or `false`"));
                }
            },
        };
        Ok(Value { at, data })
    }

    fn table(&mut self, depth: usize) -> Result<Vec<(String, Value)>, Error> {
        self.eat("{");
        let (mut entries, mut position) = (Vec::new(), 0_usize);
        while !self.eat("}") {
            let key = self.key(depth)?.unwrap_or_else(|| {
                position += 1;
                position.to_string()
            });
            let value = self.value(depth)?;
            entries.extend((!matches!(value.data, Data::Nil)).then_some((key, value)));
            if !(self.eat(",") || self.eat(";") || self.rest.starts_with('}')) {
                return Err(self.expected("`,` or `}`"));
            }
        }
        Ok(entries)
    }

    fn key(&mut self, depth: usize) -> Result<Option<String>, Error> {
        if self.eat("[") {
            return match self.value(depth)?.data {
                Data::Text(key) if self.eat("]") && self.eat("=") => Ok(Some(key)),
                _ => Err(self.expected("a key such as `[1] =`")),
            };
        }
        let (start, word) = (self.rest, self.word());
        if self.eat("=") {
            return Ok(Some(word.to_owned()));
        }
        self.rest = start;
        Ok(None)
    }

    fn string(&mut self, quote: char) -> Result<String, Error> {
        let mut chars = self.rest[1..].chars();
        let mut text = String::new();
        loop {
            match chars.next() {
                Some(c) if c == quote => break,
                Some('\\') => text.push(match chars.next() {
                    Some(c @ ('\\' | '"' | '\'' | '\n')) => c,
                    Some('n') => '\n',
                    Some('t') => '\t',
                    _ => return Err(self.expected("a string without numeric or unknown escapes")),
                }),
                Some(c) if c != '\n' => text.push(c),
                _ => return Err(self.expected("a string that is closed on its line")),
            }
        }
        self.rest = chars.as_str();
        Ok(text)
    }
}
