//! Models as JSON: seeded random ones, and a few families.

use fastrand::Rng;
use fleetsup::Project;
use fleetsup::io::LoadOptions;
use serde_json::{Value, json};

pub(crate) fn load(model: &Value) -> Project {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    std::fs::write(&path, model.to_string()).unwrap();
    Project::load(path, &LoadOptions::default()).unwrap_or_else(|error| panic!("{error}\n{model}"))
}

fn machines(name: &str, agents: u32) -> Value {
    json!({"name": name, "agents": agents, "initial": "idle", "marked": ["idle"], "controllable": ["start"],
           "transitions": [["idle", "start", "busy"], ["busy", "finish", "idle"]]})
}

/// Groups `s0`, `s1`, … in series, with the buffers `q0`, `q1`, … between them.
pub(crate) fn series(groups: usize, agents: u32, capacity: u32) -> Value {
    let buffer = |at: usize| {
        let (fill, drain) = (format!("s{at}.finish"), format!("s{}.start", at + 1));
        json!({"name": format!("q{at}"), "capacity": capacity, "changes": {fill: 1, drain: -1}})
    };
    json!({"groups": Vec::from_iter((0..groups).map(|at| machines(&format!("s{at}"), agents))),
           "counters": Vec::from_iter((0..groups - 1).map(buffer))})
}

/// Three groups in series, of which the last may send a part back. It can deadlock with both buffers full.
pub(crate) fn rework(agents: u32, capacity: u32) -> Value {
    let mut model = series(3, agents, capacity);
    model["groups"][2]["transitions"]
        .as_array_mut()
        .unwrap()
        .push(json!(["busy", "reject", "idle"]));
    model["counters"][0]["changes"]["s2.reject"] = json!(1);
    model
}

/// By `seed % 3`: version 1 with groups, version 2, or version 1 with agents written one by one.
pub(crate) fn random(seed: u64) -> Value {
    let rng = &mut Rng::with_seed(seed);
    let groups: Vec<Value> = (0..rng.usize(1..=2)).map(|at| group(rng, at)).collect();
    let mut events: Vec<String> = groups.iter().flat_map(events_of).collect();
    events.dedup();
    let mut model = json!({"groups": groups});
    if seed % 3 == 1 {
        extend(rng, &mut model, events);
        return model;
    }
    model["specs"] = (0..rng.usize(1..=2)).map(|at| spec(rng, at, &events)).collect();
    if seed % 3 == 2 { one_by_one(rng, &model) } else { model }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn events_of(group: &Value) -> Vec<String> {
    let name = |step: &Value| format!("{}.{}", text(&group["name"]), text(&step[1]));
    list(&group["transitions"]).iter().map(name).collect()
}

/// A cycle through two or three states, perhaps with a further transition.
fn group(rng: &mut Rng, at: usize) -> Value {
    let states = rng.usize(2..=3);
    let mut steps: Vec<_> = (0..states).map(|from| (from, from, (from + 1) % states)).collect();
    if rng.bool() {
        let from = rng.usize(..states);
        let event = if from + 1 == states || rng.bool() { states } else { states - 1 };
        steps.push((from, event, rng.usize(..states)));
    }
    steps.sort_by_key(|step| step.1);
    let mut controllable: Vec<_> = steps.iter().map(|step| step.1).collect();
    controllable.dedup();
    controllable.retain(|&event| rng.u8(..10) < if event == 0 { 8 } else { 5 });
    let marked = match rng.u8(..10) {
        0 => vec!["p1"],
        1 => vec!["p0", "p1"],
        _ => vec!["p0"],
    };
    let step = |&(from, event, to): &(usize, usize, usize)| {
        json!([format!("p{from}"), format!("e{event}"), format!("p{to}")])
    };
    json!({"name": format!("g{at}"), "agents": rng.u32(1..=3), "initial": "p0", "marked": marked,
           "controllable": Vec::from_iter(controllable.iter().map(|event| format!("e{event}"))),
           "transitions": Vec::from_iter(steps.iter().map(step))})
}

fn two(rng: &mut Rng, events: &[String]) -> [String; 2] {
    let first = rng.usize(..events.len());
    [first, (first + rng.usize(1..events.len())) % events.len()].map(|at| events[at].clone())
}

/// A buffer, or any automaton.
fn spec(rng: &mut Rng, at: usize, events: &[String]) -> Value {
    let ([fill, drain], last, is_buffer) = (two(rng, events), rng.usize(1..=2), rng.bool());
    let name = |state: usize| format!("{}{state}", if is_buffer { "" } else { "t" });
    let mut steps = Vec::new();
    for state in 0..last {
        steps.push(json!([name(state), fill, name(state + 1)]));
        steps.push(json!([
            name(state + 1),
            drain,
            name(if is_buffer { state } else { rng.usize(..=last) })
        ]));
    }
    if !is_buffer && rng.bool() {
        steps.push(json!([name(0), drain, name(0)]));
    }
    json!({"name": format!("k{at}"), "initial": name(0), "marked": [name(0)], "transitions": steps})
}

/// Adds some of each feature of version 2.
fn extend(rng: &mut Rng, model: &mut Value, mut events: Vec<String>) {
    let groups = list(&model["groups"]).to_vec();
    let is_controllable = |group: &Value| list(&group["controllable"]).contains(&json!("e1"));
    if let [a, b] = &groups[..]
        && is_controllable(a) == is_controllable(b)
        && rng.u8(..3) == 0
    {
        model["handshakes"] = json!({"meet": ["g0.e1", "g1.e1"]});
        events.retain(|event| !event.ends_with(".e1"));
        events.push("meet".to_owned());
    }
    let counter = |at| {
        let [fill, drain] = two(rng, &events);
        // A wide range lets the proof look for deadlocks before the engine is asked.
        let (capacity, size) =
            if at == 0 && rng.u8(..4) == 0 { (70, 30) } else { (rng.i32(1..=4), 1) };
        let changes = json!({fill: size * [1, 1, 1, 2][rng.usize(..4)], drain: -size});
        json!({"name": format!("c{at}"), "capacity": capacity, "changes": changes})
    };
    model["counters"] = (0..2).map(counter).collect();
    model["counters"].as_array_mut().unwrap().truncate(rng.usize(1..=2));
    let count =
        |rng: &mut Rng| format!("g{}.p{}", rng.usize(..groups.len()), rng.usize(..4).min(1));
    let condition = |rng: &mut Rng| match rng.u8(..5) {
        0 => format!("{} == 0 or {} < 2", count(rng), count(rng)),
        1 => format!("min({}, c0) * 2 != 2", count(rng)),
        2 => format!("{} * c0 < 3", count(rng)),
        _ => format!("{} + c0 <= {}", count(rng), rng.u8(2..5)),
    };
    if rng.u8(..3) == 0 {
        model["invariants"] = json!({"always": condition(rng)});
    }
    if rng.u8(..4) == 0 {
        model["needs"] = json!({&events[rng.usize(..events.len())]: condition(rng)});
    }
    if rng.u8(..4) == 0 {
        let flag = json!([{"name": "flag", "range": [0, 1], "initial": 0}]);
        *(if rng.bool() {
            &mut model["variables"]
        } else {
            &mut model["groups"][0]["variables"]
        }) = flag;
        let steps = model["groups"][0]["transitions"].as_array_mut().unwrap();
        steps[0].as_array_mut().unwrap().extend([json!(""), json!("flag := 1 - flag")]);
    }
}

/// The same model with a plant for each agent, and sometimes a specification for each of the first group.
fn one_by_one(rng: &mut Rng, model: &Value) -> Value {
    let (mut plants, mut specs, has_own) = (Vec::new(), Vec::new(), rng.u8(..3) == 0);
    let groups = list(&model["groups"]);
    let agents = |group: &Value| -> Vec<String> {
        (1..=group["agents"].as_u64().unwrap())
            .map(|j| format!("{}_{j}", text(&group["name"])))
            .collect()
    };
    for (group, name) in
        groups.iter().flat_map(|group| agents(group).into_iter().map(move |name| (group, name)))
    {
        let own = |event: &Value| format!("{name}_{}", text(event));
        let steps =
            list(&group["transitions"]).iter().map(|step| json!([step[0], own(&step[1]), step[2]]));
        plants.push(json!({"name": name, "initial": "p0", "marked": group["marked"], "transitions": Vec::from_iter(steps),
                           "controllable": Vec::from_iter(list(&group["controllable"]).iter().map(own))}));
        if has_own && group["name"] == "g0" {
            let start = own(&json!("e0"));
            specs.push(json!({"name": format!("{name}_twice"), "initial": "new", "marked": ["new", "used", "worn"],
                              "transitions": [["new", start, "used"], ["used", start, "worn"]]}));
        }
    }
    for spec in list(&model["specs"]) {
        let each = |step: &Value| -> Vec<Value> {
            let (group, event) = text(&step[1]).split_once('.').unwrap();
            let group = groups.iter().find(|one| one["name"] == group).unwrap();
            agents(group)
                .iter()
                .map(|name| json!([step[0], format!("{name}_{event}"), step[2]]))
                .collect()
        };
        specs.push(spec.clone());
        specs.last_mut().unwrap()["transitions"] =
            list(&spec["transitions"]).iter().flat_map(each).collect();
    }
    json!({"plants": plants, "specs": specs})
}
