//! `fleetsup simulate`

use serde_json::json;

use crate::shell::Shell;

/// The textbook supervisor follows separate agents, and no specification is folded for it.
#[test]
fn every_run_is_one_that_the_textbook_supervisor_allows() {
    let shell = Shell::new();
    for (model, methods) in [
        ("small-factory-refined", "auto paper exact monolithic"),
        ("transfer-line", "auto paper exact"),
        ("two-pass", "auto exact"),
        ("uncontrollable-start", "auto exact"),
        ("feeder", "auto exact monolithic"),
        ("cells", "auto paper exact monolithic"),
    ] {
        for method in methods.split(' ') {
            for controllers in ["--local", "--no-local"] {
                let run = format!("simulate {model}.ron --method {method} {controllers}");
                let report = shell.report(0, &format!("{run} --steps 500 --record run.txt"));
                assert_eq!(report["steps"], 500, "{run}");
                let again = shell.report(0, &format!("{run} --trace run.txt"));
                assert_eq!(again["events"], report["events"], "{run}");
                let textbook = format!("simulate {model}.ron --method monolithic --trace run.txt");
                assert_eq!(shell.report(0, &textbook)["steps"], 500, "{run}");
            }
        }
    }
}

#[test]
fn a_seed_fixes_the_output_for_a_million_agents() {
    let shell = Shell::new();
    let line = "simulate small-factory.ron --agents input=1000000 --steps 40000";
    let text = |seed| shell.text(&format!("{line} --seed {seed}"));
    assert_eq!(text(1), text(1));
    assert_ne!(text(1), text(2));

    let report = shell.report(0, line);
    let (events, input) = (report["events"].as_object().unwrap(), &report["activity"]["input"]);
    assert_eq!(events.values().map(|event| event["taken"].as_u64().unwrap()).sum::<u64>(), 40_000);
    assert!(events["input.start"]["held_back"].as_u64().unwrap() > 1000);
    assert_eq!(events["input.finish"]["held_back"], 0);
    assert_eq!((&input["agents"], &input["most_busy"]), (&json!(1_000_000), &json!(2)));
}

#[test]
fn folded_specifications_are_enforced_and_named() {
    let shell = Shell::new();
    shell.write("run.txt", "take1\n");
    let report = shell.fails(
        1,
        "simulate cells.ron --trace run.txt",
        "specification `tray` forbids `take1`",
    );
    assert_eq!(report["folded"], json!(["tray1", "tray2"]));
    shell.fails(1, "simulate cells.ron --trace run.txt --no-folding", "holds back `take1`");
}

#[test]
fn the_fleet_changes_as_far_as_the_proof_goes() {
    let shell = Shell::new();
    let plan = "--join input=5@100 --leave input=7@400";
    let report = shell.report(0, &format!("simulate small-factory.ron {plan} --record run.txt"));
    assert_eq!(report["changes"][0], json!({"group": "input", "agents": 5, "step": 100}));
    assert_eq!(report["activity"]["input"]["agents"], 1);
    let again = shell.report(0, "simulate small-factory.ron --trace run.txt");
    assert_eq!(again["activity"], report["activity"]);

    for method in ["exact", "monolithic"] {
        let line = format!("simulate small-factory.ron {plan} --method {method}");
        shell.fails(1, &line, "proved correct only for exactly 3");
    }
    shell.fails(1, "simulate small-factory.ron --leave input=3@0", "only for 1 or more");
    shell.fails(1, "simulate feeder.ron --join cart=1@0", "exactly 1");
    shell.fails(2, "simulate small-factory.ron --join inptu=1@0", "did you mean `input`");
    shell.fails(2, "simulate small-factory.ron --join input=1@11 --steps 10", "past the last");
    shell.fails(2, "simulate small-factory.ron --join input=1", "as in input=5@1000");

    let refined = "simulate small-factory-refined.ron --method paper";
    shell.fails(2, &format!("{refined} --join input=1@0"), "name one of `input-1`");
    let report = shell.report(0, &format!("{refined} --join input-1=4@0"));
    assert_eq!(report["activity"]["input-1"]["agents"], 5);
}

#[test]
fn a_trace_stops_at_its_first_wrong_line() {
    let (shell, line) = (Shell::new(), "simulate small-factory.ron --trace run.txt");
    shell.write(
        "run.txt",
        "\u{feff}# three\r\ninput[1].start\r\n\r\ninput[2].start \r\ninput[3].start",
    );
    let report = shell.fails(1, line, "line 5 of run.txt: controller `input` holds back");
    assert_eq!((&report["ending"], &report["steps"]), (&json!("refused"), &json!(2)));
    shell.write("run.txt", r#"["input[1].start", "input[1].finsh"]"#);
    shell.fails(2, line, "entry 2 of run.txt: `input[1].finsh` is no event");
    shell.write("run.txt", "[1]");
    shell.fails(2, line, "no list of strings");
    shell.fails(2, "simulate small-factory.ron --trace none.txt", "none.txt");
}

#[test]
fn a_run_that_ends_by_itself_is_recorded_whatever_its_names() {
    let shell = Shell::new();
    for option in ["--record", "--trace"] {
        let report = shell.report(0, &format!("simulate markup.ron {option} run.txt"));
        assert_eq!((&report["ending"], &report["steps"]), (&json!("finished"), &json!(2)));
    }
}

#[test]
fn nothing_runs_without_a_supervisor_or_past_a_limit() {
    let shell = Shell::new();
    assert_eq!(shell.report(1, "simulate overflow.ron")["status"], "empty");
    let endless = "simulate small-factory.ron --steps 1000000000000000";
    shell.fails(3, &format!("{endless} --timeout 0.2"), "time limit");
    shell.fails(3, &format!("{endless} --record run.txt"), "entries in a recorded trace");
    assert!(!shell.path("run.txt").exists());
}
