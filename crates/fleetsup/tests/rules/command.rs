//! `fleetsup rules` and `fleetsup verify --rules`.

#![cfg(feature = "cli")]

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::models::series;

fn run(folder: &Path, line: &str) -> (i32, Value) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fleetsup"));
    let output = command.current_dir(folder).args(line.split(' ')).arg("--json").output().unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

#[test]
fn rules_are_reported_written_and_verified() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, mut model) = (folder.path(), series(2, 2, 2));
    std::fs::write(folder.join("m.json"), model.to_string()).unwrap();
    let (code, report) = run(folder, "rules m.json --count --out r.json --certificate p.smt2");
    assert_eq!((code, &report["rules"]), (0, &json!({"s0.start": "s0.busy + q0 < 2"})));
    assert_eq!([&report["states"], &report["counted_states"]], ["32", "18"]);
    assert_eq!(report["maximal_for"], json!({"s0": [1, null], "s1": [1, null]}));
    assert_eq!(report["listens_to"], json!({"s0": ["s1.start"], "s1": ["s0.finish"]}));
    assert_eq!(report["certificate"]["covers"], json!(["safe", "controllable", "nonblocking"]));

    let (code, report) = run(folder, "verify m.json --rules r.json --agents s0=70000");
    assert_eq!((code, &report["correct"], &report["maximal"]), (0, &json!(true), &json!(true)));
    std::fs::write(folder.join("r.json"), r#"{"rules": {"s0.start": "q0 < 2"}}"#).unwrap();
    let (code, report) = run(folder, "verify m.json --rules r.json");
    assert_eq!((code, &report["correct"]), (1, &json!(false)));
    assert_eq!(report["checks"][0]["witness"].as_array().unwrap().len(), 6);

    std::fs::write(folder.join("r.json"), r#"{"rules": {}, "initial": "false"}"#).unwrap();
    let never_starts = || {
        let (code, report) = run(folder, "verify m.json --rules r.json");
        assert_eq!((code, &report["correct"]), (1, &json!(false)));
    };
    never_starts();

    model["groups"][0]["parallel"] = json!(1);
    std::fs::write(folder.join("m.json"), model.to_string()).unwrap();
    assert!(run(folder, "rules m.json").1["notes"].to_string().contains("ignore the `parallel`"));

    model["groups"][0]["controllable"] = json!([]);
    std::fs::write(folder.join("m.json"), model.to_string()).unwrap();
    never_starts();
    let (code, report) = run(folder, "rules m.json --out none.json");
    assert_eq!((code, &report["status"]), (1, &json!("empty")));
    assert!(!folder.join("none.json").exists());
}

#[test]
fn states_that_grouping_merges_are_counted_as_written() {
    let plant = |name: &str| {
        let (go, end) = (format!("{name}.go"), format!("{name}.end"));
        json!({"name": name, "initial": "idle", "marked": ["idle"], "controllable": [go],
            "transitions": [["idle", go, "busy"], ["busy", end, "idle"]]})
    };
    let last = json!({"name": "last", "initial": "a", "marked": ["a", "b"], "transitions":
        [["a", "m1.go", "a"], ["a", "m2.go", "b"], ["b", "m1.go", "a"], ["b", "m2.go", "b"]]});
    let folder = tempfile::tempdir().unwrap();
    let model = json!({"name": "twins", "plants": [plant("m1"), plant("m2")], "specs": [last]});
    std::fs::write(folder.path().join("m.json"), model.to_string()).unwrap();
    let (_, report) = run(folder.path(), "rules m.json --count");
    assert_eq!([&report["states"], &report["counted_states"]], ["8", "3"]);
}
