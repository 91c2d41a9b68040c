//! Threads whose stacks are deep enough for the diagrams and formulas of a system.

use std::thread::{self, Builder};

use fleetsup_automata::LimitError;
use fleetsup_model::System;

use crate::error::Error;

/// What `work` makes of each of `items`, on a thread for each.
pub(crate) fn each_in_parallel<I: Send, T: Send>(
    system: &System,
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
) -> Result<Vec<T>, Error> {
    let (bytes, work) = ((16 << 20) + (system.variables.len() << 13), &work);
    thread::scope(|scope| {
        let spawn = |item| Builder::new().stack_size(bytes).spawn_scoped(scope, move || work(item));
        let threads: Result<Vec<_>, _> = items.into_iter().map(spawn).collect();
        let results =
            threads.map_err(|_| LimitError::Memory(bytes))?.into_iter().map(|one| one.join());
        Ok(results
            .map(|one| one.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect())
    })
}

/// The result of `work`, from such a thread.
pub(crate) fn on_deep_stack<T: Send>(
    system: &System,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Error> {
    Ok(each_in_parallel(system, [work], |work| work())?.remove(0))
}
