//! What every command is given: its budget, and a place for warnings.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use fleetsup::automata::{Budget, LimitError};
use fleetsup::io::{Diagnostic, Document, LoadOptions, read_with, stop_writing};

use crate::limits::Watch;
use crate::reply::{Failure, Reply, complain, is_colored};
use crate::text::flag;

const TICK: Duration = Duration::from_millis(20);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

pub(crate) struct Context {
    watch: Watch,
    warnings: Vec<String>,
    /// What is being done, if the message of a limit is to say so.
    phase: Option<&'static str>,
}

impl Context {
    pub(crate) fn new(watch: Watch) -> Self {
        Self { watch, warnings: Vec::new(), phase: None }
    }

    pub(crate) fn budget(&self) -> &Budget {
        self.watch.budget()
    }

    /// Holds `work` that takes no budget to the limits on time and memory. Past a limit it is left
    /// running, to end with the process.
    pub(crate) fn within_limits<T: Send + 'static, E: Into<Failure> + Send + 'static>(
        &mut self,
        phase: &'static str,
        work: impl FnOnce() -> Result<T, E> + Send + 'static,
    ) -> Result<T, Failure> {
        self.phase = Some(phase);
        let (done, outcome) = mpsc::channel();
        let worker = thread::Builder::new().stack_size(STACK_BYTES);
        let worker = worker.spawn(move || drop(done.send(work())));
        let worker = worker.map_err(|_| LimitError::Memory(self.watch.most_bytes()))?;
        loop {
            match outcome.recv_timeout(TICK) {
                Ok(outcome) => return outcome.map_err(Into::into).inspect(|_| self.phase = None),
                Err(RecvTimeoutError::Timeout) => self.budget().check(0, 0)?,
                Err(RecvTimeoutError::Disconnected) => {
                    panic::resume_unwind(worker.join().expect_err("only a panic sends nothing"))
                }
            }
        }
    }

    /// Reads a file within the limits, and shows its warnings.
    pub(crate) fn read(&mut self, path: &Path) -> Result<Document, Failure> {
        self.read_with(path, LoadOptions::default())
    }

    /// As [`read`](Self::read), with the constants of `options`.
    pub(crate) fn read_with(
        &mut self,
        path: &Path,
        options: LoadOptions,
    ) -> Result<Document, Failure> {
        let (path, budget) = (path.to_owned(), self.budget().clone());
        let document = self.within_limits("reading", move || {
            let document = read_with(path, &options)?;
            for component in document.components() {
                budget.admit(component.generator().num_states(), 0)?;
            }
            Ok::<_, Failure>(document)
        })?;
        self.warn(document.warnings());
        Ok(document)
    }

    /// Shows `warnings` at once, and keeps them for the JSON report.
    pub(crate) fn warn(&mut self, warnings: &[Diagnostic]) {
        for warning in warnings {
            let warning = warning.clone().with_options(flag);
            self.watch.aside(|| complain(&warning.render(is_colored())));
            self.warnings.push(warning.to_string());
        }
    }

    /// For a command that goes on for long after its computation.
    pub(crate) fn stop_watching(&mut self) {
        self.watch.stop();
    }

    pub(crate) fn finish(mut self, outcome: Result<Reply, Failure>) -> Reply {
        self.watch.stop();
        // Work that passed a limit is still running.
        stop_writing();
        let mut reply = outcome.unwrap_or_else(Reply::from);
        let phase = self
            .phase
            .or(self.budget().phase())
            .map(|phase| format!("this happened while {phase}"));
        reply.note_at_limit(phase.as_deref());
        reply.append("warnings", self.warnings);
        reply
    }
}
