//! Work of the symbolic engine that would improve an answer, and that the answer can do without.

use fleetsup_automata::{Budget, LimitError};

use crate::Error;

const SPARE_BYTES: usize = 128 << 20;

/// `budget` with no more memory than `bytes`.
pub(crate) fn at_most(budget: &Budget, bytes: usize) -> Budget {
    if budget.admit(0, bytes).is_ok() { budget.clone().with_memory(bytes) } else { budget.clone() }
}

/// The result of `work`, unless it takes much memory or fails.
pub(crate) fn sparingly<T, E: Into<Error>>(
    budget: &Budget,
    work: impl FnOnce(&Budget) -> Result<T, E>,
) -> Result<Option<T>, Error> {
    match work(&at_most(budget, SPARE_BYTES)).map_err(Into::into) {
        Err(stop @ Error::Limit(LimitError::Time(_) | LimitError::Interrupted)) => Err(stop),
        result => Ok(result.ok()),
    }
}

/// The same where a whole answer is at hand already, so that running out of time is no error either.
pub(crate) fn if_in_time<T>(
    budget: &Budget,
    work: impl FnOnce(&Budget) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    match sparingly(budget, work) {
        Err(Error::Limit(LimitError::Time(_))) => Ok(None),
        other => other,
    }
}
