//! Runs the `console` blocks of the README and the docs, and compares what they print.
//!
//! With `FLEETSUP_BLESS=1`, the pages are rewritten to show the actual output.

use std::fs;

use crate::desk::{Desk, workspace};

/// A block after a line of this form is saved under the name that the line gives.
const SAVE: &str = "<!-- saved as ";
const CARGO_RUN: &str = "cargo run --release -- ";

fn output_of(line: &str, desk: &Desk) -> String {
    if let Some(file) = line.strip_prefix("cat ") {
        return desk.read(file);
    }
    let arguments = line.strip_prefix("fleetsup ").or(line.strip_prefix(CARGO_RUN));
    let output = desk.run(arguments.unwrap_or_else(|| panic!("cannot run `{line}`")));
    // Standard error has logs and timings too, so it is shown only where it explains a failure.
    let errors = if output.status.code() < Some(2) { &[][..] } else { &output.stderr };
    String::from_utf8([errors, &output.stdout].concat()).unwrap()
}

/// `page` with the output of each command in place of what it shows, and the number of commands.
fn replay(page: &str) -> (String, usize) {
    let (desk, mut replayed, mut commands) = (Desk::new(), String::new(), 0);
    let mut lines = page.lines();
    while let Some(line) = lines.next() {
        replayed += &format!("{line}\n");
        if let Some(name) = line.strip_prefix(SAVE).and_then(|rest| rest.strip_suffix(" -->")) {
            let block: Vec<&str> =
                lines.clone().skip(1).take_while(|&line| line != "```").collect();
            desk.write(name, &block.join("\n"));
        } else if let Some(arguments) = line.strip_prefix(CARGO_RUN) {
            assert!(desk.run(arguments).status.success(), "`{line}` fails");
        } else if line == "```console" {
            let block = lines.by_ref().take_while(|&line| line != "```");
            for command in block.filter_map(|line| line.strip_prefix("$ ")) {
                replayed += &format!("$ {command}\n{}", output_of(command, &desk));
                commands += 1;
            }
            replayed += "```\n";
        }
    }
    (replayed, commands)
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let docs = fs::read_dir(workspace().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut all = 0;
    for path in pages.chain([workspace().join("README.md")]) {
        let (name, page) = (path.display(), fs::read_to_string(&path).unwrap());
        let (replayed, commands) = replay(&page);
        all += commands;
        if std::env::var_os("FLEETSUP_BLESS").is_some() {
            fs::write(&path, &replayed).unwrap();
        } else {
            let first =
                page.lines().zip(replayed.lines()).find(|(shown, printed)| shown != printed);
            assert!(
                page == replayed,
                "{name} is out of date at {first:?}; rerun with FLEETSUP_BLESS=1"
            );
        }
    }
    assert!(all > 10, "the manual has only {all} commands");
}
