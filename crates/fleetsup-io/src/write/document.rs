//! Converts everything that a file holds.

use std::path::Path;

use fleetsup_automata::{Budget, Generator};

use super::separate::{write_agents, write_parts};
use super::system::write_system;
use super::{Written, write_one};
use crate::diagnostic::listed;
use crate::native::{self, ModelText};
use crate::output::{Notes, Part};
use crate::{Component, Document, Error, Format, LoadOptions, Role};

/// Writes all automata of `document` in another format.
///
/// Where a file holds one automaton and the document has several, they go beside `path`:
/// `out.gen` becomes `out-NAME.gen` for each. Outside RON and JSON, every agent of a group becomes
/// a plant of its own.
///
/// # Errors
/// As [`write()`](crate::write()), and if groups are to be written out but the model has faults.
pub fn write_document(
    path: impl AsRef<Path>,
    document: &Document,
    format: Format,
) -> Result<Written, Error> {
    write_document_within(path, document, format, &Budget::default())
}

/// As [`write_document`], with limits on the automata that the format makes it compute.
///
/// # Errors
/// As [`write_document`], and if `budget` runs out.
pub fn write_document_within(
    path: impl AsRef<Path>,
    document: &Document,
    format: Format,
    budget: &Budget,
) -> Result<Written, Error> {
    if let Some(system) = document.system() {
        return write_system(path, system, format, budget);
    }
    let (path, components) = (path.as_ref(), document.components());
    let mut notes = Notes::default();
    let plain: Vec<Option<Generator>> = components
        .iter()
        .map(|component| without_forbidden(component, format, &mut notes))
        .collect();
    let parts = components.iter().zip(&plain).map(|(component, plain)| Part {
        generator: plain.as_ref().unwrap_or(&component.generator),
        role: component.role,
        states_controllability: component.states_controllability,
        forbidden: if plain.is_some() { &[] } else { &component.forbidden },
    });
    let parts: Vec<Part> = parts.collect();
    for component in components.iter().filter(|component| component.unlabelled > 0) {
        notes.about(&component.generator, "transitions without an event are left out");
    }

    if matches!(format, Format::Ron | Format::Json) && (document.is_model || parts.len() != 1) {
        let parts = parts.into_iter().zip(components.iter().map(|c| c.fleet)).collect();
        let text = ModelText { name: &document.name, parts, relabeling: &document.relabeling };
        return write_one(path, notes, |out, notes| native::write_model(out, &text, format, notes));
    }
    if format == Format::Cif
        || components.iter().any(|component| component.fleet.is_some())
        || document.relabeling.iter().next().is_some()
    {
        let options = LoadOptions { all_observable: true, ..LoadOptions::default() };
        let model = document.clone().into_problem(&options)?.into_model();
        let mut alphabets = components.iter().map(|component| component.generator.alphabet());
        if alphabets.any(|alphabet| alphabet.ids().any(|event| !alphabet.is_observable(event))) {
            notes.add("unobservable events are written as observable");
        }
        let supervisors = parts.into_iter().filter(|part| part.role == Role::Supervisor);
        return write_agents(path, &model, &supervisors.collect::<Vec<_>>(), format, budget, notes);
    }
    write_parts(path, &document.name, &parts, format, budget, notes)
}

fn without_forbidden(
    component: &Component,
    format: Format,
    notes: &mut Notes,
) -> Option<Generator> {
    if matches!(format, Format::Wmod | Format::Supremica | Format::Cif) {
        return None;
    }
    let plain = component.without_forbidden()?;
    let names = listed(component.forbidden.iter().map(|&state| plain.state_name(state)));
    notes.about(&plain, format!("forbidden states are written as unmarked dead ends: {names}"));
    Some(plain)
}
