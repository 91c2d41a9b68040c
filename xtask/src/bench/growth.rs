//! What the default method of `synth` costs on many components, and on one large supervisor.

use std::env;
use std::path::{self, Path};

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::Bench;
use super::families::Fleet;
use super::measure::{median, within_limits};
use super::rules::STOPPED;
use super::table::{Table, count, memory, size, time, times};

/// Ten times the components may cost this much more, which leaves room for the caches.
const MOST_GROWTH: f64 = 15.0;
const MOST_OVER_MONOLITHIC: f64 = 5.0;

pub(super) fn components(bench: &Bench) -> Result<Table> {
    let sizes = bench.pick([400, 4000], [4, 40]);
    let [few, many] = sizes.map(|size| count(size.into()));
    let mut table = Table::new(
        "Many components",
        &["command", "of", "measure", &few, &many, "ratio", "target", ""],
    );
    let pairs = |groups| Fleet::pairs(groups).to_json();
    for (kind, models) in [("plants", sizes.map(token_ring)), ("groups", sizes.map(pairs))] {
        for verb in ["synth", "rules"] {
            let mut runs = Vec::new();
            for (size, model) in sizes.iter().zip(&models) {
                let file = bench.programs.write_model(&format!("{kind} {size}"), model)?;
                let mut command = bench.programs.fleetsup(verb);
                runs.extend(within_limits(command.arg(file).arg("--timeout=10"))?);
            }
            let head = [format!("`{verb}`"), kind.to_owned()];
            let [few, many] = &runs[..] else {
                table.push(head.into_iter().chain([STOPPED.to_owned()]));
                continue;
            };
            let judged = |ratio: f64| {
                [
                    times(ratio),
                    format!("at most {MOST_GROWTH}×"),
                    bench.verdict(ratio <= MOST_GROWTH),
                ]
            };
            let speed = ["time".to_owned(), time(few.seconds), time(many.seconds)];
            table.push(head.into_iter().chain(speed).chain(judged(many.seconds / few.seconds)));
            let space =
                ["".into(), "".into(), "memory".into(), memory(few.bytes), memory(many.bytes)];
            table.push(space.into_iter().chain(judged(many.bytes as f64 / few.bytes as f64)));
        }
    }
    Ok(table)
}

/// Stations in a ring, each of which hands a single token on to the next.
fn token_ring(stations: u32) -> Value {
    let station = |at: u32| {
        let [arrive, leave] = [at, (at + 1) % stations].map(|to| format!("to{to}"));
        json!({"name": format!("station{at}"), "initial": if at == 0 { "holds" } else { "waits" },
               "marked": ["waits", "holds"], "controllable": [arrive, leave],
               "transitions": [["waits", arrive, "holds"], ["holds", leave, "waits"]]})
    };
    json!({"plants": Vec::from_iter((0..stations).map(station))})
}

/// On Supremica's example of guided vehicles, which has no groups.
pub(super) fn default_method(bench: &Bench) -> Result<Option<Table>> {
    let Some(corpus) = env::var_os("FLEETSUP_CORPUS").filter(|_| bench.pick(true, false)) else {
        eprintln!("leaving out AGV.wmod, which needs FLEETSUP_CORPUS and a full run");
        return Ok(None);
    };
    let file = path::absolute(Path::new(&corpus).join("wmod/AGV.wmod"))?;
    let monolithic =
        median(bench.programs.fleetsup("synth").arg(&file).arg("--method=monolithic"))?;
    let default = median(bench.programs.fleetsup("synth").arg(&file))?;
    let sizes = [monolithic.size("/supervisor")?, default.size("/supervisor")?];
    ensure!(sizes[1] <= sizes[0], "AGV.wmod: the default method's supervisor is the larger");
    let ratio = default.seconds / monolithic.seconds;
    let mut table = Table::new(
        "The default method on `AGV.wmod`",
        &["method", "supervisor", "time", "memory", "ratio", "target", ""],
    );
    table.push([
        "monolithic".into(),
        size(sizes[0]),
        time(monolithic.seconds),
        memory(monolithic.bytes),
    ]);
    table.push([
        "auto".into(),
        size(sizes[1]),
        time(default.seconds),
        memory(default.bytes),
        times(ratio),
        format!("at most {MOST_OVER_MONOLITHIC}×"),
        bench.verdict(ratio <= MOST_OVER_MONOLITHIC),
    ]);
    Ok(Some(table))
}
