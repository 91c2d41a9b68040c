//! Converts everything that a file holds.

use std::io::Write;
use std::path::{Path, PathBuf};

use fleetsup_automata::{Budget, Generator};
use fleetsup_model::System;
use fleetsup_relabel::Model;

use super::{Written, encode, write_one, write_separately};
use crate::diagnostic::listed;
use crate::native::{self, ModelText};
use crate::output::{Notes, Part, completed};
use crate::{Component, Diagnostic, Document, Error, FileStems, Format, LoadOptions, Role};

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
        return write_separated(
            path,
            &model,
            &supervisors.collect::<Vec<_>>(),
            format,
            budget,
            notes,
        );
    }
    write_parts(path, &document.name, &parts, format, budget, notes)
}

/// Writes `system` in any format that can hold it.
///
/// # Errors
/// As [`write()`](crate::write()), and if the format cannot hold it or `budget` runs out.
pub fn write_system(
    path: impl AsRef<Path>,
    system: &System,
    format: Format,
    budget: &Budget,
) -> Result<Written, Error> {
    let (path, notes) = (path.as_ref(), Notes::default());
    budget.check(0, 0)?;
    match format {
        Format::Cif => write_cif(path, system, budget, notes),
        Format::Wmod => {
            let mut notes = notes;
            let text =
                crate::wmod::system_text(&separated(system, budget, &mut notes)?, &mut notes);
            let text = text.map_err(|why| Error::in_file(path, why))?;
            write_one(path, notes, |out, _| out.write_all(&text))
        }
        Format::Ron | Format::Json => {
            write_one(path, notes, |out, _| native::write_system(out, system, format))
        }
        _ => {
            let mut notes = notes;
            notes.add("variables, counters and conditions are written out as automata");
            write_separated(path, &system.to_automata(budget)?, &[], format, budget, notes)
        }
    }
}

fn separated(system: &System, budget: &Budget, notes: &mut Notes) -> Result<System, Error> {
    if !system.groups.is_empty() {
        notes.add("the format has no groups, so each agent is written as a plant of its own");
    }
    Ok(system.separate(budget)?)
}

fn write_cif(
    path: &Path,
    system: &System,
    budget: &Budget,
    mut notes: Notes,
) -> Result<Written, Error> {
    let system = separated(system, budget, &mut notes)?;
    let text = fleetsup_cif::write(&system, None).map_err(|error| {
        let diagnostic = Diagnostic::error(error.message()).in_file(path);
        if error.is_limit() { Error::limit(diagnostic) } else { diagnostic.into() }
    })?;
    write_one(path, notes, |out, _| out.write_all(text.as_bytes()))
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

/// Writes `model` and its `supervisors` in a format that has no groups.
pub(super) fn write_agents(
    path: &Path,
    model: &Model,
    supervisors: &[Part],
    format: Format,
    notes: Notes,
) -> Result<Written, Error> {
    write_separated(path, model, supervisors, format, &Budget::default(), notes)
}

fn write_separated(
    path: &Path,
    model: &Model,
    supervisors: &[Part],
    format: Format,
    budget: &Budget,
    mut notes: Notes,
) -> Result<Written, Error> {
    if format == Format::Cif {
        for part in supervisors {
            notes.about(part.generator, "a supervisor is no part of the problem, and is left out");
        }
        return write_cif(path, &System::from_automata(model)?, budget, notes);
    }
    let separate = model.separate()?;
    if !model.groups().is_empty() {
        notes.add("the format has no groups, so each agent is written as a plant of its own");
    }
    let supervisors: Vec<Generator> =
        supervisors.iter().map(|part| separate.relabeling().invert(part.generator)).collect();
    let lists = [
        (separate.plants(), Role::Plant),
        (separate.specs(), Role::Spec),
        (&supervisors, Role::Supervisor),
    ];
    let parts = lists.iter().flat_map(|&(list, role)| list.iter().map(move |g| Part::new(g, role)));
    write_parts(path, model.name(), &parts.collect::<Vec<_>>(), format, budget, notes)
}

fn write_parts(
    path: &Path,
    name: &str,
    parts: &[Part],
    format: Format,
    budget: &Budget,
    mut notes: Notes,
) -> Result<Written, Error> {
    let completed = completed(parts);
    let parts = parts.iter().zip(&completed).map(|(&part, completed)| match completed {
        Some(generator) => Part { generator, states_controllability: true, ..part },
        None => part,
    });
    let parts = &parts.collect::<Vec<_>>()[..];
    if matches!(format, Format::Wmod | Format::Supremica) {
        return write_one(path, notes, |out, notes| {
            encode::project(out, name, parts, format, notes)
        });
    }
    let files: Vec<(PathBuf, Part)> = match parts {
        [] => return Err(Error::new("there is no automaton to write")),
        &[only] => vec![(path.to_owned(), only)],
        _ => {
            notes.add(format!(
                "`{format}` holds one automaton in a file, so {} files are written beside {}",
                parts.len(),
                path.display()
            ));
            let mut stems = FileStems::new();
            parts.iter().map(|&p| (sibling(path, &stems.unique(p.generator.name())), p)).collect()
        }
    };
    for role in [Role::Plant, Role::Spec, Role::Supervisor, Role::Property] {
        let names = listed(parts.iter().filter(|p| p.role == role).map(|p| p.generator.name()));
        if !names.is_empty() {
            notes.add(format!("the role `{role}` is not stored for {names}"));
        }
    }
    write_separately(&files, format, budget, notes)
}

fn sibling(path: &Path, stem: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{stem}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}
