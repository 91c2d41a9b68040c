//! Counts steps of work. Every choice between two ways goes by this count and never by the clock,
//! so results are the same on every run.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fleetsup_automata::{Budget, LimitError};

use crate::error::Error;

const STEPS_BETWEEN_AUDITS: u64 = 1 << 12;
/// Edges are numbered in 31 bits, and some are added between two audits.
const MOST_EDGES: usize = 1 << 30;

/// `usual`, but `tiny` in unit tests, whose small systems so take the ways that are meant for large ones.
pub(crate) const fn threshold<T: Copy>(usual: T, tiny: T) -> T {
    if cfg!(test) { tiny } else { usual }
}

#[derive(Clone)]
pub(crate) struct Meter {
    budget: Budget,
    steps: u64,
    next_audit: u64,
    /// The step at which the present attempt is given up.
    allowed: u64,
    /// The fewest steps in which a rival has finished.
    record: Option<Arc<AtomicU64>>,
    has_stopped: bool,
    error: Option<Error>,
}

impl Meter {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            steps: 0,
            next_audit: 0,
            allowed: u64::MAX,
            record: None,
            has_stopped: false,
            error: None,
        }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// Stops, as if interrupted, once more steps are spent than `record` says.
    pub(crate) fn race(&mut self, record: Option<Arc<AtomicU64>>) {
        self.record = record;
    }

    #[inline]
    pub(crate) fn charge(&mut self, steps: u64) {
        self.steps += steps;
    }

    #[inline]
    pub(crate) fn is_due(&mut self) -> bool {
        self.steps += 1;
        self.steps >= self.next_audit
    }

    #[inline]
    pub(crate) fn has_stopped(&self) -> bool {
        self.has_stopped
    }

    pub(crate) fn audit(&mut self, nodes: usize, edges: usize, bytes: usize) {
        self.next_audit = self.allowed.min(self.steps + STEPS_BETWEEN_AUDITS);
        self.has_stopped |= self.steps >= self.allowed;
        let limit = match self.budget.check(nodes, bytes) {
            Err(LimitError::States(most)) => LimitError::Count(most, "diagram nodes"),
            Err(limit) => limit,
            Ok(()) if edges > MOST_EDGES => LimitError::Count(MOST_EDGES, "diagram edges"),
            Ok(()) if self.record.as_ref().is_some_and(|best| self.steps > best.load(Relaxed)) => {
                LimitError::Interrupted
            }
            Ok(()) => return,
        };
        self.has_stopped = true;
        self.error.get_or_insert(limit.into());
    }

    /// Stops all work for good. A fault that shows only after a stop means nothing.
    pub(crate) fn fail(&mut self, error: Error) {
        if !std::mem::replace(&mut self.has_stopped, true) {
            self.error = Some(error);
        }
    }

    /// Whether all results so far can be trusted.
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.error.clone().map_or(Ok(()), Err)
    }

    /// Starts an attempt of at most `steps` steps. The result is for [`restore`](Self::restore).
    pub(crate) fn allow(&mut self, steps: u64) -> u64 {
        let outer = self.allowed;
        self.allowed = outer.min(self.steps.saturating_add(steps));
        self.next_audit = self.next_audit.min(self.allowed);
        outer
    }

    /// Ends an attempt, and says whether it ran to its end.
    pub(crate) fn restore(&mut self, outer: u64) -> bool {
        let finished = !self.has_stopped;
        self.allowed = outer;
        self.has_stopped = self.error.is_some() || self.steps >= outer;
        finished
    }
}
