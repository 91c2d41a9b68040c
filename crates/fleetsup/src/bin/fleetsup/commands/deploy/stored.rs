//! Controllers in one file, so that the agents of a run need not each synthesize them.
//!
//! The file holds no model. Its fingerprint tells whether it belongs to the one that is given.

use std::fmt::Display;
use std::path::Path;

use fleetsup::automata::Generator;
use fleetsup::io::{Format, Role, read_bytes, read_rules_bytes, read_text, to_bytes};
use fleetsup::model::Model;
use fleetsup::relabel::{Coverage, Sizes};
use fleetsup::simulate::Deployment;
use fleetsup::{Error, Method, Options, Project, find_groups};
use fleetsup_nats::fingerprint;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Deployed, folded_note};
use crate::context::Context;
use crate::reply::{Failure, Reply};
use crate::summary::title;

/// Format 1 holds tables, and format 2 may hold rules.
const FORMAT: u32 = 2;

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: u32,
    fingerprint: String,
    method: String,
    agents: Vec<(String, u32)>,
    no_folding: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    no_groups: bool,
    correct_for: Vec<(String, u32, Option<u32>)>,
    controllers: Vec<(String, Value)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rules: Option<Value>,
}

/// The text of the file that `--controllers` reads.
pub(crate) fn text(deployed: &Deployed) -> Result<String, Failure> {
    let Deployed { deployment, options, rules, is_unfolded } = deployed;
    if options.method == Method::Monolithic {
        return Err(Failure::input(
            "the monolithic method's controllers cannot be saved; --method exact allows the same",
        ));
    }
    if *is_unfolded {
        return Err(Failure::input(
            "tables of a model with counters or variables cannot be saved; its rules, without \
             --method, allow the same",
        ));
    }
    let as_json = |controller: &Generator| -> Result<_, Failure> {
        let (bytes, _) = to_bytes(controller, Role::Supervisor, Format::Json)?;
        Ok((controller.name().to_owned(), serde_json::from_slice(&bytes).map_err(Failure::input)?))
    };
    let sizes = |(name, sizes): (&str, Sizes)| (name.to_owned(), sizes.least(), sizes.greatest());
    let stored = Stored {
        format: if rules.is_some() || options.no_groups { FORMAT } else { 1 },
        fingerprint: fingerprint(deployment),
        method: if rules.is_some() { "rules".to_owned() } else { options.method.to_string() },
        agents: options.agents.clone(),
        no_folding: options.no_folding,
        no_groups: options.no_groups,
        correct_for: deployment.correct_for().iter().map(sizes).collect(),
        controllers: deployment.controllers().iter().map(as_json).collect::<Result<_, _>>()?,
        rules: rules.clone(),
    };
    Ok(serde_json::to_string(&stored).map_err(Failure::input)? + "\n")
}

pub(super) fn read(
    file: &Path,
    project: &Project,
    mut options: Options,
    context: &mut Context,
    reply: &mut Reply,
) -> Result<Deployed, Failure> {
    let fail = |cause: &dyn Display| Failure::input(format!("{}: {cause}", file.display()));
    let (text, assumed) = read_text(file)?;
    context.warn(assumed.as_slice());
    let stored: Stored = serde_json::from_str(&text)
        .map_err(|error| fail(&format!("`stream open --save` did not write this file: {error}")))?;
    if !(1..=FORMAT).contains(&stored.format) {
        let format = stored.format;
        return Err(fail(&format!("it has format {format}; this version reads 1 to {FORMAT}")));
    }
    options.agents.clone_from(&stored.agents);
    (options.no_folding, options.no_groups) = (stored.no_folding, stored.no_groups);
    if stored.rules.is_none() {
        options.method = stored.method.parse().map_err(|error| fail(&error))?;
    }
    match stored.deploy(project, &options) {
        Ok((deployment, title, note)) if fingerprint(&deployment) == stored.fingerprint => {
            reply.set("method", stored.method);
            reply.say(format!("{title}, controllers from {}", file.display()));
            reply.note(note.as_slice());
            Ok(Deployed { deployment, options, rules: stored.rules, is_unfolded: false })
        }
        Err(Error::Limit(limit)) => Err(limit.into()),
        _ => Err(fail(
            &"these controllers were made for another model or other constants, or have been edited",
        )),
    }
}

impl Stored {
    /// The closed loop, with the title of its model and a note on folded specifications.
    fn deploy(
        &self,
        project: &Project,
        options: &Options,
    ) -> Result<(Deployment, String, Option<String>), Error> {
        let sizes = |(name, least, greatest)| (name, Sizes::new(least, greatest));
        let correct_for: Coverage = self.correct_for.iter().cloned().map(sizes).collect();
        if let Some(rules) = &self.rules {
            let system = project.rule_system(options)?;
            let rules = read_rules_bytes("rules.json", rules.to_string(), &system)?;
            let deployment = Deployment::from_rules(&system, &rules, correct_for, &options.budget)?;
            return Ok((deployment, system.name.clone(), None));
        }
        let Model::Automata(model) = project.model() else {
            return Err(Error::Input("tables need a model of automata".to_owned()));
        };
        let grouping = find_groups(model, options)?;
        let fleet = match options.method {
            Method::Paper => grouping.fleet().refine()?,
            _ => grouping.fleet().clone(),
        };
        let as_generator = |(name, json): &(String, Value)| -> Result<_, Error> {
            Ok(read_bytes("controller.json", json.to_string())?.into_generator()?.named(name))
        };
        let controllers = self.controllers.iter().map(as_generator).collect::<Result<_, _>>()?;
        let deployment = Deployment::new(fleet, controllers, correct_for, &options.budget)?;
        Ok((deployment, title(grouping.fleet()), folded_note(grouping.folded())))
    }
}
