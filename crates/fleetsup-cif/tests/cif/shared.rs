//! ESCET's models and results, in the folder `cif` beside `FLEETSUP_CORPUS`.

use std::path::{Path, PathBuf};

use fleetsup_automata::Budget;
use fleetsup_model::System;

use crate::support::{behaviour, closed_loop, read, read_file};

/// Each file with its number of states, or none if ESCET refuses it.
fn index() -> Vec<(PathBuf, Option<String>)> {
    let corpus = std::env::var_os("FLEETSUP_CORPUS").expect("FLEETSUP_CORPUS is set");
    let folder = Path::new(&corpus).join("../cif");
    let index = std::fs::read_to_string(folder.join("index.tsv")).unwrap();
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        (folder.join(cells[0]), (cells[1] != "refused").then(|| cells[2].to_owned()))
    };
    index.lines().skip(1).map(row).collect()
}

#[test]
#[ignore = "needs FLEETSUP_CORPUS"]
fn corpus_small_models_have_the_states_of_the_index() {
    for (path, states) in index() {
        let system = read_file(&path);
        let Some(states) = states else { continue };
        let system = system.unwrap_or_else(|error| panic!("{path:?}: {error:?}"));
        let text = fleetsup_cif::write(&system, None).unwrap();
        let again = read(&text).unwrap_or_else(|error| panic!("{path:?}: {error:?}"));
        if states.len() < 4 {
            assert_eq!(behaviour(&again), behaviour(&system), "{path:?}");
            let result = closed_loop(&system);
            assert_eq!(result.steps.len().to_string(), states, "{path:?}");
            assert_eq!(result.initial.is_empty(), states == "0", "{path:?}");
        }
    }
}

#[test]
#[ignore = "needs FLEETSUP_CORPUS"]
fn corpus_models_keep_the_states_of_the_index_under_written_rules() {
    let solve = |system: &System| fleetsup_symbolic::solve(system, &Budget::default()).unwrap();
    for (path, states) in index().into_iter().rev() {
        let Some(states) = states else { continue };
        println!("{}", path.display());
        let system = read_file(&path).unwrap();
        let mut supremal = solve(&system);
        assert_eq!(supremal.states().unwrap().to_string(), states, "{path:?}");
        if !supremal.is_empty() {
            let text = fleetsup_cif::write(&system, Some(&supremal.rules().unwrap())).unwrap();
            let mut again = solve(&read(&text).unwrap());
            assert_eq!(again.states().unwrap().to_string(), states, "{path:?}");
        }
    }
}
