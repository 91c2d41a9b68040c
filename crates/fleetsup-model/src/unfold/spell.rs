//! A system that only abbreviates automata, as those automata.

use std::collections::BTreeMap;

use fleetsup_automata::{Budget, EventId};
use fleetsup_expression::Expr;
use fleetsup_relabel::{Group, Model, Relabeling};

use super::Unfolded;
use super::dependencies::Dependencies;
use super::follow::{Failure, follow};
use super::monitor::Monitors;
use crate::{Formula, Kind, Role, System, Term, UnfoldError, Variable};

/// Whether nothing in `system` reads anything but itself.
fn is_plain(system: &System) -> bool {
    let is_simple = |formula: &Formula| {
        let mut is_simple = true;
        formula.for_each_name(&mut |term| is_simple &= matches!(term, Term::Variable(_)));
        is_simple
    };
    let mut edges = system.components.iter().flat_map(|component| &component.edges);
    let is_shared = |id| system.variable(id).group.is_none();
    let is_fixed = |one: &Variable| {
        one.initial.is_some() && (one.group.is_none() || one.kind == Kind::Location)
    };
    system.invariants.is_empty()
        && system.initial.is_empty()
        && system.variables.iter().all(is_fixed)
        && system.marked.iter().all(|(_, condition)| is_simple(condition))
        && system.events.ids().all(|event| match system.groups_of(event) {
            [] => true,
            [group] => {
                short(&system.groups[group.index()].name, system.events.name(event)).is_some()
            }
            _ => false,
        })
        && edges.all(|edge| {
            edge.guard == Expr::Bool(true)
                && edge.updates.iter().all(|(id, value)| is_shared(*id) && is_simple(value))
        })
}

/// A template event without its group.
pub(super) fn short<'a>(group: &str, event: &'a str) -> Option<&'a str> {
    event.strip_prefix(group)?.strip_prefix('.')
}

/// The model that version 1 has for `system`; `None` if it has none with the same parts.
pub(super) fn spell(system: &System, budget: &Budget) -> Result<Option<Unfolded>, UnfoldError> {
    if !is_plain(system) {
        return Ok(None);
    }
    let index = Dependencies::new(system, &[]);
    let start: Vec<i64> = system.variables.iter().filter_map(|one| one.initial).collect();
    let mut own = vec![(Vec::new(), Vec::new()); system.groups.len()];
    let (mut shared, mut origins) = ((Vec::new(), Vec::new()), BTreeMap::new());
    for monitor in Monitors::new(&index).all {
        let group = monitor.component.and_then(|at| system.components[at].group);
        let variable = monitor.variables.first().map(|&id| system.variable(id));
        if monitor.variables.len() > 1 || variable.is_some_and(|one| one.group != group) {
            return Ok(None);
        }
        let table = match follow(&index, &monitor, &start, usize::MAX, budget) {
            Ok((table, _)) => table,
            Err(Failure::Limit(limit)) => return Err(limit.into()),
            Err(_) => return Ok(None),
        };
        let owner = group.map(|id| system.groups[id.index()].name.as_str());
        let within = |name| owner.and_then(|group| short(group, name)).unwrap_or(name);
        let event = |id: EventId| Some(within(system.events.name(id)));
        let state = |values: &[i64]| variable.map_or_else(String::new, |one| one.label(values[0]));
        let generator = table.generator(within(&monitor.name), &system.events, event, state);
        let (plants, specs) = group.map_or(&mut shared, |id| &mut own[id.index()]);
        if monitor.role == Role::Plant { plants } else { specs }.push(generator);
        if group.is_none() && monitor.role != Role::Plant {
            origins
                .entry(monitor.name.clone())
                .or_insert((monitor.name.clone(), monitor.phrase(&index)));
        }
    }
    let group = |(written, (plants, specs)): (&crate::Group, (Vec<_>, Vec<_>))| {
        let [template] = &plants[..] else { return None };
        let group = Group::new(&written.name, written.agents, template);
        Some(
            group
                .with_parallel(written.parallel)
                .with_subgroups(written.subgroups)
                .with_specs(specs),
        )
    };
    let groups: Option<Vec<Group>> = system.groups.iter().zip(own).map(group).collect();
    let model = groups.and_then(|groups| {
        Model::new(&system.name, groups, shared.0, &Relabeling::default(), shared.1).ok()
    });
    let (outline, helpers, counted, obstacle) = Default::default();
    Ok(model.map(|model| Unfolded {
        model,
        outline,
        helpers,
        counted,
        origins,
        obstacle,
        is_ordinary: true,
    }))
}
