//! The tokens of libFAUDES, which look like XML but need not be well formed.

use std::borrow::Cow;

use crate::source::Source;
use crate::{Error, limits, percent};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Begin(Tag<'a>),
    End(&'a str),
    /// A string, with its entities still encoded.
    Text(&'a str),
    /// A bare decimal number.
    Index(u64),
    Flags(u64),
    /// The letters of `+…+`.
    Letters(&'a str),
    /// A number that cannot be an index, or base64 data.
    Other,
    Eof,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tag<'a> {
    pub(super) name: &'a str,
    attributes: &'a str,
}

impl<'a> Tag<'a> {
    /// The value, with its entities still encoded.
    pub(super) fn attribute(self, wanted: &str) -> Option<&'a str> {
        let mut rest = self.attributes;
        loop {
            let (key, after) = rest.split_once('=')?;
            let after = after.trim_start();
            let value;
            (value, rest) = match after.chars().next()? {
                quote @ ('"' | '\'') => after[1..].split_once(quote)?,
                _ => after.split_once(char::is_whitespace).unwrap_or((after, "")),
            };
            if key.trim() == wanted {
                return Some(value);
            }
        }
    }
}

/// Decodes the five entities of XML.
pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    if !text.as_bytes().contains(&b'&') {
        return Cow::Borrowed(text);
    }
    let entities =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    Cow::Owned(entities.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to)))
}

/// The name of a state or an event that a string stands for.
#[inline]
pub(super) fn name_in(text: &str) -> Cow<'_, str> {
    if !text.bytes().any(|byte| matches!(byte, b'&' | b'%')) {
        return Cow::Borrowed(text);
    }
    percent::restore(&unescape(text), super::encode).into_owned().into()
}

/// The place and the name of the root element, of a `.gen` file or of any XML.
pub(crate) fn first_tag(source: &Source) -> Result<(usize, &str), Error> {
    let mut tokens = Tokens::new(source);
    loop {
        match tokens.next()? {
            Token::Begin(tag) => return Ok((tokens.at, tag.name)),
            Token::Eof => return Err(tokens.error("the file has no element")),
            _ => {}
        }
    }
}

pub(super) struct Tokens<'a> {
    source: &'a Source,
    rest: &'a str,
    /// Where the last token starts.
    pub(super) at: usize,
    /// The name of `<X/>`, whose end comes next.
    closing: Option<&'a str>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self { source, rest: source.text(), at: 0, closing: None }
    }

    /// An error at the last token.
    pub(super) fn error(&self, message: impl AsRef<str>) -> Error {
        self.source.error(self.at, message).into()
    }

    pub(super) fn next(&mut self) -> Result<Token<'a>, Error> {
        if let Some(name) = self.closing.take() {
            return Ok(Token::End(name));
        }
        loop {
            self.rest = self.rest.trim_start();
            self.at = self.source.text().len() - self.rest.len();
            match self.rest.as_bytes() {
                [] => return Ok(Token::Eof),
                [b'%', ..] => self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest),
                [b'<', b'!', b'-', b'-', ..] => self.skip_past("-->")?,
                [b'<', b'!', b'[', ..] => self.skip_past("]]>")?,
                [b'<', b'?' | b'!', ..] => self.skip_declaration()?,
                [b'<', ..] => return self.tag(),
                [b'>', ..] => self.rest = &self.rest[1..],
                [quote @ (b'"' | b'\''), rest @ ..] => {
                    let length = rest.iter().position(|byte| byte == quote);
                    let length = length.ok_or_else(|| self.error("this quote is never closed"))?;
                    return Ok(Token::Text(&self.take(length + 2)[1..=length]));
                }
                bytes => {
                    let ends =
                        |&byte: &u8| byte.is_ascii_whitespace() || matches!(byte, b'<' | b'>');
                    let word = self.take(bytes.iter().position(ends).unwrap_or(bytes.len()));
                    if word.starts_with('#') {
                        return Err(
                            self.error("no name starts with `#`; a comment starts with `%`")
                        );
                    }
                    return Ok(bare(word));
                }
            }
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn skip_past(&mut self, end: &str) -> Result<(), Error> {
        let found = self.rest.split_once(end);
        self.rest = found.ok_or_else(|| self.error(format!("this lacks its `{end}`")))?.1;
        Ok(())
    }

    /// Stops at the declarations inside a DOCTYPE, which are then skipped in their turn.
    fn skip_declaration(&mut self) -> Result<(), Error> {
        if self.rest.starts_with("<!ENTITY") {
            return Err(self.error(limits::ENTITIES));
        }
        let length = self.rest[1..].find(['<', '>']);
        self.take(1 + length.ok_or_else(|| self.error("this lacks its `>`"))?);
        Ok(())
    }

    fn tag(&mut self) -> Result<Token<'a>, Error> {
        let mut quote = None;
        let end = self.rest.bytes().position(|byte| {
            match (quote, byte) {
                (None, b'"' | b'\'') => quote = Some(byte),
                (Some(open), _) if open == byte => quote = None,
                _ => {}
            }
            quote.is_none() && byte == b'>'
        });
        let end = end.ok_or_else(|| self.error("this tag is never closed"))?;
        let inside = &self.take(end + 1)[1..end];
        if let Some(name) = inside.strip_prefix('/') {
            return Ok(Token::End(name.trim()));
        }
        let open = inside.strip_suffix('/').unwrap_or(inside);
        let (name, attributes) = open.split_once(char::is_whitespace).unwrap_or((open, ""));
        self.closing = inside.ends_with('/').then_some(name);
        Ok(Token::Begin(Tag { name, attributes }))
    }

    /// The next token inside `section`; `None` at its end.
    pub(super) fn within(&mut self, section: &str) -> Result<Option<Token<'a>>, Error> {
        match self.next()? {
            Token::End(name) if name == section => Ok(None),
            Token::End(name) => {
                Err(self.error(format!("expected `</{section}>`, found `</{name}>`")))
            }
            Token::Eof => Err(self.error(format!("the file ends before `</{section}>`"))),
            token => Ok(Some(token)),
        }
    }

    /// Skips to the end of `section`, which has just begun.
    pub(super) fn skip(&mut self, section: &'a str) -> Result<(), Error> {
        let mut open = vec![section];
        while let Some(innermost) = open.last() {
            match self.within(innermost)? {
                None => drop(open.pop()),
                Some(Token::Begin(_)) if open.len() == limits::NESTING => {
                    return Err(limits::too_deep(self.source, self.at));
                }
                Some(Token::Begin(tag)) => open.push(tag.name),
                Some(_) => {}
            }
        }
        Ok(())
    }
}

pub(super) fn bare(word: &str) -> Token<'_> {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    match word.as_bytes() {
        [b'+', .., b'+'] => Token::Letters(&word[1..word.len() - 1]),
        [b'=', _, .., b'='] | b"inf" | b"+inf" | b"-inf" => Token::Other,
        [b'0', b'x', ..] => {
            u64::from_str_radix(&word[2..], 16).map_or(Token::Text(word), Token::Flags)
        }
        b"true" | b"True" => Token::Index(1),
        b"false" | b"False" => Token::Index(0),
        [b'0'..=b'9', ..] if digits(word) => word.parse().map_or(Token::Other, Token::Index),
        [b'0'..=b'9' | b'-' | b'.', ..] if is_decimal(word) => Token::Other,
        _ => Token::Text(word),
    }
}

fn is_decimal(word: &str) -> bool {
    !word.contains(char::is_alphabetic) && word.parse::<f64>().is_ok()
}
