//! The file of rules.

use fleetsup_expression::Expr;
use fleetsup_io::{read_rules, read_rules_bytes, rules_to_json, write_rules};
use fleetsup_model::{Component, Group, GroupId, Kind, Parts, Role, System, Variable};

use crate::support::{Folder, says};

fn presses() -> System {
    let mut parts = Parts::default();
    parts.groups.push(Group::new("press", 3));
    let mut state = Variable::new(vec!["press".into()], Kind::Location, 0, 1);
    (state.group, state.labels) = (Some(GroupId::new(0)), vec!["idle".into(), "busy".into()]);
    let mut press = Component::new("press", Role::Plant);
    (press.group, press.location) = (state.group, Some(parts.add_variable(state)));
    press.alphabet = vec![parts.events.insert("press.start", true)];
    press.alphabet.push(parts.events.insert("press.finish", false));
    parts.events.insert("oil", true);
    parts.components.push(press);
    parts.add_variable(Variable::new(vec!["größe".into()], Kind::Counter, 0, 9));
    System::new(parts).unwrap()
}

#[test]
fn rules_are_written_as_they_were_read() {
    let file = serde_json::json!({
        "version": 2,
        "rules": {"press.start": "room > 0 and acting(press, idle)", "oil": "`the load` == 0"},
        "definitions": {"`the load`": "press.busy + größe", "room": "9 - `the load`"},
        "initial": "größe < 2",
    });
    let (system, folder) = (presses(), Folder::new());
    let rules = read_rules_bytes("rules.json", file.to_string(), &system).unwrap();
    assert_eq!(rules_to_json(&system, &rules), file);
    write_rules(folder.path("rules.json"), &system, &rules).unwrap();
    assert_eq!(read_rules(folder.path("rules.json"), &system), Ok(rules));
}

#[test]
fn faults_are_placed_inside_the_strings() {
    let file = r#"{"definitions": {"a": "b", "b": "1 +"}, "rules": {
"press.start": "gr\u00f6\u00dfe\t< press.bussy",
"press.finish": "true",
"press.strat": "true",
"oil": "acting(press, idle)",
"oil": "true"}}"#;
    let error = read_rules_bytes("r", file, &presses()).unwrap_err();
    let faults = [
        "r:1:24: unknown name `b`",
        "r:1:37: expected a number",
        "r:2:36: unknown name `press.bussy`; did you mean `press.busy`?",
        "r:3:1: `press.finish` is uncontrollable",
        "r:4:1: the model has no event `press.strat`; did you mean `press.start`?",
        "r:5:16: no agent of `press` takes an event here",
        "r:6:1: `oil` is given twice",
    ];
    says(error, &faults);
}

#[test]
fn other_files_do_not_pass_for_empty_rules() {
    let refusal = |file: &str| read_rules_bytes("r", file, &presses()).unwrap_err();
    says(refusal("{}"), &["lacks the field `rules`"]);
    says(refusal(r#"{"transitions": []}"#), &["not rules"]);
    says(refusal(r#"{"version": 3, "rules": {}}"#), &["version 3"]);
    let hidden = r#"{"definitions": {"d": "acting(press, idle)"}, "rules": {"oil": "d"}}"#;
    says(refusal(hidden), &["`oil` asks for the acting agent of `press`"]);
}

#[test]
fn a_rule_of_any_depth_is_read_back() {
    let system = presses();
    let mut rules = read_rules_bytes("r.json", r#"{"rules": {"oil": "größe"}}"#, &system).unwrap();
    let rule = rules.rules.values_mut().next().unwrap();
    for step in 0..120 {
        *rule = Expr::Sum(vec![Expr::Int(step), Expr::Negate(Box::new(rule.clone()))]);
    }
    let read = read_rules_bytes("r.json", rules_to_json(&system, &rules).to_string(), &system);
    let [written, read] = [rules, read.unwrap()].map(|rules| {
        system.evaluate(rules.rules.values().next().unwrap(), &rules.definitions, &[0, 7])
    });
    assert_eq!((written, read), (Ok(67), Ok(67)));
}
