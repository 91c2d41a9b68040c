//! Limits for operations that can explode.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Leaves room above the last id for the marks that algorithms keep in 32 bits.
const MOST_STATES: usize = (1 << 31) - 1;

/// How far an operation may go, and who hears of its progress.
///
/// The default admits 100 million states and 8 GiB per operation, for any length of time.
#[derive(Clone)]
pub struct Budget {
    states: usize,
    bytes: usize,
    /// The part of `bytes` that earlier results take.
    held: usize,
    in_use: Option<Arc<AtomicUsize>>,
    time: Option<(Instant, Duration)>,
    interrupt: Option<Arc<AtomicBool>>,
    progress: Option<Arc<dyn Fn(usize) + Send + Sync>>,
    phase: Arc<Mutex<Option<&'static str>>>,
}

/// An operation stopped at its [`Budget`]. It says nothing about the model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LimitError {
    /// More states than this were needed.
    #[error("the limit of {0} states was reached")]
    States(usize),
    /// More bytes than this were needed.
    #[error("the memory limit of {} MiB was reached", .0 >> 20)]
    Memory(usize),
    /// More time than this was needed.
    #[error("the time limit of {0:?} was reached")]
    Time(Duration),
    /// More than this many of the thing named were needed.
    #[error("the limit of {0} {1} was reached")]
    Count(usize, &'static str),
    /// The interrupt flag was raised.
    #[error("interrupted")]
    Interrupted,
}

impl Default for Budget {
    fn default() -> Self {
        let bytes = usize::try_from(8_u64 << 30).unwrap_or(usize::MAX);
        let (held, in_use, time, interrupt, progress, phase) = Default::default();
        Self { states: 100_000_000, bytes, held, in_use, time, interrupt, progress, phase }
    }
}

impl Budget {
    /// Admits at most `states` states, and never more than 2³¹ − 1.
    #[must_use]
    pub fn with_states(self, states: usize) -> Self {
        Self { states: states.min(MOST_STATES), ..self }
    }

    /// Admits at most `bytes` of working memory, as each operation estimates it.
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Self {
        Self { bytes, ..self }
    }

    /// Takes `bytes` of the memory admitted as spent, on results that stay.
    #[must_use]
    #[doc(hidden)]
    pub fn holding(self, bytes: usize) -> Self {
        Self { held: self.held.saturating_add(bytes), ..self }
    }

    /// Also holds `in_use` to the limit on memory: the bytes of the process, as the caller measures them.
    #[must_use]
    pub fn with_memory_gauge(self, in_use: Arc<AtomicUsize>) -> Self {
        Self { in_use: Some(in_use), ..self }
    }

    /// Stops all work once `limit` has passed, counted from now.
    #[must_use]
    pub fn with_time(self, limit: Duration) -> Self {
        Self { time: Some((Instant::now(), limit)), ..self }
    }

    /// Stops all work once `flag` is true.
    #[must_use]
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Calls `listener` now and then with the number of states that the running operation holds.
    #[must_use]
    pub fn with_progress(self, listener: impl Fn(usize) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(listener)), ..self }
    }

    /// Records for this budget and its clones what is being done, such as `finding groups`.
    #[doc(hidden)]
    pub fn enter(&self, phase: &'static str) {
        *self.phase.lock().unwrap_or_else(PoisonError::into_inner) = Some(phase);
    }

    /// What was last begun under this budget or a clone, such as `finding groups`. After a
    /// [`LimitError`] it is what ran out.
    pub fn phase(&self) -> Option<&'static str> {
        *self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a `phase` that the result can do without. If it runs out, the inner error is a
    /// sentence which gives that as the reason for `what`.
    ///
    /// # Errors
    /// If the work is interrupted.
    #[doc(hidden)]
    pub fn optional<T>(
        &self,
        phase: &'static str,
        what: &str,
        work: impl FnOnce() -> Result<T, LimitError>,
    ) -> Result<Result<T, String>, LimitError> {
        self.enter(phase);
        match self.check(0, 0).and_then(|()| work()) {
            Err(LimitError::Interrupted) => Err(LimitError::Interrupted),
            done => Ok(done.map_err(|limit| format!("{what}, since {limit} while {phase}."))),
        }
    }

    /// The most states admitted.
    pub fn states(&self) -> usize {
        self.states
    }

    /// Whether an operation that holds `states` states in `bytes` bytes is within the size limits.
    ///
    /// # Errors
    /// The limit that is exceeded.
    #[inline]
    pub fn admit(&self, states: usize, bytes: usize) -> Result<(), LimitError> {
        if states > self.states {
            Err(LimitError::States(self.states))
        } else if bytes > self.bytes.saturating_sub(self.held) {
            Err(LimitError::Memory(self.bytes))
        } else {
            Ok(())
        }
    }

    /// As [`admit`](Self::admit), and also looks at the clock and the interrupt flag and reports
    /// progress. It costs some tens of nanoseconds, so hot loops call it every so often.
    ///
    /// # Errors
    /// The limit that is exceeded.
    pub fn check(&self, states: usize, bytes: usize) -> Result<(), LimitError> {
        self.admit(states, bytes)?;
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(LimitError::Interrupted);
        }
        if self.in_use.as_ref().is_some_and(|bytes| bytes.load(Ordering::Relaxed) > self.bytes) {
            return Err(LimitError::Memory(self.bytes));
        }
        if let Some((start, limit)) = self.time
            && start.elapsed() > limit
        {
            return Err(LimitError::Time(limit));
        }
        if let Some(listener) = &self.progress {
            listener(states);
        }
        Ok(())
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("states", &self.states)
            .field("bytes", &self.bytes)
            .finish_non_exhaustive()
    }
}
