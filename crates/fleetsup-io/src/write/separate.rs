//! Writes for the formats that have no groups.

use std::io::Write;
use std::path::{Path, PathBuf};

use fleetsup_automata::{Budget, Generator};
use fleetsup_model::System;
use fleetsup_relabel::Model;

use super::{Written, encode, write_one, write_separately};
use crate::diagnostic::listed;
use crate::output::{Notes, Part, completed};
use crate::{Diagnostic, Error, FileStems, Format, Role};

const NO_GROUPS: &str = "the format has no groups, so each agent is written as a plant of its own";

pub(super) fn separated(
    system: &System,
    budget: &Budget,
    notes: &mut Notes,
) -> Result<System, Error> {
    if !system.groups.is_empty() {
        notes.add(NO_GROUPS);
    }
    Ok(system.separate(budget)?)
}

pub(super) fn write_cif(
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

/// Writes `model` and its `supervisors` with a plant for each agent.
pub(super) fn write_agents(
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
        notes.add(NO_GROUPS);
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

pub(super) fn write_parts(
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
