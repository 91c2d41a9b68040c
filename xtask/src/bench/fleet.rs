//! Time against the size of the fleet, on the small factory.

use std::fs;

use anyhow::Result;

use super::Bench;
use super::measure::{Run, within_limits};
use super::plot::{self, PEER, Series};
use super::programs::agreed_size;
use super::table::{Table, count, time};
use super::workload::Workload;
use crate::shell;

const MODEL: &str = "fixtures/small-factory.ron";
/// That of the model's buffer.
const CAPACITY: u32 = 2;
/// Numbers of machines, half of them on each side of the buffer.
const FLEETS: [u32; 14] = [2, 4, 8, 12, 16, 20, 24, 28, 32, 100, 1000, 10_000, 100_000, 1_000_000];
const SERIES: [&str; 4] = ["auto", "exact", "monolithic", PEER];

pub(super) fn run(bench: &Bench) -> Result<Table> {
    let limit = bench.pick_of_three(20, 8, 1);
    let mut series = Vec::new();
    for name in SERIES {
        eprintln!("small factory, {name}");
        let mut runs = Vec::new();
        for machines in FLEETS {
            let Some(run) = measure(bench, name, machines / 2, limit)? else { break };
            runs.push(run);
        }
        series.push(runs);
    }
    for (ours, peer) in series[2].iter().zip(&series[3]) {
        agreed_size("small factory", ours, peer)?;
    }

    let title = format!("The small factory's supervisor by fleet size, within {limit} s and 6 GB");
    let mut table = Table::new(&title, &[&["machines"][..], &SERIES].concat());
    for (at, &machines) in FLEETS.iter().enumerate() {
        let cell = |runs: &Vec<Run>| match runs.get(at) {
            Some(run) => time(run.seconds),
            None => if at == runs.len() { "over the limit" } else { "" }.to_owned(),
        };
        table.push([count(machines.into())].into_iter().chain(series.iter().map(cell)));
    }

    let line = |(name, runs): (&'static str, &Vec<Run>)| Series {
        name,
        points: FLEETS.iter().zip(runs).map(|(&n, run)| (f64::from(n), run.seconds)).collect(),
    };
    let lines: Vec<Series> = SERIES.into_iter().zip(&series).map(line).collect();
    let folder = bench.pick(shell::root().join("docs/images"), bench.programs.folder().to_owned());
    let picture = folder.join("fleet-size.svg");
    fs::create_dir_all(folder)?;
    fs::write(&picture, plot::time_against_fleet(&lines))?;
    eprintln!("drew {}", picture.display());
    Ok(table)
}

/// The supervisor alone, since that is all that the peer computes.
fn measure(bench: &Bench, series: &str, each_side: u32, limit: u32) -> Result<Option<Run>> {
    if series == PEER {
        let input = bench.programs.write(&Workload::factory_with_buffer(each_side, CAPACITY))?;
        return within_limits(&mut bench.programs.faudes(limit, &input)?);
    }
    let mut command = bench.programs.fleetsup("synth");
    command.args([MODEL, "--method", series, "--no-local"]);
    command.args(["input", "output"].map(|group| format!("--agents={group}={each_side}")));
    within_limits(command.args(["--max-memory=6G", &format!("--timeout={limit}")]))
}
