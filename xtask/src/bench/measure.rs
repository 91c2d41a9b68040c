//! The time and peak memory of a whole process.

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use wait4::Wait4;

use crate::shell;

/// A run is repeated while all runs so far took less than so many seconds,
const PATIENCE: f64 = 1.0;
/// up to so many runs.
const MOST_RUNS: usize = 11;
/// A ratio near its target needs more runs than a time does.
const TURNS: usize = 15;

/// The exit code of fleetsup at a limit on states, memory or time.
const LIMIT_REACHED: i32 = 3;
/// The signal that ends a peer at its limit on time.
#[cfg(unix)]
const ALARM: i32 = 14;

pub(super) struct Run {
    pub(super) seconds: f64,
    pub(super) bytes: u64,
    /// The JSON that it printed last.
    pub(super) report: Value,
}

impl Run {
    /// The number at a JSON pointer such as `/supervisor/states`.
    pub(super) fn count(&self, pointer: &str) -> Result<u64> {
        let count = self.report.pointer(pointer).and_then(Value::as_u64);
        count.with_context(|| format!("there is no {pointer} in {}", self.report))
    }

    /// The states and transitions of the automaton at a JSON pointer.
    pub(super) fn size(&self, at: &str) -> Result<[u64; 2]> {
        Ok([self.count(&format!("{at}/states"))?, self.count(&format!("{at}/transitions"))?])
    }
}

/// The machine and the method, to stand above the tables.
pub(super) fn method() -> String {
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    format!(
        "{}, {} cores. Wall time and peak resident memory of whole processes, reading included. \
         Short runs are\nthe median of up to {MOST_RUNS}. libFAUDES and TCT run under Python.",
        model.map_or(std::env::consts::ARCH, |(_, name)| name.trim()),
        std::thread::available_parallelism().map_or(1, usize::from),
    )
}

/// The run of median time, or `None` if the program stopped at one of its limits.
pub(super) fn within_limits(command: &mut Command) -> Result<Option<Run>> {
    let mut runs: Vec<Run> = Vec::new();
    while runs.len() < MOST_RUNS && runs.iter().map(|run| run.seconds).sum::<f64>() < PATIENCE {
        let Some(run) = once(command)? else { return Ok(None) };
        runs.push(run);
    }
    Ok(Some(middle(runs)))
}

/// The run of median time, of a program that has to finish.
pub(super) fn median(command: &mut Command) -> Result<Run> {
    finished(within_limits(command)?, command)
}

/// The median runs of two short programs. They take turns, so that a slow spell of the machine
/// falls on both.
pub(super) fn medians_in_turn(mut commands: [Command; 2]) -> Result<[Run; 2]> {
    let mut runs = [Vec::new(), Vec::new()];
    for _ in 0..TURNS {
        for (command, runs) in commands.iter_mut().zip(&mut runs) {
            runs.push(finished(once(command)?, command)?);
        }
    }
    Ok(runs.map(middle))
}

fn middle(mut runs: Vec<Run>) -> Run {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs.swap_remove(runs.len() / 2)
}

fn finished(run: Option<Run>, command: &Command) -> Result<Run> {
    run.with_context(|| format!("`{}` met a limit", shell::spell(command)))
}

pub(super) fn once(command: &mut Command) -> Result<Option<Run>> {
    // Files, since a full pipe would stall the process while it is waited for.
    let (out, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(out.try_clone()?).stderr(errors.try_clone()?);
    let line = shell::spell(command);
    // On Linux a child's peak starts at its parent's. This lowers ours to what we hold now.
    _ = fs::write("/proc/self/clear_refs", "5");
    let start = Instant::now();
    let ended = command.spawn().with_context(|| format!("cannot start `{line}`"))?.wait4()?;
    let seconds = start.elapsed().as_secs_f64();

    #[cfg(unix)]
    if std::os::unix::process::ExitStatusExt::signal(&ended.status) == Some(ALARM) {
        return Ok(None);
    }
    let out = contents(out)?;
    match ended.status.code() {
        Some(0) => {}
        Some(LIMIT_REACHED) => return Ok(None),
        _ => bail!("`{line}` ended with {}\n{out}{}", ended.status, contents(errors)?),
    }
    // The peers print remarks of their own first.
    let json = out.rfind("\n{").map_or(out.as_str(), |at| &out[at..]);
    let report = serde_json::from_str(json).with_context(|| format!("`{line}` printed {out}"))?;
    Ok(Some(Run { seconds, bytes: ended.rusage.maxrss, report }))
}

/// The time of one run of a program that has no limit of its own, or `None` if it had to be stopped.
pub(super) fn seconds_within(command: &mut Command, limit: f64) -> Result<Option<f64>> {
    let errors = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(errors.try_clone()?);
    let (line, start) = (shell::spell(command), Instant::now());
    let mut child = command.spawn().with_context(|| format!("cannot start `{line}`"))?;
    while start.elapsed().as_secs_f64() < limit {
        if let Some(status) = child.try_wait()? {
            ensure!(status.success(), "`{line}` ended with {status}\n{}", contents(errors)?);
            return Ok(Some(start.elapsed().as_secs_f64()));
        }
        thread::sleep(Duration::from_millis(2));
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
}

fn contents(mut file: File) -> Result<String> {
    let mut text = String::new();
    file.rewind()?;
    file.read_to_string(&mut text)?;
    Ok(text)
}
