//! The cost of a simulated step, by the size of the fleet, under a table and under rules.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::Bench;
use super::families::Fleet;
use super::measure::median;
use super::table::{Table, count, memory, time, times};

const LINE: &str = "fixtures/transfer-line.ron";
/// The groups of the transfer line, with their shares of ten agents.
const SHARES: [(&str, u64); 3] = [("first", 4), ("second", 4), ("tester", 2)];

pub(super) fn run(bench: &Bench) -> Result<Table> {
    let (steps, many) = bench.pick((1_000_000, 1_000_000), (10_000, 10_000));
    let mut table = Table::new(
        &format!("Simulating {} steps", count(steps)),
        &["model", "time", "memory", "a step", "ratio", "target", ""],
    );
    let line = |agents: u64| {
        let sizes =
            SHARES.map(|(group, share)| format!("--agents={group}={}", share * agents / 10));
        (format!("transfer line, {} agents", count(agents)), PathBuf::from(LINE), sizes.to_vec())
    };
    let fleet = Fleet::stages(20, 100);
    let stages = (
        format!("{}, {} agents in the first group", fleet.name, count(many)),
        bench.programs.write_model(&fleet.name, &fleet.to_json())?,
        vec![format!("--agents=m0={many}")],
    );
    let mut first = None;
    for ((name, file, sizes), most) in
        [(line(10), None), (line(many), Some(3.0)), (stages, Some(5.0))]
    {
        let mut command = bench.programs.fleetsup("simulate");
        let run =
            median(command.arg(file).args(["--seed=1", &format!("--steps={steps}")]).args(sizes))?;
        ensure!(run.count("/steps")? == steps, "the run ended early: {}", run.report);
        let mut row =
            vec![name, time(run.seconds), memory(run.bytes), time(run.seconds / steps as f64)];
        let ratio = run.seconds / *first.get_or_insert(run.seconds);
        if let Some(most) = most {
            row.extend([times(ratio), format!("at most {most}×"), bench.verdict(ratio <= most)]);
        }
        table.push(row);
    }
    Ok(table)
}
