//! One error or warning with its place, as a line of text or drawn under the source.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use codespan_reporting::diagnostic::{self as codespan, Label, Severity};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

/// An error or a warning. It displays as one line, `file:line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    is_error: bool,
    message: String,
    /// A field of the options of loading that `message` names, and where.
    option: Option<Box<(&'static str, Range<usize>)>>,
    path: Option<PathBuf>,
    excerpt: Option<Box<Excerpt>>,
}

/// The part of a line around a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) text: String,
    pub(crate) underline: Range<usize>,
}

impl Diagnostic {
    pub(crate) fn error(message: impl AsRef<str>) -> Self {
        let message = printable(message.as_ref());
        Self { is_error: true, message, option: None, path: None, excerpt: None }
    }

    /// Ends the message with `advice` and the name of `option`.
    pub(crate) fn advising(mut self, advice: &str, option: &'static str) -> Self {
        self.message += &format!("; {advice} ");
        let start = self.message.len();
        self.message += &format!("the option `{option}`");
        Self { option: Some(Box::new((option, start..self.message.len()))), ..self }
    }

    /// The same, for a program with its own names for the fields of
    /// [`LoadOptions`](crate::LoadOptions). `spell` gives the words for the field that is named.
    #[must_use]
    pub fn with_options(mut self, spell: impl Fn(&str) -> String) -> Self {
        if let Some(named) = self.option.take() {
            self.message.replace_range(named.1, &spell(named.0));
        }
        self
    }

    pub(crate) fn into_warning(self) -> Self {
        Self { is_error: false, ..self }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    pub(crate) fn showing(self, excerpt: Excerpt) -> Self {
        Self { excerpt: Some(Box::new(excerpt)), ..self }
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line and the column in characters, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.excerpt.as_ref().map(|excerpt| (excerpt.line, excerpt.column))
    }

    /// The text for a terminal, from `error:` or `warning:` to a final newline, with the line of
    /// the file underlined. `color` adds ANSI escapes.
    pub fn render(&self, color: bool) -> String {
        let severity = if self.is_error { Severity::Error } else { Severity::Warning };
        let report = codespan::Diagnostic::new(severity);
        let report = match &self.excerpt {
            Some(excerpt) => report
                .with_message(&self.message)
                .with_label(Label::primary((), excerpt.underline.clone())),
            None => report.with_message(self),
        };
        let mut buffer = if color { Buffer::ansi() } else { Buffer::no_color() };
        match term::emit_to_write_style(
            &mut buffer,
            &term::Config::default(),
            &Shown(self),
            &report,
        ) {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).replacen("\n\n", "\n", 1),
            Err(_) => format!("{self}\n"),
        }
    }

    fn file_name(&self) -> Option<String> {
        self.path.as_ref().map(|path| printable(&path.to_string_lossy()))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file_name(), self.position()) {
            (Some(file), Some((line, column))) => write!(f, "{file}:{line}:{column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.message)
    }
}

/// Messages quote names from files, which must neither steer a terminal nor fill it.
pub(crate) fn printable(text: &str) -> String {
    const LONGEST: usize = 2000;
    let mut clean = String::new();
    for (count, c) in text.chars().enumerate() {
        match c {
            _ if count == LONGEST => return clean + "…",
            _ if c.is_control() => clean.extend(c.escape_debug()),
            _ => clean.push(c),
        }
    }
    clean
}

/// The first few names in backticks, and how many more there are.
pub(crate) fn listed<T: fmt::Display>(names: impl IntoIterator<Item = T>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(8).map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The end of a message about an unknown `name`.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let nearest = fleetsup_relabel::nearest(name, known);
    nearest.map(|nearest| format!("; did you mean `{nearest}`?")).unwrap_or_default()
}

/// Presents an excerpt as a file of one line that keeps its true position.
struct Shown<'a>(&'a Diagnostic);

impl Shown<'_> {
    fn excerpt(&self) -> Result<&Excerpt, files::Error> {
        self.0.excerpt.as_deref().ok_or(files::Error::FileMissing)
    }
}

impl<'a> Files<'a> for Shown<'_> {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<String, files::Error> {
        self.0.file_name().ok_or(files::Error::FileMissing)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.excerpt()?.text)
    }

    fn line_index(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(0)
    }

    fn line_number(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(self.excerpt()?.line)
    }

    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.excerpt()?.column)
    }

    fn line_range(&'a self, (): (), _: usize) -> Result<Range<usize>, files::Error> {
        Ok(0..self.excerpt()?.text.len())
    }
}
