//! Words, names, numbers and signs. Comments and annotations end here.

use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{alt, opt, repeat};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, none_of, one_of, take_till, take_until, take_while};

use crate::error::{Place, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// A keyword or a sign.
    Fixed,
    Name,
    Integer,
    Real,
    Text,
    Annotation,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub(super) class: Class,
    pub(super) text: &'t str,
    pub(super) place: Place,
}

/// The words that give a file its structure. The others that CIF reserves are read as names.
#[rustfmt::skip]
fn is_keyword(word: &str) -> bool {
    matches!(word,
        "alg" | "alphabet" | "and" | "any" | "automaton" | "bool" | "break" | "case" | "const"
        | "cont" | "continue" | "controllable" | "def" | "dict" | "disables" | "disc" | "dist"
        | "div" | "do" | "edge" | "elif" | "else" | "end" | "enum" | "equation" | "event" | "false"
        | "func" | "goto" | "group" | "if" | "import" | "in" | "initial" | "input" | "int"
        | "invariant" | "list" | "location" | "marked" | "mod" | "monitor" | "namespace" | "needs"
        | "not" | "now" | "or" | "plant" | "print" | "printfile" | "real" | "requirement" | "return"
        | "sample" | "self" | "set" | "string" | "sub" | "supervisor" | "svgcopy" | "svgfile"
        | "svgin" | "svgmove" | "svgout" | "switch" | "tau" | "time" | "true" | "tuple" | "type"
        | "uncontrollable" | "urgent" | "void" | "when" | "while")
}

type Lexed<T> = Result<T, EmptyError>;

/// The tokens of `text`; the last is [`Class::End`].
pub(super) fn tokens(text: &str, file: u32) -> Result<Vec<Token<'_>>> {
    let mut rest = text.strip_prefix('\u{feff}').unwrap_or(text);
    let mut tokens = Vec::with_capacity(text.len() / 8);
    loop {
        while blank(&mut rest).is_ok() {}
        let place = Place { file, offset: (text.len() - rest.len()) as u32 };
        let Some(first) = rest.chars().next() else {
            tokens.push(Token { class: Class::End, text: "", place });
            return without_annotations(tokens);
        };
        if rest.starts_with("/*") {
            return Err(place.error("this comment is not closed"));
        }
        let (class, text) = token.with_taken().parse_next(&mut rest).map_err(|_| match first {
            '"' => place.error("this string is not closed"),
            _ => place.error(format!("`{first}` is no part of CIF")),
        })?;
        let class = if class == Class::Name && is_keyword(text) { Class::Fixed } else { class };
        tokens.push(Token { class, text, place });
    }
}

/// Skips white space, and succeeds if it could then skip a comment.
fn blank(text: &mut &str) -> Lexed<()> {
    multispace0.parse_next(text)?;
    let line = ("//", take_till(0.., ['\n', '\r'])).void();
    let block = ("/*", take_until(0.., "*/"), "*/").void();
    opt(alt((line, block))).parse_next(text)?.ok_or(EmptyError)
}

fn token(text: &mut &str) -> Lexed<Class> {
    let more = |mark| repeat::<_, _, (), _, _>(0.., (mark, identifier));
    let character = alt((('\\', any).void(), none_of(['"', '\\', '\n']).void()));
    alt((
        (opt(one_of(['.', '^'])), identifier, more('.')).value(Class::Name),
        number,
        ('"', repeat::<_, _, (), _, _>(0.., character), '"').value(Class::Text),
        ('@', opt('@'), identifier, more(':')).value(Class::Annotation),
        alt(("<=>", "=>", "<=", ">=", "!=", ":=", "..")).value(Class::Fixed),
        one_of(|c| ";,:()[]{}=<>+-*/!?~'".contains(c)).value(Class::Fixed),
    ))
    .parse_next(text)
}

fn identifier(text: &mut &str) -> Lexed<()> {
    let rest = take_while(0.., |c: char| c.is_ascii_alphanumeric() || c == '_');
    (opt('$'), one_of(|c: char| c.is_ascii_alphabetic() || c == '_'), rest).void().parse_next(text)
}

fn number(text: &mut &str) -> Lexed<Class> {
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    Ok(match (digit1, opt(('.', digit1)), opt(exponent)).parse_next(text)? {
        (_, None, None) => Class::Integer,
        _ => Class::Real,
    })
}

fn without_annotations(mut tokens: Vec<Token<'_>>) -> Result<Vec<Token<'_>>> {
    let (mut last, mut follows, mut open) = (Place::default(), false, 0_usize);
    tokens.retain(|token| {
        let opens = token.text == "(" && (follows || open > 0);
        follows = token.class == Class::Annotation;
        let skipped = follows || opens || open > 0;
        last = if follows { token.place } else { last };
        open = (open + usize::from(opens)).saturating_sub(usize::from(token.text == ")"));
        !skipped
    });
    if open > 0 { Err(last.error("this annotation is not closed")) } else { Ok(tokens) }
}
