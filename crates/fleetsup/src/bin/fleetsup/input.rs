//! The arguments that name a control problem.

use std::path::PathBuf;

use fleetsup::Project;
use fleetsup::io::{LoadOptions, Role};
use fleetsup::model::Model;
use serde_json::{Value, json};

use crate::context::Context;
use crate::reply::{Failure, Reply};
use crate::text::few;

#[derive(clap::Args)]
pub(crate) struct Input {
    /// A model file, or a project file of another tool
    #[arg(value_name = "INPUT", required_unless_present = "plant", conflicts_with_all = ["plant", "spec"])]
    file: Option<PathBuf>,
    /// Files of plants, in any mix of formats, in place of INPUT
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Input")]
    plant: Vec<PathBuf>,
    /// Files of specifications for the plants
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Input")]
    spec: Vec<PathBuf>,
    /// The value of a constant, in place of the model's; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = constant)]
    set: Vec<(String, i64)>,
    /// Use only the components named so; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    component: Vec<String>,
    /// Events that are controllable whatever the files say; may be repeated
    #[arg(long, value_name = "EVENT,…", help_heading = "Input")]
    controllable: Vec<String>,
    /// Let a specification in a TCT file disable the events that it lacks, as TCT's supcon does
    #[arg(long, help_heading = "Input")]
    pub(crate) disable_absent: bool,
    /// Treat unobservable events as observable instead of refusing them
    #[arg(long, help_heading = "Input")]
    all_observable: bool,
}

impl Input {
    /// Reads the model, and says in `reply` which components of the files it is made of.
    #[tracing::instrument(name = "read", skip_all)]
    pub(crate) fn load(
        &self,
        mut options: LoadOptions,
        context: &mut Context,
        reply: &mut Reply,
    ) -> Result<Project, Failure> {
        options.components.clone_from(&self.component);
        options.controllable = self.controllable.iter().flat_map(|list| events(list)).collect();
        options.disable_absent = self.disable_absent;
        options.all_observable = self.all_observable;
        options.constants.clone_from(&self.set);
        let (file, plants, specs) = (self.file.clone(), self.plant.clone(), self.spec.clone());
        let project = context.within_limits("reading", move || match file {
            Some(file) => Project::load(file, &options),
            None => Project::load_parts(&plants, &specs, &options),
        })?;
        context.warn(project.warnings());
        describe(&project, self.file.is_some(), reply);
        Ok(project)
    }
}

/// A supervisor as rules, for the commands that can take one.
#[derive(clap::Args)]
pub(crate) struct RulesFile {
    /// Use the rules in this file, as `fleetsup rules --out` writes them
    #[arg(long, value_name = "FILE.json")]
    pub(crate) rules: Option<PathBuf>,
}

pub(crate) fn constant(text: &str) -> Result<(String, i64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("expected a name and a value, as in pads=4")?;
    let number = value.trim().replace('_', "").parse();
    Ok((name.trim().to_owned(), number.map_err(|_| format!("`{value}` is not a whole number"))?))
}

/// Splits at the commas that are neither in brackets nor after a backslash.
fn events(list: &str) -> Vec<String> {
    let (mut events, mut event, mut depth) = (Vec::new(), String::new(), 0_usize);
    for c in list.chars() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            ',' if event.ends_with('\\') => drop(event.pop()),
            ',' if depth == 0 => {
                events.push(std::mem::take(&mut event));
                continue;
            }
            _ => {}
        }
        event.push(c);
    }
    events.push(event);
    events
}

fn describe(project: &Project, is_one_file: bool, reply: &mut Reply) {
    let as_json = |components: &[(String, Role)]| -> Value {
        components
            .iter()
            .map(|(name, role)| json!({"name": name, "role": role.to_string()}))
            .collect()
    };
    reply.set("model", project.model().name());
    reply.set("used", as_json(project.used()));
    reply.set("left_out", as_json(project.left_out()));

    // Of a model with groups, or of files named one by one, the user knows the parts.
    let is_project = is_one_file
        && matches!(project.model(), Model::Automata(model) if model.groups().is_empty());
    if !is_project && project.left_out().is_empty() {
        return;
    }
    let used = |role| project.used().iter().filter(move |(_, serves)| *serves == role);
    let lists: [(&str, Vec<&String>); 4] = [
        ("Templates", used(Role::Template).map(|(name, _)| name).collect()),
        ("Plants", used(Role::Plant).map(|(name, _)| name).collect()),
        ("Specifications", used(Role::Spec).map(|(name, _)| name).collect()),
        ("Left out", project.left_out().iter().map(|(name, _)| name).collect()),
    ];
    let lines = lists.iter().filter(|(_, names)| !names.is_empty());
    reply.say(
        lines.map(|(what, names)| format!("{what}: {}\n", few(names, 20))).collect::<String>(),
    );
}
