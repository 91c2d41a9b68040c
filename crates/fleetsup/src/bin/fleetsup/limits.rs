//! The limits on states, memory and time, and the thread that watches memory and shows progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use fleetsup::automata::Budget;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::text::counted;

const TICK: Duration = Duration::from_millis(25);
/// Shorter work shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Limits {
    /// The most states of any one automaton or search
    #[arg(long, global = true, value_name = "N", default_value_t = Budget::default().states())]
    max_states: usize,
    /// The most memory, such as 500M or 6G [default: three quarters of what is free]
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes)]
    max_memory: Option<usize>,
    /// The most time for the computation [default: none]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

impl Limits {
    pub(crate) fn watch(&self, shows_progress: bool) -> Watch {
        let most_bytes = self.max_memory.unwrap_or_else(|| free_memory() / 4 * 3);
        // An allocation past the address space aborts, and growing tables reserve more of it
        // than they use.
        #[cfg(unix)]
        let most_bytes =
            crate::process::address_space().map_or(most_bytes, |space| most_bytes.min(space / 2));
        let gauges = Gauges::default();
        let states = Arc::clone(&gauges.states);
        let mut budget = Budget::default()
            .with_states(self.max_states)
            .with_memory(most_bytes)
            .with_memory_gauge(Arc::clone(&gauges.bytes))
            .with_progress(move |count| states.store(count, Relaxed));
        if let Some(limit) = self.timeout {
            budget = budget.with_time(limit);
        }
        let template = "{spinner} {msg}  {bar:20} {bytes} of {total_bytes} allowed  {elapsed}";
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        let bar = ProgressBar::hidden().with_style(style);
        bar.set_length(most_bytes as u64);

        let (alive, stopped) = mpsc::channel::<()>();
        let shown = bar.clone();
        let watcher = thread::Builder::new().spawn(move || {
            let (start, mut system) = (Instant::now(), System::new().ok());
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let used = system.as_mut().map_or(0, resident_memory);
                gauges.bytes.store(usize::try_from(used).unwrap_or(usize::MAX), Relaxed);
                let states = gauges.states.swap(0, Relaxed);
                if shows_progress && states > 0 && start.elapsed() > PATIENCE {
                    // This target hides itself unless it is a terminal.
                    if shown.message().is_empty() {
                        shown.set_draw_target(ProgressDrawTarget::stderr());
                    }
                    shown.set_message(counted(states, "state"));
                }
                shown.set_position(used);
                shown.tick();
            }
        });
        Watch { budget, most_bytes, bar, watcher: watcher.ok().map(|handle| (alive, handle)) }
    }
}

#[derive(Default)]
struct Gauges {
    states: Arc<AtomicUsize>,
    bytes: Arc<AtomicUsize>,
}

/// Each operation checks its own estimate against the budget; the watch checks the whole process.
pub(crate) struct Watch {
    budget: Budget,
    most_bytes: usize,
    bar: ProgressBar,
    watcher: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Watch {
    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(crate) fn most_bytes(&self) -> usize {
        self.most_bytes
    }

    /// Runs `print` with the progress bar out of the way.
    pub(crate) fn aside(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }

    pub(crate) fn stop(&mut self) {
        if let Some((alive, handle)) = self.watcher.take() {
            drop(alive);
            let _ = handle.join();
            self.bar.finish_and_clear();
        }
    }
}

fn free_memory() -> usize {
    const IF_UNKNOWN: usize = u32::MAX as usize;
    let Ok(mut system) = System::new() else { return IF_UNKNOWN };
    system.refresh_memory();
    // A container's free memory leaves out file caches, which can be dropped.
    let container =
        system.cgroup_limits().map(|group| group.total_memory.saturating_sub(group.rss));
    let known = [Some(system.available_memory()), container].into_iter().flatten();
    let free = known.filter(|&bytes| bytes > 0).min();
    free.map_or(IF_UNKNOWN, |bytes| usize::try_from(bytes).unwrap_or(usize::MAX))
}

fn resident_memory(system: &mut System) -> u64 {
    let Ok(own) = sysinfo::get_current_pid() else { return 0 };
    let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, memory);
    system.process(own).map_or(0, sysinfo::Process::memory)
}

fn bytes(text: &str) -> Result<usize, String> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let shift = match text[digits.len()..].to_ascii_lowercase().trim_end_matches(['i', 'b']) {
        "" => Some(0),
        "k" => Some(10),
        "m" => Some(20),
        "g" => Some(30),
        "t" => Some(40),
        _ => None,
    };
    match (digits.trim().parse::<f64>(), shift) {
        (Ok(number), Some(shift)) if number > 0.0 => {
            Ok((number * (1_u64 << shift) as f64) as usize)
        }
        _ => Err("expected a size such as 500M or 6G".to_owned()),
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or_else(|| "expected a number of seconds".to_owned())
}
