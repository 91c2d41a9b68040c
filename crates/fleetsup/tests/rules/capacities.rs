//! Models that no table or diagram could hold.

use fleetsup::io::read_rules_bytes;
use fleetsup::relabel::Sizes;
use fleetsup::{Derivation, Options, Project, Property, RuleOptions, RuleVerdict};
use serde_json::{Value, json};

use crate::models::{load, rework, series};
use crate::random::assert_exact;

fn solve(project: &Project, count: bool) -> Derivation {
    let mut wanted = RuleOptions::default();
    wanted.count = count;
    project.rules(&Options::default(), &wanted).unwrap()
}

fn judge(project: &Project, rules: &Value) -> RuleVerdict {
    let system = project.rule_system(&Options::default()).unwrap();
    let rules =
        read_rules_bytes("rules.json", json!({"rules": rules}).to_string(), &system).unwrap();
    project.verify_rules(&rules, &Options::default()).unwrap()
}

#[test]
fn a_long_series_gets_one_inequality_for_each_buffer_in_any_order() {
    let mut model = series(12, 500, 1_000_000);
    for _ in 0..2 {
        let result = solve(&load(&model), false);
        assert_eq!(result.lines().len(), 11);
        let line = result.lines().iter().find(|line| line.event() == "s4.start").unwrap();
        assert_eq!([line.condition(), line.purpose()], ["s4.busy + q4 < 1000000", "for q4"]);
        assert!(
            result.maximal_for().unwrap().iter().all(|(_, sizes)| sizes == Sizes::new(1, None))
        );
        let (_, heard) = result.listens_to().iter().find(|(group, _)| group == "s4").unwrap();
        assert!(
            heard.len() == 2
                && ["s3.finish", "s5.start"].iter().all(|one| heard.contains(&(*one).into()))
        );
        model["groups"].as_array_mut().unwrap().reverse();
        model["counters"].as_array_mut().unwrap().rotate_left(5);
    }
}

#[test]
fn states_are_counted_whatever_the_capacity() {
    // No machine, or either of two, or both are busy; each leaves one place less in the buffer.
    let result = solve(&load(&series(2, 2, 1_000_000)), true);
    assert_eq!(result.states(), Some(&((1_000_001 + 2 * 1_000_000 + 999_999) * 4_u64).into()));
    assert_eq!(result.counted_states(), Some(&(3_000_000 * 3_u64).into()));
}

#[test]
fn states_are_counted_where_the_way_to_them_is_a_detour() {
    // To get a machine to `cooling` with an empty buffer, its part must pass through the next group.
    let model = |agents, capacity| {
        let mut model = series(2, agents, capacity);
        model["groups"][0]["transitions"] = json!([
            ["idle", "start", "busy"],
            ["busy", "finish", "cooling"],
            ["cooling", "cool", "idle"]
        ]);
        load(&model)
    };
    assert_exact(&model(2, 3), 0, "cooling");
    let first: u64 = (0..=30).map(|busy| (31 - busy) * (1_000_001 - busy)).sum();
    assert_eq!(solve(&model(30, 1_000_000), true).counted_states(), Some(&(first * 31).into()));
}

#[test]
fn a_count_out_of_reach_leaves_the_rules() {
    let result = solve(&load(&series(2, 100_000_000, 5)), true);
    assert_eq!((result.lines().len(), result.states()), (1, None));
    assert!(result.notes()[0].contains("digits"), "{:?}", result.notes());
}

#[test]
fn a_deadlock_is_found_whatever_the_capacity() {
    let project = load(&rework(100, 1_000_000));
    let result = solve(&project, false);
    assert!(result.lines().iter().any(|line| line.purpose().contains("deadlock")));
    assert!(project.verify_rules(result.rules().unwrap(), &Options::default()).unwrap().maximal());

    // The same proof, on buffers that brute force can follow.
    let mut small = rework(2, 64);
    for counter in small["counters"].as_array_mut().unwrap() {
        let changes = counter["changes"].as_object_mut().unwrap();
        changes.values_mut().for_each(|change| *change = json!(32 * change.as_i64().unwrap()));
    }
    assert_exact(&load(&small), 0, "rework");
}

#[test]
fn written_rules_are_judged_whatever_the_capacity() {
    let project = load(&series(3, 50, 20_000));
    let with = |second: &str| {
        let verdict =
            judge(&project, &json!({"s0.start": "20000 - q0 > s0.busy", "s1.start": second}));
        verdict.counterexample().map(|found| (found.property(), found.trace().len()))
    };
    assert_eq!(with("not (max(s1.busy, 0) + q1 >= 20000)"), None);
    assert_eq!(with("s1.busy + q1 <= 20000"), Some((Property::Controllable, 4 * 20_001)));
    assert_eq!(with("q1 < 20000"), Some((Property::Controllable, 4 * 20_001)));
    assert_eq!(with("s1.busy + q1 < 10"), Some((Property::Maximal, 3 * 11)));
    assert_eq!(with("false"), Some((Property::Nonblocking, 1)));
}

#[test]
fn a_fault_far_down_a_long_series_has_a_shortest_trace() {
    let project = load(&series(20, 30, 100));
    let with = |stage: usize, rule: &str| {
        let exact = |at| (format!("s{at}.start"), json!(format!("s{at}.busy + q{at} < 100")));
        let mut rules = Value::Object((0..19).map(exact).collect());
        rules[format!("s{stage}.start")] = json!(rule);
        let found = judge(&project, &rules).counterexample().cloned().unwrap();
        assert!(!found.cause().contains("shorter"), "{}", found.cause());
        (found.property(), found.trace().len())
    };
    // A part takes two events in each group that it passes.
    assert_eq!(with(18, "true"), (Property::Controllable, 101 * 38));
    assert_eq!(with(7, "s7.busy + q7 < 99"), (Property::Maximal, 100 * 15 + (100 - 30)));
    assert_eq!(with(12, "s12.busy + q12 < 100 and q11 < 50"), (Property::Nonblocking, 50 * 24));
    assert_eq!(with(19, "false"), (Property::Nonblocking, 1));
}

#[test]
fn a_deadlock_that_nothing_prevents_has_a_trace() {
    let mut model = series(2, 50_000, 1_000_000);
    model["groups"][0]["controllable"] = json!(["finish"]);
    model["needs"] = json!({"s0.finish": "s0.busy < 40000"});
    let result = solve(&load(&model), false);
    let why = result.counterexample().unwrap();
    assert_eq!((why.trace().len(), why.property()), (40_000, Property::Nonblocking));
}

#[test]
fn an_overflow_that_nothing_prevents_has_a_trace() {
    let mut model = series(2, 5, 30_000);
    model["groups"][0]["controllable"] = json!([]);
    let result = solve(&load(&model), false);
    let why = result.counterexample().unwrap();
    assert_eq!((why.trace().len(), why.property()), (2 * 30_001, Property::Controllable));
    assert!(why.cause().contains("`q0`") && why.trace()[0] == "s0[1].start");
}
