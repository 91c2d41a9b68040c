//! What a command answers, as text and as JSON, with its exit code.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use fleetsup::automata::LimitError;
use fleetsup::io::{Diagnostic, Written};
use serde_json::{Map, Value, json};

use crate::text::{counted, flag, printable};

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Ok,
    /// No supervisor exists.
    Empty,
    /// Any other negative answer.
    Refused,
    BadInput,
    Limit,
}

impl Status {
    fn name_and_code(self) -> (&'static str, u8) {
        match self {
            Self::Ok => ("ok", 0),
            Self::Empty => ("empty", 1),
            Self::Refused => ("refused", 1),
            Self::BadInput => ("error", 2),
            Self::Limit => ("refused", 3),
        }
    }
}

/// An answer, built up in both of its forms at once.
pub(crate) struct Reply {
    status: Status,
    message: Option<String>,
    fields: Map<String, Value>,
    paragraphs: Vec<String>,
    /// For standard error.
    complaint: String,
}

impl Reply {
    pub(crate) fn new() -> Self {
        let (fields, paragraphs, complaint) = Default::default();
        Self { status: Status::Ok, message: None, fields, paragraphs, complaint }
    }

    /// Turns this into a negative answer. `message` goes into the JSON only.
    pub(crate) fn deny(&mut self, status: Status, message: impl Into<String>) {
        (self.status, self.message) = (status, Some(message.into()));
    }

    /// Sets a field of the JSON object.
    pub(crate) fn set(&mut self, field: &str, value: impl Into<Value>) {
        self.fields.insert(field.to_owned(), value.into());
    }

    /// Adds to a list in the JSON object.
    pub(crate) fn append(&mut self, field: &str, items: impl IntoIterator<Item: Into<Value>>) {
        if let Value::Array(list) = self.fields.entry(field).or_insert(json!([])) {
            list.extend(items.into_iter().map(Into::into));
        }
    }

    /// Adds a paragraph to the text, unless it is empty.
    pub(crate) fn say(&mut self, paragraph: impl Display) {
        let paragraph = paragraph.to_string().trim_end().to_owned();
        self.paragraphs.extend((!paragraph.is_empty()).then_some(paragraph));
    }

    /// Adds `notes` to both forms.
    pub(crate) fn note(&mut self, notes: &[String]) {
        self.append("notes", notes.iter().cloned());
        self.say(notes.iter().map(|note| format!("note: {note}\n")).collect::<String>());
    }

    /// Adds `warnings` on the result to both forms.
    pub(crate) fn warn(&mut self, warnings: &[String]) {
        self.append("warnings", warnings.iter().cloned());
        self.say(warnings.iter().map(|one| format!("warning: {one}\n")).collect::<String>());
    }

    /// Adds `note` to the complaint, the message and the notes, if a limit was reached.
    pub(crate) fn note_at_limit(&mut self, note: Option<&str>) {
        if let (Status::Limit, Some(note)) = (self.status, note) {
            self.complaint += &format!("note: {note}\n");
            self.message.iter_mut().for_each(|message| *message += &format!("; {note}"));
            self.append("notes", [note]);
        }
    }

    /// Adds the files written, and what their format lost, to both forms.
    pub(crate) fn wrote(&mut self, written: &Written) {
        const SHOWN: usize = 8;
        self.note(written.notes());
        let files: Vec<String> = written.files().iter().map(|f| f.display().to_string()).collect();
        let mut lines: Vec<String> =
            files.iter().take(SHOWN).map(|f| format!("wrote {f}")).collect();
        lines.extend(
            (files.len() > SHOWN)
                .then(|| format!("and {}", counted(files.len() - SHOWN, "other file"))),
        );
        self.say(lines.join("\n"));
        self.append("files", files);
    }

    pub(crate) fn print(self, as_json: bool) -> ExitCode {
        let (status, code) = self.status.name_and_code();
        let text = if as_json {
            let mut object = Map::from_iter([("status".to_owned(), status.into())]);
            object.extend(self.message.map(|message| ("message".to_owned(), message.into())));
            object.extend(self.fields);
            format!("{:#}", Value::Object(object))
        } else {
            printable(&self.paragraphs.join("\n\n"))
        };
        complain(&self.complaint);
        let printed = if text.is_empty() { Ok(()) } else { writeln!(io::stdout(), "{text}") };
        match printed {
            // A reader that has seen enough, such as `head`, is no fault.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                complain(&format!("error: cannot write to standard output: {error}\n"));
                ExitCode::from(2)
            }
            _ => ExitCode::from(code),
        }
    }
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub(crate) fn complain(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub(crate) fn is_colored() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Why a command gave no answer.
#[derive(Debug)]
pub(crate) struct Failure(pub(crate) fleetsup::Error);

impl Failure {
    /// Bad usage or bad input.
    pub(crate) fn input(message: impl Display) -> Self {
        Self(fleetsup::Error::Input(message.to_string()))
    }
}

impl<E: Into<fleetsup::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(match error.into() {
            fleetsup::Error::File(faults) => match faults.exceeded() {
                Some(limit) => limit.clone().into(),
                None => faults.with_options(flag).into(),
            },
            other => other,
        })
    }
}

impl From<Failure> for Reply {
    fn from(Failure(error): Failure) -> Self {
        let mut reply = Self::new();
        let (status, message) = match &error {
            fleetsup::Error::Limit(limit) => (Status::Limit, format!("{limit}{}", remedy(limit))),
            fleetsup::Error::File(faults) if faults.is_limit() => {
                (Status::Limit, error.to_string())
            }
            _ => (Status::BadInput, error.to_string()),
        };
        reply.complaint = match &error {
            fleetsup::Error::File(faults) => {
                reply.append("errors", faults.diagnostics().iter().map(place));
                faults.render(is_colored())
            }
            _ => format!("error: {}\n", printable(&message)),
        };
        reply.deny(status, message);
        reply
    }
}

fn remedy(limit: &LimitError) -> &'static str {
    match limit {
        LimitError::States(_) | LimitError::Count(_, "diagram nodes") => {
            "; raise it with --max-states"
        }
        LimitError::Memory(_) => "; raise it with --max-memory",
        LimitError::Time(_) => "; raise it with --timeout",
        _ => "",
    }
}

fn place(fault: &Diagnostic) -> Value {
    json!({
        "message": fault.message(),
        "file": fault.path().map(|path| path.display().to_string()),
        "line": fault.position().map(|(line, _)| line),
        "column": fault.position().map(|(_, column)| column),
    })
}
