//! A supervisor as source code.

use std::path::Path;

use fleetsup_automata::{Budget, Generator};
use fleetsup_codegen::{Language, Options, SourceFile, generate, generate_rules, rule_controllers};
use fleetsup_io::{Written, write_bytes};
use fleetsup_runtime::DeployError;
use fleetsup_runtime::program::{Kind, Program};

use super::supervisor::{Supervisor, central};
use crate::Error;

/// The result of [`Project::generate`](crate::Project::generate).
#[derive(Clone, Debug)]
pub struct Generated {
    files: Vec<SourceFile>,
    controllers: Vec<String>,
    note: Option<String>,
}

impl Generated {
    /// The files.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// The names of the controllers in them.
    pub fn controllers(&self) -> &[String] {
        &self.controllers
    }

    /// What the code's callers must see to themselves, if anything. The files say it too.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// Writes the files into `folder`, all or none.
    ///
    /// # Errors
    /// If one cannot be written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<Written, Error> {
        let files = self.files.iter().map(|it| (folder.as_ref().join(it.name()), it.contents()));
        Ok(write_bytes(&Vec::from_iter(files))?)
    }
}

impl Supervisor {
    pub(super) fn generate(
        &self,
        language: Language,
        mut options: Options,
        budget: &Budget,
    ) -> Result<Option<Generated>, Error> {
        let mut note = None;
        let files = if let Self::Table(result) = self {
            let Some(solution) = result.solution() else { return Ok(None) };
            let local = result.local().iter().map(|local| local.generator().clone());
            let mut all: Vec<Generator> = [central(solution)].into_iter().chain(local).collect();
            choose(&mut options, all.iter().map(|one| one.name().to_owned()).collect())?;
            all.retain(|one| options.controllers.iter().any(|name| name == one.name()));
            options.correct_for = solution.correct_for().clone();
            if !result.folded().is_empty() {
                let folded = quoted(result.folded().iter().map(Generator::name));
                let remarks = [
                    format!("The agents' templates enforce {folded}; the controllers do not."),
                    "Each agent must run its own `GROUP agent` controller, and ask that too."
                        .into(),
                ];
                (options.templates, note) = (true, Some(remarks.join(" ")));
                options.remarks.extend(remarks);
            }
            generate(solution.fleet(), &all, language, &options)
        } else {
            let Some(deployment) = self.deploy(budget)? else { return Ok(None) };
            choose(&mut options, rule_controllers(deployment.program()))?;
            options.correct_for = deployment.correct_for().clone();
            note = start(deployment.program());
            options.remarks.extend(note.clone());
            generate_rules(deployment.program(), language, &options)
        };
        let files = files.map_err(DeployError::from)?;
        Ok(Some(Generated { files, controllers: options.controllers, note }))
    }
}

/// Which of several initial states the code starts in. An input's other values are changes.
fn start(program: &Program) -> Option<String> {
    let free = program.integers.iter().filter(|one| one.is_free && one.kind != Kind::Input);
    let values =
        Vec::from_iter(free.map(|one| format!("`{}` = {}", one.name, one.spell(one.initial))));
    (!values.is_empty()).then(|| {
        let values = values.join(", ");
        format!("The model has several initial states. Start the plant as the code does: {values}.")
    })
}

/// Leaves in `options` those of `all` that it asks for.
fn choose(options: &mut Options, mut all: Vec<String>) -> Result<(), Error> {
    let wanted = &options.controllers;
    if let Some(name) = wanted.iter().find(|name| !all.contains(name)) {
        let names = quoted(all.iter().map(String::as_str));
        return Err(Error::Input(format!("there is no controller `{name}`, only {names}")));
    }
    all.retain(|name| wanted.is_empty() || wanted.contains(name));
    options.controllers = all;
    Ok(())
}

/// The first few of `names`, each in backticks.
pub(super) fn quoted<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 8;
    let more = names.len().checked_sub(SHOWN + 1).map(|more| format!(" and {} more", more + 1));
    let shown: Vec<String> = names.take(SHOWN).map(|name| format!("`{name}`")).collect();
    shown.join(", ") + &more.unwrap_or_default()
}
