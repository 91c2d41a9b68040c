//! Writes rules: named integers, and a function for each event.

mod c;
mod formula;
mod plan;
mod rust;
mod st;
mod unit;

use fleetsup_runtime::CompileError;
use fleetsup_runtime::program::Program;

use crate::names::Identifier;
use crate::program::{banner, events};
use crate::{Language, Options, SourceFile, plcopen};
use plan::Plan;

/// Each controller's name, with its group or single plant.
fn owners(program: &Program) -> Vec<(String, Option<&str>)> {
    let groups = program.groups.iter().map(|group| &*group.name);
    let local: Vec<&str> = groups.chain(program.plants.iter().map(String::as_str)).collect();
    let mut supervisor = "supervisor".to_owned();
    while local.contains(&&*supervisor) {
        supervisor.insert_str(0, "central ");
    }
    [(supervisor, None)]
        .into_iter()
        .chain(local.into_iter().map(|name| (name.to_owned(), Some(name))))
        .collect()
}

/// The names of the controllers that [`generate_rules`] can write: the supervisor, each group and
/// each single plant.
pub fn rule_controllers(program: &Program) -> Vec<String> {
    owners(program).into_iter().map(|(name, _)| name).collect()
}

/// The source of the [chosen](Options::controllers) controllers of `program`. A PLCopen project
/// always has the supervisor, which its scan runs.
///
/// # Errors
/// If `program` holds tables or lacks a chosen controller, its ranges do not prove 64 bits enough,
/// or a name exceeds [`MOST_NAME_BYTES`](crate::MOST_NAME_BYTES).
pub fn generate_rules(
    program: &Program,
    language: Language,
    options: &Options,
) -> Result<Vec<SourceFile>, CompileError> {
    let (mut owners, chosen) = (owners(program), &options.controllers);
    if !program.columns.is_empty() {
        return Err(CompileError::Rules("this program was made from tables".to_owned()));
    }
    if let Some(name) = chosen.iter().find(|&name| owners.iter().all(|one| one.0 != *name)) {
        return Err(CompileError::Rules(format!("there is no controller `{name}`")));
    }
    let has_scan = language == Language::PlcOpen;
    owners.retain(|(name, owner)| {
        chosen.is_empty() || chosen.contains(name) || has_scan && owner.is_none()
    });
    let plan = Plan::new(program, &owners, has_scan || options.templates)?;
    let moves = program.moves.iter().map(|m| (&*m.label, program.events[m.event].controllable));
    let names = crate::program::Program {
        id: Identifier::new(&program.name),
        banner: banner(
            &program.name,
            &Vec::from_iter(program.plants.iter().map(String::as_str)),
            options,
        ),
        events: events(moves)?,
        controllers: Vec::new(),
    };
    let blocks = plan.units.iter().map(|unit| st::block(&names, &plan, unit));
    Ok(match language {
        Language::Rust => vec![rust::module(&names, &plan)],
        Language::C => c::files(&names, &plan),
        Language::StructuredText => {
            let file = |(block, unit): (_, &plan::Unit)| {
                crate::st::file(&names, unit.id.snake(), &crate::st::text(&block))
            };
            crate::st::files(&names, options.globals)
                .into_iter()
                .chain(blocks.zip(&plan.units).map(file))
                .collect()
        }
        Language::PlcOpen => {
            let units: Vec<_> = crate::st::units(&names).into_iter().chain(blocks).collect();
            vec![plcopen::project(&names, &units, &st::scan(&plan, &units[1]).program(&names))]
        }
    })
}
