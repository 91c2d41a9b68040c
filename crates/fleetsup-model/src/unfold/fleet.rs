//! Any system as automata over its counted events.
//!
//! A group stays a group, with its agents' whole states in the template, if each of its moves is one
//! agent's and has one target, and no monitor depends on its size. Any other becomes a plant for each
//! of its counts.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::{Budget, Builder, EventId, Generator};
use fleetsup_relabel::{Group, Model};
use rustc_hash::FxHashSet;

use super::Unfolded;
use super::dependencies::Dependencies;
use super::explore::Explored;
use super::monitor::{Monitor, Monitors};
use super::spell::short;
use super::start::start;
use super::table::Table;
use crate::count::Meaning;
use crate::{Counted, GroupId, Role, System, UnfoldError, VariableId};

pub(super) fn unfold(written: &System, budget: &Budget) -> Result<Unfolded, UnfoldError> {
    let counted = Counted::build(written, true, budget)?;
    let index = Dependencies::new(counted.system(), &counted.meanings);
    let mut monitors = Monitors::new(&index);
    let mut fleet = Fleet::new(&counted, &index);
    let describe = |state: &[i64]| counted.describe(state);
    let Some(start) = start(&index, budget)? else {
        let never = Monitor::new("initial state".to_owned(), Role::Spec, Vec::new());
        return Ok(fleet.assemble(&monitors, vec![(never, Table::single(false, []))]));
    };
    let mut explored = Explored::new(&index, &start, &describe, budget);
    explored.add(std::mem::take(&mut monitors.all))?;
    for (&group, &at) in &explored.sized {
        let what = fleet.phrase(&explored.tables[at].0);
        fleet.reasons.entry(group).or_insert(format!("{what} depends on how many there are"));
    }
    for &group in fleet.reasons.keys() {
        explored.add(fleet.counts(&monitors, group))?;
    }
    // The counts of one group may follow those of another, which are then those of this fleet too.
    while let Some(&group) = explored.sized.keys().find(|group| !fleet.reasons.contains_key(group))
    {
        fleet
            .reasons
            .insert(group, "another group's moves depend on how many there are".to_owned());
        explored.add(fleet.counts(&monitors, group))?;
    }
    for group in (0..written.groups.len()).map(GroupId::new).filter(|_| explored.is_whole) {
        fleet.reasons.entry(group).or_insert("the model had to be unfolded as a whole".to_owned());
    }
    Ok(fleet.assemble(&monitors, explored.tables))
}

struct Fleet<'a> {
    counted: &'a Counted,
    index: &'a Dependencies<'a>,
    /// Per group, its written events.
    events: Vec<Vec<EventId>>,
    /// Why a group cannot stay one.
    reasons: BTreeMap<GroupId, String>,
}

impl<'a> Fleet<'a> {
    fn new(counted: &'a Counted, index: &'a Dependencies<'a>) -> Self {
        let (written, mut reasons) = (counted.written(), BTreeMap::new());
        let mut events = vec![Vec::new(); written.groups.len()];
        for event in written.events.ids() {
            let (name, groups) = (written.events.name(event), written.groups_of(event));
            let mut moves = counted.events(event).map(|one| &counted.moves[one.index()]);
            let branches = moves.any(|step| step.targets.iter().any(|targets| targets.len() > 1));
            for &group in groups {
                events[group.index()].push(event);
                if groups.len() > 1 || short(&written.groups[group.index()].name, name).is_none() {
                    reasons
                        .entry(group)
                        .or_insert(format!("they take part in the handshake `{name}`"));
                } else if branches {
                    reasons
                        .entry(group)
                        .or_insert(format!("where `{name}` leads is not the agent's alone to say"));
                }
            }
        }
        for id in index.system.initial.iter().flat_map(|condition| index.reads(condition)) {
            if let Meaning::Count(group, _) | Meaning::Total(group, _) =
                counted.meanings[id.index()]
            {
                reasons
                    .entry(group)
                    .or_insert("the initial state depends on how many there are".to_owned());
            }
        }
        Self { counted, index, events, reasons }
    }

    fn phrase(&self, monitor: &Monitor<'_>) -> String {
        let own = monitor.phrase(self.index).filter(|_| monitor.role != Role::Plant);
        own.unwrap_or_else(|| format!("a guard of `{}`", monitor.name))
    }

    /// The counted events of `group`, each with its source and targets.
    fn moves(&self, group: GroupId) -> impl Iterator<Item = (EventId, usize, Vec<usize>)> {
        let events =
            self.events[group.index()].iter().flat_map(|&event| self.counted.events(event));
        events.filter_map(move |event| {
            let (_, source, targets) =
                self.counted.moves(event).into_iter().find(|one| one.0 == group)?;
            Some((event, source, targets))
        })
    }

    fn counts(&self, monitors: &Monitors<'a>, group: GroupId) -> Vec<Monitor<'a>> {
        let mut leaving = vec![BTreeSet::new(); self.counted.states(group).len()];
        self.moves(group).for_each(|(event, source, _)| _ = leaving[source].insert(event));
        let mut components = self.counted.written().components.iter();
        let plant = components.position(|one| one.group == Some(group) && one.role == Role::Plant);
        let count = |(id, leaving)| monitors.count(self.index, id, plant.unwrap_or(0), leaving);
        self.counted.counts(group).into_iter().zip(leaving).map(count).collect()
    }

    fn template(&self, monitors: &Monitors<'_>, id: GroupId) -> Group {
        let written = self.counted.written();
        let group = &written.groups[id.index()];
        let mut builder = Builder::new(&group.name);
        let states =
            Vec::from_iter(self.counted.states(id).iter().map(|one| builder.state(one.name())));
        builder.set_initial(states[0]);
        for (&state, count) in states.iter().zip(self.counted.counts(id)) {
            if !monitors.unmarked.contains_key(&count) {
                builder.set_marked(state);
            }
        }
        let mut own = BTreeMap::new();
        for &event in &self.events[id.index()] {
            let name = written.events.name(event);
            let name = short(&group.name, name).unwrap_or(name);
            own.insert(
                event,
                builder.alphabet_mut().insert(name, written.events.is_controllable(event)),
            );
        }
        for (event, source, targets) in self.moves(id) {
            let event = own[&self.counted.origin(event).0];
            targets
                .into_iter()
                .for_each(|to| builder.add_transition(states[source], event, states[to]));
        }
        Group::new(&group.name, group.agents, &builder.build())
            .with_parallel(group.parallel)
            .with_subgroups(group.subgroups)
    }

    /// The group that stays one and takes the counted `event`.
    fn owner(&self, event: EventId) -> Option<GroupId> {
        let &(group, _) = self.counted.origin(event).1.first()?;
        (!self.reasons.contains_key(&group)).then_some(group)
    }

    /// The generator of `table`, over template events wherever all moves of one act alike, and the
    /// first event of which they do not.
    fn generator(
        &self,
        name: &str,
        monitor: &Monitor<'_>,
        table: &Table,
    ) -> (Generator, Option<&'a str>) {
        let (counted, mut split) = (self.counted, None);
        let mut is_alike = BTreeMap::new();
        for (&event, column) in
            table.columns.iter().filter(|(event, _)| self.owner(**event).is_some())
        {
            let written = counted.origin(event).0;
            let all_alike =
                || counted.events(written).all(|one| table.columns.get(&one) == Some(column));
            if !*is_alike.entry(written).or_insert_with(all_alike) {
                split.get_or_insert(counted.written().events.name(written));
            }
        }
        let event = |event: EventId| {
            let written = counted.origin(event).0;
            match is_alike.get(&written) {
                Some(true) if counted.events(written).next() != Some(event) => None,
                Some(true) => Some(counted.written().events.name(written)),
                _ => Some(counted.system().events.name(event)),
            }
        };
        let is_own = |id: VariableId| {
            monitor.is_main || monitor.range == Some(id) || self.index.is_count(id)
        };
        let names: Vec<String> = match monitor.variables[..] {
            [only] if is_own(only) => vec![String::new()],
            _ => monitor.variables.iter().map(|&id| format!("{} = ", counted.name(id))).collect(),
        };
        let state = |values: &[i64]| {
            let parts = monitor.variables.iter().zip(&names).zip(values);
            let parts = parts.map(|((&id, name), &value)| {
                format!("{name}{}", counted.system().variable(id).label(value))
            });
            parts.collect::<Vec<_>>().join(", ")
        };
        (table.generator(name, &counted.system().events, event, state), split)
    }

    fn assemble(&self, monitors: &Monitors<'_>, mut tables: Vec<(Monitor<'_>, Table)>) -> Unfolded {
        let (written, system) = (self.counted.written(), self.counted.system());
        let group_of = |monitor: &Monitor<'_>| written.components.get(monitor.component?)?.group;
        // An event needs a plant, and one that no component has never happens.
        let planted = tables.iter().filter(|(one, _)| one.role == Role::Plant && one.is_main);
        let planted: FxHashSet<EventId> =
            planted.flat_map(|(_, table)| table.columns.keys().copied()).collect();
        let free = system.events.ids().filter(|e| !planted.contains(e) && self.owner(*e).is_none());
        let free = Table::single(true, free.filter(|&event| system.takers(event).next().is_some()));
        if !free.is_idle() || planted.is_empty() && written.groups.is_empty() {
            let plain = Monitor::new("environment".to_owned(), Role::Plant, Vec::new());
            tables.push((Monitor { is_main: true, ..plain }, free));
        }
        tables.sort_by_key(|(monitor, _)| !monitor.is_main);

        let groups = Vec::from_iter(
            (0..written.groups.len()).map(|at| self.template(monitors, GroupId::new(at))),
        );
        let mut taken = [
            FxHashSet::from_iter(written.groups.iter().map(|one| one.name.clone())),
            FxHashSet::default(),
        ];
        let (mut plants, mut singles, mut specs, mut helpers) = (vec![], vec![], vec![], vec![]);
        let (mut origins, mut obstacle, mut is_split) = (BTreeMap::new(), None, false);
        for (monitor, mut table) in tables {
            let (is_plant, group) = (monitor.role == Role::Plant, group_of(&monitor));
            let is_owner = is_plant && monitor.is_main;
            if !is_owner {
                table.drop_loops();
            }
            let is_template =
                group.is_some_and(|id| !self.reasons.contains_key(&id) || table.is_idle());
            if is_owner && is_template || !is_owner && table.is_idle() {
                continue;
            }
            let taken = &mut taken[usize::from(!is_plant)];
            let numbered = (2..).map(|number| format!("{} {number}", monitor.name));
            let name = match group.filter(|_| is_owner) {
                Some(id) => written.groups[id.index()].name.clone(),
                None => [monitor.name.clone()]
                    .into_iter()
                    .chain(numbered)
                    .find(|name| taken.insert(name.clone()))
                    .unwrap_or_default(),
            };
            let (generator, split) = self.generator(&name, &monitor, &table);
            is_split |= split.is_some();
            if let Some(event) = split {
                let what = monitor
                    .phrase(self.index)
                    .filter(|_| !is_plant)
                    .unwrap_or_else(|| format!("`{}`", monitor.name));
                obstacle.get_or_insert(format!(
                    "{what} depends on the state of the agent that takes `{event}`"
                ));
            }
            if !is_plant {
                origins.insert(name, (monitor.name.clone(), monitor.phrase(self.index)));
                specs.push(generator);
                continue;
            }
            if !is_owner {
                obstacle.get_or_insert(format!(
                    "a guard of `{}` reads the state of another part",
                    monitor.name
                ));
                helpers.push(name);
            } else if group.is_none() {
                singles.push(generator.clone());
            }
            plants.push(generator);
        }
        let name = |id: &GroupId| written.groups[id.index()].name.clone();
        let counted: Vec<_> =
            self.reasons.iter().map(|(id, why)| (name(id), why.clone())).collect();
        let apart = counted
            .first()
            .map(|(name, why)| format!("the agents of `{name}` are not independent: {why}"));
        let stays = |(at, _): &(usize, &Group)| !self.reasons.contains_key(&GroupId::new(*at));
        let kept =
            groups.iter().enumerate().filter(stays).map(|(_, group)| group.clone()).collect();
        Unfolded {
            outline: Some(Model::unchecked(&written.name, groups, singles, specs.clone())),
            model: Model::unchecked(&written.name, kept, plants, specs),
            is_ordinary: counted.is_empty() && !is_split,
            obstacle: apart.or(obstacle),
            helpers,
            counted,
            origins,
        }
    }
}

/// A template for each group of `written`.
pub(super) fn templates(written: &System, budget: &Budget) -> Result<Vec<Group>, UnfoldError> {
    let counted = Counted::build(written, true, budget)?;
    let index = Dependencies::new(counted.system(), &counted.meanings);
    let (monitors, fleet) = (Monitors::new(&index), Fleet::new(&counted, &index));
    Ok((0..written.groups.len()).map(|at| fleet.template(&monitors, GroupId::new(at))).collect())
}
