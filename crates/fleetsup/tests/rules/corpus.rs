//! Rules against the explicit engine, on the files of other tools that FLEETSUP_CORPUS holds.

use std::path::{Path, PathBuf};

use fleetsup::automata::Budget;
use fleetsup::io::LoadOptions;
use fleetsup::{Method, Options, Project, RuleOptions};

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

#[test]
#[ignore = "needs FLEETSUP_CORPUS"]
fn corpus_rules_keep_as_many_states_as_the_monolithic_supervisor() {
    let Some(corpus) = std::env::var_os("FLEETSUP_CORPUS") else { return };
    let (mut options, mut wanted, mut compared) = (Options::default(), RuleOptions::default(), 0);
    wanted.count = true;
    let mut explicit = Options::default();
    (explicit.method, explicit.no_groups) = (Method::Monolithic, true);
    explicit.budget = Budget::default().with_states(200_000);
    for path in files(corpus.as_ref()) {
        let Ok(project) = Project::load(&path, &LoadOptions::default()) else { continue };
        let Ok(table) = project.synthesize(&explicit) else { continue };
        let expected = table.solution().map(|solution| solution.supervisor().num_states().into());
        for no_groups in [false, true] {
            options.no_groups = no_groups;
            let result = project
                .rules(&options, &wanted)
                .unwrap_or_else(|error| panic!("{path:?}: {error}"));
            assert_eq!(result.states(), expected.as_ref(), "{path:?}");
            let verdict =
                result.rules().map(|rules| project.verify_rules(rules, &options).unwrap());
            assert!(verdict.is_none_or(|verdict| verdict.maximal()), "{path:?}");
        }
        compared += 1;
    }
    println!("{compared} files");
    assert!(compared > 0);
}
