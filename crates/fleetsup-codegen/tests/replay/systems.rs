//! Models under rules.

use fleetsup_automata::Budget;
use fleetsup_expression::Expr;
use fleetsup_model::written::{Automaton, Counter, Group, Model, Variable};
use fleetsup_model::{Component, Edge, Kind, Role, Rules, System, VariableId};
use fleetsup_relabel::Sizes;
use fleetsup_runtime::Deployment;

pub(crate) const AGENTS: usize = 3;

pub(crate) fn deploy(model: Model, rules: &[(String, String)]) -> Deployment {
    under_rules(&model.lower().unwrap().0, rules)
}

fn under_rules(system: &System, rules: &[(String, String)]) -> Deployment {
    let mut all = Rules::default();
    for (event, rule) in rules {
        all.rules.insert(system.events.id(event).unwrap(), system.parse(rule, &[]).unwrap());
    }
    let sizes = system.groups.iter().map(|group| (group.name.clone(), Sizes::new(1, None)));
    Deployment::from_rules(system, &all, sizes.collect(), &Budget::default()).unwrap()
}

pub(crate) fn machine(name: &str) -> Automaton {
    let machine = Automaton::new(name, "idle").marked(["idle"]).controllable(["start"]);
    machine.transition("idle", "start", "busy").transition("busy", "finish", "idle")
}

/// Groups in a row, with a buffer between each two.
pub(crate) fn line(stages: usize, places: i64) -> Deployment {
    let (mut model, mut rules) = (Model::new("line"), Vec::new());
    for at in 0..stages {
        model = model.group(Group::new(machine(&format!("m{at}")), AGENTS as i64));
        if at + 1 < stages {
            let buffer = Counter::new(format!("b{at}"), places).change(&format!("m{at}.finish"), 1);
            model = model.counter(buffer.change(&format!("m{}.start", at + 1), -1));
            rules.push((format!("m{at}.start"), format!("m{at}.busy + b{at} < {places}")));
        }
    }
    deploy(model, &rules)
}

/// Agents' variables, a handshake, keywords as names, and every operator on numbers up to `scale`.
pub(crate) fn depot(name: &str, scale: i64) -> Deployment {
    let stir = format!(
        "int := (int * 7 + battery * {scale} / 3 + 5) % {scale}, fn := -(int % 5) / max(battery, 1)"
    );
    let drone = Automaton::new("drone", "parked")
        .marked(["parked"])
        .controllable(["load", "leg", "land"])
        .transition("parked", "load", "flying")
        .guarded(
            "flying",
            "leg",
            "flying",
            "battery > 0",
            &format!("battery := battery - 1, {stir}"),
        )
        .guarded("flying", "land", "charging", "", "battery := if(fn < -1, 3, min(battery + 2, 3))")
        .transition("charging", "rest", "parked")
        .transition("flying", "rest", "parked");
    let model = Model::new(name)
        .variable(Variable::range("int", 0, scale, 1))
        .variable(Variable::range("fn", -4, 0, 0))
        .group(Group::new(drone, AGENTS as i64).variable(Variable::range("battery", 0, 3, 3)))
        .group(Group::new(machine("packer"), AGENTS as i64))
        .handshake("handover", ["packer.start", "drone.load"]);
    let rules = [
        (
            "handover",
            "count(drone, flying and battery > 0) + (fn == 0) * 2 <= 3 or packer.busy == 0",
        ),
        ("drone.leg", "not (fn and int / fn % 3 == -1) and acting(drone, battery) - fn != 4"),
    ];
    deploy(model, &rules.map(|(event, rule)| (event.to_owned(), rule.to_owned())))
}

/// An input `level`, a `mode` that starts at 2 or 3, and a rule and an update that may divide by 0.
pub(crate) fn tank() -> Deployment {
    let pump = Automaton::new("pump", "idle").marked(["idle"]).controllable(["start", "stop"]);
    let pump = pump.transition("idle", "start", "busy");
    let model = Model::new("tank")
        .variable(Variable::range("level", 0, 3, 0))
        .variable(Variable::range("mode", 0, 3, 0))
        .group(Group::new(pump.guarded("busy", "stop", "idle", "", "mode := 0"), AGENTS as i64));
    let system = model.lower().unwrap().0;
    let at = |name| system.variables.iter().position(|one| one.name() == name).unwrap();
    let ([level, mode], mut parts) = (["level", "mode"].map(at), system.clone().into_parts());
    // A written model may not hold a division that can fail.
    let updates =
        parts.components.iter_mut().flat_map(|it| &mut it.edges).flat_map(|it| &mut it.updates);
    updates.for_each(|(_, new)| *new = system.parse("3 / (3 - level)", &[]).unwrap());
    parts.initial.push(system.parse("mode >= 2", &[]).unwrap());
    (parts.variables[level].initial, parts.variables[mode].initial) = (None, None);
    parts.variables[level].kind = Kind::Input;
    let (event, mut input) =
        (parts.events.insert("level.changes", false), Component::new("level", Role::Plant));
    input.alphabet.push(event);
    for value in 0..=3 {
        let mut edge = Edge::new(event, None);
        edge.guard = system.parse(&format!("level != {value}"), &[]).unwrap();
        edge.updates.push((VariableId::new(level), Expr::Int(value)));
        input.edges.push(edge);
    }
    parts.components.push(input);
    let rule = ("pump.start".to_owned(), "mode == 1 or pump.busy < 2 / level".to_owned());
    under_rules(&System::new(parts).unwrap(), &[rule])
}

pub(crate) fn cases() -> [Deployment; 5] {
    [
        tank(),
        line(3, 2),
        depot("small", 50),
        depot("medium", 100_000),
        depot("large", 5_000_000_000),
    ]
}
