//! Monolithic synthesis: against libFAUDES, on larger models, and on more threads.

use anyhow::{Result, ensure};

use super::Bench;
use super::measure::{median, medians_in_turn, within_limits};
use super::programs::{PEER_SECONDS, agreed_size};
use super::table::{Table, memory, size, time, times};
use super::workload::Workload;

const TIMES_FASTER: f64 = 300.0;
const TIMES_LESS_MEMORY: f64 = 10.0;
const MOST_GROWTH: f64 = 3.0;
const MOST_BYTES: u64 = 6_000_000_000;
const GAIN_OF_TWO_THREADS: f64 = 1.6;

pub(super) fn against_faudes(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(
        "Monolithic synthesis",
        &["workload", "supervisor", "measure", "fleetsup", "libFAUDES", "ratio", "target", ""],
    );
    let [cluster, line, factory] = bench.pick_of_three([5, 4, 8], [5, 4, 7], [3, 2, 4]);
    for workload in [Workload::cluster(cluster), Workload::line(line), Workload::factory(factory)] {
        let input = bench.programs.write(&workload)?;
        let ours = median(&mut bench.programs.monolithic(&input))?;
        let peer = median(&mut bench.programs.faudes(PEER_SECONDS, &input)?)?;
        let supervisor = size(agreed_size(&input.name, &ours, &peer)?);
        let judged =
            |ratio, target| [times(ratio), format!("{target}×"), bench.verdict(ratio >= target)];
        let speed = [input.name, supervisor, "time".into(), time(ours.seconds), time(peer.seconds)];
        table.push(speed.into_iter().chain(judged(peer.seconds / ours.seconds, TIMES_FASTER)));
        let space = ["".into(), "".into(), "memory".into(), memory(ours.bytes), memory(peer.bytes)];
        let ratio = peer.bytes as f64 / ours.bytes as f64;
        table.push(space.into_iter().chain(judged(ratio, TIMES_LESS_MEMORY)));
    }
    Ok(table)
}

/// Three sizes of each family: the second is judged by its time and the third by its memory.
pub(super) fn scaling(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(
        "Larger models",
        &["workload", "supervisor", "time", "memory", "a transition", "growth", "target", ""],
    );
    let clusters = bench.pick([5, 6, 7], [3, 4, 5]).map(Workload::cluster);
    let lines = bench.pick([4, 5, 6], [2, 3, 4]).map(Workload::line);
    for family in [clusters, lines] {
        let mut first = None;
        for (step, workload) in family.iter().enumerate() {
            let input = bench.programs.write(workload)?;
            // The command's own default leaves room for a miss to be measured.
            let Some(run) = within_limits(&mut bench.programs.monolithic(&input))? else {
                table.push([input.name, "**missed**: it stopped at a limit".into()]);
                break;
            };
            let supervisor = run.size("/supervisor")?;
            let each = run.seconds / supervisor[1] as f64;
            let growth = each / *first.get_or_insert(each);
            let judged = match step {
                0 => Default::default(),
                1 => {
                    [format!("growth within {MOST_GROWTH}×"), bench.verdict(growth <= MOST_GROWTH)]
                }
                _ => [
                    format!("within {}", memory(MOST_BYTES)),
                    bench.verdict(run.bytes <= MOST_BYTES),
                ],
            };
            let cost = [time(run.seconds), memory(run.bytes), time(each), times(growth)];
            table.push([input.name, size(supervisor)].into_iter().chain(cost).chain(judged));
        }
    }
    Ok(table)
}

pub(super) fn threads(bench: &Bench) -> Result<Table> {
    let input = bench.programs.write(&Workload::line(bench.pick(5, 3)))?;
    let on = |threads| {
        let mut command = bench.programs.monolithic(&input);
        command.env("RAYON_NUM_THREADS", threads);
        command
    };
    let [one, two] = medians_in_turn(["1", "2"].map(on))?;
    ensure!(one.report == two.report, "{}: the report depends on the threads", input.name);
    let gain = one.seconds / two.seconds;
    let mut table = Table::new("Threads", &["workload", "one", "two", "ratio", "target", ""]);
    table.push([
        input.name,
        time(one.seconds),
        time(two.seconds),
        times(gain),
        format!("{GAIN_OF_TWO_THREADS}×"),
        bench.verdict(gain >= GAIN_OF_TWO_THREADS),
    ]);
    Ok(table)
}
