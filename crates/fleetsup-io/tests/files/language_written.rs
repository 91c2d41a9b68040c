//! Writing version 2 of the model file.

use fleetsup_automata::{Budget, Generator, StateId};
use fleetsup_io::{Agents, Format, LoadOptions, load_model, write_model};
use fleetsup_model::written::Model as Written;
use fleetsup_model::{Model, Role, System};
use fleetsup_relabel::{Group, Model as Automata};

use crate::language::{YARD, system};
use crate::support::{Folder, machine, says};

/// Walks both systems in step, over real agents.
#[track_caller]
fn assert_same_behaviour(a: &System, b: &System) {
    let both = [a, b].map(|it| it.separate(&Budget::default()).unwrap());
    let start =
        both.each_ref().map(|it| Vec::from_iter(it.variables.iter().map(|v| v.initial.unwrap())));
    let (mut seen, mut open) = (std::collections::BTreeSet::from([start.clone()]), vec![start]);
    while let Some(states) = open.pop() {
        let [one, other] = [0, 1].map(|at| {
            let is_safe = both[at].broken_invariant(Role::Spec, &states[at]).unwrap().is_none();
            (is_safe, both[at].is_marked(&states[at]))
        });
        assert_eq!(one, other);
        for name in both[0].events.names() {
            match [0, 1].map(|at| {
                both[at].steps(&states[at], both[at].events.id(name).unwrap()).unwrap().pop()
            }) {
                [Some(Ok(x)), Some(Ok(y))] => {
                    open.extend(Some([x, y]).filter(|it| seen.insert(it.clone())))
                }
                [Some(Err(_)), Some(Err(_))] | [None, None] => {}
                steps => panic!("{name}: {steps:?}"),
            }
        }
    }
    assert!(seen.len() > 1);
}

#[test]
fn a_system_keeps_its_meaning_as_a_written_model() {
    let yard = system(&YARD.replace("light.red\")", "light.red or bay > 0\")"));
    for system in [yard.separate(&Budget::default()).unwrap(), yard] {
        assert_same_behaviour(&system, &Written::from_system(&system).unwrap().lower().unwrap().0);
    }
}

#[test]
fn what_the_fields_cannot_say_is_refused() {
    let mut parts = system(YARD).into_parts();
    parts.invariants[0].role = Role::Plant;
    let refusal = Written::from_system(&System::new(parts).unwrap()).unwrap_err();
    says(refusal, &["an invariant of the plant, such as `road`"]);
}

fn written(model: &Automata, agents: Agents, format: Format) -> String {
    let folder = Folder::new();
    write_model(folder.path("m"), model, agents, format).unwrap();
    let loaded = load_model(folder.path("m"), &LoadOptions::default()).unwrap().into_model();
    let Model::System(loaded) = loaded else { panic!("version 1 was written") };
    assert_same_behaviour(&System::from_automata(model).unwrap(), &loaded);
    std::fs::read_to_string(folder.path("m")).unwrap()
}

fn presses(spec: Generator) -> Automata {
    let groups = vec![Group::new("press", 3, &machine("press", "start", "finish"))];
    Automata::new("m", groups, Vec::new(), &Default::default(), vec![spec]).unwrap()
}

#[test]
fn a_buffer_becomes_a_counter() {
    let (up, down) = ("press.start", "press.finish");
    let steps = [("0", up, "1"), ("1", up, "2"), ("2", down, "1"), ("1", down, "0")];
    let model = presses(Generator::from_table("tray", "0", &["0"], &[], &steps));
    says(
        written(&model, Agents::Compact, Format::Ron),
        &["version: 2", "capacity: 2", "\"press.finish\": -1"],
    );
    says(written(&model, Agents::Compact, Format::Json), &["\"counters\""]);
}

#[test]
fn a_forbidden_state_stays_forbidden() {
    let steps = [("fine", "press.start", "fine"), ("fine", "press.finish", "bad")];
    let spec = Generator::from_table("s", "fine", &["fine"], &[], &steps);
    let model = presses(spec.with_forbidden(&[StateId::new(1)]));
    says(written(&model, Agents::Templates, Format::Ron), &["invariants"]);
    written(&model, Agents::OneByOne, Format::Json);
}
