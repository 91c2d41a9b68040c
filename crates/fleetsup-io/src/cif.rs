//! CIF, the language of Eclipse ESCET: the files that `fleetsup-cif` reads and writes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleetsup_model::{Rules, System};
use rustc_hash::FxHashSet;

use crate::file::{self, Neighbours};
use crate::options::Reading;
use crate::source::Source;
use crate::{Diagnostic, Document, Error, Format, Written, write_bytes};

/// The files of one model, in the order of their opening.
struct Imports {
    sources: Vec<Arc<Source>>,
    opened: FxHashSet<PathBuf>,
    warnings: Vec<Diagnostic>,
}

pub(crate) fn read(source: &Arc<Source>, reading: Reading) -> Result<Document, Error> {
    let mut options = fleetsup_cif::Options::default();
    options.constants.extend(reading.options.constants.iter().cloned());
    let opened = source.path().canonicalize().into_iter().collect();
    let mut imports = Imports { sources: vec![source.clone()], opened, warnings: Vec::new() };
    let import = |importer, path: &str| match reading.neighbours {
        Neighbours::Read => imports.open(importer, path),
        Neighbours::Ignore => Err("the model was not read from a file".to_owned()),
    };
    let system = fleetsup_cif::read(&source.stem(), source.text(), &options, import)
        .map_err(|error| imports.locate(&error))?;
    let mut document = Document::of_system(source, Format::Cif, system);
    // The reader has refused any name that is no constant.
    document.constants = options.constants.into_keys().collect();
    document.warnings = imports.warnings;
    Ok(document)
}

impl Imports {
    fn open(&mut self, importer: usize, path: &str) -> Result<Option<String>, String> {
        let path = self.sources[importer].path().with_file_name("").join(path.replace('\\', "/"));
        let canonical = path.canonicalize().map_err(|error| error.to_string())?;
        if self.opened.contains(&canonical) {
            return Ok(None);
        } else if !canonical.is_file() {
            return Err("it is not a regular file".to_owned());
        }
        let (source, assumed) = file::source(&path).map_err(|error| error.to_string())?;
        let text = source.text().to_owned();
        self.opened.insert(canonical);
        self.sources.push(source);
        self.warnings.extend(assumed);
        Ok(Some(text))
    }

    fn locate(&self, error: &fleetsup_cif::Error) -> Error {
        let source = &self.sources[error.file()];
        let diagnostic = match error.offset() {
            Some(at) => source.error(at, error.message()),
            None => Diagnostic::error(error.message()).in_file(source.path()),
        };
        if error.is_limit() { Error::limit(diagnostic) } else { diagnostic.into() }
    }
}

/// Writes `system` in CIF, with `rules` as its supervisor automaton, whole or not at all.
///
/// # Errors
/// If CIF cannot hold a number, at a limit, or if the file cannot be written.
pub fn write_supervised_cif(
    path: impl AsRef<Path>,
    system: &System,
    rules: &Rules,
) -> Result<Written, Error> {
    let text = fleetsup_cif::write(system, Some(rules)).map_err(|error| {
        let diagnostic = Diagnostic::error(error.message()).in_file(path.as_ref());
        if error.is_limit() { Error::limit(diagnostic) } else { Error::from(diagnostic) }
    })?;
    write_bytes(&[(path, text)])
}
