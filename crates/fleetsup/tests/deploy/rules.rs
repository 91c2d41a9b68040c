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

#[test]
fn inputs_change_and_a_trace_picks_one_of_several_initial_states() {
    let (shell, line) = (Shell::new(), "simulate tank.cif --trace run.txt");
    let run = shell.report(0, "simulate tank.cif --steps 300 --record run.txt");
    assert!(run["events"]["level.changes>2"]["taken"].as_u64().unwrap() > 10);
    assert_eq!(shell.report(0, line)["events"], run["events"]);

    shell.write("run.txt", "initial valve=stuck level=1\nvalve.free\npump.start\nlevel.changes>0");
    assert_eq!(shell.report(0, line)["steps"], 3);
    for (code, trace, words) in [
        (1, "initial valve=stuck level=1\npump.start", "line 2"),
        (1, "initial valve=burst", "not among the safe ones"),
        (1, "level.changes>1\ninitial level=2", "the run has begun"),
        (1, "level.changes>0", "impossible"),
        (2, "level.changes", "write one, as in `level.changes>1`"),
        (2, "initial level=3", "has no value `3`"),
        (2, "initial valv=stuck", "did you mean `valve`"),
    ] {
        shell.write("run.txt", trace);
        shell.fails(code, line, words);
    }
    let notes = shell.report(0, "generate tank.cif --lang c --out .")["notes"].to_string();
    assert!(notes.contains("`valve` = loose") && !notes.contains("level"), "{notes}");
}
