//! Generated code, compiled or interpreted, must replay random traces exactly as the runtime does.

mod c;
mod cases;
mod iec;
mod manual;
mod plc;
mod rules;
mod rust;
mod st;
mod systems;

use std::path::Path;
use std::process::Command;

use fleetsup_automata::{Alphabet, Generator, LimitError};
use fleetsup_codegen::{
    CompileError, Language, MOST_CELLS, MOST_NAME_BYTES, Options, SourceFile, generate,
};

const LANGUAGES: [Language; 4] =
    [Language::Rust, Language::C, Language::StructuredText, Language::PlcOpen];

fn save(folder: &Path, files: &[SourceFile]) {
    for file in files {
        assert!(!folder.join(file.name()).exists(), "two files are called {}", file.name());
        std::fs::write(folder.join(file.name()), file.contents()).unwrap();
    }
}

/// The standard output of a command that must succeed without a word of warning.
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|why| panic!("cannot run {command:?}: {why}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && errors.is_empty(), "{command:?}: {errors:.4000}");
    String::from_utf8(output.stdout).unwrap()
}

fn assert_same_lines(actual: &str, expected: &str) {
    for (number, (actual, expected)) in actual.lines().zip(expected.lines()).enumerate() {
        assert_eq!(actual, expected, "line {number}");
    }
    assert_eq!(actual.lines().count(), expected.lines().count());
}

#[test]
fn names_never_steer_paths() {
    for (case, language) in cases::small().iter().flat_map(|case| LANGUAGES.map(|l| (case, l))) {
        for file in case.files(language) {
            let (stem, extension) = file.name().split_once('.').unwrap();
            assert!(stem.bytes().all(|b| matches!(b, b'a'..=b'z' | b'0'..=b'9' | b'_')), "{stem}");
            assert!(["rs", "c", "h", "st", "xml"].contains(&extension) && stem.len() < 120);
        }
    }
}

#[test]
fn every_file_says_for_which_fleets_it_holds() {
    for file in LANGUAGES.into_iter().flat_map(|language| cases::mill().files(language)) {
        assert!(file.contents().contains("- `mill`: 2 or more"), "{}", file.name());
    }
}

#[test]
fn controllers_that_cannot_run_are_refused() {
    let fleet = cases::mill().fleet;
    let refusal = |controller: Generator| {
        generate(&fleet, &[controller], Language::C, &Options::default()).unwrap_err()
    };
    let from_rows = |rows: &[_]| Generator::from_table("c", "0", &[], &[], rows);
    assert!(matches!(refusal(Generator::empty("c", Alphabet::new())), CompileError::Empty(_)));
    assert!(matches!(refusal(from_rows(&[("0", "typo", "0")])), CompileError::ForeignEvent(..)));
    let branching = from_rows(&[("0", "mill.load", "0"), ("0", "mill.load", "1")]);
    assert!(matches!(refusal(branching), CompileError::Nondeterministic(..)));

    let states = MOST_CELLS / fleet.split_alphabet().len() + 1;
    let (offsets, marked) = (vec![0; states + 1], vec![false; states]);
    let huge = Generator::from_rows("c", Alphabet::new(), offsets, Vec::new(), marked);
    assert!(matches!(refusal(huge), CompileError::Limit(LimitError::Count(MOST_CELLS, _))));
}

#[test]
fn endless_names_are_refused() {
    let name = "e".repeat(MOST_NAME_BYTES + 1);
    let plant = Generator::from_table("p", "0", &[], &[], &[("0", &name, "0")]);
    let fleet = cases::fleet("long", vec![], vec![plant]);
    let refusal = generate(&fleet, &[], Language::C, &Options::default()).unwrap_err();
    assert!(matches!(refusal, CompileError::Limit(LimitError::Count(MOST_NAME_BYTES, _))));
}
