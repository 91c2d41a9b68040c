//! From a path or from bytes to a document.

use std::path::Path;
use std::sync::Arc;

use crate::file::{Neighbours, contents};
use crate::source::Source;
use crate::{Component, Diagnostic, Document, Error, Format};
use crate::{decode, detect, faudes, fsm, nadzoru, name_file, native, tct};

/// Reads a file of any [`Format`], which is recognized by content.
///
/// Two kinds of file beside it are read too: the modules that a `.wmod` file instantiates, and the
/// name table of a TCT file.
///
/// # Errors
/// If the file cannot be read, is malformed or passes a limit.
pub fn read(path: impl AsRef<Path>) -> Result<Document, Error> {
    faultless(read_past_faults(path.as_ref())?)
}

/// As [`read`], for content that is already in memory. No file is opened: `name` stands for the
/// path in messages, and its stem names an automaton that has no name.
///
/// # Errors
/// If the content is malformed, passes a limit or instantiates another module.
pub fn read_bytes(name: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Result<Document, Error> {
    faultless(parse(name.as_ref(), bytes.into(), Neighbours::Ignore)?)
}

/// The document may hold errors, to which loading adds its own.
pub(crate) fn read_past_faults(path: &Path) -> Result<Document, Error> {
    parse(path, contents(path)?, Neighbours::Read)
}

fn faultless(mut document: Document) -> Result<Document, Error> {
    Error::check(std::mem::take(&mut document.errors)).map(|()| document)
}

fn parse(path: &Path, bytes: Vec<u8>, neighbours: Neighbours) -> Result<Document, Error> {
    let mut document = match detect::binary(&bytes) {
        Some(format) => {
            tct::read(&Arc::new(Source::binary(path, bytes.len())), &bytes, format, neighbours)?
        }
        None => {
            let (source, assumed) = decode::decode(path, bytes)?;
            // A wrong guess at the encoding may be the cause of any error.
            let mut document = parse_text(&Arc::new(source), neighbours)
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

fn parse_text(source: &Arc<Source>, neighbours: Neighbours) -> Result<Document, Error> {
    if nadzoru::is_nza(source.text()) {
        return nadzoru::read_nza(source);
    }
    match detect::text(source)? {
        format @ (Format::Json | Format::Ron) => native::read(source, format),
        Format::Gen => faudes::read(source),
        Format::Ads => tct::read(source, &[], Format::Ads, neighbours),
        Format::Fsm => fsm::read(source),
        #[cfg(feature = "xml")]
        Format::Wmod => crate::wmod::read(source, neighbours),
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
