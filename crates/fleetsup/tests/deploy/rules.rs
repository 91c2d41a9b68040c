//! A model with counters runs under rules.

use std::fs;

use crate::shell::Shell;

#[test]
fn rules_are_computed_unasked_and_a_run_replays() {
    let shell = Shell::new();
    let run = shell.report(0, "simulate line.ron --steps 500 --join saw=5@100 --record run.txt");
    assert_eq!(run["activity"]["saw"]["most_busy"], 2);
    assert_eq!(run["activity"]["saw"]["agents"], 1005);
    shell.text("rules line.ron --out rules.json");
    let again = shell.report(0, "simulate line.ron --rules rules.json --trace run.txt");
    assert_eq!(again["events"], run["events"]);
    let why = shell.report(0, "explain line.ron --trace 'saw.start saw.start' --event saw.start");
    assert!(why["reason"].as_str().unwrap().contains("Its rule is `saw.busy + rack"), "{why}");
    shell.text("report line.ron --out line.html");
    assert!(fs::read_to_string(shell.path("line.html")).unwrap().contains("saw.busy + rack"));
}

#[test]
fn wrong_rules_do_not_run() {
    let shell = Shell::new();
    let rules = r#"{"version": 2, "rules": {"saw.start": "rack < 2"}, "definitions": {}}"#;
    fs::write(shell.path("wrong.json"), rules).unwrap();
    shell.fails(1, "simulate line.ron --rules wrong.json", "the rules are not");
    shell.fails(2, "simulate line.ron --rules wrong.json --method exact", "takes no --method");
}
