//! `fleetsup verify`

use std::path::{Path, PathBuf};

use fleetsup::Controllers;
use fleetsup::automata::Generator;
use fleetsup::io::{Format, LoadOptions};
use fleetsup_model::Model;

use crate::context::Context;
use crate::input::RulesFile;
use crate::reply::{Failure, Reply, Status};
use crate::summary::{check_as_json, check_table, groups, title};
use crate::task::FleetArgs;
use crate::text::few;

const EXAMPLES: &str = "\
Examples:
  fleetsup verify factory.ron --supervisor result/supervisor.json --agents input=50
  fleetsup verify factory.ron --local result/local";

/// Check a stored supervisor, or local controllers, against a model and a fleet
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    fleet: FleetArgs,
    /// A supervisor in any format, or a folder of them; repeat the flag to run several together
    #[arg(long, value_name = "FILE", required_unless_present_any = ["local", "rules"], conflicts_with = "rules")]
    supervisor: Vec<PathBuf>,
    /// Local controllers, or their folder; each must decide its group's events alone
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["supervisor", "rules"])]
    local: Vec<PathBuf>,
    #[command(flatten)]
    rules: RulesFile,
    /// Fail also if the closed loop is not proved maximally permissive
    #[arg(long)]
    require_maximal: bool,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let mut reply = Reply::new();
        let (project, options) = self.fleet.project(context, &mut reply)?;
        if let Some(file) = &self.rules.rules {
            super::rules::verify(&project, file, &options, self.require_maximal, &mut reply)?;
            return Ok(reply);
        }
        let mut loading = LoadOptions::default();
        loading.disable_absent = self.fleet.input.disable_absent;
        let mut stored: Vec<Generator> = Vec::new();
        for path in self.supervisor.iter().chain(&self.local) {
            for file in files_at(path)? {
                let mut document = context.read(&file)?;
                if let (Model::Automata(model), []) = (project.model(), &self.local[..]) {
                    context.warn(document.settle_absent_events(model, &loading).as_slice());
                }
                stored.extend(document.into_supervisors()?);
            }
        }
        let controllers = match self.local.is_empty() {
            true => Controllers::Supervisors(&stored),
            false => Controllers::Local(&stored),
        };
        let (found, grouping) = project.verify(controllers, &options)?;

        reply.set("groups", groups(grouping.fleet(), |group| group.parallel()));
        reply.set("correct", found.is_correct());
        reply.set("maximal", found.is_maximal());
        reply.append("checks", found.checks().iter().map(check_as_json));
        reply.say(title(grouping.fleet()));
        reply.say(check_table(found.checks(), ["holds", "FAILS"]));
        let verdict = match (found.is_correct(), found.is_maximal()) {
            (false, _) => "Wrong for this fleet.",
            (true, Some(true)) => "Correct and maximally permissive for this fleet.",
            (true, Some(false)) => "Correct for this fleet, but not maximally permissive.",
            (true, None) => "Correct for this fleet. Whether it is maximal is too large to decide.",
        };
        reply.say(verdict);
        if !found.is_correct() || (self.require_maximal && found.is_maximal() != Some(true)) {
            let fault = found.checks().iter().find(|check| !check.holds());
            let fault = fault.map(|check| format!("not {}: {}", check.name(), check.detail()));
            reply.deny(Status::Refused, fault.unwrap_or_else(|| verdict.to_owned()));
        }
        reply.note(grouping.notes());
        let folded: Vec<&str> = grouping.folded().iter().map(Generator::name).collect();
        if !folded.is_empty() {
            let names = few(&folded, 8);
            reply.note(&[format!("Each agent is taken to run its own specifications ({names}) beside these controllers.")]);
        }
        reply.append("folded", folded);
        Ok(reply)
    }
}

/// `path` itself, or if it is a folder, the automaton files in it.
fn files_at(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let fail =
        |cause: &dyn std::fmt::Display| Failure::input(format!("{}: {cause}", path.display()));
    let entries =
        path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|error: std::io::Error| fail(&error))?;
    let is_hidden = |file: &Path| {
        file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    files.retain(|file| file.is_file() && !is_hidden(file) && Format::from_path(file).is_some());
    files.sort();
    if files.is_empty() { Err(fail(&"the folder holds no automaton file")) } else { Ok(files) }
}
