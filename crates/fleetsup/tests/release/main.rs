//! Files that release f2a862a wrote open and mean the same. They are never written again.

#![cfg(feature = "cli")]

use std::env;
use std::process::Command;

use serde_json::{Value, json};

/// The report of a command that must succeed in the folder of `model`.
fn report(model: &str, line: &str) -> Value {
    let program = env::var_os("FLEETSUP_BINARY").unwrap_or(env!("CARGO_BIN_EXE_fleetsup").into());
    let folder = format!("{}/tests/release/files/{model}", env!("CARGO_MANIFEST_DIR"));
    let output = Command::new(program)
        .args(line.split(' '))
        .arg("--json")
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{model}: {line}: {output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn models_have_the_same_supervisor() {
    for (model, states, transitions) in [("kilns", 8, 14), ("factory", 48, 164)] {
        for file in ["model.ron", "imported.json"] {
            let found = report(model, &format!("synth {file} --method monolithic"));
            assert_eq!(found["supervisor"], json!({"states": states, "transitions": transitions}));
        }
    }
}

#[test]
fn supervisors_stay_correct_and_maximal() {
    let verify =
        |model, given| report(model, &format!("verify model.ron {given}"))["maximal"] == true;
    for model in ["kilns", "factory"] {
        assert!(verify(model, "--supervisor templates/supervisor.json"));
        assert!(verify(model, "--supervisor templates/reduced.json"));
        assert!(verify(model, "--local templates/local"));
    }
    assert!(verify("kilns", "--supervisor agents/supervisor.json --supervisor agents/folded"));
    assert!(verify("factory", "--local agents/local"));
}

#[test]
fn traces_replay_under_stored_controllers() {
    for (model, event, held_back) in [("kilns", "kiln.fire", 5), ("factory", "input.start", 6)] {
        let run =
            report(model, "simulate model.ron --controllers controllers.json --trace trace.txt");
        assert_eq!(run["steps"], 20);
        assert_eq!(run["events"][event]["held_back"], held_back);
    }
}
