//! `fleetsup info`

use std::path::PathBuf;

use serde_json::json;

use crate::context::Context;
use crate::reply::{Failure, Reply};
use crate::text::{number, row, table};

/// List the automata in a file of any format, with their sizes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fleetsup info plant.wmod")]
pub(crate) struct Args {
    /// The file; its format is recognized by content
    file: PathBuf,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let document = context.read(&self.file)?;
        let mut automata = Vec::new();
        let mut rows = vec![row![
            "name",
            "role",
            "states",
            "transitions",
            "events",
            "controllable",
            "marked",
            "initial"
        ]];
        for component in document.components() {
            let n = component.counts();
            automata.push(json!({
                "name": component.name(),
                "role": component.role().to_string(),
                "states": n.states,
                "transitions": n.transitions,
                "events": n.events,
                "controllable": n.controllable,
                "marked": n.marked,
                "initial": n.initial,
                "deterministic": n.deterministic,
            }));
            let mut row = row![component.name(), component.role()];
            let counts = [n.states, n.transitions, n.events, n.controllable, n.marked, n.initial];
            row.extend(counts.map(|count| number(count as u64)));
            row.extend((!n.deterministic).then(|| "nondeterministic".to_owned()));
            rows.push(row);
        }
        let mut reply = Reply::new();
        reply.set("name", document.name());
        reply.set("format", document.format().name());
        reply.set("automata", automata);
        reply.say(format!("{}, in the format {}", document.name(), document.format()));
        reply.say(table(&rows));
        Ok(reply)
    }
}
