//! What only a model of version 2 can get wrong.

use serde_json::{Value, json};

use crate::desk::{Desk, size};

fn pool(name: &str, agents: u32) -> Value {
    json!({"name": name, "agents": agents, "initial": "idle", "marked": ["idle"], "controllable": ["go"],
           "transitions": [["idle", "go", "busy"], ["busy", "done", "idle"]]})
}

/// A desk with `m.json`: one kiln and the fields of `more`.
fn kilns(more: &Value) -> Desk {
    let (desk, mut file) = (Desk::new(), json!({"groups": [pool("kiln", 1)]}));
    more.as_object().unwrap().iter().for_each(|(field, value)| file[field] = value.clone());
    desk.write("m.json", &file.to_string());
    desk
}

#[test]
fn a_model_that_names_an_agent_can_be_resized() {
    let desk = kilns(&json!({"needs": {"kiln[1].go": "false"}}));
    let ruling = |agent| {
        let line = format!("explain m.json --agents kiln=3 --event kiln[{agent}].go");
        desk.report(0, &line)["ruling"].clone()
    };
    assert_eq!([ruling(1), ruling(3)], ["unsafe", "allowed"]);
    let report = desk.report(0, "synth m.json --agents kiln=3 --method monolithic");
    assert_eq!(size(&report["supervisor"]), (4, 8));
}

#[test]
fn guards_are_checked_again_at_another_size() {
    let mut kiln = pool("kiln", 2);
    kiln["transitions"] = json!([
        ["idle", "go", "busy", "kiln.busy <= 3"],
        ["idle", "go", "idle", "kiln.busy >= 3"],
        ["busy", "done", "idle"]
    ]);
    let desk = kilns(&json!({"groups": [kiln]}));
    desk.report(0, "synth m.json");
    for verb in ["synth", "rules"] {
        let message = desk.message(2, &format!("{verb} m.json --agents kiln=4"));
        assert!(message.contains("overlap, for example where kiln.busy = 3"), "{message}");
    }
}

#[test]
fn a_division_by_zero_is_an_error_just_where_a_run_meets_it() {
    let desk = kilns(&json!({
        "counters": [{"name": "fuel", "capacity": 9, "initial": 2, "changes": {"kiln.go": -1, "kiln.done": 1}}],
        "invariants": {"share": "8 / fuel >= 4"},
    }));
    for verb in ["synth", "rules"] {
        let warnings = desk.report(0, &format!("{verb} m.json"))["warnings"].to_string();
        assert!(warnings.contains("fuel = 0; this fleet never gets there"), "{warnings}");
        let message = desk.message(2, &format!("{verb} m.json --agents kiln=2"));
        assert!(message.contains("division by zero, for example where fuel = 0"), "{message}");
    }
}

#[test]
fn an_event_that_only_looks_like_a_handshake_is_warned_of() {
    for event in ["cart.go", "meet"] {
        let mut kiln = pool("kiln", 1);
        kiln["transitions"][1][1] = event.into();
        let handshakes = json!({"meet": ["kiln.go", "cart.go"]});
        let desk = kilns(&json!({"groups": [kiln, pool("cart", 1)], "handshakes": handshakes}));
        let warnings = desk.report(0, "synth m.json")["warnings"].to_string();
        assert!(warnings.contains(&format!("`{event}` is no handshake")), "{warnings}");
    }
}

#[test]
fn a_written_model_keeps_its_constants() {
    let desk = kilns(&json!({
        "constants": {"n": 1, "most": "n + 1"},
        "counters": [{"name": "fired", "capacity": "most", "changes": {"kiln.go": 1}, "marked": "true"}],
    }));
    desk.report(0, "import m.json --set n=2 --out copy.ron");
    desk.report(0, "convert copy.ron copy.json");
    for (flags, states) in [("", 7), ("--set n=0", 3)] {
        let report = desk.report(0, &format!("synth copy.json --method monolithic {flags}"));
        assert_eq!(report["supervisor"]["states"], states);
    }
}

#[test]
fn groups_are_found_among_plants_that_share_a_counter() {
    let plant = |j| {
        json!({"name": format!("kiln{j}"), "initial": "0", "marked": ["0"], "controllable": [format!("go{j}")],
               "transitions": [["0", format!("go{j}"), "1"], ["1", format!("done{j}"), "0"]]})
    };
    let changes = json!({"go1": 1, "go2": 1, "done1": -1, "done2": -1});
    let desk = kilns(&json!({
        "groups": [], "plants": [plant(1), plant(2)],
        "counters": [{"name": "gas", "capacity": 1, "changes": changes}],
    }));
    assert_eq!(desk.report(0, "import m.json --out copy.ron")["groups"]["kiln"]["agents"], 2);
    for file in ["m.json", "copy.ron"] {
        let line = format!("explain {file} --agents kiln=5 --trace kiln[5].go --event kiln[1].go");
        assert_eq!(desk.report(0, &line)["specs"], json!(["gas"]));
    }
}

#[test]
fn a_plant_does_not_own_the_events_that_its_guards_follow() {
    let desk = kilns(&json!({
        "plants": [{"name": "flue", "initial": "a", "marked": ["a", "b"], "controllable": ["turn"],
                    "transitions": [["a", "turn", "a", "kiln.busy == 0"], ["a", "turn", "b", "kiln.busy > 0"]]}],
        "needs": {"kiln.go": "flue.a"},
    }));
    for flags in ["", "--over-agents"] {
        desk.report(0, &format!("synth m.json --method exact --out r {flags}"));
        desk.write(
            "r/local/flue.json",
            r#"{"name": "flue", "initial": "0", "marked": ["0"], "transitions": []}"#,
        );
        assert_eq!(desk.report(0, "verify m.json --local r/local")["maximal"], true);
    }
}

#[test]
fn the_folded_files_of_a_large_group_verify() {
    let mut kiln = pool("kiln", 1);
    kiln["specs"] = json!([{"name": "once", "initial": "0", "marked": ["0", "1"], "transitions": [["0", "go", "1"]]}]);
    let counter = json!({"name": "gas", "capacity": 1, "changes": {"kiln.go": 1, "kiln.done": -1}});
    let desk = kilns(&json!({"groups": [kiln], "counters": [counter]}));
    for agents in [40, 200] {
        let fleet = format!("m.json --agents kiln={agents}");
        desk.report(0, &format!("synth {fleet} --method exact --out r{agents}"));
        let files = format!("--supervisor r{agents}/supervisor.json --supervisor r{agents}/folded");
        assert_eq!(desk.report(0, &format!("verify {fleet} {files}"))["maximal"], true);
    }
}

#[test]
fn many_groups_whose_agents_queue_unbidden_scale_together() {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let queueing = |name| {
        let mut group = pool(name, 500);
        group["transitions"] = json!([
            ["idle", "ask", "waiting"],
            ["waiting", "go", "busy"],
            ["busy", "done", "idle"]
        ]);
        group
    };
    let invariant = format!("{} <= 2", names.map(|name| format!("{name}.busy")).join(" + "));
    let desk = kilns(&json!({"groups": names.map(queueing), "invariants": {"gas": invariant}}));
    let report = desk.report(0, "synth m.json --no-local --max-states 100000");
    assert_eq!(report["maximal_for"]["e"][1], Value::Null, "{report}");
    assert_eq!(report["supervisor"]["states"], 45);
}
