//! The bytes and the text of a file.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::source::Source;
use crate::{Diagnostic, Error, decode, inputs, limits};

/// Whether files beside the one at hand may be opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Neighbours {
    Read,
    Ignore,
}

/// Reads any text, such as a trace, in the encodings and line ends that models may have. The
/// warning says that the encoding had to be assumed.
///
/// # Errors
/// If the file cannot be read, or its bytes are text in no one encoding.
pub fn read_text(path: impl AsRef<Path>) -> Result<(String, Option<Diagnostic>), Error> {
    source(path.as_ref()).map(|(source, assumed)| (source.text().to_owned(), assumed))
}

/// The text of a file, with a warning if its encoding had to be assumed.
pub(crate) fn source(path: &Path) -> Result<(Arc<Source>, Option<Diagnostic>), Error> {
    let (source, assumed) = decode::decode(path, contents(path)?)?;
    Ok((Arc::new(source), assumed))
}

/// The bytes of an input.
pub(crate) fn contents(path: &Path) -> Result<Vec<u8>, Error> {
    inputs::remember(path);
    bytes(path)
}

/// The bytes of a file that may be replaced later.
pub(crate) fn bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let failed = |error| Error::in_file(path, format!("cannot read the file: {error}"));
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    let mut bytes = Vec::new();
    if size <= limits::FILE_BYTES && bytes.try_reserve_exact(size as usize).is_ok() {
        // A pipe does not know its size.
        file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
        if bytes.len() as u64 <= limits::FILE_BYTES {
            return Ok(bytes);
        }
    }
    Err(limits::too_large(path))
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
