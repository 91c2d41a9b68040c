//! In CIF only its owner assigns a variable. So variables that several components assign move to a
//! plant of their own, whose edges repeat those components' conditions.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::EventId;
use fleetsup_expression::Expr;
use fleetsup_model::{Component, Edge, Formula, Parts, Role, VariableId};

use crate::error::{Error, Result};

/// The most edges of such a plant for one event.
const EDGES: usize = 100_000;

/// Whether two edges may be enabled together, so that no other automaton can tell which is taken.
fn may_branch(component: &Component) -> bool {
    let source = |edge: &Edge| edge.locations.map(|(from, _)| from);
    let mut starts: Vec<_> = component.edges.iter().map(|it| (it.event, source(it))).collect();
    starts.sort_unstable();
    starts.windows(2).any(|two| two[0].0 == two[1].0 && (two[0].1.is_none() || two[0] == two[1]))
}

/// Rewrites `parts` so that one component assigns each variable, and none assigns a location.
pub(super) fn give_owners(parts: &mut Parts) -> Result<()> {
    let all: BTreeSet<VariableId> = parts.components.iter().flat_map(Component::assigned).collect();
    let is_assigned = |it: &&mut Component| it.location.is_some_and(|id| all.contains(&id));
    parts.components.iter_mut().filter(is_assigned).for_each(Component::drop_location);

    let mut writers: BTreeMap<VariableId, BTreeSet<usize>> = BTreeMap::new();
    for (at, component) in parts.components.iter().enumerate() {
        component.assigned().for_each(|id| _ = writers.entry(id).or_default().insert(at));
    }
    writers.retain(|_, writers| writers.len() > 1);
    while let Some((first, mut open)) = writers.pop_first() {
        let (mut shared, mut members) = (BTreeSet::from([first]), BTreeSet::new());
        while let Some(at) = open.pop_first() {
            if !members.insert(at) {
                continue;
            }
            let component = &mut parts.components[at];
            if may_branch(component) {
                component.drop_location();
                shared.extend(component.assigned());
            }
            for id in component.assigned() {
                if let Some(others) = writers.remove(&id) {
                    shared.insert(id);
                    open.extend(others);
                }
            }
        }
        let name = format!("owner of {}", parts.variable(first).path.join(" "));
        let mut owner = Component::new(&name, Role::Plant);
        let mut ways = BTreeMap::new();
        for at in members {
            hand_over(&mut parts.components[at], &shared, &mut ways)?;
        }
        owner.alphabet = ways.keys().copied().collect();
        owner.edges = ways.into_values().flatten().collect();
        parts.components.push(owner);
    }
    Ok(())
}

/// Moves the updates of `shared` from `component` into `ways`, the owner's edges so far.
fn hand_over(
    component: &mut Component,
    shared: &BTreeSet<VariableId>,
    ways: &mut BTreeMap<EventId, Vec<Edge>>,
) -> Result<()> {
    let branches = may_branch(component);
    let mut choices: BTreeMap<EventId, Vec<(Formula, Vec<_>)>> = BTreeMap::new();
    for at in 0..component.edges.len() {
        let when = component.enabled(&component.edges[at]);
        let edge = &mut component.edges[at];
        let moved = edge.updates.extract_if(.., |(id, _)| shared.contains(id)).collect();
        choices.entry(edge.event).or_default().push((when, moved));
    }
    if branches {
        component.edges.clear();
    }
    for (event, mut choices) in choices {
        let mut whole = Edge::new(event, None);
        whole.guard = Expr::any(choices.iter().map(|(when, _)| when.clone()));
        component.edges.extend(branches.then(|| whole.clone()));
        if choices.iter().all(|(_, updates)| updates.is_empty()) {
            continue;
        } else if component.role != Role::Plant {
            // The owner is a plant, so it must not hide that a requirement refuses.
            choices.push((!whole.guard, Vec::new()));
        }
        let before = ways.remove(&event).unwrap_or_else(|| vec![Edge::new(event, None)]);
        if before.len() * choices.len() > EDGES {
            return Err(Error::limit(EDGES, "edges for one event on shared variables"));
        }
        let joined = before.iter().flat_map(|way| {
            choices.iter().map(|(when, updates)| {
                let mut edge = way.clone();
                edge.guard = Expr::all([edge.guard, when.clone()]);
                edge.updates.extend(updates.iter().cloned());
                edge
            })
        });
        ways.insert(event, joined.collect());
    }
    Ok(())
}
