//! Formulas as text, and the checks of a system.

use fastrand::Rng;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{
    Component, Definition, Edge, Formula, Group, GroupId, Invariant, Kind, Parts, Role, System,
    Term, Variable, VariableId,
};

fn words(text: &str) -> Vec<String> {
    text.split_terminator('/').map(String::from).collect()
}

fn variable(path: &str, kind: Kind, group: Option<usize>, labels: &str) -> Variable {
    let mut variable = Variable::new(words(path), kind, 0, 2);
    (variable.group, variable.labels) = (group.map(GroupId::new), words(labels));
    variable
}

fn depot() -> Parts {
    let mut parts = Parts::default();
    parts.groups.push(Group::new("drone", 2));
    parts.variables = vec![
        variable("drone", Kind::Location, Some(0), "parked/flying/charging"),
        variable("drone/battery", Kind::Variable, Some(0), ""),
        variable("drone/turn", Kind::Location, Some(0), "0/1/2"),
        variable("pads", Kind::Counter, None, ""),
        variable("colour", Kind::Variable, None, "red/green/blue"),
        variable("one at a time", Kind::Location, None, "free/taken/not"),
        variable("steps", Kind::Location, None, "0/10/5"),
    ];
    parts
}

#[test]
fn formulas_print_as_people_write_them() {
    let system = System::new(depot()).unwrap();
    let same = [
        "drone.flying + pads < 100",
        "colour.green and not `one at a time`.`not`",
        "count(drone, flying and battery < 2) - 2 * sum(drone, battery + turn) > 0",
        "acting(drone, battery) >= 2 or acting(drone, parked)",
        "count(drone, battery < acting(drone, battery))",
    ];
    let changed = [
        ("pads.2", "pads == 2"),
        ("colour != green", "not colour.green"),
        ("colour == colour.blue", "colour.blue"),
        ("count(drone, flying)", "drone.flying"),
        ("count(drone, battery)", "count(drone, battery != 0)"),
        ("pads + -2 * pads + -1", "pads - 2 * pads - 1"),
        ("steps", "0 * steps.0 + 10 * steps.10 + 5 * steps.5"),
    ];
    for (text, printed) in same.map(|text| (text, text)).into_iter().chain(changed) {
        assert_eq!(system.print(&system.parse(text, &[]).unwrap(), &[]), printed);
    }
}

#[test]
fn each_bad_name_is_explained() {
    let system = System::new(depot()).unwrap();
    let text = "drone.flyng + battery + drone + `one at a time` + sum(dron, 1) + pads.3";
    let error = system.parse(text, &[]).unwrap_err();
    let causes = ["`drone.flying`?", "its own", "is a group", "not numbers", "`drone`?", "unknown"];
    assert_eq!(error.faults().len(), causes.len());
    for (fault, cause) in error.faults().iter().zip(causes) {
        assert!(fault.to_string().contains(cause), "{fault}");
    }
    assert_eq!(&text[error.faults()[1].span()], "battery");
}

/// The values of the variables for agent 0 and for agent 1; shared ones stand in the first.
type State = [Vec<i64>; 2];

fn value(parts: &Parts, formula: &Formula, state: &State, each: [usize; 2]) -> Option<i64> {
    let term = |term: &Term| match term {
        Term::Variable(id) => state[0][id.index()],
        Term::Each(id) => state[each[parts.variable(*id).group.unwrap().index()]][id.index()],
        Term::Definition(at) => 10 + *at as i64,
        Term::Sum(group, body) => (0..2).fold(0, |sum, agent| {
            let mut each = each;
            each[group.index()] = agent;
            sum + value(parts, body, state, each).unwrap()
        }),
        _ => unreachable!(),
    };
    formula.evaluate(&mut |name| Ok(term(name))).ok()
}

fn formula(rng: &mut Rng, parts: &Parts, sums: &[GroupId], depth: u32) -> Formula {
    let below = |rng: &mut Rng| formula(rng, parts, sums, depth - 1);
    match rng.u8(..if depth == 0 { 5 } else { 12 }) {
        0 => Expr::Int(rng.i64(-1..4)),
        1 => Expr::Name(Term::Definition(rng.usize(..2))),
        2..5 => {
            let id = VariableId::new(rng.usize(..parts.variables.len()));
            let is_each = parts.variable(id).group.is_some_and(|it| sums.contains(&it));
            Expr::Name(if is_each && rng.u8(..4) > 0 { Term::Each(id) } else { Term::Variable(id) })
        }
        5 => Expr::Sum(vec![below(rng), below(rng)]),
        6 | 7 => {
            let group = GroupId::new(rng.usize(..2));
            let body = formula(rng, parts, &[sums, &[group]].concat(), depth - 1);
            Expr::Name(Term::Sum(group, Box::new(body)))
        }
        _ => {
            let operators = [Operator::Equal, Operator::Unequal, Operator::Less, Operator::Times];
            Expr::binary(operators[rng.usize(..4)], below(rng), below(rng))
        }
    }
}

#[test]
fn printed_formulas_keep_their_value_however_names_clash() {
    let paths = ["g", "h", "x", "g/x", "h/x", "x/x", "g/1", "x#1", "or", "g.x"];
    let labels = ["", "", "x/g/y", "x/x/y", "0/1/2", "1/0/7", "1/2/x"];
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let mut parts = Parts::default();
        parts.groups = vec![Group::new("g", 2), Group::new("h", 2)];
        for _ in 0..rng.u8(1..7) {
            let kind = if rng.bool() { Kind::Location } else { Kind::Variable };
            let group = [None, Some(0), Some(1)][rng.usize(..3)];
            let (path, labels) = (rng.choice(paths).unwrap(), rng.choice(labels).unwrap());
            parts.variables.push(variable(path, kind, group, labels));
        }
        let more = [0, 1].map(|_| Definition::new(words(rng.choice(paths).unwrap()), Expr::Int(0)));
        let system = System::new(parts).unwrap();
        for _ in 0..5 {
            let formula = formula(rng, &system, &[], 3);
            let text = system.print(&formula, &more);
            let read = system.parse(&text, &more).unwrap_or_else(|e| panic!("{seed}: {text}: {e}"));
            for _ in 0..8 {
                let state =
                    [0, 1].map(|_| system.variables.iter().map(|_| rng.i64(0..3)).collect());
                let value = |formula| value(&system, formula, &state, [0, 0]);
                assert_eq!(value(&read), value(&formula), "{seed}: {text}");
            }
        }
    }
}

fn add_writer(parts: &mut Parts, name: &str, target: usize) {
    let event = parts.events.insert("go", true);
    let (mut component, mut edge) = (Component::new(name, Role::Plant), Edge::new(event, None));
    edge.updates.push((VariableId::new(target), Expr::Int(0)));
    (component.alphabet, component.edges) = (vec![event], vec![edge]);
    parts.components.push(component);
}

#[test]
fn parts_that_do_not_fit_are_refused() {
    let refused = |cause: &str, change: &dyn Fn(&mut Parts)| {
        let mut parts = depot();
        change(&mut parts);
        let message = System::new(parts).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    };
    let invariant = |term: Term| Invariant::new("i", Role::Spec, Expr::Name(term));
    let alias = |at| Definition::new(words("d"), Expr::Name(Term::Definition(at)));
    refused("1 agent", &|p| p.groups[0].agents = 0);
    refused("outside its range", &|p| p.variables[3].initial = Some(3));
    refused("one label for each", &|p| p.variables[4].greatest = 3);
    refused("unknown variable", &|p| p.initial.push(VariableId::new(9).value()));
    refused("outside a sum", &|p| p.invariants.push(invariant(Term::Each(VariableId::new(1)))));
    refused("none acts", &|p| p.invariants.push(invariant(Term::Variable(VariableId::new(1)))));
    refused("none acts", &|p| add_writer(p, "a", 1));
    refused("not before it", &|p| p.definitions.push(alias(0)));
    refused("as `a` does", &|p| ["a", "b"].into_iter().for_each(|name| add_writer(p, name, 3)));
    refused("levels deep", &|p| {
        p.definitions.push(Definition::new(words("d"), Expr::Int(0)));
        p.definitions.extend((0..6000).map(alias));
    });
}

#[test]
fn a_group_can_be_resized() {
    let system = System::new(depot()).unwrap();
    assert_eq!(system.resized(&[("drone".into(), 7)], &[]).unwrap().groups[0].agents, 7);
    assert!(system.resized(&[("drone".into(), 0)], &[]).is_err());
}
