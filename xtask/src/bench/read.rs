//! Reading large files of every format, at two sizes.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::Bench;
use super::measure::{Run, median, once};
use super::table::{Table, count, memory, time, times};

const EVENTS: u64 = 10;
const MOST_RON_OVER_JSON: f64 = 1.5;
const FORMATS: [&str; 12] = [
    "gen",
    "json",
    "ron",
    "ads",
    "des",
    "des64",
    "pitct",
    "wmod",
    "supremica",
    "fsm",
    "nadzoru",
    "ides",
];

pub(super) fn run(bench: &Bench) -> Result<[Table; 2]> {
    let least = bench.pick_of_three(1_000_000, 100_000, 10_000);
    let [small, large] = [least, 10 * least].map(count);
    let mut table = Table::new(
        "Reading a file with `fleetsup info`",
        &["format", &format!("{small} transitions"), &large, "ratio", "the larger file", "memory"],
    );
    let folder = tempfile::tempdir_in(bench.programs.folder())?;
    let source = |transitions: u64| folder.path().join(format!("{transitions}.gen"));
    for transitions in [least, 10 * least] {
        write(&source(transitions), transitions / EVENTS)?;
    }
    let mut seconds = BTreeMap::new();
    for format in FORMATS {
        eprintln!("reading {format}");
        let (small, _) = read(bench, &source(least), format, least)?;
        let (large, file) = read(bench, &source(10 * least), format, 10 * least)?;
        seconds.insert(format, large.seconds);
        let cost = [time(small.seconds), time(large.seconds), times(large.seconds / small.seconds)];
        table.push(
            [format!("`{format}`")].into_iter().chain(cost).chain([file, large.bytes].map(memory)),
        );
    }
    let (json, ron) = (seconds["json"], seconds["ron"]);
    let mut own =
        Table::new("RON against JSON", &["transitions", "JSON", "RON", "ratio", "target", ""]);
    own.push([
        large,
        time(json),
        time(ron),
        times(ron / json),
        format!("at most {MOST_RON_OVER_JSON}×"),
        bench.verdict(ron / json <= MOST_RON_OVER_JSON),
    ]);
    Ok([table, own])
}

/// Converts `source` and reads the result, whose bytes are returned too.
fn read(bench: &Bench, source: &Path, format: &str, transitions: u64) -> Result<(Run, u64)> {
    let folder = tempfile::tempdir_in(bench.programs.folder())?;
    let file = folder.path().join("automaton");
    let mut convert = bench.programs.fleetsup("convert");
    once(convert.args([source, &file]).args(["--format", format]))?
        .context("converting met a limit")?;
    let run = median(bench.programs.fleetsup("info").arg(&file))?;
    ensure!(
        run.size("/automata/0")? == [transitions / EVENTS, transitions],
        "misread: {}",
        run.report
    );
    Ok((run, file.metadata()?.len()))
}

/// Named states, with every event at each and targets all over the file. It is written as it is
/// made, since a process starts with the peak memory of the one that starts it.
fn write(path: &Path, states: u64) -> io::Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, "<Generator>\n\"large\"\n<Alphabet>")?;
    (0..EVENTS).try_for_each(|event| writeln!(out, "\"e{event}\""))?;
    writeln!(out, "</Alphabet>\n<States>")?;
    (0..states).try_for_each(|state| writeln!(out, "\"s{state}\""))?;
    writeln!(out, "</States>\n<TransRel>")?;
    for at in 0..states * EVENTS {
        let target = (at.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % states;
        writeln!(out, "\"s{}\" \"e{}\" \"s{target}\"", at / EVENTS, at % EVENTS)?;
    }
    writeln!(out, "</TransRel>\n<InitStates> \"s0\" </InitStates>")?;
    writeln!(out, "<MarkedStates> \"s0\" </MarkedStates>\n</Generator>")?;
    out.flush()
}
