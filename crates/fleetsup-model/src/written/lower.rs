//! From a written model to its meaning.

use std::sync::Arc;

use fleetsup_automata::{Alphabet, Budget, EventId};
use rustc_hash::FxHashMap;

use super::conditions::Lowering;
use super::declare::{Constants, Declared};
use super::fault::{Fault, Faults};
use super::guards::Checks;
use super::relabeled::with_templates;
use crate::fields::{Model, Text};
use crate::{Parts, Role, System, UnfoldError};

impl Model {
    /// The checked system, and warnings.
    ///
    /// Constants become definitions, and are folded into every formula. If some part names the
    /// event of one agent, such as `press[2].start`, the system is [separate](System::separate).
    ///
    /// # Errors
    /// Every fault found.
    pub fn lower(&self) -> Result<(System, Vec<Fault>), Faults> {
        let mut faults = Faults::default();
        let with_templates = with_templates(self, &mut faults);
        let model = with_templates.as_ref().unwrap_or(self);
        let whole = Text::default();
        if model.groups.is_empty() && model.plants.is_empty() {
            faults.add(&whole, "the model has no group and no plant");
        }
        let declared = Declared::new(model, &mut faults);
        let mut lowering = Lowering::new(model, &declared, faults);
        let plants = declared.automata.partition_point(|located| located.role == Role::Plant);
        declared.automata[..plants].iter().for_each(|plant| lowering.automaton(plant));
        lowering.counters();
        declared.automata[plants..].iter().for_each(|spec| lowering.automaton(spec));
        lowering.conditions(model);
        let Checks { mut faults, undefined, mut warnings, .. } = Checks::run(&lowering);
        if !faults.list().is_empty() {
            return Err(faults.and(undefined));
        }

        let Lowering { events, components, invariants, marked, .. } = lowering;
        let parts =
            Parts { events: events.alphabet, components, invariants, marked, ..declared.parts };
        let system = System::new(parts).map_err(|error| error.to_string()).and_then(|system| {
            if events.of_one_agent.is_empty() {
                return Ok(system);
            }
            let cause = "an event of one agent is named, so all are told apart";
            separate(system, &events.of_one_agent).map_err(|error| format!("{cause}; {error}"))
        });
        let mut system = system.map_err(|message| {
            faults.add(&whole, message);
            faults
        })?;
        if !undefined.list().is_empty() && !system.has_values_throughout() {
            return Err(undefined);
        }
        warnings.extend(undefined.list().iter().map(Fault::unreached));
        system.source = Some(Arc::new(model.clone()));
        Ok((system, warnings))
    }

    /// The number of agents of each group, for a model that needs no more of its constants.
    ///
    /// # Errors
    /// The faults in the constants and in those numbers.
    pub fn group_sizes(&self) -> Result<Vec<u32>, Faults> {
        let mut faults = Faults::default();
        let constants = Constants::new(self, &mut faults);
        let sizes =
            self.groups.iter().filter_map(|group| constants.agents(&group.agents, &mut faults));
        let sizes = sizes.collect();
        if faults.list().is_empty() { Ok(sizes) } else { Err(faults) }
    }
}

/// `system` with its agents apart, in which each of the events `named` is that of its agent.
fn separate(system: System, named: &FxHashMap<EventId, EventId>) -> Result<System, UnfoldError> {
    // No name holds this, so it keeps those events apart from the agents' until they are joined.
    const MARK: char = '\0';
    let renamed = |events: &Alphabet, name: &dyn Fn(EventId) -> String| {
        let mut alphabet = Alphabet::new();
        let insert = |event| {
            let id = alphabet.insert(&name(event), events.is_controllable(event));
            alphabet.set_observable(id, alphabet.is_observable(id) && events.is_observable(event));
            id
        };
        let ids: Vec<EventId> = events.ids().map(insert).collect();
        (alphabet, ids)
    };
    let mut parts = system.into_parts();
    let mark =
        |event| String::from_iter(named.get(&event).map(|_| MARK)) + parts.events.name(event);
    parts.events = renamed(&parts.events, &mark).0;
    let mut parts = System::new(parts)?.separate(&Budget::default())?.into_parts();
    let (events, ids) = renamed(&parts.events, &|event| parts.events.name(event).replace(MARK, ""));
    for component in &mut parts.components {
        let on_edges = component.edges.iter_mut().map(|edge| &mut edge.event);
        component.alphabet.iter_mut().chain(on_edges).for_each(|event| *event = ids[event.index()]);
    }
    Ok(System::new(Parts { events, ..parts })?)
}
