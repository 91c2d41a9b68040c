//! Rewrites a system so that Supremica's rules give it the closed loop that ours do, without relying
//! on a rule that is unconfirmed.
//!
//! | in a module | so |
//! | --- | --- |
//! | no specification assigns on an uncontrollable event | a plant follows it, and the specification only allows |
//! | a step out of a range does not exist | the plant offers it without actions, and a specification refuses it |
//! | a state cannot be forbidden by a condition | an uncontrollable event is possible there, and refused |
//! | nor be ruled out by one | a plant has that condition on the next values as its guard |

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::EventId;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Component, Edge, Formula, Parts, Role, VariableId};

use super::reduce::read_by;
use crate::wmod::search::Trials;

/// A guard on the next values: `unless` holds before `event`, or `condition` after it.
pub(super) struct Outlook {
    pub(super) event: EventId,
    pub(super) unless: Formula,
    pub(super) condition: Formula,
    /// The variables of `condition` that the event may change.
    pub(super) primed: BTreeSet<VariableId>,
}

/// Returns the guards that stand for the plant's invariants. `flag` is assigned by nothing, and takes
/// whichever value these ask for.
pub(super) fn adapt(parts: &mut Parts, flag: Option<VariableId>) -> Vec<Outlook> {
    let (plant, specs): (Vec<_>, Vec<_>) =
        std::mem::take(&mut parts.invariants).into_iter().partition(|it| it.role == Role::Plant);
    // A location can be neither assigned nor primed.
    let mut loose: BTreeSet<_> = parts.components.iter().flat_map(Component::assigned).collect();
    loose.extend(plant.iter().flat_map(|it| read_by(&it.condition)));
    let is_loose = |it: &&mut Component| it.location.is_some_and(|id| loose.contains(&id));
    parts.components.iter_mut().filter(is_loose).for_each(Component::drop_location);

    split_specifications(parts);
    let overflows = guard_ranges(parts);
    let changed = assign_alike(parts);
    let mut refused = Vec::new();
    for invariant in specs {
        let mut name = format!("{} broken", invariant.name);
        while parts.events.id(&name).is_some() {
            name.push('_');
        }
        refused.push((parts.events.insert(&name, false), !invariant.condition));
    }
    let mut invariants = Component::new("invariants", Role::Spec);
    invariants.alphabet = refused.iter().map(|(event, _)| *event).collect();
    let ranges = overflows.iter().map(|(event, when)| (*event, !when.clone()));
    let added = [
        guards("ranges", Role::Spec, ranges),
        guards("violations", Role::Plant, refused),
        invariants,
    ];
    parts.components.extend(added.into_iter().filter(|it| !it.alphabet.is_empty()));
    offer_the_rest(parts);

    let mut outlooks = Vec::new();
    for (event, changed) in changed {
        let moved = plant.iter().filter(|it| !read_by(&it.condition).is_disjoint(&changed));
        let condition = Expr::all(moved.map(|it| it.condition.clone()));
        let mut primed = read_by(&condition);
        primed.retain(|id| changed.contains(id) || Some(*id) == flag);
        let unless = overflows.get(&event).cloned().unwrap_or(Expr::Bool(false));
        outlooks.extend((!primed.is_empty()).then_some(Outlook {
            event,
            unless,
            condition,
            primed,
        }));
    }
    outlooks
}

/// A component that is one guard for each event.
fn guards(name: &str, role: Role, all: impl IntoIterator<Item = (EventId, Formula)>) -> Component {
    let mut component = Component::new(name, role);
    for (event, guard) in all {
        let mut edge = Edge::new(event, None);
        edge.guard = guard;
        component.alphabet.push(event);
        component.edges.push(edge);
    }
    component
}

fn split_specifications(parts: &mut Parts) {
    let mut added = Vec::new();
    for component in parts.components.iter_mut().filter(|it| it.role != Role::Plant) {
        let assigns = |it: &Edge| !it.updates.is_empty() && !parts.events.is_controllable(it.event);
        if !component.edges.iter().any(assigns) {
            continue;
        }
        let mut allowed: BTreeMap<_, _> =
            component.alphabet.iter().map(|&it| (it, Vec::new())).collect();
        for edge in &component.edges {
            allowed.entry(edge.event).or_default().push(component.enabled(edge));
        }
        let mut allowed =
            Vec::from_iter(allowed.into_iter().map(|(event, all)| (event, Expr::any(all))));
        allowed.retain(|(_, when)| *when != Expr::Bool(true));
        let stays = allowed.iter().filter(|(event, _)| !parts.events.is_controllable(*event));
        component.edges.extend(
            guards("", Role::Plant, stays.map(|(event, when)| (*event, !when.clone()))).edges,
        );
        component.role = Role::Plant;
        added.push(guards(&format!("{} allows", component.name), Role::Spec, allowed));
    }
    parts.components.extend(added.into_iter().filter(|it| !it.alphabet.is_empty()));
}

/// Keeps each edge inside the ranges, and returns when each uncontrollable event would leave one.
fn guard_ranges(parts: &mut Parts) -> BTreeMap<EventId, Formula> {
    let (mut components, mut trials) = (std::mem::take(&mut parts.components), Trials::default());
    let mut overflows: BTreeMap<EventId, Vec<Formula>> = BTreeMap::new();
    for component in &mut components {
        for at in 0..component.edges.len() {
            let (edge, mut inside) = (&component.edges[at], Vec::new());
            for (id, value) in &edge.updates {
                let variable = parts.variable(*id);
                let ends =
                    [(Operator::AtLeast, variable.least), (Operator::AtMost, variable.greatest)];
                inside.extend(
                    ends.map(|(sign, end)| Expr::binary(sign, value.clone(), Expr::Int(end))),
                );
            }
            inside
                .retain(|it| trials.may_hold(parts, &Expr::all([edge.guard.clone(), !it.clone()])));
            if inside.is_empty() {
                continue;
            }
            let (inside, mut outside) = (Expr::all(inside), Edge::new(edge.event, edge.locations));
            outside.guard = Expr::all([edge.guard.clone(), !inside.clone()]);
            component.edges[at].guard = Expr::all([edge.guard.clone(), inside]);
            if !parts.events.is_controllable(outside.event) {
                overflows.entry(outside.event).or_default().push(component.enabled(&outside));
                component.edges.push(outside);
            }
        }
    }
    parts.components = components;
    overflows.into_iter().map(|(event, all)| (event, Expr::any(all))).collect()
}

/// Lets all edges of a component for one event assign the same variables, and returns these.
fn assign_alike(parts: &mut Parts) -> BTreeMap<EventId, BTreeSet<VariableId>> {
    let mut all: BTreeMap<EventId, BTreeSet<VariableId>> = BTreeMap::new();
    for component in &mut parts.components {
        let mut own: BTreeMap<EventId, BTreeSet<VariableId>> = BTreeMap::new();
        for edge in &component.edges {
            own.entry(edge.event).or_default().extend(edge.updates.iter().map(|(id, _)| *id));
        }
        for edge in &mut component.edges {
            let mut kept = own[&edge.event].clone();
            edge.updates.iter().for_each(|(id, _)| _ = kept.remove(id));
            edge.updates.extend(kept.into_iter().map(|id| (id, id.value())));
        }
        own.into_iter().for_each(|(event, ids)| all.entry(event).or_default().extend(ids));
    }
    all
}

/// Adds a plant for the events that only specifications have.
fn offer_the_rest(parts: &mut Parts) {
    let events = |is_plant: bool| {
        let components = parts.components.iter().filter(|it| (it.role == Role::Plant) == is_plant);
        BTreeSet::from_iter(components.flat_map(|it| it.alphabet.iter().copied()))
    };
    let rest = &events(false) - &events(true);
    if !rest.is_empty() {
        let always = rest.into_iter().map(|event| (event, Expr::Bool(true)));
        parts.components.push(guards("environment", Role::Plant, always));
    }
}
