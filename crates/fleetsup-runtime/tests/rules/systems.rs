//! Random systems with handshakes, variables of agents, sums, invariants and branching.

use fastrand::Rng;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{
    Component, Definition, Edge, Formula, Group, GroupId, Invariant, Kind, Parts, Role, Rules,
    System, Term, Variable, VariableId,
};

/// The shared variables, which come first.
pub(crate) const SHARED: [&str; 3] = ["x", "stock", "gate"];

/// Group `g` has the location `3 + 2 * g` and, after it, one more variable.
fn own(group: usize, at: usize) -> VariableId {
    VariableId::new(3 + 2 * group + at)
}

fn term(rng: &mut Rng, acting: &[usize], has_definition: bool) -> Formula {
    let group = rng.usize(..2);
    let each = |at| Expr::Name(Term::Each(own(group, at)));
    let sum = |body| Expr::Name(Term::Sum(GroupId::new(group), Box::new(body)));
    match rng.u8(..8) {
        0 | 1 => sum(Expr::binary(Operator::Equal, each(0), Expr::Int(rng.i64(0..3)))),
        2 => sum(Expr::binary(Operator::Less, each(1), VariableId::new(0).value())),
        3 => sum(each(1)),
        4 if !acting.is_empty() => own(acting[rng.usize(..acting.len())], 1).value(),
        5 if has_definition => Expr::Name(Term::Definition(0)),
        _ => VariableId::new(rng.usize(..2)).value(),
    }
}

fn condition(rng: &mut Rng, acting: &[usize]) -> Formula {
    let operator = [Operator::Unequal, Operator::AtMost, Operator::Less][rng.usize(..3)];
    let sum = Expr::Sum(vec![term(rng, acting, true), term(rng, acting, true)]);
    Expr::binary(operator, sum, Expr::Int(rng.i64(2..6)))
}

fn edge(rng: &mut Rng, mut edge: Edge, variable: VariableId, acting: &[usize]) -> Edge {
    if rng.u8(..4) == 0 {
        edge.guard = condition(rng, acting);
    }
    match rng.u8(..4) {
        0 => edge.updates.push((variable, Expr::Int(rng.i64(0..3)))),
        1 => edge
            .updates
            .push((variable, Expr::Sum(vec![variable.value(), Expr::Int(rng.i64(-1..2))]))),
        _ => {}
    }
    edge
}

/// A system with rules, and the same with the rules as one more specification.
pub(crate) fn random(rng: &mut Rng) -> (System, Rules, System) {
    let (mut parts, mut rules) = (Parts::default(), Rules::default());
    for (name, kind) in SHARED.into_iter().zip([Kind::Variable, Kind::Counter, Kind::Location]) {
        parts.add_variable(Variable::new(vec![name.into()], kind, 0, 2));
    }
    for (at, name) in ["a", "b"].into_iter().enumerate() {
        parts.groups.push(Group::new(name, 2));
        for (path, kind) in [(&[name][..], Kind::Location), (&[name, "v"], Kind::Variable)] {
            let mut variable =
                Variable::new(path.iter().map(|&part| part.into()).collect(), kind, 0, 2);
            variable.group = Some(GroupId::new(at));
            parts.add_variable(variable);
        }
    }
    parts.definitions.push(Definition::new(vec!["d".into()], term(rng, &[], false)));
    let events: [(&str, &[usize]); 6] = [
        ("a.p", &[0]),
        ("a.q", &[0]),
        ("b.p", &[1]),
        ("b.q", &[1]),
        ("meet", &[0, 1]),
        ("tick", &[]),
    ];
    let mut components = ["a", "b", "gate"].map(|name| Component::new(name, Role::Plant));
    for (at, component) in components.iter_mut().enumerate() {
        component.group = (at < 2).then(|| GroupId::new(at));
        component.location = Some(if at < 2 { own(at, 0) } else { VariableId::new(2) });
    }
    let (mut stock, mut needs) =
        (Component::new("stock", Role::Spec), Component::new("needs", Role::Spec));
    for (name, acting) in events {
        let event = parts.events.insert(name, rng.bool());
        for &group in acting {
            components[group].alphabet.push(event);
            for source in 0..3 {
                let plain = Edge::new(event, Some((source, rng.i64(0..3))));
                let edge = edge(rng, plain, own(group, 1), acting);
                components[group].edges.extend((rng.u8(..4) > 0).then_some(edge));
            }
        }
        if acting.is_empty() || rng.u8(..4) == 0 {
            components[2].alphabet.push(event);
            for _ in 0..5 {
                let plain = Edge::new(event, Some((rng.i64(0..3), rng.i64(0..3))));
                components[2].edges.push(edge(rng, plain, VariableId::new(0), acting));
            }
        }
        if rng.bool() {
            stock.alphabet.push(event);
            for _ in 0..rng.u8(1..3) {
                stock.edges.push(edge(rng, Edge::new(event, None), VariableId::new(1), acting));
            }
        }
        if parts.events.is_controllable(event) && rng.bool() {
            let mut edge = Edge::new(event, None);
            edge.guard = condition(rng, acting);
            rules.rules.insert(event, edge.guard.clone());
            needs.alphabet.push(event);
            needs.edges.push(edge);
        }
    }
    parts.components.extend(components.into_iter().chain([stock]));
    for (name, role) in [("can", Role::Plant), ("must", Role::Spec)] {
        if rng.u8(..3) == 0 {
            parts.invariants.push(Invariant::new(name, role, condition(rng, &[])));
        }
    }
    let system = System::new(parts.clone()).unwrap();
    parts.components.push(needs);
    (system, rules, System::new(parts).unwrap())
}
