//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};

use fleetsup_automata::LimitError;
use indexmap::IndexSet;

use super::spool;
use crate::file::folder_of;
use crate::output::Out;
use crate::{Diagnostic, Error, inputs};

/// Files that are open at once. Further ones share the last spool.
const SPOOLS: usize = 16;

/// Whether files may still be put in place. It is held for reading while temporary names exist.
static IS_OPEN: RwLock<bool> = RwLock::new(true);

/// Waits for the files that other threads are putting in place, and makes every later write fail.
/// A program that calls this before it ends on a signal leaves no temporary file behind.
pub fn stop_writing() {
    *IS_OPEN.write().unwrap_or_else(PoisonError::into_inner) = false;
}

/// Finished contents with their destinations. Dropping it leaves no trace of them.
#[derive(Default)]
pub(super) struct Batch {
    spools: Vec<File>,
    /// Each content as a spool and bytes of it.
    finished: Vec<(usize, Range<u64>, PathBuf)>,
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
        inputs::check(path)?;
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
        if self.spools.len() < SPOOLS {
            // Missing folders are made only once everything is complete.
            let folder = folder_of(&path).ancestors().find(|folder| folder.exists());
            self.spools.push(spool::create(folder.unwrap_or(Path::new(".")))?);
        }
        let last = self.spools.len() - 1;
        let spool = &mut self.spools[last];
        let start = spool.stream_position()?;
        fill(spool, content)?;
        self.finished.push((last, start..spool.stream_position()?, path));
        Ok(())
    }

    pub(super) fn commit(self) -> Result<Vec<PathBuf>, Error> {
        let is_open = IS_OPEN.read().unwrap_or_else(PoisonError::into_inner);
        if !*is_open {
            return Err(LimitError::Interrupted.into());
        }
        self.stale.iter().try_for_each(|path| inputs::check(path))?;
        let mut named = Vec::new();
        for (spool, bytes, path) in &self.finished {
            let temporary = fs::create_dir_all(folder_of(path))
                .and_then(|()| spool::name_beside(&self.spools[*spool], bytes, path));
            named.push((temporary.map_err(|error| failure(Some(path), error))?, path));
        }
        for (temporary, path) in named {
            temporary.persist(path).map_err(|failed| failure(Some(path), failed.error))?;
        }
        for path in self.stale {
            fs::remove_file(&path).map_err(|error| failure(Some(&path), error))?;
        }
        Ok(self.paths.into_iter().collect())
    }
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
    if let Some(limit) = error.get_ref().and_then(|cause| cause.downcast_ref::<LimitError>()) {
        return limit.clone().into();
    }
    let diagnostic = Diagnostic::error(format!("cannot write the file: {error}"));
    match path {
        Some(path) => diagnostic.in_file(path).into(),
        None => diagnostic.into(),
    }
}
