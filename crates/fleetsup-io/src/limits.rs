//! How much a file may ask for.

use std::path::Path;

pub(crate) use crate::error::DIAGNOSTICS;
use crate::source::Source;
use crate::{Diagnostic, Error};

/// The size of a file.
pub(crate) const FILE_BYTES: u64 = 4 << 30;

/// Brackets, sections or elements inside each other.
pub(crate) const NESTING: usize = 100;

/// Instances of modules inside each other.
#[cfg(feature = "xml")]
pub(crate) const INSTANCE_DEPTH: usize = 32;

/// The refusal of declarations that can expand without bound or name other files.
pub(crate) const ENTITIES: &str = "XML entity declarations are refused";

/// States that any file may declare by a mere count; TCT stops at two million.
const DECLARED_STATES: usize = 1 << 21;

/// The most states that a file of `bytes` bytes may declare, which bounds memory by its size.
pub(crate) fn declared_states(bytes: usize) -> usize {
    bytes.clamp(DECLARED_STATES, i32::MAX as usize)
}

/// The steps in which modules of `bytes` bytes must expand. A step is a little work or 8 bytes of
/// memory; what is written out in full takes fewer than two for each byte.
#[cfg(feature = "xml")]
pub(crate) fn expansion_steps(bytes: usize) -> usize {
    bytes.saturating_mul(2).saturating_add(10_000_000)
}

/// Admits a count of states that stands at offset `at` of `source`.
pub(crate) fn admit_states(source: &Source, at: usize, count: u64) -> Result<usize, Error> {
    let most = declared_states(source.size());
    usize::try_from(count).ok().filter(|&count| count <= most).ok_or_else(|| {
        let message = format!("{count} states are declared; the limit for this file is {most}");
        Error::limit(source.error(at, message))
    })
}

/// The refusal of a file past [`FILE_BYTES`].
pub(crate) fn too_large(path: &Path) -> Error {
    let message = format!("the file exceeds {} GiB or the free memory", FILE_BYTES >> 30);
    Error::limit(Diagnostic::error(message).in_file(path))
}

/// The refusal of nesting past [`NESTING`].
pub(crate) fn too_deep(source: &Source, at: usize) -> Error {
    Error::limit(source.error(at, format!("the limit of {NESTING} levels of nesting was reached")))
}
