//! What results say of counters, invariants, `needs` and handshakes.

use fleetsup::io::LoadOptions;
use fleetsup::synthesis::Outcome;
use fleetsup::{Method, Options, Project, Supervision};
use serde_json::{Value, json};

use crate::{load, with_method};

/// Two pools of machines, with the fields of `more`.
fn line(more: &Value) -> Value {
    let pool = |name| {
        json!({"name": name, "agents": 5, "initial": "idle", "marked": ["idle"], "controllable": ["start"],
               "transitions": [["idle", "start", "busy"], ["busy", "finish", "idle"]]})
    };
    let mut file = json!({"name": "line", "groups": [pool("a"), pool("b")]});
    more.as_object().unwrap().iter().for_each(|(field, value)| file[field] = value.clone());
    file
}

fn buffered() -> Value {
    line(
        &json!({"counters": [{"name": "buffer", "capacity": 2, "changes": {"a.finish": 1, "b.start": -1}}]}),
    )
}

#[test]
fn a_counter_gets_the_results_of_its_automaton() {
    let steps = [
        ["0", "a.finish", "1"],
        ["1", "a.finish", "2"],
        ["1", "b.start", "0"],
        ["2", "b.start", "1"],
    ];
    let spelled = line(
        &json!({"specs": [{"name": "buffer", "initial": "0", "marked": ["0"], "transitions": steps}]}),
    );
    for method in [Method::Auto, Method::Paper, Method::Exact] {
        let [short, long] = [buffered(), spelled.clone()]
            .map(|file| load(&file).synthesize(&with_method(method)).unwrap());
        assert_eq!(short.solution().unwrap().supervisor(), long.solution().unwrap().supervisor());
        assert_eq!(short.guarantee()[0], long.guarantee()[0]);
        assert!(
            short
                .local()
                .iter()
                .map(|one| one.generator())
                .eq(long.local().iter().map(|one| one.generator()))
        );
    }
}

#[test]
fn only_a_model_that_needs_no_fleet_size_is_claimed_for_every_fleet() {
    let claim = |more: Value| {
        let result = load(&line(&more)).synthesize(&Options::default()).unwrap();
        result.solution().unwrap().maximal_for().unwrap().get("a").unwrap().to_string()
    };
    assert_eq!(claim(json!({"invariants": {"power": "a.busy <= 8"}})), "1 or more");
    assert_eq!(claim(json!({"invariants": {"reserve": "a.idle >= 2"}})), "exactly 5");
    assert_eq!(claim(json!({"handshakes": {"both": ["a.start", "b.start"]}})), "exactly 5");
}

#[test]
fn an_explanation_names_the_requirement_and_the_values() {
    let reason = |file: Value, trace: &str| {
        let [table, rules] = [Supervision::Table, Supervision::Fitting].map(|form| {
            let answer = load(&file).explain(&form, &[trace], "a.start", &Options::default());
            answer.unwrap().1.unwrap().message().to_owned()
        });
        assert!(rules.starts_with(&table), "{rules}");
        table
    };
    let full = reason(buffered(), "a.start a.start");
    assert!(
        full.contains("counter `buffer` forbids it") && full.contains("`buffer` is 2"),
        "{full}"
    );
    let power = reason(line(&json!({"invariants": {"power": "a.busy <= 1"}})), "a.start");
    assert!(
        power.contains("invariant `power` forbids it") && power.contains("`a.busy` is 1"),
        "{power}"
    );
    let alone = reason(line(&json!({"needs": {"a.start": "b.busy == 0"}})), "b.start");
    assert!(alone.contains("the `needs` of `a.start` forbids it"), "{alone}");
}

#[test]
fn the_paper_names_what_it_does_not_cover() {
    let project = load(&line(&json!({"handshakes": {"both": ["a.start", "b.start"]}})));
    let result = project.synthesize(&with_method(Method::Paper)).unwrap();
    let Outcome::Refused(why) = result.outcome() else { panic!("{result:?}") };
    assert!(why.message().contains("the handshake `both`"), "{why:?}");
    assert!(!project.check(&Options::default()).unwrap().conditions().checks()[0].holds());
    assert!(load(&buffered()).check(&Options::default()).unwrap().conditions().checks()[0].holds());
}

#[test]
fn a_table_obeys_the_plant_invariants_and_refuses_what_it_cannot_hold() {
    let folder = tempfile::tempdir().unwrap();
    let solve = |start: &str, more: &str| {
        let path = folder.path().join("tank.cif");
        let text = format!(
            "plant tank: uncontrollable drip; disc int[0..5] level {start};
             location: initial; marked; edge drip when level < 5 do level := level + 1; {more} end
             plant invariant tank.level <= 2;"
        );
        std::fs::write(&path, text).unwrap();
        let result = Project::load(path, &LoadOptions::default())
            .unwrap()
            .synthesize(&with_method(Method::Exact));
        result
            .map(|found| found.solution().unwrap().supervisor().num_states())
            .map_err(|error| error.to_string())
    };
    assert_eq!(solve("= 0", ""), Ok(3));
    assert!(solve("in any", "").unwrap_err().contains("`tank.level` may start at several values"));
    assert!(
        solve("= 0", "edge drip do level := 0;").unwrap_err().contains("`tank.drip` has several")
    );
}
