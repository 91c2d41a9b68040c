//! `fleetsup rules` on CIF models, beside ESCET.
//!
//! `FLEETSUP_CIF_MODELS` lists files and folders as `PATH` does. An `index.tsv` in or above a folder
//! says which of its files are whole models: each line has a file, a word and its number of states.
//! If it names none, each `.cif` file in the folder is one.
//!
//! `FLEETSUP_ESCET` is ESCET's `cifdatasynth` with its options, such as `cifdatasynth -t nodes`.
//! If it is a script, that should `exec` Java, so that a run can be stopped.

use std::path::{self, Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use super::Bench;
use super::measure::{seconds_within, within_limits};
use super::rules::{STOPPED, command, cost, counting};
use super::table::{Table, time, times};
use crate::shell;

const MODELS: &str = "FLEETSUP_CIF_MODELS";
const ESCET: &str = "FLEETSUP_ESCET";
/// Each program is stopped after so many units.
const PATIENCE: f64 = 6.0;

/// A file, and the states of its closed loop if they are known.
type Model = (PathBuf, Option<String>);

pub(super) fn run(bench: &Bench) -> Result<Option<Table>> {
    let Some(places) = env::var_os(MODELS) else {
        eprintln!("leaving out the CIF models, since {MODELS} is not set");
        return Ok(None);
    };
    let mut models = Vec::new();
    for place in env::split_paths(&places) {
        let found = models_at(&path::absolute(&place)?);
        models.extend(found.with_context(|| format!("cannot read {}", place.display()))?);
    }
    models.truncate(bench.pick(usize::MAX, 2));
    let escet = env::var(ESCET).ok();
    let mut headings =
        vec!["model", "time", "units", "memory", "names", "states", "with `--count`"];
    headings.extend(escet.iter().flat_map(|_| ["ESCET", "ratio"]));
    let title = format!("Rules for CIF models; a unit is {}", time(bench.unit()?));
    let (mut table, mut ratios) = (Table::new(&title, &headings), Vec::new());
    for (file, states) in models {
        let name = name(&file);
        eprintln!("{name}");
        let Some(run) = within_limits(command(bench, PATIENCE)?.arg(&file))? else {
            table.push([name, STOPPED.to_owned()]);
            continue;
        };
        let mut row = vec![name];
        row.extend(cost(bench, &run)?);
        row.extend(counting(command(bench, PATIENCE)?.arg(&file), "states", states.as_deref())?);
        if let Some(escet) = &escet {
            let limit = (PATIENCE * bench.unit()?).max(10.0);
            let peer = time_escet(bench, escet, &file, limit)?;
            let (seconds, over) = peer.map_or((limit, "over "), |seconds| (seconds, ""));
            row.extend(
                [time(seconds), times(seconds / run.seconds)].map(|it| format!("{over}{it}")),
            );
            ratios.extend(peer.map(|seconds| seconds / run.seconds));
        }
        table.push(row);
    }
    if !ratios.is_empty() {
        let mean = ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64;
        let mut row = vec![String::new(); headings.len() - 1];
        row[0] = format!("geometric mean of the {} that both finish", ratios.len());
        table.push(row.into_iter().chain([times(mean.exp())]));
    }
    Ok(Some(table))
}

fn time_escet(bench: &Bench, escet: &str, file: &Path, limit: f64) -> Result<Option<f64>> {
    let mut words = escet.split_whitespace();
    let mut command = shell::command(words.next().with_context(|| format!("{ESCET} is empty"))?);
    command.args(words).arg(file).arg("-o").arg(bench.programs.folder().join("escet.cif"));
    seconds_within(&mut command, limit)
}

/// The file's name, after its folder's unless it repeats that.
fn name(file: &Path) -> String {
    let [folder, stem] = [file.parent().and_then(Path::file_name), file.file_stem()]
        .map(|part| part.unwrap_or_default().to_string_lossy());
    if stem.starts_with(&*folder) { format!("`{stem}`") } else { format!("`{folder}/{stem}`") }
}

fn models_at(place: &Path) -> Result<Vec<Model>> {
    let index = |folder: &Path| {
        Some((folder.to_owned(), fs::read_to_string(folder.join("index.tsv")).ok()?))
    };
    let (root, text) = place.ancestors().find_map(index).unwrap_or_default();
    let entry = |line: &str| {
        let mut cells = line.split('\t');
        let (file, states) = (root.join(cells.next()?), cells.nth(1)?);
        let is_solved = states.starts_with(|c: char| matches!(c, '1'..='9'));
        (is_solved && file.starts_with(place)).then(|| (file, Some(states.to_owned())))
    };
    let mut models: Vec<Model> = text.lines().filter_map(entry).collect();
    if models.is_empty() && place.is_file() {
        models.push((place.to_owned(), None));
    } else if models.is_empty() {
        for entry in place.read_dir()? {
            models.push((entry?.path(), None));
        }
        models.retain(|(file, _)| file.extension().is_some_and(|it| it == "cif"));
        models.sort();
    }
    Ok(models)
}
