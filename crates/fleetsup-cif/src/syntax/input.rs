//! The stream of tokens, and the smallest parsers over it.
//!
//! The next few tokens always decide what follows. So only [`word`] backtracks, and every other
//! failure is final and says what was expected.

use winnow::combinator::{opt, separated};
use winnow::error::{ErrMode, ParserError};
use winnow::prelude::*;
use winnow::stream::{Stateful, Stream, TokenSlice};

use super::token::{Class, Token};
use super::tree::Name;
use crate::error::{Error, Place};
use crate::limits::NESTING;

/// The state is the depth of nesting.
pub(super) type Input<'t> = Stateful<TokenSlice<'t, Token<'t>>, usize>;

/// `None` is a word that did not match, which costs nothing to say.
#[derive(Debug)]
pub(super) struct Failure(pub(super) Option<Error>);

pub(super) type Parsed<T> = ModalResult<T, Failure>;

impl<'t> ParserError<Input<'t>> for Failure {
    type Inner = Self;

    fn from_input(_: &Input<'t>) -> Self {
        Self(None)
    }

    fn into_inner(self) -> Result<Self, Self> {
        Ok(self)
    }
}

pub(super) fn fail<T>(error: Error) -> Parsed<T> {
    Err(ErrMode::Cut(Failure(Some(error))))
}

/// The token `skip` places ahead.
pub(super) fn ahead<'t>(input: &Input<'t>, skip: usize) -> Token<'t> {
    let end = Token { class: Class::End, text: "", place: Place::default() };
    input.get(skip).or(input.last()).copied().unwrap_or(end)
}

pub(super) fn peek<'t>(input: &Input<'t>) -> &'t str {
    ahead(input, 0).text
}

/// Takes the next token, but never the end.
pub(super) fn advance<'t>(input: &mut Input<'t>) -> Token<'t> {
    let token = ahead(input, 0);
    if token.class != Class::End {
        input.next_token();
    }
    token
}

pub(super) fn expected<T>(input: &Input<'_>, what: &str) -> Parsed<T> {
    let Token { class, text, place } = ahead(input, 0);
    fail(place.error(match class {
        Class::End => format!("expected {what}, but the file ends"),
        _ => format!("expected {what}, found `{text}`"),
    }))
}

/// A keyword or sign that may be absent.
pub(super) fn word<'t>(text: &'static str) -> impl Parser<Input<'t>, (), ErrMode<Failure>> {
    move |input: &mut Input<'t>| match eat(input, text) {
        true => Ok(()),
        false => Err(ErrMode::Backtrack(Failure(None))),
    }
}

/// A keyword or sign that must be there.
pub(super) fn must<'t>(text: &'static str) -> impl Parser<Input<'t>, (), ErrMode<Failure>> {
    move |input: &mut Input<'t>| match eat(input, text) {
        true => Ok(()),
        false => expected(input, &format!("`{text}`")),
    }
}

pub(super) fn eat(input: &mut Input<'_>, text: &str) -> bool {
    peek(input) == text && input.next_token().is_some()
}

type Rule<'t, T> = fn(&mut Input<'t>) -> Parsed<T>;

/// One or more of `item`, with commas between.
pub(super) fn commas<'t, T>(item: Rule<'t, T>) -> impl Parser<Input<'t>, Vec<T>, ErrMode<Failure>> {
    separated(1.., item, word(","))
}

/// Any number of `item` with commas between, and then `close`.
pub(super) fn commas_until<'t, T>(
    input: &mut Input<'t>,
    item: Rule<'t, T>,
    close: &'static str,
) -> Parsed<Vec<T>> {
    let items = if peek(input) == close { Vec::new() } else { commas(item).parse_next(input)? };
    must(close).parse_next(input)?;
    Ok(items)
}

/// `item`, if `keyword` announces it.
pub(super) fn after<'t, T>(
    keyword: &'static str,
    item: impl Parser<Input<'t>, T, ErrMode<Failure>>,
) -> impl Parser<Input<'t>, Option<T>, ErrMode<Failure>> {
    opt(winnow::combinator::preceded(word(keyword), item))
}

/// Goes one level down; the caller restores `input.state`.
pub(super) fn descend(input: &mut Input<'_>) -> Parsed<()> {
    input.state += 1;
    if input.state > NESTING {
        return fail(Error::limit(NESTING, "levels of nesting").at(ahead(input, 0).place));
    }
    Ok(())
}

pub(super) fn nested<'t, T>(input: &mut Input<'t>, inner: Rule<'t, T>) -> Parsed<T> {
    let depth = input.state;
    descend(input)?;
    let result = inner(input);
    input.state = depth;
    result
}

/// A name that may have dots.
pub(super) fn name(input: &mut Input<'_>) -> Parsed<Name> {
    let Token { class, text, place } = ahead(input, 0);
    if class == Class::Fixed && text.starts_with(char::is_alphabetic) {
        return fail(place.error(format!("expected a name; `{text}` is one only as `${text}`")));
    } else if class != Class::Name {
        return expected(input, "a name");
    }
    advance(input);
    Ok(Name { text: text.replace('$', "").into(), place })
}

/// The name in a declaration.
pub(super) fn identifier(input: &mut Input<'_>) -> Parsed<Name> {
    if peek(input).contains(['.', '^']) {
        return expected(input, "a name without dots");
    }
    name(input)
}

/// A string, without its quotes and escapes.
pub(super) fn string(input: &mut Input<'_>) -> Parsed<Name> {
    if ahead(input, 0).class != Class::Text {
        return expected(input, "a string");
    }
    let Token { text, place, .. } = advance(input);
    let mut characters = text[1..text.len() - 1].chars();
    let unescaped = std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next().map(|c| match c {
            'n' => '\n',
            't' => '\t',
            other => other,
        }),
        plain => Some(plain),
    });
    Ok(Name { text: unescaped.collect(), place })
}
