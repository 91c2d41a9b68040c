//! `fleetsup import`

use std::path::PathBuf;

use fleetsup::Grouping;
use fleetsup::io::{Agents, Format, write_model, write_system};
use fleetsup::model::Model;
use fleetsup::relabel::Group;
use serde_json::{Map, json};

use crate::context::Context;
use crate::reply::{Failure, Reply};
use crate::summary::{groups, title};
use crate::task::FleetArgs;

const EXAMPLES: &str = "\
Examples:
  fleetsup import plant.wmod --out model.ron
  fleetsup import --plant m*.gen --spec buffer.gen --out model.ron";

/// Find the groups among separate plants, and write the compact model
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    fleet: FleetArgs,
    /// The model file to write, in RON or, by its extension, JSON
    #[arg(long, value_name = "MODEL.ron")]
    out: PathBuf,
    /// Write agents one by one with a relabeling map, which keeps the names of their events
    #[arg(long)]
    keep_names: bool,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let mut reply = Reply::new();
        let (project, options) = self.fleet.project(context, &mut reply)?;
        let format = Format::from_path(&self.out).filter(|&format| format == Format::Json);
        let format = format.unwrap_or(Format::Ron);
        let (model, grouping) = project.compact(&options)?;
        grouping.iter().for_each(|grouping| describe(grouping, &mut reply));
        let written = match &model {
            Model::Automata(model) => {
                let agents = if self.keep_names { Agents::OneByOne } else { Agents::Compact };
                write_model(&self.out, model, agents, format)?
            }
            Model::System(system) => {
                let sizes =
                    system.groups.iter().map(|it| (it.name.clone(), json!({"agents": it.agents})));
                reply.set("groups", sizes.collect::<Map<_, _>>());
                write_system(&self.out, system, format, &options.budget)?
            }
            _ => unreachable!("a model is of one of these kinds"),
        };
        reply.wrote(&written);
        Ok(reply)
    }
}

fn describe(grouping: &Grouping, reply: &mut Reply) {
    let fleet = grouping.fleet();
    let mut found = groups(fleet, Group::parallel);
    for group in fleet.groups() {
        found[group.name()]["members"] = group.members().map(|member| member.name()).collect();
    }
    reply.set("groups", found);
    reply.say(title(fleet));
    if fleet.groups().is_empty() {
        reply.say("No two plants are interchangeable.");
    }
    reply.note(grouping.notes());
}
