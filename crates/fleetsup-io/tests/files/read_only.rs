//! The formats that are read and never written: those of UltraDES, and TCT's listings.

use crate::support::{all_spelled, only, parsed, refused, says};

const OVEN: &str = "cold>*, hot | cool, heat!, spare! | cold heat hot, hot cool cold";

const XML: &str = r#"<?xml version="1.0" encoding="utf-16"?>
<Automaton Name="oven">
  <States><State Name="hot" Marking="Unmarked" Id="0"/><State Name="cold" Marking="Marked" Id="1"/></States>
  <InitialState Id="1"/>
  <Events>
    <Event Name="heat" Controllability="Controllable" Id="0"/>
    <Event Name="cool" Controllability="Uncontrollable" Id="1"/>
    <Event Name="spare" Controllability="Controllable" Id="2"/>
  </Events>
  <Transitions>
    <Transition Origin="1" Trigger="0" Destination="0"/><Transition Origin="0" Trigger="1" Destination="1"/>
  </Transitions>
</Automaton>"#;

const JSON: &str = r#"[{"name": "oven", "initial_state": 1,
  "states": [{"name": "hot", "marking": "unmarked", "id": 0}, {"name": "cold", "marking": "marked", "id": 1}],
  "events": [{"name": "heat", "controllability": "controllable", "id": 0},
    {"name": "cool", "controllability": "uncontrollable", "id": 1},
    {"name": "spare", "controllability": "controllable", "id": 2}],
  "transitions": [{"origin": 1, "trigger": 0, "destination": 0}, {"origin": 0, "trigger": 1, "destination": 1}]
}]"#;

const LISTING: &str = "work/SAW    # states: 3    state set: 0 ... 2    initial state: 0

marker states:

      0       2

vocal states: none

# transitions: 3

transitions:

[    0, 11,    1]  [    1, 10,    0]
[    1, 12,    2]
";

#[test]
fn the_xml_and_the_json_of_ultrades_mean_the_same() {
    for text in [XML, JSON] {
        assert_eq!(all_spelled(&parsed(text)), [format!("oven: {OVEN}")]);
    }
}

#[test]
fn faults_in_the_files_of_ultrades_are_named() {
    says(refused(XML.replace("\"Marked", "\"Final")), &["file:3:", "`marked`", "`Final`"]);
    says(refused(XML.replace("<InitialState Id=\"1\"/>", "")), &["InitialState"]);
    says(refused(JSON.replace("\"trigger\": 1", "\"trigger\": 7")), &["no event has the id 7"]);
    says(refused(JSON.replace("\"origin\": 1,", "")), &["file:6:", "UltraDES", "`origin`"]);
}

#[test]
fn a_listing_of_tct_is_an_automaton() {
    assert_eq!(only(LISTING), "0>*, 1, 2* | 10, 11!, 12 | 0 11 1, 1 10 0, 1 12 2");
    assert_eq!(parsed(LISTING).components()[0].name(), "SAW");
    let still = "N  # states: 1  state set: 0 ... 0  initial state: 0\nmarker states: none\n";
    assert_eq!(only(format!("{still}transition table : empty")), "0> |  | ");
    says(refused(still), &["ends before its transitions"]);
}

#[test]
fn a_listing_that_is_cut_or_of_control_data_is_refused() {
    says(refused(LISTING.replace("[    1, 12,    2]", "")), &["announces 3", "has 2"]);
    says(refused("D\n\n\nControl data are displayed as a list\n"), &["control data"]);
}
