//! The command on files: models with variables, other tools' habits, and a system that says no.

#![cfg(unix)]

use std::fs;
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

const DOCK: &str = r#"Model(
    constants: {"berths": 2},
    groups: [Group(name: "boat", agents: 3, initial: "out", marked: ["out"], controllable: ["moor"],
        transitions: [("out", "moor", "in"), ("in", "leave", "out")])],
    counters: [Counter(name: "quay", capacity: "berths", changes: {"boat.moor": 1, "boat.leave": -1})],
)"#;

struct Shell(TempDir);

impl Shell {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self(folder)
    }

    /// In `script`, `$F` is the command.
    fn run(&self, script: &str) -> Output {
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).env("F", env!("CARGO_BIN_EXE_fleetsup"));
        shell.current_dir(&self.0).output().unwrap()
    }

    #[track_caller]
    fn report(&self, code: i32, script: &str) -> Value {
        let output = self.run(&format!("{script} --json"));
        assert_eq!(output.status.code(), Some(code), "{script}: {output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    fn files(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }
}

/// An automaton that takes 2 to the `length` states to determinize.
fn guesser(length: usize) -> String {
    let moves =
        (1..length).flat_map(|n| ["a", "b"].map(|e| format!(r#"["{n}","{e}","{}"]"#, n + 1)));
    let moves = moves.collect::<Vec<_>>().join(",");
    let start = r#"["0","a","0"],["0","b","0"],["0","a","1"]"#;
    format!(r#"{{"initial": "0", "marked": ["{length}"], "transitions": [{start},{moves}]}}"#)
}

#[test]
fn a_model_with_variables_is_listed_and_converted_with_its_constants_set() {
    let shell = Shell::with(&[("dock.ron", DOCK)]);
    shell.report(0, "$F convert dock.ron dock.json --set berths=5");
    let report = shell.report(0, "$F info dock.json");
    assert_eq!(report["variables"][0]["greatest"], 5);
    assert_eq!(report["groups"][0]["agents"], 3);
    assert_eq!(report["automata"][0]["states"], 2);
    let message = shell.report(2, "$F info dock.ron --set berth=5")["message"].to_string();
    assert!(message.contains("did you mean `berths`"), "{message}");
}

#[test]
fn a_supervisor_of_tct_is_warned_of_or_taken_as_tct_means_it() {
    let ads = |moves| format!("State size:\n1\nMarker states:\n0\nTransitions:\n{moves}");
    let (plant, supervisor) = (ads("0 1 0\n0 3 0\n"), ads("0 1 0\n"));
    let shell = Shell::with(&[("g.ADS", &plant), ("e.ADS", &supervisor), ("s.ADS", &supervisor)]);
    let verify = "$F verify --plant g.ADS --spec e.ADS --supervisor s.ADS";
    let warning = shell.report(0, verify)["warnings"][1].to_string();
    assert!(warning.contains("supervisor `s` lacks `3`") && warning.contains("--disable-absent"));
    assert_eq!(shell.report(0, &format!("{verify} --disable-absent"))["maximal"], true);
}

#[test]
fn an_input_is_replaced_only_on_request() {
    let shell = Shell::with(&[("m.json", &guesser(2))]);
    for line in ["convert m.json ./m.json", "draw m.json --format dot --out m.json"] {
        shell.report(2, &format!("$F {line}"));
    }
    assert_eq!(shell.report(0, "$F info m.json")["format"], "json");
    shell.report(0, "$F convert m.json m.json --format gen --in-place");
    assert_eq!(shell.report(0, "$F info m.json")["format"], "gen");
}

#[test]
fn a_file_that_is_read_along_or_written_beside_is_no_exception() {
    let lamp = "controllable on; plant lamp: location: initial; marked; edge on; end";
    let shell = Shell::with(&[
        ("main.cif", r#"import "lamp.cif";"#),
        ("lamp.cif", lamp),
        ("out-quay.fsm", DOCK),
        ("m.ADS", "State size:\n1\nMarker states:\n0\nTransitions:\n0 1 0\n"),
        ("m.ADS.events.tsv", "1\tgo\n"),
    ]);
    for (line, input) in [
        ("convert main.cif lamp.cif", "lamp.cif"),
        ("rules main.cif --out lamp.cif", "lamp.cif"),
        ("convert out-quay.fsm out.fsm", "out-quay.fsm"),
        ("simulate m.ADS --record m.ADS.events.tsv", "m.ADS.events.tsv"),
    ] {
        let before = shell.run(&format!("cat {input}")).stdout;
        let message = shell.report(2, &format!("$F {line}"))["message"].to_string();
        assert!(message.contains(&format!("replace the input {input}")), "{message}");
        assert_eq!((shell.run(&format!("cat {input}")).stdout, shell.files()), (before, 5));
    }
    // The tables of other files are looked at in writing, and are no inputs.
    shell.report(0, "$F convert m.ADS n.ADS > /dev/null && $F convert m.ADS n.ADS");
}

/// Machines that take turns: each may start when the one before it has finished.
fn in_turn(machines: usize) -> String {
    let machine = |at| {
        let moves =
            json!([["idle", format!("go{at}"), "busy"], ["busy", format!("end{at}"), "idle"]]);
        json!({"name": format!("m{at}"), "initial": "idle", "marked": ["idle"],
            "controllable": [format!("go{at}")], "transitions": moves})
    };
    let turn = |at: usize| {
        let (before, start) =
            ((at + machines - 1) % machines, if at == 0 { "now" } else { "later" });
        let moves =
            json!([["later", format!("end{before}"), "now"], ["now", format!("go{at}"), "later"]]);
        json!({"name": format!("turn{at}"), "initial": start, "marked": [start], "transitions": moves})
    };
    let (plants, specs): (Vec<_>, Vec<_>) = (0..machines).map(|at| (machine(at), turn(at))).unzip();
    json!({"plants": plants, "specs": specs}).to_string()
}

#[test]
fn a_thousand_plants_get_small_controllers_in_little_memory() {
    let shell = Shell::with(&[("ring.json", &in_turn(1000))]);
    let report = shell.report(0, "$F synth ring.json --no-groups --max-memory 100M");
    assert_eq!(report["supervisor"]["states"], 2000);
    let local = report["local"].as_object().unwrap();
    assert_eq!(local.values().filter(|one| one["states"] == 2).count(), 1000);
}

#[test]
fn a_search_that_a_limit_ends_names_that_limit() {
    let shell = Shell::with(&[]);
    shell.report(0, "$F new m.ron --example warehouse");
    let warning = shell.report(0, "$F synth m.ron --max-states 1000")["warnings"].to_string();
    assert!(
        warning.contains("the limit of 1000 states") && warning.contains("max-states"),
        "{warning}"
    );
}

#[test]
fn each_limit_names_the_phase_and_leaves_nothing() {
    let shell = Shell::with(&[("m.json", &guesser(28))]);
    for (limit, phase) in [
        ("--max-states 5", "reading"),
        ("--max-states 1000", "writing"),
        ("--max-memory 40M", "writing"),
        ("--timeout 0.5", "ing"),
    ] {
        let report = shell.report(3, &format!("$F convert m.json new/m.txt {limit}"));
        assert!(report["notes"][0].as_str().unwrap().ends_with(phase), "{report}");
        assert!(report["message"].to_string().contains(limit.split(' ').next().unwrap()));
    }
    assert_eq!(shell.files(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_address_space_is_a_limit_like_the_others() {
    let huge = "State size:\n2000000\nMarker states:\n*\nTransitions:\n";
    let shell = Shell::with(&[("m.json", &guesser(28)), ("huge.ADS", huge)]);
    shell.report(3, "ulimit -v 150000; $F convert m.json m.txt");
    shell.report(3, "ulimit -v 60000; $F draw huge.ADS --out huge.dot");
    shell.report(0, "ulimit -v 150000; $F info m.json");
    assert_eq!(shell.files(), 2);
}

#[test]
fn a_write_that_fails_keeps_the_old_file() {
    let shell = Shell::with(&[("m.json", &guesser(12)), ("m.txt", "old")]);
    shell.report(2, "ulimit -f 4; $F convert m.json m.txt");
    assert_eq!((shell.files(), shell.run("cat m.txt").stdout), (2, b"old".to_vec()));
}

#[test]
fn a_signal_leaves_nothing_and_a_closed_pipe_is_no_fault() {
    let shell = Shell::with(&[("m.json", &guesser(28))]);
    for limit in ["", "ulimit -v 4000000;"] {
        let ended =
            shell.run(&format!("{limit} $F convert m.json m.txt & sleep 0.3; kill $!; wait $!"));
        assert_eq!((ended.status.code(), shell.files()), (Some(143), 1));
    }
    let piped = shell.run("{ sleep 0.1; $F info m.json -v 2>&1; echo $? >&3; } 3>&2 | true");
    assert_eq!(piped.stderr, b"0\n");
}

#[test]
fn a_format_without_variables_gets_automata_of_the_same_meaning() {
    let shell = Shell::with(&[("dock.ron", DOCK)]);
    let notes = shell.report(0, "$F convert dock.ron dock.xml")["notes"].to_string();
    assert!(notes.contains("written out as automata"), "{notes}");
    // All subsets of three boats but the whole.
    assert_eq!(shell.report(0, "$F synth dock.xml --method monolithic")["supervisor"]["states"], 7);
    let drawn = shell.report(0, "$F draw dock.ron --component boat --format dot");
    assert!(drawn["picture"].to_string().contains("moor"));
}

#[test]
fn a_list_of_supervisors_is_told_to_repeat_the_flag() {
    for model in ["m.ron", "--plant m.gen"] {
        let report = Shell::with(&[]).report(2, &format!("$F verify {model} --supervisor a b"));
        assert!(report["message"].to_string().contains("repeat --supervisor"), "{report}");
    }
}

#[test]
fn any_model_is_converted_to_cif() {
    let shell = Shell::with(&[("dock.ron", DOCK)]);
    shell.report(0, "$F new plain.ron --example small-factory");
    for (model, agents) in [("dock", 3), ("plain", 5)] {
        shell.report(0, &format!("$F convert {model}.ron {model}.cif"));
        let report = shell.report(0, &format!("$F info {model}.cif"));
        let automata = report["automata"].as_array().unwrap().iter();
        assert_eq!(automata.filter(|one| one["states"] == 2).count(), agents, "{report}");
    }
}
