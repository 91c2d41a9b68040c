//! Version 2 of the model file.

use std::collections::BTreeSet;

use fleetsup_automata::Budget;
use fleetsup_io::{Error, LoadOptions, read_bytes_with};
use fleetsup_model::{Model, Role, System};

use crate::support::says;

pub(crate) const YARD: &str = r#"Model(
    name: "yard",
    constants: {"carts": 2, "bays": "carts - 1"},
    variables: [Variable(name: "light", values: ["red", "green"], initial: "red", marked: "light.red")],
    groups: [
        Group(name: "cart", agents: "carts", initial: "empty", marked: ["empty"], controllable: ["take", "dock"],
              variables: [Variable(name: "fuel", range: (0, "carts"), initial: 1)],
              specs: [Automaton(name: "rest", initial: "0", marked: ["0", "1"],
                                transitions: [("0", "take", "1"), ("1", "dock", "0"), ("0", "dock", "0")])],
              transitions: [
                  ("empty", "take", "full", "fuel > 0", "fuel := fuel - 1"),
                  ("full", "tip", "empty"),
                  ("empty", "dock", "docked", "light == green"),
                  ("docked", "leave", "empty", "", "fuel := carts"),
              ]),
        Group(name: "crane", agents: 1, initial: "up", marked: ["up"], controllable: ["give"],
              transitions: [("up", "give", "down"), ("down", "lift", "up")]),
    ],
    plants: [Automaton(name: "switch", initial: "on", marked: ["on"], controllable: ["flip"],
                       transitions: [("on", "flip", "on", "", "light := if(light.red, green, red)")])],
    handshakes: {"load": ["crane.give", "cart.take"]},
    counters: [Counter(name: "bay", capacity: "bays", changes: {"cart.dock": 1, "cart.leave": "-1"})],
    invariants: {"road": "cart.full + bay <= 2"},
    needs: {"cart.dock": "acting(cart, fuel) == 0"},
)"#;

fn load(text: &str, constants: &[(&str, i64)]) -> Result<Model, Error> {
    let mut options = LoadOptions::default();
    options.constants = constants.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    Ok(read_bytes_with("m", text, &options)?.into_model(&options)?.into_model())
}

#[track_caller]
pub(crate) fn system(text: &str) -> System {
    match load(text, &[]).unwrap_or_else(|error| panic!("{error}\n{text}")) {
        Model::System(system) => system,
        _ => panic!("version 1 holds the model"),
    }
}

/// What becomes of the last event of `trace`, over real agents.
fn outcome(system: &System, trace: &str) -> &'static str {
    let system = system.separate(&Budget::default()).unwrap();
    let mut state: Vec<i64> = system.variables.iter().map(|it| it.initial.unwrap()).collect();
    let mut events = trace.split(' ').peekable();
    while let Some(name) = events.next() {
        let event = system.events.id(name).unwrap_or_else(|| panic!("no event {name}"));
        match &system.steps(&state, event).unwrap()[..] {
            [Ok(next)] => state.clone_from(next),
            _ if events.peek().is_some() => panic!("the trace ends at {name}"),
            [] => return "impossible",
            _ => return "forbidden",
        }
    }
    match system.broken_invariant(Role::Spec, &state).unwrap() {
        Some(_) => "unsafe",
        None if system.is_marked(&state).unwrap() => "marked",
        None => "unmarked",
    }
}

#[test]
fn every_field_has_its_meaning() {
    let yard = system(YARD);
    let trip = |cart: u32| format!("load(cart[{cart}]+crane[1]) cart[{cart}].tip crane[1].lift");
    let (one, two) = (trip(1), trip(2));
    let cases = [
        ("flip flip".to_owned(), "marked"),
        ("flip".to_owned(), "unmarked"),
        ("cart[1].dock".to_owned(), "impossible"),
        ("flip cart[1].dock".to_owned(), "forbidden"),
        (one.clone(), "marked"),
        (format!("{one} load(cart[1]+crane[1])"), "impossible"),
        ("load(cart[1]+crane[1]) load(cart[2]+crane[1])".to_owned(), "impossible"),
        (format!("{one} {two} flip cart[1].dock cart[2].dock"), "forbidden"),
        (format!("{one} flip cart[1].dock cart[1].leave flip {one}"), "marked"),
        (
            format!("{one} flip cart[1].dock cart[1].leave {one} load(cart[1]+crane[1])"),
            "forbidden",
        ),
    ];
    for (trace, expected) in cases {
        assert_eq!(outcome(&yard, &trace), expected, "{trace}");
    }
    let narrow = system(&YARD.replace("bay <= 2", "bay <= 0"));
    assert_eq!(outcome(&narrow, "load(cart[2]+crane[1])"), "unsafe");
    assert_eq!(yard.events.id("cart.take"), None);
}

#[test]
fn json_has_the_same_fields() {
    let json = r#"{"name": "m", "constants": {"n": 2},
        "groups": [{"name": "g", "agents": "n", "initial": "a", "marked": ["a"],
                    "variables": [{"name": "x", "range": [-1, "n"], "initial": 0}],
                    "transitions": [["a", "e", "a", "x \u003c n", "x := x + 1"]]}],
        "counters": [{"name": "c", "capacity": 3, "initial": 1, "changes": {"g.e": -1}}]}"#;
    let ron = r##"Model(name: "m", constants: {"n": 0x2}, /* not the usual way */
        groups: [Group(name: "g", agents: "n", initial: "a", marked: ["a"],
                       variables: [(name: "x", range: (-1, r"n"), initial: 0)],
                       transitions: [("a", "e", "a", r#"x < n"#, "x := x + 1")])],
        counters: [Counter(name: "c", capacity: 3, initial: 1, changes: {"g.e": -1})])"##;
    assert_eq!(system(json), system(ron));
}

#[test]
fn constants_can_be_set_and_alone_leave_a_model_in_automata() {
    let Model::System(yard) = load(YARD, &[("carts", 7)]).unwrap() else { panic!() };
    assert_eq!(yard.groups[0].agents, 7);
    assert_eq!(yard.variables.last().map(|bay| bay.greatest), Some(6));
    says(load(YARD, &[("cart", 7)]).unwrap_err(), &["did you mean `carts`?"]);
    says(load(YARD, &[("carts", 0)]).unwrap_err(), &["`agents` must be", "0 to -1, is empty"]);

    let plain = r#"Model(constants: {"n": 2}, counters: [], groups: [Group(name: "g", agents: "2 * n",
        initial: "a", marked: ["a"], transitions: [("a", "e", "a", "", "")])])"#;
    let Model::Automata(model) = load(plain, &[("n", 3)]).unwrap() else { panic!() };
    assert_eq!(model.groups()[0].agents(), 6);
    says(
        load(&plain.replace("counters: []", "version: 1"), &[]).unwrap_err(),
        &["needs version 2"],
    );
}

/// Each change, the text that its error points to, and a part of that error.
const FAULTS: &[(&str, &str, &str, &str)] = &[
    ("fuel > 0", "feul > 0", "feul", "did you mean `fuel`?"),
    (
        "fuel := carts",
        "fuel := 2 / (fuel - 0)",
        "/ (",
        "division by zero, for example where fuel = 0",
    ),
    ("light == green", "light == green &&", "&&", "write `and`"),
    ("\"cart.leave\": \"-1\"", "\"cart.take\": -1", "\"cart.take\": -", "name `load` instead"),
    ("initial: 1)", "initial: 3)", "3)", "fuel = 3, outside the range"),
    ("cart.full + bay", "cart.full + bey", "bey", "did you mean `bay`?"),
    ("acting(cart, fuel)", "acting(crane, up)", "crane, up", "no agent of `crane`"),
    (
        "[\"give\"]",
        "[]",
        "\"cart.take\"]",
        "uncontrollable `crane.give`, for example where crane = up, cart = empty",
    ),
    ("green, red)", "green, rot)", "rot", "did you mean `red`?"),
    ("(\"1\", \"dock\"", "(\"1\", \"duck\"", "\"duck", "no event `duck`; did you mean `dock`?"),
    ("capacity: \"bays\"", "capacity: \"1 + bais\"", "bais", "did you mean `bays`?"),
    (
        "(\"full\", \"tip\", \"empty\")",
        "(\"full\", \"tip\", \"empty\", \"fuel < 2\"), (\"full\", \"tip\", \"full\", \"cart.empty < fuel\")",
        "cart.empty < ",
        "overlap, for example where fuel = 1, cart.empty = 0, cart = full",
    ),
];

#[test]
fn all_faults_come_in_one_run_each_at_its_place() {
    let together = FAULTS.iter().fold(YARD.to_owned(), |text, it| text.replacen(it.0, it.1, 1));
    for &(from, to, place, cause) in FAULTS {
        for (text, count) in [(YARD.replacen(from, to, 1), 1), (together.clone(), FAULTS.len())] {
            let error = load(&text, &[]).unwrap_err();
            let before = &text[..text.find(place).unwrap()];
            let position = (before.lines().count(), before.lines().last().unwrap().len() + 1);
            let found = error.diagnostics().iter().find(|it| it.position() == Some(position));
            says(found.unwrap_or_else(|| panic!("{position:?}: {error}")), &[cause]);
            assert_eq!(error.diagnostics().len(), count, "{error}");
        }
    }
}

#[test]
fn what_would_have_two_meanings_is_refused() {
    let cases = [
        ("\"fuel := carts\"", "\"bay := 0\"", "cannot be updated"),
        ("\"fuel := carts\"", "\"fuel := 0, fuel := 1\"", "updated twice"),
        ("name: \"bay\"", "name: \"light\"", "is taken"),
        ("\"crane.give\", ", "\"cart.dock\", ", "two parts of one group"),
        ("\"load\":", "\"cart.tip\":", "called as a group's event"),
        ("[\"red\", \"green\"]", "[\"red\", \"green\", \"7\"]", "give a `range`"),
        (
            "(\"on\", \"flip\"",
            "(\"on\", \"cart.dock\", \"on\"), (\"on\", \"flip\"",
            "uncontrollable in `switch`",
        ),
        ("fuel > 0", "fuel * 9223372036854775807 > 0", "overflow, for example where fuel = 2"),
    ];
    for (from, to, cause) in cases {
        says(load(&YARD.replacen(from, to, 1), &[]).unwrap_err(), &[cause]);
    }
    let both = YARD
        .replace("fuel - 1", "0, light := red")
        .replace("\"down\"),", "\"down\", \"\", \"light := green\"),");
    says(load(&both, &[]).unwrap_err(), &["`cart` also updates `light` on `load`"]);
}

#[test]
fn guards_may_exclude_each_other_through_counts_and_protect_a_divisor() {
    let pairs = [
        ("cart.full == 2", "cart.docked > 0"),
        ("count(cart, fuel < 1) == 2", "sum(cart, fuel) > 0"),
        ("cart.full == 0", "true"),
        ("fuel != 0 and 4 / fuel == 2", "fuel < 2"),
    ];
    for (a, b) in pairs {
        let both = format!(r#"("full", "tip", "empty", "{a}"), ("full", "tip", "full", "{b}")"#);
        system(&YARD.replace(r#"("full", "tip", "empty")"#, &both));
    }
    system(&YARD.replace("fuel := fuel - 1", "fuel := 1 / fuel"));
}

#[test]
fn agents_may_be_written_one_by_one_or_named_by_number() {
    let plant = |n| {
        format!(
            r#"Automaton(name: "p{n}", initial: "idle", marked: ["idle"], controllable: ["s{n}"],
            transitions: [("idle", "s{n}", "busy"), ("busy", "f{n}", "idle")])"#
        )
    };
    let model = |changes: &str| {
        format!(
            r#"Model(plants: [{}, {}], relabel: {{"s1": "m.s", "s2": "m.s", "f1": "m.f", "f2": "m.f"}},
            counters: [Counter(name: "c", capacity: 1, changes: {{"m.s": 1, {changes}: -1}})])"#,
            plant(1),
            plant(2)
        )
    };
    let alike = system(&model("\"m.f\""));
    assert_eq!(alike.groups[0].agents, 2);
    assert_eq!(outcome(&alike, "m[2].s m[1].s"), "forbidden");
    let apart = system(&model("\"f1\""));
    assert_eq!(outcome(&apart, "s1 f1 s2 f2 s1"), "forbidden");

    let first = system(&YARD.replace("\"cart.dock\": 1", "\"cart[1].dock\": 1"));
    let trip =
        |n| format!("load(cart[{n}]+crane[1]) cart[{n}].tip flip cart[{n}].dock cart[{n}].leave");
    assert_eq!(outcome(&first, &trip(1)), "unmarked");
    assert_eq!(outcome(&first, &trip(2)), "forbidden");
}

#[test]
fn damaged_models_never_panic() {
    let words: Vec<&str> = YARD.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    let extra =
        ["9223372036854775807", "-", "0", "/", "\\\"", "é", "sum(cart, ", "[]", "None", "`"];
    let mut outcomes = BTreeSet::new();
    for seed in 0..3000 {
        let (rng, mut text) = (&mut fastrand::Rng::with_seed(seed), words.clone());
        let at = rng.usize(..text.len());
        let like: Vec<_> =
            words.iter().filter(|it| it.chars().last() == text[at].chars().last()).collect();
        match rng.u8(..4) {
            0 => text.insert(at, rng.choice(extra).unwrap()),
            _ => text[at] = rng.choice(like).unwrap(),
        }
        outcomes.insert(load(&text.concat(), &[]).is_ok());
    }
    assert_eq!(outcomes.len(), 2);
}
