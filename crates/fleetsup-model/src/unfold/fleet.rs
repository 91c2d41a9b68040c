//! Any system as automata over its counted events.
//!
//! A group stays a group, with its agents' whole states in the template, if each of its moves is one
//! agent's and has one target, and no monitor depends on its size. Any other becomes a plant for each
//! of its counts.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::{Budget, Builder, EventId};
use fleetsup_relabel::Group;

use super::Unfolded;
use super::dependencies::Dependencies;
use super::explore::Explored;
use super::monitor::{Monitor, Monitors};
use super::spell::short;
use super::start::start;
use super::table::Table;
use crate::count::Meaning;
use crate::{Counted, GroupId, Role, System, UnfoldError};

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

pub(super) struct Fleet<'a> {
    pub(super) counted: &'a Counted,
    pub(super) index: &'a Dependencies<'a>,
    /// Per group, its written events.
    events: Vec<Vec<EventId>>,
    /// Why a group cannot stay one.
    pub(super) reasons: BTreeMap<GroupId, String>,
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

    pub(super) fn template(&self, monitors: &Monitors<'_>, id: GroupId) -> Group {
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
}

/// A template for each group of `written`.
pub(super) fn templates(written: &System, budget: &Budget) -> Result<Vec<Group>, UnfoldError> {
    let counted = Counted::build(written, true, budget)?;
    let index = Dependencies::new(counted.system(), &counted.meanings);
    let (monitors, fleet) = (Monitors::new(&index), Fleet::new(&counted, &index));
    Ok((0..written.groups.len()).map(|at| fleet.template(&monitors, GroupId::new(at))).collect())
}
