//! From a path or from bytes to a document.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{listed, suggestion};
use crate::file::{Neighbours, contents};
use crate::options::Reading;
use crate::source::Source;
use crate::{Component, Diagnostic, Document, Error, Format, LoadOptions};
use crate::{cif, decode, detect, faudes, fsm, nadzoru, name_file, native, tct, ultrades};

/// Reads a file of automata in any [`Format`], which is recognized by content.
///
/// Two kinds of file beside it are read too: the modules that a `.wmod` file instantiates, and the
/// name table of a TCT file.
///
/// # Errors
/// If the file cannot be read, is malformed, passes a limit or has variables.
pub fn read(path: impl AsRef<Path>) -> Result<Document, Error> {
    read_with(path, &LoadOptions::default())?.of_automata()
}

/// As [`read`], for a model with variables too, whose constants `options` may set. The files that
/// one in CIF imports are read as well.
///
/// # Errors
/// If a file cannot be read, is malformed or passes a limit, or a constant is unknown.
pub fn read_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Document, Error> {
    faultless(read_past_faults(path.as_ref(), options)?, options)
}

/// As [`read`], for content that is already in memory. No file is opened: `name` stands for the
/// path in messages, and its stem names an automaton that has no name.
///
/// # Errors
/// If the content is malformed, passes a limit, has variables or needs another file.
pub fn read_bytes(name: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Result<Document, Error> {
    read_bytes_with(name, bytes, &LoadOptions::default())?.of_automata()
}

/// As [`read_with`], for content that is already in memory; see [`read_bytes`].
///
/// # Errors
/// As [`read_with`], and if the content needs another file.
pub fn read_bytes_with(
    name: impl AsRef<Path>,
    bytes: impl Into<Vec<u8>>,
    options: &LoadOptions,
) -> Result<Document, Error> {
    let reading = Reading { neighbours: Neighbours::Ignore, options };
    faultless(parse(name.as_ref(), bytes.into(), reading)?, options)
}

/// The document may hold errors, to which loading adds its own.
pub(crate) fn read_past_faults(path: &Path, options: &LoadOptions) -> Result<Document, Error> {
    parse(path, contents(path)?, Reading { neighbours: Neighbours::Read, options })
}

/// Refuses to set a constant that none of the `documents` has.
pub(crate) fn check_constants<'a>(
    documents: impl IntoIterator<Item = &'a Document>,
    options: &LoadOptions,
) -> Result<(), Error> {
    let mut known = Vec::new();
    for document in documents {
        if !document.errors.is_empty() {
            // Its own faults are reported, and may have cost it its constants.
            return Ok(());
        }
        known.extend(document.constants.iter().map(String::as_str));
    }
    let unknown = options.constants.iter().filter(|(name, _)| !known.contains(&name.as_str()));
    let error = |(name, _): &(String, i64)| {
        let hint = match suggestion(name, known.iter().copied()) {
            _ if known.is_empty() => "; it has none".to_owned(),
            none if none.is_empty() => format!("; it has {}", listed(&known)),
            hint => hint,
        };
        Diagnostic::error(format!("the model has no constant `{name}`{hint}"))
    };
    Error::check(unknown.map(error).collect())
}

fn faultless(mut document: Document, options: &LoadOptions) -> Result<Document, Error> {
    check_constants([&document], options)?;
    Error::check(std::mem::take(&mut document.errors)).map(|()| document)
}

fn parse(path: &Path, bytes: Vec<u8>, reading: Reading) -> Result<Document, Error> {
    let neighbours = reading.neighbours;
    let mut document = match detect::binary(&bytes) {
        Some(format) => {
            tct::read(&Arc::new(Source::binary(path, bytes.len())), &bytes, format, neighbours)?
        }
        None => {
            let (source, assumed) = decode::decode(path, bytes)?;
            // A wrong guess at the encoding may be the cause of any error.
            let mut document = parse_text(&Arc::new(source), reading)
                .map_err(|error| error.followed_by(assumed.clone()))?;
            document.errors.extend(assumed.clone().filter(|_| !document.errors.is_empty()));
            document.warnings.splice(..0, assumed);
            document
        }
    };
    let may_have_name_file = neighbours == Neighbours::Read && name_file::serves(document.format);
    for component in &mut document.components {
        if may_have_name_file && let Some(name) = name_file::read(path)? {
            component.generator = component.generator.clone().named(&name);
        }
        component.faults.extend(control_characters(component));
        document.warnings.extend(component.faults.iter().cloned().map(Diagnostic::into_warning));
    }
    Ok(document)
}

fn parse_text(source: &Arc<Source>, reading: Reading) -> Result<Document, Error> {
    if nadzoru::is_nza(source.text()) {
        return nadzoru::read_nza(source);
    }
    match detect::text(source)? {
        format @ (Format::Json | Format::Ron) => native::read(source, format, reading),
        Format::Gen => faudes::read(source),
        Format::Ads => tct::read(source, &[], Format::Ads, reading.neighbours),
        Format::Cif => cif::read(source, reading),
        Format::Ultrades if source.text().trim_start().starts_with('[') => {
            ultrades::read_json(source)
        }
        #[cfg(feature = "xml")]
        Format::Ultrades => ultrades::read_xml(source),
        Format::Fsm => fsm::read(source),
        #[cfg(feature = "xml")]
        Format::Wmod => crate::wmod::read(source, reading),
        #[cfg(feature = "xml")]
        Format::Supremica => crate::supremica::read(source),
        #[cfg(feature = "xml")]
        Format::Nadzoru => crate::nadzoru::read(source),
        format => Err(Error::missing_feature(format, "xml")),
    }
}

/// Event names go into reports and generated programs.
fn control_characters(component: &Component) -> Option<Diagnostic> {
    let name = component.generator.alphabet().names().find(|n| n.contains(char::is_control))?;
    Some(component.error(Some(name), format!("the name `{name}` holds a control character")))
}
