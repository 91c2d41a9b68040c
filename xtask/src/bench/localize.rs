//! Localization and reduction, each with the synthesis before it.

use anyhow::{Context, Result};
use serde_json::Value;

use super::Bench;
use super::measure::{Run, median};
use super::programs::agreed_size;
use super::table::{Table, count, memory, size, time, times};
use super::workload::Workload;

const TIMES_FASTER: f64 = 100.0;

pub(super) fn against_tct(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(
        "Localization and reduction",
        &["workload", "job", "states", "TCT's", "no more", "time", "TCT's", "ratio", "target", ""],
    );
    // On the small ones, starting the process takes most of the time.
    let small = [Workload::line(2), Workload::cluster(3)].map(|workload| (workload, false));
    let large = [Workload::line(3), Workload::cluster(4)].map(|workload| (workload, true));
    for (workload, is_timed) in
        small.iter().chain(bench.pick_of_three(&large[..], &large[..1], &[]))
    {
        let input = bench.programs.write(workload)?;
        for job in ["local", "reduce"] {
            let ours = median(bench.programs.monolithic(&input).arg(format!("--{job}")))?;
            let peer = median(&mut bench.programs.tct(job, &input)?)?;
            agreed_size(&input.name, &ours, &peer)?;
            let states: u64 = if job == "local" {
                local(&ours)?.iter().sum()
            } else {
                ours.count("/reduced/states")?
            };
            let theirs = serde_json::from_value::<Vec<u64>>(peer.report["controllers"].clone())?;
            let (theirs, ratio) = (theirs.iter().sum(), peer.seconds / ours.seconds);
            let mut row = vec![input.name.clone(), format!("`--{job}`")];
            row.extend([count(states), count(theirs), bench.verdict(states <= theirs)]);
            row.extend([time(ours.seconds), time(peer.seconds), times(ratio)]);
            if *is_timed {
                row.extend([format!("{TIMES_FASTER}×"), bench.verdict(ratio >= TIMES_FASTER)]);
            }
            table.push(row);
        }
    }
    Ok(table)
}

pub(super) fn large(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(
        "Localization of larger supervisors",
        &["workload", "supervisor", "controllers' states", "time", "memory", "target", ""],
    );
    let [cluster, line] = bench.pick([5, 4], [4, 3]);
    for workload in [Workload::cluster(cluster), Workload::line(line)] {
        let input = bench.programs.write(&workload)?;
        let run = median(bench.programs.monolithic(&input).arg("--local"))?;
        let (supervisor, controllers) = (run.size("/supervisor")?, local(&run)?);
        // A quarter of the smallest table of pairs, which has one bit for each.
        let most_bytes = supervisor[0].pow(2) / 8 / 4;
        let is_smaller = controllers.iter().sum::<u64>() < supervisor[0];
        table.push([
            input.name,
            size(supervisor),
            controllers.iter().map(u64::to_string).collect::<Vec<_>>().join(", "),
            time(run.seconds),
            memory(run.bytes),
            format!("within {}, states² / 4 bits", memory(most_bytes)),
            bench.verdict(is_smaller && run.bytes <= most_bytes),
        ]);
    }
    Ok(table)
}

/// The states of each local controller.
fn local(run: &Run) -> Result<Vec<u64>> {
    let controllers = run.report["local"].as_object().filter(|all| !all.is_empty());
    let states = |controller: &Value| controller["states"].as_u64();
    let all = controllers.and_then(|all| all.values().map(states).collect());
    all.with_context(|| format!("there are no local controllers in {}", run.report))
}
