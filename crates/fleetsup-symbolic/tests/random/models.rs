//! Seeded random systems without groups.

use fastrand::Rng;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{
    Component, Definition, Edge, Formula, Invariant, Kind, Parts, Role, System, Term, Variable,
    VariableId,
};

pub(crate) fn number(rng: &mut Rng, parts: &Parts, depth: u32) -> Formula {
    use Operator::{Divide, Max, Min, Remainder, Times};
    let inner = |rng: &mut Rng| number(rng, parts, depth - 1);
    match rng.u32(..if depth == 0 { 4 } else { 10 }) {
        0 => Expr::Int(rng.i64(-1..4)),
        1 if !parts.definitions.is_empty() => Expr::Name(Term::Definition(0)),
        1..4 => VariableId::new(rng.usize(..parts.variables.len())).value(),
        4 | 5 => Expr::Sum(vec![inner(rng), inner(rng)]),
        6 => Expr::Negate(Box::new(inner(rng))),
        7 => Expr::binary([Times, Min, Max][rng.usize(..3)], inner(rng), inner(rng)),
        8 => Expr::binary([Divide, Remainder][rng.usize(..2)], inner(rng), Expr::Int(2)),
        _ => Expr::If(Box::new([condition(rng, parts, depth - 1), inner(rng), inner(rng)])),
    }
}

pub(crate) fn condition(rng: &mut Rng, parts: &Parts, depth: u32) -> Formula {
    use Operator::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    let inner = |rng: &mut Rng| condition(rng, parts, depth - 1);
    match rng.u32(..if depth == 0 { 3 } else { 7 }) {
        0..3 => {
            let operator = [AtLeast, AtMost, Equal, Greater, Less, Unequal][rng.usize(..6)];
            Expr::binary(operator, number(rng, parts, depth), number(rng, parts, 0))
        }
        3 => !inner(rng),
        4 => Expr::And(vec![inner(rng), inner(rng)]),
        _ => Expr::Or(vec![inner(rng), inner(rng)]),
    }
}

fn shift(id: VariableId, by: i64) -> (VariableId, Formula) {
    (id, Expr::Sum(vec![id.value(), Expr::Int(by)]))
}

/// A plant of its own that others read. Most often it goes round uncontrollably, and so is free.
fn add_button(rng: &mut Rng, parts: &mut Parts) {
    let last = rng.i64(1..3);
    let id = parts.add_variable(Variable::new(vec!["button".into()], Kind::Location, 0, last));
    let mut button = Component::new("button", Role::Plant);
    button.location = Some(id);
    for from in 0..=last {
        let event = parts.events.insert(&format!("b{from}"), rng.u32(..10) == 0);
        let to = if rng.u32(..10) == 0 { from } else { (from + 1) % (last + 1) };
        button.alphabet.push(event);
        button.edges.push(Edge::new(event, Some((from, to))));
    }
    parts.components.push(button);
    parts.marked.extend(rng.bool().then(|| (None, id.is(0))));
}

/// Automata with guards, updates, branching, invariants of both roles and several initial states.
pub(crate) fn extended(rng: &mut Rng) -> System {
    let mut parts = Parts::default();
    let events: Vec<_> =
        (0..6).map(|n| parts.events.insert(&format!("e{n}"), rng.u32(..4) > 0)).collect();
    let mut owned = Vec::new();
    for at in 0..3 {
        let mut location = Variable::new(vec![format!("a{at}")], Kind::Location, 0, rng.i64(1..3));
        location.labels = (0..=location.greatest).map(|n| format!("s{n}")).collect();
        let least = rng.i64(-2..2);
        let mut variable = Variable::new(
            vec![format!("x{at}")],
            Kind::Variable,
            least,
            least + rng.i64(..4).rem_euclid(4),
        );
        variable.initial = variable.initial.filter(|_| rng.u32(..5) > 0);
        owned.push((parts.add_variable(location), parts.add_variable(variable)));
    }
    if rng.bool() {
        add_button(rng, &mut parts);
    }
    let value = number(rng, &parts, 1);
    parts.definitions.push(Definition::new(vec!["d".into()], value));
    for (at, (location, variable)) in owned.into_iter().enumerate() {
        let role = if at == 0 || rng.bool() { Role::Plant } else { Role::Spec };
        let mut component = Component::new(&format!("a{at}"), role);
        component.location = Some(location);
        component.alphabet = events.iter().copied().filter(|_| rng.bool()).collect();
        let last = parts.variable(location).greatest;
        // Some count, as a buffer does.
        let counts = rng.u32(..4) == 0;
        for (&event, from) in
            component.alphabet.iter().flat_map(|e| (0..=last).map(move |s| (e, s)))
        {
            for _ in 0..[0, 1, 1, 1, 1, 1, 1, 2][rng.usize(..8)] {
                let to = if counts { from + [1, -1][event.index() % 2] } else { rng.i64(0..=last) };
                if !(0..=last).contains(&to) {
                    continue;
                }
                let mut edge = Edge::new(event, Some((from, to)));
                if rng.u32(..5) == 0 {
                    edge.guard = condition(rng, &parts, 1);
                }
                match rng.u32(..8) {
                    0 => edge.updates.push((variable, number(rng, &parts, 2))),
                    1 | 2 => edge.updates.push(shift(variable, [1, -1][rng.usize(..2)])),
                    _ => {}
                }
                component.edges.push(edge);
            }
        }
        parts.components.push(component);
        parts.marked.extend(rng.bool().then(|| (None, location.is(0))));
    }
    for role in [Role::Plant, Role::Spec] {
        let either = Expr::Or(vec![condition(rng, &parts, 1), condition(rng, &parts, 2)]);
        parts.invariants.extend(rng.bool().then(|| Invariant::new("i", role, either)));
    }
    System::new(parts).unwrap()
}

/// Two counted groups that go round and hold resources. The counts of each are returned too.
pub(crate) fn counted(rng: &mut Rng) -> (System, Vec<Vec<VariableId>>) {
    let mut parts = Parts::default();
    let mut counters: Vec<(VariableId, Component)> = Vec::new();
    for name in ["r0", "r1", "r2"] {
        let id =
            parts.add_variable(Variable::new(vec![name.into()], Kind::Counter, 0, rng.i64(1..4)));
        parts.marked.push((None, id.is(0)));
        counters.push((id, Component::new(name, Role::Spec)));
    }
    let (mut groups, has_buffer) = (Vec::new(), rng.bool());
    for (name, sign) in [("p", 1), ("q", -1)] {
        let (agents, states) = (rng.i64(1..5), rng.usize(2..5));
        let count = |state: usize| {
            let mut count =
                Variable::new(vec![name.into(), format!("s{state}")], Kind::Count, 0, agents);
            count.initial = Some(if state == 0 { agents } else { 0 });
            parts.add_variable(count)
        };
        let counts: Vec<_> = (0..states).map(count).collect();
        let resources = if has_buffer { 2 } else { 3 };
        let holds: Vec<_> =
            (0..states).map(|state| (state > 0).then(|| rng.usize(..resources))).collect();
        let mut plant = Component::new(name, Role::Plant);
        for from in 0..states {
            let to = (from + 1) % states;
            let event =
                parts.events.insert(&format!("{name}.e{from}"), from == 0 || rng.u32(..3) > 0);
            let mut edge = Edge::new(event, None);
            edge.guard = !counts[from].is(0);
            edge.updates = vec![shift(counts[from], -1), shift(counts[to], 1)];
            plant.alphabet.push(event);
            plant.edges.push(edge);
            for (at, (id, counter)) in counters.iter_mut().enumerate() {
                let held = i64::from(holds[to] == Some(at)) - i64::from(holds[from] == Some(at));
                let by = if at == resources && to == 0 { sign } else { held };
                if by != 0 {
                    let mut edge = Edge::new(event, None);
                    edge.updates.push(shift(*id, by));
                    counter.alphabet.push(event);
                    counter.edges.push(edge);
                }
            }
        }
        parts.marked.push((None, counts[0].is(agents)));
        parts.components.push(plant);
        groups.push(counts);
    }
    parts.components.extend(counters.into_iter().map(|counter| counter.1));
    (System::new(parts).unwrap(), groups)
}

/// Choices that cannot be undone, of which only some combinations are marked.
pub(crate) fn choices(rng: &mut Rng) -> System {
    let (mut parts, mut cells) = (Parts::default(), Vec::new());
    for name in ["a", "b", "c", "d"] {
        let id = parts.add_variable(Variable::new(vec![name.into()], Kind::Variable, 0, 3));
        let mut cell = Component::new(name, Role::Plant);
        for value in 1..=3 {
            let mut edge = Edge::new(parts.events.insert(&format!("{name}{value}"), true), None);
            (edge.guard, edge.updates) = (id.is(0), vec![(id, Expr::Int(value))]);
            cell.alphabet.push(edge.event);
            cell.edges.push(edge);
        }
        parts.components.push(cell);
        cells.push(id);
    }
    let goals = (0..6).map(|_| Formula::all(cells.iter().map(|id| id.is(rng.i64(1..=3)))));
    parts.marked.push((None, Formula::any(goals)));
    System::new(parts).unwrap()
}
