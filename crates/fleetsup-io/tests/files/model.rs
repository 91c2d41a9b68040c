//! Our own model and supervisor files.

use fleetsup_automata::Generator;
use fleetsup_io::{Agents, Format, LoadOptions, Role, load, snapshot, to_bytes, write_model};

use crate::support::{Folder, lines, machine, only, parsed, refused, says};

pub(crate) const MODEL: &str = r#"Model(
    name: "shop",
    groups: [Group(
        name: "press", agents: 3, parallel: 2,
        initial: "idle", marked: ["idle"], controllable: ["start"],
        transitions: [("idle", "start", "busy"), ("busy", "finish", "idle")],
    )],
    plants: [
        Automaton(name: "A", initial: "0", marked: ["0"], controllable: ["a"], transitions: [("0", "a", "0")]),
        Automaton(name: "B", initial: "0", marked: ["0"], controllable: ["b"], transitions: [("0", "b", "0")]),
    ],
    relabel: {"a": "cart.take", "b": "cart.take"},
    specs: [Automaton(
        name: "tray", initial: "0", marked: ["0"], events: ["press.start"],
        transitions: [("0", "press.finish", "1"), ("1", "a", "0"), ("1", "b", "0")],
    )],
)"#;

fn errors(text: &str) -> Vec<String> {
    let folder = Folder::new();
    let error = load(folder.put("m.ron", text), &LoadOptions::default()).unwrap_err();
    let place = |(line, column)| format!("{line}:{column}: ");
    let faults = error.diagnostics().iter();
    faults.map(|fault| fault.position().map(place).unwrap_or_default() + fault.message()).collect()
}

#[test]
fn a_comment_before_json_is_the_fault_that_is_named() {
    says(
        errors("// shop\n{\"transitions\": [[\"0\", \"a\", \"0\"]]}").concat(),
        &["1:1", "invalid JSON"],
    );
}

#[test]
fn a_model_is_written_and_read_back_in_both_syntaxes() {
    let (folder, options) = (Folder::new(), LoadOptions::default());
    let model = parsed(MODEL).into_problem(&options).unwrap().into_model();
    for format in [Format::Ron, Format::Json] {
        for (agents, members) in [(Agents::OneByOne, 2), (Agents::Templates, 0)] {
            write_model(folder.path("copy"), &model, agents, format).unwrap();
            let copy = load(folder.path("copy"), &options).unwrap().into_model();
            let groups = copy.groups().iter();
            let groups: Vec<_> =
                groups.map(|g| (g.name(), g.agents(), g.parallel(), g.members().len())).collect();
            assert_eq!(groups, [("press", 3, Some(2), 0), ("cart", 2, None, members)]);
            let take = if members == 0 { "cart[2].take" } else { "b" };
            let tray = snapshot(&copy.specs()[0]).unwrap();
            says(tray, &[&format!("1 {take} 0"), "press.start", "transitions 3"]);
        }
    }
}

#[test]
fn all_faults_come_in_one_run_with_places_and_nearest_names() {
    let text = MODEL
        .replace("parallel", "paralel")
        .replace("agents: 3", "agents: 0")
        .replace(r#"marked: ["idle"]"#, r#"marked: ["idel"]"#)
        .replace(r#"["start"]"#, r#"["strat"]"#)
        .replace(r#""press.finish""#, r#""press.finsh""#)
        .replace(r#"("1", "b", "0")"#, r#"("1", "b", "0"), ("1", "b", "1")"#);
    let expected = [
        "4:32: `agents` must be at least 1",
        "4:35: `Group` has no field `paralel`; did you mean `parallel`?",
        "5:35: the marked state `idel` is on no transition and not in `states`; did you mean `idle`?",
        "5:59: the controllable event `strat` is on no transition and not in `events`; did you mean `start`?",
        "15:29: specification `tray` names event `press.finsh`, which no plant has; did you mean `press.finish`?",
        "15:84: specification `tray` is not deterministic: in state `1`, event `b` leads to more than one state",
    ];
    assert_eq!(errors(&text), expected);
}

#[test]
fn a_fault_of_shape_or_syntax_causes_no_others() {
    for (from, to, expected) in [
        ("agents: 3,", "agents: 3", "4:34: invalid RON: expected comma"),
        ("agents: 3", "agents: 3.5", "4:32: expected a whole number"),
        ("agents: 3, ", "", "3:14: `Group` lacks the field `agents`"),
        ("groups:", "gruops:", "3:5: `Model` has no field `gruops`; did you mean `groups`?"),
        (r#""finish", "idle")"#, r#""finish")"#, "6:50: expected a transition of three names"),
        (
            "name: \"shop\",",
            "name: \"shop\", name: \"x\",",
            "2:19: the field `name` is given twice",
        ),
    ] {
        let errors = errors(&MODEL.replace(from, to));
        assert!(errors.len() == 1 && errors[0].starts_with(expected), "{errors:?}");
    }
}

#[test]
fn a_slip_in_a_state_of_a_transition_gets_a_warning() {
    let warnings =
        |to: &str| lines(parsed(MODEL.replace(r#"("idle", "start", "busy")"#, to)).warnings());
    says(
        warnings(r#"("Idle", "start", "busy")"#),
        &["6:24: no transition leads to the state `Idle`; did you mean `idle`?"],
    );
    says(
        warnings(r#"("idle", "start", "bsuy")"#),
        &["no transition leaves the state `bsuy`; did you mean `busy`?"],
    );
    assert_eq!(warnings(r#"("idle", "start", "busy"), ("busy", "fail", "broken")"#), "");
}

#[test]
fn an_error_is_drawn_under_its_line_and_cannot_steer_a_terminal() {
    let error =
        refused("{\n\"initial\": null, \"marked\": [], \"transitions\": [], \"\\u001b[2J\": 1}");
    assert!(!error.render(false).contains('\x1b'));
    let error = refused(MODEL.replace("agents", "agnets"));
    says(
        error.render(false),
        &["file:4:24", "4 │         name: \"press\", agnets: 3", " ^^^^^^\n"],
    );
}

#[test]
fn the_version_is_optional_and_a_later_one_is_refused() {
    let supervisor = r#"{"initial": "0", "marked": ["0"], "events": ["a"], "transitions": []}"#;
    assert_eq!(only(supervisor), "0>* | a | ");
    for (text, bracket, key) in [(MODEL, "(", "version"), (supervisor, "{", "\"version\"")] {
        let with =
            |version: &str| text.replacen(bracket, &format!("{bracket}{key}: {version},"), 1);
        assert_eq!(parsed(with("1")).components().len(), parsed(text).components().len());
        let error = refused(with("3").replace("marked", "accepting"));
        assert_eq!(error.diagnostics().len(), 1);
        says(error, &["format version 3", "only up to version 2"]);
        says(refused(with("0")), &["start at 1"]);
    }
}

#[test]
fn a_supervisor_file_has_the_documented_fields() {
    let json = |generator: &Generator| -> serde_json::Value {
        serde_json::from_slice(&to_bytes(generator, Role::Supervisor, Format::Json).unwrap().0)
            .unwrap()
    };
    let machine = machine("m", "start", "finish");
    let expected = serde_json::json!({
        "version": 1, "name": "m", "initial": "idle", "marked": ["idle"],
        "events": ["start", "finish"], "controllable": ["start"],
        "transitions": [["idle", "start", "busy"], ["busy", "finish", "idle"]],
    });
    assert_eq!(json(&machine), expected);
    assert!(json(&Generator::empty("none", machine.alphabet().clone()))["initial"].is_null());
}

#[test]
fn the_snapshot_depends_on_neither_state_names_nor_order() {
    let one = [("p", "b", "r"), ("p", "a b", "q"), ("q", "b", "r"), ("lost", "b", "p")];
    let other = [("y", "b", "z"), ("x", "a b", "y"), ("x", "b", "z")];
    let one = snapshot(&Generator::from_table("g", "p", &["r"], &["b", "c"], &one)).unwrap();
    assert_eq!(
        one,
        snapshot(&Generator::from_table("g", "x", &["z"], &["c", "b"], &other)).unwrap()
    );
    let expected = "automaton g\nstates 3\ntransitions 3\ncontrollable b c\nuncontrollable \"a b\"\n\
                    initial 0\nmarked 2\n\n0 \"a b\" 1\n0 b 2\n1 b 2\n";
    assert_eq!(one, expected);
    says(refused(one), &["snapshot cannot be read back"]);
}
