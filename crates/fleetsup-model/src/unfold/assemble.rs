//! Explored monitors as the plants and specifications of a model.

use std::collections::BTreeMap;

use fleetsup_automata::{EventId, Generator};
use fleetsup_relabel::{Group, Model};
use rustc_hash::FxHashSet;

use super::Unfolded;
use super::fleet::Fleet;
use super::monitor::{Monitor, Monitors};
use super::table::Table;
use crate::{GroupId, Role, VariableId};

/// The automata so far; see [`Unfolded`] for what the lists mean.
#[derive(Default)]
struct Automata {
    plants: Vec<Generator>,
    /// The single plants as they are shown.
    singles: Vec<Generator>,
    specs: Vec<Generator>,
    helpers: Vec<String>,
    origins: BTreeMap<String, (String, Option<String>)>,
    obstacle: Option<String>,
    is_split: bool,
    plant_names: FxHashSet<String>,
    spec_names: FxHashSet<String>,
}

/// `name`, with a number if it is `taken`.
fn fresh(name: &str, taken: &mut FxHashSet<String>) -> String {
    let mut names = [name.to_owned()].into_iter().chain((2..).map(|n| format!("{name} {n}")));
    names.find(|name| taken.insert(name.clone())).unwrap_or_default()
}

impl<'a> Fleet<'a> {
    pub(super) fn assemble(
        &self,
        monitors: &Monitors<'_>,
        mut tables: Vec<(Monitor<'_>, Table)>,
    ) -> Unfolded {
        let written = self.counted.written();
        tables.extend(self.environment(&tables));
        tables.sort_by_key(|(monitor, _)| !monitor.is_main);
        let plant_names = written.groups.iter().map(|group| group.name.clone()).collect();
        let mut all = Automata { plant_names, ..Automata::default() };
        tables.into_iter().for_each(|(monitor, table)| self.add(&monitor, table, &mut all));

        let ids = || (0..written.groups.len()).map(GroupId::new);
        let groups: Vec<Group> = ids().map(|id| self.template(monitors, id)).collect();
        let kept = ids().zip(&groups).filter(|(id, _)| !self.reasons.contains_key(id));
        let kept = kept.map(|(_, group)| group.clone()).collect();
        let named =
            |(id, why): (&GroupId, &String)| (groups[id.index()].name().to_owned(), why.clone());
        let counted: Vec<(String, String)> = self.reasons.iter().map(named).collect();
        let dependent = counted
            .first()
            .map(|(name, why)| format!("the agents of `{name}` are not independent: {why}"));
        Unfolded {
            outline: Some(Model::unchecked(&written.name, groups, all.singles, all.specs.clone())),
            model: Model::unchecked(&written.name, kept, all.plants, all.specs),
            is_ordinary: counted.is_empty() && !all.is_split,
            obstacle: dependent.or(all.obstacle),
            helpers: all.helpers,
            origins: all.origins,
            counted,
        }
    }

    /// A plant for the events that only specifications have. One that no component has never happens.
    fn environment<'m>(&self, tables: &[(Monitor<'_>, Table)]) -> Option<(Monitor<'m>, Table)> {
        let system = self.counted.system();
        let plants = tables.iter().filter(|(one, _)| one.role == Role::Plant && one.is_main);
        let owned: FxHashSet<EventId> =
            plants.flat_map(|(one, _)| one.tested.iter().copied()).collect();
        let free = system.events.ids().filter(|e| !owned.contains(e) && self.owner(*e).is_none());
        let free = Table::single(true, free.filter(|&event| system.takers(event).next().is_some()));
        let is_needed =
            !free.is_idle() || owned.is_empty() && self.counted.written().groups.is_empty();
        let plain = Monitor::new("environment".to_owned(), Role::Plant, Vec::new());
        let tested = free.columns.keys().copied().collect();
        is_needed.then_some((Monitor { is_main: true, tested, ..plain }, free))
    }

    fn add(&self, monitor: &Monitor<'_>, mut table: Table, all: &mut Automata) {
        let written = self.counted.written();
        let group = monitor.component.and_then(|at| written.components.get(at)?.group);
        let (is_plant, is_owner) =
            (monitor.role == Role::Plant, monitor.role == Role::Plant && monitor.is_main);
        if !is_owner {
            table.drop_loops();
        }
        let is_template =
            group.is_some_and(|id| !self.reasons.contains_key(&id) || table.is_idle());
        if is_owner && is_template || !is_owner && table.is_idle() {
            return;
        }
        let name = match group.filter(|_| is_owner) {
            Some(id) => written.groups[id.index()].name.clone(),
            None if is_plant => fresh(&monitor.name, &mut all.plant_names),
            None => fresh(&monitor.name, &mut all.spec_names),
        };
        let (mut generator, split) = self.generator(&name, monitor, &table);
        let phrase = monitor.phrase(self.index).filter(|_| !is_plant);
        if let Some(event) = split {
            let what = phrase.clone().unwrap_or_else(|| format!("`{}`", monitor.name));
            all.is_split = true;
            all.obstacle.get_or_insert(format!(
                "{what} depends on the state of the agent that takes `{event}`"
            ));
        }
        if !is_plant {
            all.origins.insert(name, (monitor.name.clone(), phrase));
            return all.specs.push(generator);
        }
        if is_owner {
            all.singles.extend(group.is_none().then(|| generator.clone()));
            if table.columns.keys().all(|event| monitor.tested.contains(event)) {
                return all.plants.push(generator);
            }
            // To follow an event is not to own it, so the owner's name goes to a plant of its events alone.
            let own = Table::single(true, monitor.tested.iter().copied());
            all.plants.push(self.generator(&name, monitor, &own).0);
            generator = generator.named(&fresh(&name, &mut all.plant_names));
        }
        all.obstacle.get_or_insert(format!(
            "a guard of `{}` reads the state of another part",
            monitor.name
        ));
        all.helpers.push(generator.name().to_owned());
        all.plants.push(generator);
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
}
