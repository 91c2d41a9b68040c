//! What is written reads back as the same closed loop.

use fastrand::Rng;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Component, Definition, Edge, Formula, Group, GroupId, Invariant, Kind};
use fleetsup_model::{Parts, Role, Rules, System, Term, Variable, VariableId};

use crate::support::{behaviour, closed_loop, read};

/// Names that clash, are reserved or are illegal.
const NAMES: [&str; 8] = ["a", "a.b", "end", "3 x", "a.b.c", "é", "min", "g.a"];

fn formula(rng: &mut Rng, parts: &Parts, depth: u32) -> Formula {
    let operators = [Operator::Equal, Operator::Unequal, Operator::Less, Operator::AtLeast];
    let operator = rng
        .choice(operators.into_iter().chain([Operator::Times, Operator::Min]).collect::<Vec<_>>());
    let (pick, variable) =
        (rng.u32(..if depth == 0 { 4 } else { 11 }), rng.usize(..parts.variables.len()));
    let (number, definition) = (rng.i64(-1..3), rng.choice(0..parts.definitions.len()));
    let mut inner = || formula(rng, parts, depth - 1);
    match pick {
        0 => Expr::Int(number),
        1 => VariableId::new(variable).value(),
        2 => VariableId::new(variable).is(number),
        3 => definition.map_or(Expr::Bool(true), |at| Expr::Name(Term::Definition(at))),
        4 => !inner(),
        5 => Expr::And(vec![inner(), inner()]),
        6 => Expr::Or(vec![inner(), inner()]),
        7 => Expr::Sum(vec![inner(), Expr::Negate(Box::new(inner()))]),
        8 => Expr::If(Box::new([inner(), inner(), inner()])),
        _ => Expr::binary(operator.unwrap(), inner(), inner()),
    }
}

pub(crate) fn system(rng: &mut Rng) -> Option<System> {
    let mut parts = Parts::default();
    let name = |rng: &mut Rng| NAMES[rng.usize(..NAMES.len())];
    let role = |rng: &mut Rng| if rng.u8(..3) == 0 { Role::Spec } else { Role::Plant };
    let events = ["c", "d", "e", "u"].map(|event| parts.events.insert(event, event != "u"));
    for _ in 0..4 {
        let (least, size) = (rng.i64(-1..1), rng.i64(2..4));
        let mut variable =
            Variable::new(vec![name(rng).into()], Kind::Variable, least, least + size - 1);
        variable.initial = (rng.u8(..4) > 0).then_some(0);
        variable.labels.extend((0..size * rng.i64(0..2)).map(|_| name(rng).to_owned()));
        parts.add_variable(variable);
    }
    let value = formula(rng, &parts, 2);
    parts.definitions.push(Definition::new(vec![name(rng).into()], value));
    for at in 0..3 {
        let mut component = Component::new(name(rng), role(rng));
        component.location = rng.bool().then(|| VariableId::new(at));
        component.alphabet = events.into_iter().filter(|_| rng.bool()).collect();
        for _ in 0..rng.usize(2..7) {
            let Some(event) = rng.choice(component.alphabet.clone()) else { break };
            let range = parts.variables[at].least..=parts.variables[at].greatest;
            let moves = component.location.map(|_| (rng.i64(range.clone()), rng.i64(range)));
            let mut edge = Edge::new(event, moves.filter(|_| rng.u8(..5) > 0));
            if rng.u8(..3) == 0 {
                edge.guard = formula(rng, &parts, 2);
            }
            if rng.u8(..3) == 0 {
                edge.updates.push((VariableId::new(rng.usize(2..4)), formula(rng, &parts, 1)));
            }
            component.edges.push(edge);
        }
        parts.components.push(component);
    }
    let condition = formula(rng, &parts, 2);
    match rng.u8(..5) {
        0 => parts.invariants.push(Invariant::new("a\nb", role(rng), condition)),
        1 => parts.initial.push(condition),
        2 => parts.marked.push((None, condition)),
        _ => {}
    }
    System::new(parts).ok()
}

#[test]
fn random_systems_keep_their_closed_loop() {
    let mut lively = 0;
    for (seed, system) in
        (0..2000).filter_map(|seed| Some((seed, system(&mut Rng::with_seed(seed))?)))
    {
        let text = fleetsup_cif::write(&system, None).unwrap();
        let again = read(&text).unwrap_or_else(|error| panic!("{seed}: {error:?}\n{text}"));
        let expected = behaviour(&system);
        assert_eq!(behaviour(&again), expected, "{seed}\n{text}");
        lively += usize::from(expected.0 > 3);
    }
    assert!(lively > 150, "{lively}");
}

#[test]
fn arithmetic_is_written_as_escet_takes_it() {
    let text = "input bool open; plant p: controllable c; disc int[0..9] x in any; disc int[0..5] y in any;
                  location: initial; marked; edge c when open do x := min(x + 2, 9) - y - 1; end
                requirement 2 * (p.x - 4 * p.y) <= 7 * p.x - 30 - 5 * if open: 1 else 0 end;";
    let system = read(text).unwrap();
    let text = fleetsup_cif::write(&system, None).unwrap();
    assert!(text.contains("input bool open;") && !text.contains("min"), "{text}");
    assert_eq!((text.matches('*').count(), text.matches('-').count()), (0, 1), "{text}");
    assert_eq!(behaviour(&read(&text).unwrap()), behaviour(&system));
}

#[test]
fn rules_take_the_place_of_invariants() {
    let text = "plant tank: controllable fill; uncontrollable drip; disc int[0..4] level;
                  location shut: initial; marked; edge fill do level := level + 1 goto open;
                  location open: edge drip do level := level + 1 goto shut; end
                requirement tank.level <= 3;";
    let (system, mut rules) = (read(text).unwrap(), Rules::default());
    let fill = system.events.id("tank.fill").unwrap();
    rules.rules.insert(fill, system.parse("tank.level < 2", &[]).unwrap());
    let text = fleetsup_cif::write(&system, Some(&rules)).unwrap();
    assert!(text.contains("supervisor automaton sup:") && !text.contains("invariant"), "{text}");
    assert!(text.contains("edge tank.fill when tank.level < 2 and tank.level + 1 <= 4;"), "{text}");
    assert_eq!(behaviour(&read(&text).unwrap()), behaviour(&system));
}

#[test]
fn each_agent_gets_the_rule_of_its_group() {
    let text = "plant m: controllable start; uncontrollable stop;
                  location idle: initial; edge start goto busy; location busy: edge stop goto idle; end";
    let (mut parts, group) = (read(text).unwrap().into_parts(), Some(GroupId::new(0)));
    parts.groups.push(Group::new("m", 3));
    (parts.variables[0].group, parts.components[0].group, parts.marked) =
        (group, group, Vec::new());
    let (system, mut rules) = (System::new(parts).unwrap(), Rules::default());
    rules
        .rules
        .insert(system.events.id("m.start").unwrap(), system.parse("m.busy < 2", &[]).unwrap());
    let states = |rules| {
        closed_loop(&read(&fleetsup_cif::write(&system, rules).unwrap()).unwrap()).steps.len()
    };
    assert_eq!((states(None), states(Some(&rules))), (8, 7));
}
