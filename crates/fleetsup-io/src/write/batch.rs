//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use fleetsup_automata::LimitError;
use indexmap::IndexSet;
use tempfile::TempPath;

use super::Out;
use crate::{Diagnostic, Error};

/// Finished contents with their destinations. Dropping it leaves no trace of them.
#[derive(Default)]
pub(super) struct Batch {
    /// A file without a name, so that nothing stays if the process is killed while it is filled.
    spool: Option<File>,
    finished: Vec<(Range<u64>, PathBuf)>,
    paths: IndexSet<PathBuf>,
    /// Files that the new ones make wrong.
    stale: Vec<PathBuf>,
}

impl Batch {
    pub(super) fn add(
        &mut self,
        path: &Path,
        content: impl FnOnce(&mut Out) -> io::Result<()>,
    ) -> Result<(), Error> {
        if !self.paths.insert(path.to_owned()) {
            return Err(Error::in_file(path, "two automata are to be written to this one file"));
        }
        self.stage(path, content).map_err(|error| failure(Some(path), error))
    }

    pub(super) fn remove(&mut self, path: PathBuf) {
        self.stale.push(path);
    }

    fn stage(
        &mut self,
        path: &Path,
        content: impl FnOnce(&mut Out) -> io::Result<()>,
    ) -> io::Result<()> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A pipe or a device must be written to, never replaced.
            return fill(&mut File::options().write(true).open(path)?, content);
        }
        // A link keeps pointing at the file.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = folder_of(&path);
        fs::create_dir_all(folder)?;
        let spool = match &mut self.spool {
            Some(spool) => spool,
            none => none.insert(tempfile::tempfile_in(folder)?),
        };
        let start = spool.stream_position()?;
        fill(spool, content)?;
        self.finished.push((start..spool.stream_position()?, path));
        Ok(())
    }

    pub(super) fn commit(self) -> Result<Vec<PathBuf>, Error> {
        let mut copies = Vec::new();
        if let Some(spool) = &self.spool {
            for (bytes, path) in &self.finished {
                let copy = copy_beside(spool, bytes, path).map_err(|e| failure(Some(path), e))?;
                copies.push((copy, path));
            }
        }
        for (copy, path) in copies {
            copy.persist(path).map_err(|failed| failure(Some(path), failed.error))?;
        }
        for path in self.stale {
            fs::remove_file(&path).map_err(|error| failure(Some(&path), error))?;
        }
        Ok(self.paths.into_iter().collect())
    }
}

/// A temporary file beside `path` that holds `bytes` of the spool.
fn copy_beside(mut spool: &File, bytes: &Range<u64>, path: &Path) -> io::Result<TempPath> {
    // Created like any other file, so that it gets the usual permissions.
    let mut temporary = tempfile::Builder::new()
        .prefix(".fleetsup-")
        .make_in(folder_of(path), |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(path) {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    spool.seek(SeekFrom::Start(bytes.start))?;
    io::copy(&mut spool.take(bytes.end - bytes.start), temporary.as_file_mut())?;
    Ok(temporary.into_temp_path())
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(super) fn fill(
    sink: &mut dyn Write,
    content: impl FnOnce(&mut Out) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    content(&mut out)?;
    out.flush()
}

/// Writers report a limit as an I/O error around a [`LimitError`].
pub(super) fn failure(path: Option<&Path>, error: io::Error) -> Error {
    let diagnostic = Diagnostic::error(format!("cannot write the file: {error}"));
    let diagnostic = match path {
        Some(path) => diagnostic.in_file(path),
        None => diagnostic,
    };
    let is_limit = error.get_ref().is_some_and(|cause| cause.is::<LimitError>());
    if is_limit { Error::limit(diagnostic) } else { diagnostic.into() }
}
