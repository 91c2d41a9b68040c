//! Keeps every command from writing over a file that it reads.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use crate::reply::Failure;

/// The arguments, of any command, that name files to read and to write.
const INPUTS: [&str; 8] =
    ["file", "plant", "spec", "supervisor", "local", "trace", "rules", "controllers"];
const OUTPUTS: [&str; 5] = ["out", "outfile", "record", "certificate", "save"];

pub(crate) fn check(matches: &ArgMatches) -> Result<(), Failure> {
    let Some((command, arguments)) = matches.subcommand() else { return Ok(()) };
    check(arguments)?;
    if matches!(arguments.try_get_one("in_place"), Ok(Some(&true))) {
        return Ok(());
    }
    let inputs = existing(arguments, &INPUTS);
    for (_, output) in existing(arguments, &OUTPUTS) {
        let is_hit = |input: &Path| match command {
            "synth" => is_result(input, &output),
            _ => input == output,
        };
        if let Some((given, _)) = inputs.iter().find(|(_, real)| real.is_file() && is_hit(real)) {
            let given = given.display();
            return Err(Failure::input(format!(
                "the output could replace the input {given}; write it somewhere else"
            )));
        }
    }
    Ok(())
}

/// Each path that exists, as it was given and with its links resolved.
fn existing<'a>(arguments: &'a ArgMatches, names: &[&str]) -> Vec<(&'a PathBuf, PathBuf)> {
    let given = names.iter().filter_map(|name| arguments.try_get_many::<PathBuf>(name).ok()?);
    given.flatten().filter_map(|path| Some((path, path.canonicalize().ok()?))).collect()
}

/// Whether `file` lies where `synth` puts its results in `folder`.
fn is_result(file: &Path, folder: &Path) -> bool {
    let Ok(inside) = file.strip_prefix(folder) else { return false };
    let inside = inside.with_extension("");
    ["supervisor", "reduced", "local", "folded", "modular"]
        .iter()
        .any(|name| inside.starts_with(name))
}
