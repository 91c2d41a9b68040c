//! Models in CIF and `.wmod`, through every command.

use serde_json::{Value, json};

use crate::desk::Desk;

/// Presses that fill a tray, at most two at a time.
fn shop(presses: usize) -> String {
    let each = |text: &str, sign: &str| {
        Vec::from_iter((1..=presses).map(|at| text.replace('#', &at.to_string()))).join(sign)
    };
    format!(
        "const int PLACES = 3;
         plant def Press(): controllable start; uncontrollable done;
           location idle: initial; marked; edge start goto busy; location busy: edge done goto idle; end
         {}
         plant packer: controllable take; location: initial; marked; edge take; end
         requirement tray: disc int[0..PLACES] parts; location: initial; marked;
           edge {} do parts := parts + 1; edge packer.take do parts := parts - 1; end
         requirement power: {} <= 2;",
        each("p#: Press();", " "),
        each("p#.done", ", "),
        each("if p#.busy: 1 else 0 end", " + "),
    )
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("shop.cif", &shop(3));
    desk
}

fn states(desk: &Desk, arguments: &str) -> Value {
    desk.report(0, &format!("rules {arguments} --count"))["states"].clone()
}

#[test]
fn instances_form_a_group_and_rules_keep_their_names() {
    let desk = desk();
    let report = desk.report(0, "rules shop.cif --count --out rules.json");
    assert_eq!(report["groups"]["Press"]["agents"], 3);
    assert_eq!((&report["states"], &report["counted_states"]), (&json!("19"), &json!("9")));
    assert_eq!(report["correct_for"]["Press"][1], Value::Null);
    assert!(report["rules"]["p2.start"].is_string(), "{report}");
    assert_eq!(desk.report(0, "verify shop.cif --rules rules.json")["maximal"], true);
    assert_eq!(states(&desk, "shop.cif --no-groups"), "19");
    assert!(desk.message(2, "rules shop.cif --no-groups --agents Press=4").contains("no group"));
}

#[test]
fn a_group_is_resized_and_a_constant_set() {
    let desk = desk();
    desk.write("five.cif", &shop(5).replace("= 3", "= 4"));
    let expected = states(&desk, "five.cif --no-groups");
    for group in ["Press", "p"] {
        let fleet = format!("shop.cif --agents {group}=5 --set PLACES=4");
        assert_eq!(states(&desk, &format!("{fleet} --out rules.json")), expected);
        assert_eq!(desk.report(0, &format!("verify {fleet} --rules rules.json"))["maximal"], true);
        let table = desk.report(0, &format!("synth {fleet} --method monolithic"));
        assert_eq!(table["supervisor"]["states"].to_string(), expected.as_str().unwrap());
        desk.report(0, &format!("import {fleet} --out shop.ron"));
        assert_eq!(states(&desk, "shop.ron"), expected);
        desk.report(0, &format!("rules {fleet} --out sup.cif"));
        assert_eq!(states(&desk, "sup.cif"), expected);
    }
}

#[test]
fn every_command_takes_cif() {
    let desk = desk();
    for line in [
        "info shop.cif",
        "draw shop.cif --component p1 --out shop.svg",
        "synth shop.cif --out tables",
        "verify shop.cif --supervisor tables/supervisor.json",
        "synth shop.cif --method modular --reduce --out parts",
        "verify shop.cif --supervisor parts/modular --require-maximal",
        "verify shop.cif --supervisor parts/reduced --require-maximal",
        "simulate shop.cif --steps 50",
        "explain shop.cif --trace 'p1.start p3.start' --event p2.start",
        "generate shop.cif --lang c --out code",
        "report shop.cif --out shop.html",
    ] {
        desk.report(0, line);
    }
}

#[test]
fn a_supervisor_in_cif_needs_no_further_rule() {
    let desk = desk();
    desk.report(0, "rules shop.cif --out sup.cif");
    let again = desk.report(0, "rules sup.cif --count");
    assert_eq!((&again["rules"], &again["states"]), (&json!({}), &json!("19")));
}

#[test]
fn models_of_every_kind_keep_their_closed_loop_in_cif_and_as_modules() {
    let desk = desk();
    desk.write(
        "depot.ron",
        r#"Model(groups: [
            Group(name: "van", agents: 2, initial: "in", marked: ["in"], controllable: ["load", "leave"],
                  variables: [Variable(name: "fuel", range: (0, 2), initial: 2)],
                  transitions: [("in", "load", "full"), ("full", "leave", "out"), ("in", "leave", "in", "", "fuel := 2"),
                                ("out", "return", "in", "", "fuel := fuel - 1")]),
            Group(name: "clerk", agents: 2, initial: "0", marked: ["0", "1"], controllable: ["give"],
                  transitions: [("0", "pack", "1"), ("1", "give", "0")])],
          handshakes: {"hand over": ["clerk.give", "van.load"]},
          counters: [Counter(name: "bays", capacity: 2, initial: 2, changes: {"van.return": 1, "hand over": -1})],
          invariants: {"road": "van.out <= 1"})"#,
    );
    desk.report(0, "convert shop.cif shop.wmod");
    for model in ["fixtures/small-factory.ron", "depot.ron", "shop.cif", "shop.wmod"] {
        let expected = states(&desk, model);
        for copy in ["copy.cif", "copy.wmod"] {
            desk.report(0, &format!("convert {model} {copy}"));
            assert_eq!(states(&desk, copy), expected, "{model} as {copy}");
        }
    }
}

#[test]
fn a_wide_input_means_what_its_edges_do_and_costs_little() {
    let desk = Desk::new();
    let pump = "plant pump: controllable start; uncontrollable stop; disc int[0..2] runs;
        location off: initial; marked; edge start goto on;
        location on: edge stop when level > 200 do runs := runs + 1 goto off;
                     edge stop when level <= 200 and runs > 0 do runs := runs - 1 goto off; end
        requirement pump.start needs level < 100;";
    let input = |top: u32| format!("input int[0..{top}] level; {pump}");
    let edges: String = (0..=299).map(|to| format!("edge drifts do x := {to};")).collect();
    let tank = format!(
        "plant tank: uncontrollable drifts; disc int[0..299] x in any;
           location: initial; marked; {edges} end alg int level = tank.x; {pump}"
    );
    desk.write("input.cif", &input(299));
    desk.write("tank.cif", &tank);
    desk.write("wide.cif", &input(65_535));
    assert_eq!([states(&desk, "input.cif"), states(&desk, "tank.cif")], ["1500", "1500"]);
    assert_eq!(states(&desk, "wide.cif"), (5 * 65_536).to_string());

    desk.write("none.json", r#"{"rules": {}}"#);
    let length = |file: &str| {
        let report = desk.report(1, &format!("verify {file} --rules none.json"));
        report["checks"][0]["witness"].as_array().unwrap().len()
    };
    assert_eq!(length("input.cif"), length("tank.cif"));
}
