//! What other tools mean by an event that some of the components lack.

use fleetsup_automata::{Builder, Generator};
use fleetsup_relabel::{Group, Model};
use indexmap::IndexMap;

use super::assembly::Assembly;
use super::events::events;
use crate::diagnostic::listed;
use crate::{Component, Diagnostic, Document, LoadOptions, Role, limits};

impl Assembly {
    /// The events of plants and templates, and whether each is controllable.
    fn plant_events(&self) -> IndexMap<String, bool> {
        let plants = self.parts.iter().filter(|part| part.role != Role::Spec);
        let flagged = plants.flat_map(|part| {
            events(part).map(|(id, name)| (name, part.generator.alphabet().is_controllable(id)))
        });
        flagged.collect()
    }

    /// A TCT file has no alphabet: TCT takes an event that it lacks as disabled, and we as free.
    pub(super) fn settle_absent_events(&mut self, options: &LoadOptions) {
        let known = self.plant_events();
        let specs = self.parts.iter_mut().filter(|part| part.role == Role::Spec && part.is_tct);
        for spec in specs {
            let warning = settle(spec, &known, options, "TCT's `supcon`");
            self.warnings.extend(warning.filter(|_| self.warnings.len() < limits::DIAGNOSTICS));
        }
    }

    /// In Supremica the plant never blocks an event that only specifications have. This plant of
    /// one state does the same.
    pub(super) fn free_events(&mut self) -> Option<Generator> {
        let known = self.plant_events();
        let mut builder = Builder::new("free events");
        let state = builder.state("always");
        builder.set_initial(state);
        builder.set_marked(state);
        let specs = self.parts.iter().filter(|part| part.role == Role::Spec);
        for spec in specs.filter(|spec| self.declaring.contains(spec.source.path())) {
            let alphabet = spec.generator.alphabet();
            let free = || alphabet.ids().filter(|&id| !known.contains_key(alphabet.name(id)));
            for id in free() {
                let event =
                    builder.alphabet_mut().insert(alphabet.name(id), alphabet.is_controllable(id));
                builder.add_transition(state, event, state);
            }
        }
        let plant = builder.build();
        if known.is_empty() || plant.alphabet().is_empty() {
            return None;
        }
        self.warnings.push(self.origin.as_ref()?.1.remark(format!(
            "no plant has {}, so as in Supremica they are always possible",
            listed(plant.alphabet().names())
        )));
        Some(plant)
    }
}

impl Document {
    /// For a stored supervisor of `model`. A TCT file has no alphabet, and TCT takes an event that
    /// it lacks as disabled. With [`LoadOptions::disable_absent`] so does this document from now
    /// on; otherwise the warning names those events.
    pub fn settle_absent_events(
        &mut self,
        model: &Model,
        options: &LoadOptions,
    ) -> Option<Diagnostic> {
        let supervisor = self.components.first_mut().filter(|only| only.is_tct)?;
        let members = model.groups().iter().flat_map(Group::members);
        let alphabets = model.plants().iter().chain(members).map(Generator::alphabet);
        let flagged = alphabets.flat_map(|alphabet| {
            alphabet.ids().map(|id| (alphabet.name(id).to_owned(), alphabet.is_controllable(id)))
        });
        let known: IndexMap<String, bool> = flagged.collect();
        // One over template events does not come from TCT.
        if !supervisor.generator.alphabet().names().all(|name| known.contains_key(name)) {
            return None;
        }
        supervisor.role = Role::Supervisor;
        settle(supervisor, &known, options, "TCT")
    }
}

/// Gives `part` the `known` events that it lacks, or warns that `tool` would.
fn settle(
    part: &mut Component,
    known: &IndexMap<String, bool>,
    options: &LoadOptions,
    tool: &str,
) -> Option<Diagnostic> {
    let alphabet = part.generator.alphabet();
    let absent: Vec<_> = known.iter().filter(|(name, _)| alphabet.id(name).is_none()).collect();
    if options.disable_absent || absent.is_empty() {
        for (name, &is_controllable) in absent {
            part.generator.alphabet_mut().insert(name, is_controllable);
        }
        return None;
    }
    let warning = part.source.remark(format!(
        "{} `{}` lacks {} and so leaves them free, where {tool} disables them",
        part.role,
        part.name(),
        listed(absent.iter().map(|(name, _)| name)),
    ));
    Some(warning.advising("to do as TCT does, use", "disable_absent"))
}
