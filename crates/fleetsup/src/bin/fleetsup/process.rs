//! How the process ends when it is told to, or when the system refuses it memory.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};
use std::{env, thread};

use fleetsup::io::stop_writing;
use rustix::process::{Pid, Resource, Signal, getrlimit, kill_process};
use signal_hook::consts::{SIGABRT, SIGCHLD, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

/// Set for the process that does the work of [`run_apart`].
const WORKER: &str = "FLEETSUP_WORKER";
/// The address space to set aside for each thread.
const BYTES_PER_THREAD: usize = 64 << 20;

/// What `ulimit -v` and `ulimit -d` allow.
pub(crate) fn address_space() -> Option<usize> {
    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    usize::try_from(limits.into_iter().flatten().min()?).ok()
}

/// Makes Ctrl-C and `kill` wait for files that are being put in place. A file past `ulimit -f`
/// becomes an error like a full disk.
pub(crate) fn handle_signals() {
    #[cfg(target_os = "linux")]
    if env::var_os(WORKER).is_some() {
        let _ = rustix::process::set_parent_process_death_signal(Some(Signal::TERM));
    }
    // Registered inside the thread: without one, nobody would act on the signals.
    let _ = thread::Builder::new().spawn(|| {
        let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) else { return };
        if let Some(signal) = signals.forever().next() {
            stop_writing();
            let _ = emulate_default_handler(signal);
        }
    });
    let _ = signal_hook::flag::register(SIGXFSZ, Default::default());
}

/// How the command ended in a process of its own.
pub(crate) enum Ending {
    Code(u8),
    /// An allocation failed within an address space of so many bytes.
    OutOfMemory(usize),
}

/// An allocation past the address space aborts, and only another process can then report it. So
/// under such a limit this runs the command again; otherwise it returns `None` at once.
pub(crate) fn run_apart() -> Option<Ending> {
    let space = address_space().filter(|_| env::var_os(WORKER).is_none())?;
    let mut command = Command::new(env::current_exe().ok()?);
    // Otherwise glibc reserves 64 MiB for each thread.
    command.args(env::args_os().skip(1)).env(WORKER, "1").env("MALLOC_ARENA_MAX", "1");
    if env::var_os("RAYON_NUM_THREADS").is_none() {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        command.env("RAYON_NUM_THREADS", (space / BYTES_PER_THREAD).clamp(1, cores).to_string());
    }
    let status = wait(&mut command)?;
    Some(match status.signal() {
        Some(SIGABRT) => Ending::OutOfMemory(space),
        Some(signal) => {
            let _ = emulate_default_handler(signal);
            Ending::Code(128 + signal as u8)
        }
        None => Ending::Code(status.code().unwrap_or_default() as u8),
    })
}

/// Runs `command`, and passes on the signals that are to end it.
fn wait(command: &mut Command) -> Option<ExitStatus> {
    let mut signals = Signals::new([SIGCHLD, SIGINT, SIGTERM]).ok()?;
    let mut worker = command.spawn().ok()?;
    loop {
        if let Ok(Some(status)) = worker.try_wait() {
            return Some(status);
        }
        for signal in signals.wait().filter(|&signal| signal != SIGCHLD) {
            let signal = if signal == SIGINT { Signal::INT } else { Signal::TERM };
            let _ = kill_process(Pid::from_child(&worker), signal);
        }
    }
}
