//! How much a model may ask for.

use crate::error::{Error, Result};

/// The size of one file.
pub(crate) const FILE_BYTES: usize = 1 << 28;

/// The files of one model.
pub(crate) const FILES: usize = 1000;

/// Brackets, groups, types or instances inside each other.
pub(crate) const NESTING: usize = 100;

/// Operations inside each other, once parameters are substituted and functions are called.
pub(crate) const DEPTH: usize = 250;

/// Work that is left for expanding definitions, calls, monitors and channels. A step is a node of
/// a formula or about as much memory.
pub(crate) struct Steps {
    most: usize,
    taken: usize,
}

impl Steps {
    /// What is written out in full takes about one step for each of its `bytes`.
    pub(crate) fn for_text(bytes: usize) -> Self {
        Self { most: 5_000_000 + 4 * bytes, taken: 0 }
    }

    pub(crate) fn take(&mut self, steps: usize) -> Result<()> {
        self.taken = self.taken.saturating_add(steps);
        if self.taken > self.most {
            return Err(Error::limit(self.most, "steps of expansion"));
        }
        Ok(())
    }
}

/// Runs `work` on a stack that holds [`NESTING`] and [`DEPTH`] levels, whatever the caller's does.
pub(crate) fn with_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(32 << 20).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| Error::new(error.to_string()).limited(true))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
