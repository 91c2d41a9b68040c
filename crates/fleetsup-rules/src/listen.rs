//! What each group must hear of the others, to decide its own controllable events.

use std::collections::BTreeSet;

use fleetsup_automata::EventId;
use fleetsup_model::{Formula, Role, Rules, Term};

use crate::flat::Flat;

/// For each group and single plant, the written events of others that change something which its
/// `rules`, or the specifications of its controllable events, read.
pub(crate) fn listens_to(flat: &Flat<'_>, rules: &Rules) -> Vec<(String, Vec<EventId>)> {
    let (system, written) = (flat.system(), flat.written);
    let mut writers = vec![BTreeSet::new(); system.variables.len()];
    for component in &system.components {
        for edge in &component.edges {
            let moved = component.location.filter(|_| edge.locations.is_some_and(|(a, b)| a != b));
            for id in edge.updates.iter().map(|update| update.0).chain(moved) {
                writers[id.index()].insert(flat.origin(edge.event));
            }
        }
    }
    let plants = written.components.iter().enumerate().filter(|(_, one)| one.role == Role::Plant);
    let mut owners: Vec<(&str, Vec<usize>)> =
        written.groups.iter().map(|group| (group.name.as_str(), Vec::new())).collect();
    for (at, plant) in plants {
        match plant.group {
            Some(group) => owners[group.index()].1.push(at),
            None => owners.push((&plant.name, vec![at])),
        }
    }
    let heard = |(name, plants): (&str, Vec<usize>)| {
        let own: BTreeSet<EventId> =
            plants.iter().flat_map(|&at| &system.components[at].alphabet).copied().collect();
        let (mut read, mut formulas) = (BTreeSet::new(), Vec::<&Formula>::new());
        for &event in own.iter().filter(|&&event| system.events.is_controllable(event)) {
            formulas.extend(rules.rules.get(&event));
            for (at, edges) in system.takers(event) {
                let is_spec = system.components[at].role == Role::Spec;
                read.extend(system.components[at].location.filter(|_| is_spec));
                for edge in edges {
                    formulas.extend(is_spec.then_some(&edge.guard));
                    formulas.extend(edge.updates.iter().map(|update| &update.1));
                }
            }
        }
        let mut seen = BTreeSet::new();
        while let Some(formula) = formulas.pop() {
            formula.for_each_name(&mut |term| match *term {
                Term::Variable(id) => drop(read.insert(id)),
                Term::Definition(at) if seen.insert(at) => {
                    let own = &system.definitions;
                    formulas.push(
                        &own.get(at).unwrap_or_else(|| &rules.definitions[at - own.len()]).value,
                    );
                }
                _ => {}
            });
        }
        let own: BTreeSet<EventId> = own.into_iter().map(|event| flat.origin(event)).collect();
        let all: BTreeSet<EventId> =
            read.iter().flat_map(|id| &writers[id.index()]).copied().collect();
        (name.to_owned(), all.difference(&own).copied().collect())
    };
    owners.into_iter().map(heard).collect()
}
