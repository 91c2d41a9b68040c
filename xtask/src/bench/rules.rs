//! `fleetsup rules` on fleets of real size, and on large models without symmetry.

use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;

use super::Bench;
use super::families::Fleet;
use super::measure::{Run, within_limits};
use super::table::{Table, count, large, memory, time, units};
use super::workload::Workload;

const MOST_BYTES: u64 = 1_000_000_000;
/// A run is stopped after so many units, which leaves room for a miss to be measured.
const PATIENCE: f64 = 3.0;
const KEYWORDS: [&str; 11] =
    ["and", "or", "not", "true", "false", "if", "min", "max", "count", "sum", "acting"];

/// A fleet, its number of counted states if that is known, and the most names for its rules.
type Target = (Fleet, Option<String>, Option<u64>);

fn targets(bench: &Bench) -> Vec<Target> {
    let known = |states: u64| Some(states.to_string());
    let mut targets = vec![
        (Fleet::stages(20, 100), None, Some(38)),
        (Fleet::stages(20, 1_000_000), None, Some(38)),
        (Fleet::repair(20, 100, 3), None, Some(38)),
        (Fleet::warehouse(200, 100, 50, 20), None, Some(4)),
        (Fleet::carpark(1000), None, Some(0)),
        (Fleet::chargers(5000), None, Some(0)),
        (Fleet::ring(100, 3), Some(power_of_two(200)), Some(0)),
        (Fleet::floor(8, 8), Some(power_of_two(64)), Some(0)),
        (Fleet::cell(), known(205), Some(32)),
        (Fleet::shop(2, 1), known(21_581), Some(200)),
        (Fleet::shop(6, 3), known(843_674_594), None),
        (Fleet::shop(10, 4), known(89_204_925_041), None),
        (Fleet::rail(7), known(2472), Some(315)),
        (Fleet::rail(16), known(40_560_316), None),
        (Fleet::rail(40), None, None),
    ];
    targets
        .retain(|(fleet, ..)| bench.pick(true, ["cell", "stages 20 100"].contains(&&*fleet.name)));
    targets
}

fn power_of_two(exponent: u32) -> String {
    (num_bigint::BigUint::from(1_u8) << exponent).to_string()
}

pub(super) fn fleets(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(
        &format!("Rules for fleets; a unit is {}", time(bench.unit()?)),
        &[
            "model",
            "time",
            "units",
            "memory",
            "names",
            "maximal for",
            "counted states",
            "with `--count`",
            "",
        ],
    );
    for (fleet, states, most_names) in targets(bench) {
        let file = bench.programs.write_model(&fleet.name, &fleet.to_json())?;
        let command = || command(bench, PATIENCE);
        let Some(run) = within_limits(command()?.arg(&file))? else {
            table.push([fleet.name, STOPPED.to_owned()]);
            continue;
        };
        let counted = counting(command()?.arg(&file), "counted_states", states.as_deref())?;
        let mut claims = run.report["maximal_for"].as_object().into_iter().flatten();
        let is_open = claims.all(|(_, sizes)| sizes[1].is_null());
        let is_met = is_open
            && is_within_target(bench, &run)?
            && most_names.is_none_or(|most| names(&run) <= most);
        let mut row = vec![fleet.name];
        row.extend(cost(bench, &run)?);
        row.push(if is_open { "every fleet" } else { "some fleets" }.to_owned());
        table.push(row.into_iter().chain(counted).chain([bench.verdict(is_met)]));
    }
    Ok(table)
}

pub(super) fn without_symmetry(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(
        "Rules with `--no-groups --count`",
        &["model", "time", "units", "memory", "names", "states", ""],
    );
    let line = |cells| (Workload::line(cells), line_states(cells));
    let full = vec![
        line(20),
        line(100),
        (Workload::cluster(12), "683827909186".to_owned()),
        (Workload::cluster(20), "154744969604569150242".to_owned()),
        (Workload::factory(30), power_of_two(64)),
    ];
    for (workload, states) in bench.pick(full, vec![line(4)]) {
        let input = bench.programs.write(&workload)?;
        let mut command = command(bench, PATIENCE)?;
        let Some(run) =
            within_limits(input.given_to(&mut command).args(["--no-groups", "--count"]))?
                .filter(has_counted)
        else {
            table.push([input.name, STOPPED.to_owned()]);
            continue;
        };
        let states = checked(&run, "states", Some(&states))?;
        let verdict = bench.verdict(is_within_target(bench, &run)?);
        table.push([input.name].into_iter().chain(cost(bench, &run)?).chain([states, verdict]));
    }
    Ok(table)
}

/// The supervisors of the transfer lines follow this recurrence at every size that was computed.
fn line_states(cells: u32) -> String {
    let first = [28_u32, 410].map(num_bigint::BigUint::from);
    let [states, _] = (1..cells).fold(first, |[a, b], _| [b.clone(), 14_u8 * b + 9_u8 * a]);
    states.to_string()
}

pub(super) const STOPPED: &str = "**missed**: it stopped at a limit";

/// `fleetsup rules`, for at most so many units of time.
pub(super) fn command(bench: &Bench, units: f64) -> Result<Command> {
    let mut command = bench.programs.fleetsup("rules");
    command.arg(format!("--timeout={}", (units * bench.unit()?).max(5.0).ceil()));
    Ok(command)
}

fn is_within_target(bench: &Bench, run: &Run) -> Result<bool> {
    Ok(run.seconds <= bench.unit()? && run.bytes <= MOST_BYTES)
}

/// The time, the same in units, the memory and the names.
pub(super) fn cost(bench: &Bench, run: &Run) -> Result<[String; 4]> {
    let in_units = units(run.seconds / bench.unit()?);
    Ok([time(run.seconds), in_units, memory(run.bytes), count(names(run))])
}

/// The number in `field` when `command` counts the states, and the time that this takes.
pub(super) fn counting(
    command: &mut Command,
    field: &str,
    expected: Option<&str>,
) -> Result<[String; 2]> {
    Ok(match within_limits(command.arg("--count"))?.filter(has_counted) {
        Some(run) => [checked(&run, field, expected)?, time(run.seconds)],
        None => [String::new(), "over the limit".to_owned()],
    })
}

/// At a limit the command gives its rules without the number.
fn has_counted(run: &Run) -> bool {
    run.report["states"].is_string()
}

/// The count in `field` of the report, as a cell. It is an error if another is `expected`.
fn checked(run: &Run, field: &str, expected: Option<&str>) -> Result<String> {
    let found = run.report[field].as_str().unwrap_or_default();
    let is_right = !found.is_empty() && expected.is_none_or(|expected| expected == found);
    ensure!(is_right, "`{field}` is `{found}` in place of {}", expected.unwrap_or("a number"));
    Ok(large(found))
}

/// How often the rules and definitions use a state, counter, variable or definition.
fn names(run: &Run) -> u64 {
    let parts = ["rules", "definitions"].map(|field| run.report[field].as_object());
    let texts = parts.into_iter().flatten().flat_map(|part| part.values());
    texts.chain([&run.report["initial"]]).filter_map(Value::as_str).map(names_in).sum()
}

fn names_in(text: &str) -> u64 {
    let mut is_quoted = false;
    let words = text.split(|c: char| {
        is_quoted ^= c == '`';
        !(is_quoted || c.is_alphanumeric() || "_.`".contains(c))
    });
    let is_name =
        |word: &&str| word.starts_with(|c: char| !c.is_ascii_digit()) && !KEYWORDS.contains(word);
    words.filter(is_name).count() as u64
}

#[cfg(test)]
mod tests {
    use fleetsup::io::LoadOptions;
    use fleetsup::{Options, Project, RuleOptions};

    use super::*;

    #[test]
    fn names_are_told_from_numbers_and_keywords() {
        assert_eq!(names_in("not (2 * m0.busy + `one at a time`.taken < 10) or min(b0, b0)"), 4);
    }

    #[test]
    fn the_families_have_their_known_numbers_of_states() {
        assert_eq!(line_states(20), "379790104140308604728570");
        let mut wanted = RuleOptions::default();
        wanted.count = true;
        for (fleet, states) in [
            (Fleet::cell(), 205_u32),
            (Fleet::rail(7), 2472),
            (Fleet::ring(3, 2), 27),
            (Fleet::floor(3, 2), 64),
        ] {
            let file = tempfile::NamedTempFile::with_suffix(".json").unwrap();
            std::fs::write(&file, fleet.to_json().to_string()).unwrap();
            let project = Project::load(file.path(), &LoadOptions::default()).unwrap();
            let result = project.rules(&Options::default(), &wanted).unwrap();
            assert_eq!(result.counted_states(), Some(&states.into()), "{}", fleet.name);
        }
    }
}
