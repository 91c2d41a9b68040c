//! Real files of other tools, in the folder that `FLEETSUP_CORPUS` names. Its `expected.tsv` has a
//! row of counts for each automaton.

use std::path::PathBuf;

use fleetsup_io::{Format, LoadOptions, Role, load, read, write, write_document};
use indexmap::IndexMap;

use crate::support::{Folder, all_spelled, assert_same_meaning, formats, says};

fn corpus() -> PathBuf {
    std::env::var_os("FLEETSUP_CORPUS").expect("FLEETSUP_CORPUS names the corpus").into()
}

/// The rows of each file, without the first column.
fn expected() -> IndexMap<String, Vec<Vec<String>>> {
    let mut files = IndexMap::<_, Vec<_>>::new();
    for row in std::fs::read_to_string(corpus().join("expected.tsv")).unwrap().lines().skip(1) {
        let mut cells = row.split('\t').map(str::to_owned);
        files.entry(cells.next().unwrap()).or_default().push(cells.collect::<Vec<_>>());
    }
    assert!(!files.is_empty());
    files
}

/// Only modules with variables or guards have no counts.
fn plain_files() -> impl Iterator<Item = String> {
    expected().into_iter().filter(|(_, rows)| !rows[0][1].is_empty()).map(|(file, _)| file)
}

#[test]
#[ignore = "needs FLEETSUP_CORPUS"]
fn corpus_files_have_the_expected_counts() {
    for (file, rows) in expected() {
        let document = read(corpus().join(&file));
        if rows[0][1].is_empty() {
            says(document.unwrap_err(), &["with variables"]);
            continue;
        }
        let document = document.unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(document.components().len(), rows.len(), "{file}");
        for (component, row) in document.components().iter().zip(rows) {
            let c = component.counts();
            let mut found = vec![component.name().to_owned()];
            let counts = [c.states, c.transitions, c.events, c.controllable, c.marked, c.initial];
            found.extend(counts.map(|count| count.to_string()));
            found.push(if c.deterministic { "yes" } else { "no" }.to_owned());
            let agrees =
                found.iter().zip(&row).all(|(found, cell)| cell.is_empty() || found == cell);
            assert!(agrees, "{file}: found {found:?}, expected {:?}", &row[..8]);
        }
    }
}

#[test]
#[ignore = "needs FLEETSUP_CORPUS"]
fn corpus_automata_keep_their_meaning_in_every_format() {
    for file in plain_files() {
        for component in read(corpus().join(&file)).unwrap().components() {
            let original = component.generator();
            // Without an initial state, `.fsm` has nowhere to put events.
            for format in formats().filter(|&f| f != Format::Fsm || original.initial().is_some()) {
                let folder = Folder::new();
                write(folder.path("copy"), original, Role::Plant, format).unwrap();
                let copy = read(folder.path("copy")).unwrap().into_generator().unwrap();
                assert_same_meaning(original, &copy, &format!("{file} as {format}"));
            }
        }
    }
}

#[test]
#[ignore = "needs FLEETSUP_CORPUS"]
fn corpus_projects_load_as_problems_and_convert_whole() {
    let mut options = LoadOptions::default();
    options.all_observable = true;
    let mut loaded = 0;
    for file in plain_files() {
        let (path, folder) = (corpus().join(&file), Folder::new());
        let document = read(&path).unwrap();
        if !matches!(document.format(), Format::Wmod | Format::Supremica) {
            continue;
        }
        for format in [Format::Wmod, Format::Supremica] {
            write_document(folder.path("copy"), &document, format).unwrap();
            let copy = read(folder.path("copy")).unwrap();
            assert_eq!(all_spelled(&copy), all_spelled(&document), "{file} as {format}");
        }
        let components = document.components().iter();
        let sound = components.filter(|c| c.role() != Role::Supervisor && c.counts().deterministic);
        let sound: Vec<String> = sound.map(|component| component.name().to_owned()).collect();
        match load(&path, &options) {
            Ok(problem) => assert_eq!(problem.used().len(), sound.len(), "{file}"),
            Err(error) if sound.is_empty() => says(error, &["no plant"]),
            Err(error) => {
                says(error, &["is not deterministic", "the option `components`"]);
                let mut picked = options.clone();
                picked.components = sound;
                load(&path, &picked).unwrap_or_else(|error| panic!("{error}"));
            }
        }
        loaded += 1;
    }
    assert!(loaded > 0);
}
