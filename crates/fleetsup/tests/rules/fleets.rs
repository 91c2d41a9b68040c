//! Small models, each of which needs another argument to speak for every fleet.

use fleetsup::model::Rules;
use fleetsup::{Options, RuleOptions};
use serde_json::{Value, json};

use crate::models::load;
use crate::random::{assert_claims, assert_exact};

fn steps(text: &str) -> Value {
    text.split(", ").map(|step| Value::from_iter(step.split(' '))).collect()
}

fn assert_every_fleet(groups: &Value, specs: &[&str]) {
    let spec = |(at, text): (usize, &&str)| json!({"name": format!("k{at}"), "initial": "a", "marked": ["a"], "transitions": steps(text)});
    let model =
        json!({"groups": groups, "specs": Value::from_iter(specs.iter().enumerate().map(spec))});
    let (project, case) = (load(&model), model.to_string());
    let result = assert_exact(&project, 0, &case);
    assert!(result.maximal_for().unwrap().iter().all(|(_, sizes)| sizes.greatest().is_none()));
    assert_claims(&project, &result, &case);

    let mut huge = Options::default();
    huge.agents = result.groups().iter().map(|group| (group.name.clone(), 1_000_000)).collect();
    assert!(project.verify_rules(result.rules().unwrap(), &huge).unwrap().maximal());
    assert!(!project.verify_rules(&Rules::default(), &huge).unwrap().correct());
    assert!(project.rules(&huge, &RuleOptions::default()).unwrap().rules().is_some());
}

fn couriers() -> Value {
    json!([{"name": "c", "agents": 2, "initial": "home", "marked": ["home"], "controllable": ["go", "turn", "back"],
            "transitions": steps("home go out, out turn there, there back home")}])
}

#[test]
fn a_surplus_that_never_shrinks_is_avoided() {
    // After two have gone, one return uses up the permits of both.
    assert_every_fleet(&couriers(), &["a c.go b, b c.back a, b c.go c, c c.back a"]);
}

#[test]
fn a_marked_state_that_is_never_regained_is_not_left() {
    // The last return always leaves the specification unmarked.
    assert_every_fleet(&couriers(), &["a c.back b, b c.turn a, a c.turn a"]);
}

#[test]
fn agents_may_rest_in_a_state_that_they_enter_with_notice() {
    let groups = json!([
        {"name": "bell", "agents": 2, "initial": "still", "marked": ["still"], "controllable": ["ring"],
         "transitions": steps("still ring ringing, ringing fade still")},
        {"name": "guest", "agents": 2, "initial": "away", "marked": ["away", "waiting"],
         "controllable": ["come", "enter", "flee"],
         "transitions": steps("away come waiting, waiting enter inside, inside leave away, inside flee away")}
    ]);
    let room = "a guest.enter b, b guest.leave a, b guest.enter c, c guest.leave b";
    assert_every_fleet(&groups, &[room, "a bell.ring b, b guest.come a, a guest.come a"]);
}
