//! Names as they are written.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use crate::Expr;

const KEYWORDS: [&str; 11] =
    ["acting", "and", "count", "false", "if", "max", "min", "not", "or", "sum", "true"];

/// A name such as `drone.flying`, or a group with an expression over its agents. Names are equal
/// whatever their places.
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct Name {
    /// The parts, without backticks.
    pub path: Vec<String>,
    /// What is asked of the agents, if the path names a group.
    pub over: Option<(Over, Box<Expr<Name>>)>,
    /// The bytes of the text that the path stands in.
    pub span: Range<usize>,
}

/// A function of a group's agents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Over {
    /// `count(group, condition)`
    Count,
    /// `sum(group, value)`
    Sum,
    /// `acting(group, value)`
    Acting,
}

impl Name {
    /// The name with these parts.
    pub fn new(path: Vec<String>) -> Self {
        Self { path, over: None, span: 0..0 }
    }

    /// The function `over` of `body` for the group that this names.
    #[must_use]
    pub fn over(self, over: Over, body: Expr<Self>) -> Self {
        Self { over: Some((over, Box::new(body))), ..self }
    }

    fn write_path(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, part) in self.path.iter().enumerate() {
            let is_plain = !part.is_empty()
                && part.chars().all(is_in_word)
                && !KEYWORDS.contains(&part.as_str())
                && (at > 0 || !is_number(part));
            f.write_str(if at == 0 { "" } else { "." })?;
            if is_plain { f.write_str(part) } else { write!(f, "`{}`", part.replace('`', "``")) }?;
        }
        Ok(())
    }
}

pub(crate) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(crate) fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && self.over == other.over
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((over, body)) = &self.over else { return self.write_path(f) };
        f.write_str(match over {
            Over::Count => "count(",
            Over::Sum => "sum(",
            Over::Acting => "acting(",
        })?;
        self.write_path(f)?;
        write!(f, ", {body})")
    }
}
