//! Verdicts that depend on telling what is possible from what is allowed, and one agent from another.

use serde_json::{Value, json};

use crate::desk::{Desk, automaton, buffer, failures, machine, model, size};

const ANYTHING: &str =
    r#"{"name": "anything", "initial": "0", "marked": ["0"], "transitions": []}"#;

/// Two ovens, each of which must be aired between two batches.
fn ovens() -> Desk {
    let events = |j: u32| ["bake", "done", "air"].map(|event| format!("{event}{j}"));
    let oven = |j| {
        let [bake, done, air] = events(j);
        let moves = [(0, bake.clone(), 1), (1, done, 0), (0, air.clone(), 0)];
        automaton(&format!("oven{j}"), &[bake, air], &moves)
    };
    let fumes = |j| buffer(&format!("fumes{j}"), 1, &events(j)[..1], &events(j)[2..]);
    desk_with(&model(&[oven(1), oven(2)], &[fumes(1), fumes(2)]))
}

fn desk_with(model: &str) -> Desk {
    let desk = Desk::new();
    desk.write("m.ron", model);
    desk.write("anything.json", ANYTHING);
    desk
}

/// A group of saws, one of which must never cut.
fn saws(agents: u32, resting: u32) -> Desk {
    desk_with(&format!(
        r#"Model(
            groups: [Group(name: "saw", agents: {agents}, initial: "0", marked: ["0"],
                controllable: ["cut"], transitions: [("0", "cut", "1"), ("1", "stop", "0")])],
            specs: [Automaton(name: "rest", initial: "0", marked: ["0"],
                events: ["saw[{resting}].cut"], transitions: [])])"#
    ))
}

fn blame(desk: &Desk, question: &str) -> (Value, Value) {
    let report = desk.report(0, &format!("explain m.ron {question}"));
    (report["ruling"].clone(), report["specs"].clone())
}

#[test]
fn a_supervisor_that_does_not_count_must_enforce_own_specifications_at_every_size() {
    let desk = ovens();
    for agents in ["", "--agents oven=1", "--agents oven=2", "--agents oven=5"] {
        let report = desk.report(1, &format!("verify m.ron --supervisor anything.json {agents}"));
        assert_eq!(failures(&report)[0].0, "safe", "{agents}");
    }
}

#[test]
fn monolithic_controllers_enforce_own_specifications_at_every_size() {
    let desk = ovens();
    for (agents, states) in [(2, (9, 18)), (3, (27, 81))] {
        let fleet = format!("m.ron --agents oven={agents}");
        let line = format!("synth {fleet} --method monolithic --local --reduce --out r{agents}");
        let report = desk.report(0, &line);
        assert_eq!(size(&report["supervisor"]), states);
        assert!(!report["notes"].to_string().contains("folded"), "{report}");
        for given in
            [format!("--supervisor r{agents}/reduced.json"), format!("--local r{agents}/local")]
        {
            let report = desk.report(0, &format!("verify {fleet} {given}"));
            assert_eq!((&report["maximal"], &report["folded"]), (&json!(true), &json!([])));
        }
    }
}

#[test]
fn folded_files_fit_a_resized_fleet() {
    let desk = ovens();
    let report = desk.report(0, "synth m.ron --agents oven=3 --over-agents --out r");
    assert_eq!(report["folded"], json!(["oven[1].fumes", "oven[2].fumes", "oven[3].fumes"]));
    let alone = "verify m.ron --agents oven=3 --supervisor r/supervisor.json";
    assert_eq!(desk.report(0, &format!("{alone} --supervisor r/folded"))["maximal"], true);
    assert_eq!(failures(&desk.report(1, alone))[0].0, "safe");
}

#[test]
fn a_grown_part_of_a_group_takes_no_name_from_another() {
    for (agents, resting) in [(400, 2), (4, 2)] {
        let desk = saws(agents, resting);
        let ask = |agent| blame(&desk, &format!("--agents saw-1=500 --event saw[{agent}].cut")).0;
        assert_eq!([ask(1), ask(resting), ask(agents + 1)], ["allowed", "unsafe", "allowed"]);
    }
}

#[test]
fn a_rule_for_one_agent_stays_with_it_when_the_group_is_resized() {
    let desk = saws(1, 1);
    assert_eq!(blame(&desk, "--agents saw=3 --event saw[3].cut").0, "allowed");
    assert_eq!(blame(&desk, "--agents saw=3 --event saw[1].cut").1, json!(["rest"]));
    assert!(saws(5, 4).message(2, "synth m.ron --agents saw=3").contains("`saw[4].cut`"));
}

#[test]
fn what_an_own_specification_forbids_is_not_impossible() {
    let desk = ovens();
    let by = |spec: &str| (json!("unsafe"), json!([spec]));
    assert_eq!(blame(&desk, "--trace bake2,done2 --event bake2"), by("fumes2"));
    assert_eq!(blame(&desk, "--trace bake1,bake2,done2 --event oven.bake"), by("fumes2"));
    let many = "--agents oven=900 --trace oven[7].bake,oven[7].done --event oven[7].bake";
    assert_eq!(blame(&desk, many), by("oven[7].fumes"));
    assert_eq!(blame(&desk, "--trace bake2 --event bake2").0, "impossible");
}

#[test]
fn an_own_specification_is_blamed_for_what_cannot_be_prevented() {
    let tray = |j| {
        let moves = [(0, format!("p{j}_done"), 1)];
        automaton(&format!("tray{j}"), &[], &moves).replace(r#"["0"]"#, r#"["0", "1"]"#)
    };
    let desk = desk_with(&model(&[machine("p1"), machine("p2")], &[tray(1), tray(2)]));
    let report = desk.report(0, "explain m.ron --trace p2_go,p2_done --event p2_go");
    assert_eq!(report["specs"], json!(["tray2"]));
    assert_eq!(report["witness"], json!(["p2_go", "p2_done", "p2_go", "p2_done"]));
}

#[test]
fn no_specification_is_blamed_where_the_plant_blocks_by_itself() {
    let desk = desk_with(
        r#"Model(
            groups: [Group(name: "cart", agents: 500, initial: "0", marked: ["0"],
                controllable: ["out", "on", "back", "fall"], transitions: [("0", "out", "1"),
                ("1", "on", "2"), ("2", "on", "3"), ("3", "back", "0"), ("3", "fall", "4")])],
            specs: [Automaton(name: "track", initial: "0", marked: ["0"],
                transitions: [("0", "cart.out", "1"), ("1", "cart.back", "0")])])"#,
    );
    let question = "--trace cart[1].out,cart[1].on,cart[1].on --event cart[1].fall";
    assert_eq!(blame(&desk, question), (json!("unsafe"), json!([])));
}

#[test]
fn a_search_that_runs_out_names_its_budget_and_the_idle_agents() {
    let group = |name: &str| {
        format!(
            r#"Group(name: "{name}", agents: 1000, initial: "0", marked: ["0"],
                controllable: ["go"], transitions: [("0", "go", "1"), ("1", "done", "0")])"#
        )
    };
    let store = buffer("store", 60, &["a.done".into()], &["b.go".into()]);
    let desk =
        desk_with(&format!("Model(groups: [{}, {}], specs: [{store}])", group("a"), group("b")));
    let report = desk.report(0, "synth m.ron --search-states 100");
    let warnings = report["warnings"].to_string();
    assert!(warnings.contains("100 states") && warnings.contains("of the 1000 agents"), "{report}");
    let notes = report["notes"].to_string();
    assert!(notes.contains("--search-states"), "{notes}");
    assert_eq!(desk.report(0, "synth m.ron")["warnings"], json!([]));
}

#[test]
fn import_keeps_an_agents_own_specifications() {
    let desk = ovens();
    for flags in ["", " --keep-names", " --agents oven=3"] {
        desk.report(0, &format!("import m.ron --out copy.ron{flags}"));
        let report = desk.report(1, "verify copy.ron --supervisor anything.json");
        assert_eq!(report["checks"][0]["name"], "safe");
        assert_eq!(report["checks"][0]["holds"], false, "{flags}");
    }
}

#[test]
fn the_model_may_follow_the_supervisor() {
    let desk = ovens();
    let before = desk.report(1, "verify m.ron --supervisor anything.json");
    assert_eq!(desk.report(1, "verify --supervisor anything.json m.ron"), before);
}
