//! Rules as one more automaton.

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Component, Edge, Formula, Parts, Role, Rules, System};

use super::bounds::Bounds;

/// The parts of `system` under `rules`, and the name of the component that holds these.
///
/// The requirements' invariants go, as the rules see to them. To leave a range is an error when
/// CIF runs, so the supervisor also forbids that.
pub(super) fn supervised(system: &System, rules: &Rules) -> (Parts, String) {
    let mut name = "sup".to_owned();
    while system.components.iter().any(|component| component.name == name) {
        name.push('_');
    }
    let (mut supervisor, bounds) = (Component::new(&name, Role::Spec), Bounds::new(system));
    for event in system.events.ids().filter(|&event| system.events.is_controllable(event)) {
        if system.takers(event).next().is_none() {
            continue;
        }
        let mut conditions = Vec::from_iter(rules.rules.get(&event).cloned());
        for (at, edges) in system.takers(event) {
            for edge in edges.clone() {
                let inside = in_range(system, &bounds, edge);
                // A lone edge is enabled whenever the event is.
                if inside == Expr::Bool(true) || edges.clone().count() == 1 {
                    conditions.push(inside);
                } else {
                    conditions.push(Expr::any([!system.components[at].enabled(edge), inside]));
                }
            }
        }
        let mut edge = Edge::new(event, None);
        edge.guard = Expr::all(conditions);
        supervisor.alphabet.push(event);
        supervisor.edges.push(edge);
    }
    let mut parts = Parts::clone(system);
    parts.invariants.retain(|invariant| invariant.role == Role::Plant);
    parts.definitions.extend(rules.definitions.iter().cloned());
    parts.initial.extend(rules.initial.clone());
    parts.components.push(supervisor);
    (parts, name)
}

/// The condition that no update of `edge` leaves its range.
fn in_range(parts: &Parts, bounds: &Bounds, edge: &Edge) -> Formula {
    let mut conditions = Vec::new();
    for (id, value) in &edge.updates {
        let (variable, (least, greatest)) = (parts.variable(*id), bounds.of(value));
        let compare = |operator, bound| Expr::binary(operator, value.clone(), Expr::Int(bound));
        conditions
            .extend((least < variable.least).then(|| compare(Operator::AtLeast, variable.least)));
        conditions.extend(
            (greatest > variable.greatest).then(|| compare(Operator::AtMost, variable.greatest)),
        );
    }
    Expr::all(conditions)
}
