//! `synth --method modular`, and `verify` on a set of supervisors

use serde_json::json;

use crate::desk::{Desk, automaton, buffer, failures, machine, model, size};

/// `stages` machines in a row, with a buffer of two places between each pair.
fn line(stages: usize) -> (Vec<String>, Vec<String>) {
    let plants = (0..stages).map(|at| machine(&format!("m{at}")));
    let between =
        |at| buffer(&format!("b{at}"), 2, &[format!("m{}_done", at - 1)], &[format!("m{at}_go")]);
    (plants.collect(), (1..stages).map(between).collect())
}

/// Two users who take two tools in opposite order.
fn add_deadlock((plants, specs): &mut (Vec<String>, Vec<String>)) {
    for (user, first, second) in [("p", "saw", "file"), ("q", "file", "saw")] {
        let events = [first, second, "drop"].map(|event| format!("{user}_{event}"));
        let moves: Vec<_> = (0..3).map(|at| (at, events[at].clone(), (at + 1) % 3)).collect();
        plants.push(automaton(user, &events, &moves));
        let takes = [format!("p_{first}"), format!("q_{first}")];
        specs
            .insert(specs.len() / 2, buffer(first, 1, &takes, &["p_drop".into(), "q_drop".into()]));
    }
}

fn desk_with((plants, specs): &(Vec<String>, Vec<String>)) -> Desk {
    let desk = Desk::new();
    desk.write("m.ron", &model(plants, specs));
    desk
}

#[test]
fn a_line_too_long_to_list_is_nonconflicting_and_verifies() {
    let desk = desk_with(&line(24));
    let report = desk.report(0, "synth m.ron --method modular --reduce --local --out r");
    assert_eq!(size(&report["modular"]["b7"]), (10, 16));
    assert_eq!(report["modular"]["b7"]["plants"], json!(["m6", "m7"]));
    assert_eq!(report["maximal_for"]["m0"], json!([1, 1]));
    for set in ["modular", "reduced", "local"] {
        let line = format!("verify m.ron --supervisor r/{set}");
        assert_eq!(desk.report(0, &line)["maximal"], true);
    }
    desk.write("once.json", r#"{"initial": "0", "marked": ["0", "1"], "events": ["m0_go"], "transitions": [["0", "m0_go", "1"]]}"#);
    let report = desk.report(0, "verify m.ron --supervisor r/modular --supervisor once.json");
    assert_eq!(failures(&report), [("maximal", "m0_go m0_done m0_go".to_owned())]);
}

#[test]
fn a_large_set_fails_for_the_right_reason() {
    let desk = desk_with(&line(24));
    desk.report(0, "synth m.ron --method modular --out r");
    let fault = |moves: &str, marked: &str| {
        let file = format!(r#"{{"initial": "0", "marked": [{marked}], "transitions": [{moves}]}}"#);
        desk.write("more.json", &file);
        let line = "verify m.ron --supervisor r/modular --supervisor more.json";
        let report = desk.report(1, line);
        let (name, witness) = failures(&report).remove(0);
        (name.to_owned(), witness)
    };
    let (name, witness) = fault(r#"["0", "m20_done", "1"]"#, r#""0", "1""#);
    assert_eq!((&*name, witness.split(' ').count()), ("controllable", 2 * 2 * 21));
    let (name, witness) = fault(r#"["0", "m20_go", "1"], ["1", "m20_go", "1"]"#, r#""0""#);
    assert_eq!((&*name, &*witness), ("nonblocking", "m0_go"));
    std::fs::remove_file(desk.path("r/modular/b20.json")).unwrap();
    assert_eq!(fault("", r#""0""#).0, "safe");
}

#[test]
fn a_conflict_names_the_fewest_supervisors_and_a_shortest_trace() {
    for stages in [2, 14] {
        let mut parts = line(stages);
        add_deadlock(&mut parts);
        let desk = desk_with(&parts);
        let report = desk.report(1, "synth m.ron --method modular --out r");
        let (name, witness) = failures(&report).remove(0);
        assert_eq!(name, "nonconflicting");
        assert!(["p_saw q_file", "q_file p_saw"].contains(&&*witness), "{witness}");
        let mut specs = report["specs"].as_array().unwrap().clone();
        specs.sort_by_key(ToString::to_string);
        assert_eq!(specs, ["file", "saw"]);
        assert!(report["message"].as_str().unwrap().contains("fleetsup rules"));
        assert!(desk.path("r/modular/saw.json").exists());
    }
}

#[test]
fn a_command_that_needs_one_supervisor_refuses_the_method() {
    let desk = desk_with(&line(2));
    assert!(desk.message(2, "explain m.ron --method modular --event m0_go").contains("several"));
}

#[test]
fn a_later_phase_that_runs_out_leaves_the_supervisor() {
    let desk = desk_with(&line(8));
    let whole = size(&desk.report(0, "synth m.ron --no-local")["supervisor"]);
    let (plants, specs) = line(8);
    let budget = fleetsup::automata::Budget::default();
    let project = fleetsup::io::read_bytes("m.ron", model(&plants, &specs)).unwrap();
    let project = fleetsup::Project::from(project.into_model(&Default::default()).unwrap());
    let mut options = fleetsup::Options::default();
    options.reduce = true;
    let mut left_out = 0;
    for bytes in (18..27).map(|power| 1 << power) {
        options.budget = budget.clone().with_memory(bytes);
        options.method = fleetsup::Method::Monolithic;
        options.reduce = false;
        if project.synthesize(&options).is_err() {
            continue;
        }
        (options.method, options.reduce) = (fleetsup::Method::Auto, true);
        let result = project.synthesize(&options).unwrap();
        assert_eq!(result.solution().unwrap().supervisor().num_states() as u64, whole.0);
        let is_noted = result.notes().iter().any(|note| note.contains("while localizing"));
        assert_eq!(result.local().is_empty(), is_noted);
        left_out += usize::from(is_noted);
    }
    assert!(left_out > 0);
}

#[test]
fn a_limit_points_to_rules() {
    let message = desk_with(&line(12)).message(3, "synth m.ron --max-states 1000");
    assert!(message.contains("`fleetsup rules`"), "{message}");
}

#[test]
fn files_of_an_earlier_run_are_named() {
    let desk = desk_with(&line(2));
    assert_eq!(desk.report(0, "synth m.ron --reduce --out r")["warnings"], json!([]));
    desk.write("r/notes.json", "");
    let warnings = desk.report(0, "synth m.ron --no-local --out r")["warnings"].to_string();
    assert!(warnings.contains("reduced.json") && warnings.contains("m1.json"), "{warnings}");
    assert!(!warnings.contains("supervisor.json") && !warnings.contains("notes"), "{warnings}");
}
