//! Counting against separate agents, step by step, on seeded random systems.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;
use fleetsup_automata::{Budget, EventId, Generator};
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{
    Component, Counted, Edge, Formula, Group, GroupId, Invariant, Kind, Parts, Role, Rules, System,
    Term, Variable, VariableId,
};
use fleetsup_relabel::{Model, Relabeling};

/// A number made of the variables in `readable`, and of sums over groups.
fn number(rng: &mut Rng, parts: &Parts, readable: &[VariableId]) -> Formula {
    let any = VariableId::new(rng.usize(..parts.variables.len()));
    match (rng.u8(..4), parts.variable(any).group) {
        (0, Some(group)) => {
            let body = Expr::binary(Operator::Equal, Expr::Name(Term::Each(any)), Expr::Int(1));
            Expr::Name(Term::Sum(group, Box::new(body)))
        }
        (1, _) => Expr::Int(rng.i64(0..3)),
        _ => Expr::Sum(vec![rng.choice(readable).unwrap().value(), Expr::Int(rng.i64(-1..2))]),
    }
}

fn condition(rng: &mut Rng, parts: &Parts, readable: &[VariableId]) -> Formula {
    let operator = rng.choice([Operator::AtMost, Operator::Unequal, Operator::AtLeast]).unwrap();
    Expr::binary(operator, number(rng, parts, readable), number(rng, parts, readable))
}

/// Two groups with a plant, a specification and a variable each; the last event is a handshake.
fn random(rng: &mut Rng) -> System {
    let mut parts = Parts::default();
    let shared = parts.add_variable(Variable::new(vec!["x".into()], Kind::Variable, 0, 2));
    let events =
        ["g0.a", "g0.b", "g1.a", "g1.b", "meet"].map(|e| parts.events.insert(e, rng.bool()));
    for at in 0..2 {
        let (name, group) = (format!("g{at}"), Some(GroupId::new(at)));
        parts.groups.push(Group::new(&name, rng.u32(1..3)));
        let kinds = [("p", Kind::Location), ("s", Kind::Location), ("v", Kind::Variable)];
        let [plant, spec, own] = kinds.map(|(short, kind)| {
            let mut variable = Variable::new(vec![name.clone(), short.into()], kind, 0, 1);
            variable.group = group;
            parts.add_variable(variable)
        });
        for (role, location) in [(Role::Plant, plant), (Role::Spec, spec)] {
            let mut component = Component::new(&format!("{role:?}"), role);
            (component.group, component.location) = (group, Some(location));
            component.alphabet = vec![events[2 * at], events[2 * at + 1], events[4]];
            for _ in 0..7 {
                let event = *rng.choice(&component.alphabet).unwrap();
                let mut edge = Edge::new(event, Some((rng.i64(0..2), rng.i64(0..2))));
                if rng.u8(..3) == 0 {
                    edge.guard = condition(rng, &parts, &[shared, own]);
                }
                let may_share = event != events[4];
                for id in [own, shared].into_iter().filter(|&id| id == own || may_share) {
                    if role == Role::Plant && rng.u8(..4) == 0 {
                        edge.updates.push((id, number(rng, &parts, &[shared, own])));
                    }
                }
                component.edges.push(edge);
            }
            parts.components.push(component);
        }
        let marked = condition(rng, &parts, &[shared, plant, own]);
        parts.marked.push((group, marked));
    }
    let never = condition(rng, &parts, &[shared]);
    parts.invariants.extend(rng.bool().then(|| Invariant::new("law", Role::Plant, never)));
    System::new(parts).unwrap()
}

/// A state over separate agents as counts, and the state of each agent of each group.
fn as_counts(counted: &Counted, apart: &System, state: &[i64]) -> (Vec<i64>, Vec<Vec<usize>>) {
    let mut counts = vec![0; counted.system().variables.len()];
    counts[0] = state[0];
    let mut agents = Vec::new();
    for (group, Group { name, agents: size, .. }) in
        (0..).map(GroupId::new).zip(&counted.written().groups)
    {
        let of_agent = |agent| {
            let own = apart
                .variables
                .iter()
                .zip(state)
                .filter(|(v, _)| v.path[0] == format!("{name}[{agent}]"));
            let values: Vec<i64> = own.map(|(_, &value)| value).collect();
            let at = counted.states(group).iter().position(|one| one.values() == values).unwrap();
            counts[counted.states(group)[at].count().index()] += 1;
            at
        };
        agents.push((1..=*size).map(of_agent).collect());
    }
    (counts, agents)
}

#[test]
fn a_state_has_the_steps_and_the_marking_of_its_counts() {
    let (budget, mut compared) = (Budget::default(), 0);
    for seed in 0..300 {
        let written = random(&mut Rng::with_seed(seed));
        let (counted, apart) =
            (Counted::new(&written, &budget).unwrap(), written.separate(&budget).unwrap());
        let start = vec![0; apart.variables.len()];
        let (mut seen, mut stack) = (HashSet::from([start.clone()]), vec![start]);
        while let Some(state) = stack.pop().filter(|_| seen.len() < 60) {
            let (counts, agents) = as_counts(&counted, &apart, &state);
            assert_eq!(apart.is_marked(&state), counted.system().is_marked(&counts), "seed {seed}");
            for event in apart.events.ids() {
                let (origin, cast) = written.find_agent_event(apart.events.name(event)).unwrap();
                let cast = written.groups_of(origin).iter().zip(cast);
                let sources = Vec::from_iter(cast.map(|(g, j)| agents[g.index()][j as usize - 1]));
                let steps = apart.steps(&state, event).unwrap();
                let image = |step: &Result<Vec<i64>, _>| {
                    Some(as_counts(&counted, &apart, step.as_ref().ok()?).0)
                };
                let expected: BTreeSet<_> = steps.iter().map(image).collect();
                let found = counted
                    .find_event(origin, &sources)
                    .map(|e| counted.system().steps(&counts, e).unwrap());
                let found: BTreeSet<_> = found.into_iter().flatten().map(Result::ok).collect();
                assert_eq!(expected, found, "seed {seed}, {}", apart.events.name(event));
                compared += found.len();
                stack.extend(steps.into_iter().flatten().filter(|next| seen.insert(next.clone())));
            }
        }
    }
    assert!(compared > 10_000, "{compared}");
}

#[test]
fn lifted_rules_mean_what_the_counted_ones_do() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let counted = Counted::new(&random(rng), &Budget::default()).unwrap();
        let system = counted.system();
        let ids = (0..system.variables.len()).map(VariableId::new);
        let counts: Vec<_> = ids.filter(|&id| system.variable(id).kind == Kind::Count).collect();
        let count = |rng: &mut Rng| rng.choice(&counts).unwrap().value();
        let term =
            |rng: &mut Rng| Expr::binary(Operator::Times, Expr::Int(rng.i64(-2..3)), count(rng));
        let is_empty = |rng: &mut Rng| Expr::binary(Operator::Equal, count(rng), Expr::Int(0));
        let pool = [
            Expr::binary(
                Operator::Less,
                Expr::Sum((0..6).map(|_| term(rng)).collect()),
                Expr::Int(1),
            ),
            Expr::And((0..3).map(|_| is_empty(rng)).collect()),
            Expr::Bool(rng.bool()),
        ];
        let mut rules = Rules::default();
        rules.rules.extend(system.events.ids().map(|e| (e, rng.choice(&pool).unwrap().clone())));
        let again = counted.lower_rules(&counted.lift_rules(&rules)).unwrap();
        for _ in 0..20 {
            let state: Vec<i64> =
                system.variables.iter().map(|v| rng.i64(0..=v.greatest.min(1))).collect();
            let holds = |rules: &Rules, event: EventId| {
                rules
                    .rules
                    .get(&event)
                    .is_none_or(|rule| system.evaluate(rule, &[], &state) != Ok(0))
            };
            let is_open =
                |&event: &EventId| system.steps(&state, event).unwrap().iter().any(Result::is_ok);
            for event in system.events.ids().filter(is_open) {
                assert_eq!(holds(&rules, event), holds(&again, event), "seed {seed}");
            }
        }
    }
}

#[test]
fn a_buffer_becomes_a_counter_and_other_automata_do_not() {
    let steps = [("idle", "start", "busy"), ("busy", "finish", "idle")];
    let machine = Generator::from_table("m", "idle", &["idle"], &["start"], &steps);
    let buffer = [("1", "m.finish", "2"), ("0", "m.finish", "1"), ("2", "m.start", "0")];
    let specs = [&buffer[..], &buffer[1..]]
        .map(|steps| Generator::from_table("b", "0", &["0"], &[], steps));
    let groups = vec![fleetsup_relabel::Group::new("m", 3, &machine)];
    let model =
        Model::new("shop", groups, Vec::new(), &Relabeling::default(), specs.into()).unwrap();
    let system = System::from_automata(&model).unwrap();
    let kinds = Vec::from_iter(system.variables.iter().map(|one| (one.kind, one.greatest)));
    assert_eq!(kinds, [(Kind::Location, 1), (Kind::Counter, 2), (Kind::Location, 2)]);
    let counted = Counted::new(&system, &Budget::default()).unwrap();
    let names = Vec::from_iter(counted.system().variables[2..].iter().map(Variable::name));
    assert_eq!(names, ["m.idle", "m.busy"]);
}
