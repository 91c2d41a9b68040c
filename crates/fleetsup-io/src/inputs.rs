//! The files that have been read, for a program that must not write over them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::Error;

/// Each file with its links resolved, and as it was named. `None` unless they are protected.
type Inputs = Option<BTreeMap<PathBuf, PathBuf>>;

static INPUTS: Mutex<Inputs> = Mutex::new(None);

fn inputs() -> MutexGuard<'static, Inputs> {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes it an error to replace or remove any file that this process reads from now on, be it one
/// that was named, an import, a module or a name table.
pub fn protect_inputs() {
    inputs().get_or_insert_default();
}

pub(crate) fn remember(path: &Path) {
    if let Some(inputs) = inputs().as_mut() {
        inputs.extend(path.canonicalize().map(|real| (real, path.to_owned())));
    }
}

/// Refuses to touch `path` if it is protected.
pub(crate) fn check(path: &Path) -> Result<(), Error> {
    let inputs = inputs();
    let input = inputs.as_ref().and_then(|all| all.get(&path.canonicalize().ok()?));
    input.filter(|input| input.is_file()).map_or(Ok(()), |input| {
        let input = input.display();
        Err(Error::new(format!(
            "the output would replace the input {input}; write it somewhere else"
        )))
    })
}
