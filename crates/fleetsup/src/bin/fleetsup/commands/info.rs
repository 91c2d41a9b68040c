//! `fleetsup info`

use fleetsup::io::Role;
use fleetsup_model::{Component, Kind, System};
use serde_json::{Value, json};

use crate::context::Context;
use crate::file::FileArgs;
use crate::reply::{Failure, Reply};
use crate::text::{number, row, table};

/// List the automata and variables in a file of any format, with their sizes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fleetsup info plant.wmod")]
pub(crate) struct Args {
    #[command(flatten)]
    input: FileArgs,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let document = self.input.read(context)?;
        let mut reply = Reply::new();
        reply.set("name", document.name());
        reply.set("format", document.format().name());
        reply.say(format!("{}, in the format {}", document.name(), document.format()));
        if let Some(system) = document.system() {
            describe(system, &mut reply);
            return Ok(reply);
        }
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
        reply.set("automata", automata);
        reply.say(table(&rows));
        Ok(reply)
    }
}

/// Lists a model with variables. Its states are locations, and its transitions edges.
fn describe(system: &System, reply: &mut Reply) {
    let automata: Vec<Value> = system.components.iter().map(|one| sizes(system, one)).collect();
    let columns = ["name", "role", "states", "transitions", "events", "controllable"];
    list(reply, "automata", &columns, automata);

    let groups =
        system.groups.iter().map(|group| json!({"name": group.name, "agents": group.agents}));
    list(reply, "groups", &["name", "agents"], groups.collect());

    let variables = system.variables.iter().filter(|variable| variable.kind != Kind::Location);
    let variables = variables.map(|variable| {
        let kind = match variable.kind {
            Kind::Counter => "counter",
            Kind::Input => "input",
            _ => "variable",
        };
        let (least, greatest) = (variable.least, variable.greatest);
        json!({"name": variable.name(), "kind": kind, "least": least, "greatest": greatest})
    });
    list(reply, "variables", &["name", "kind", "least", "greatest"], variables.collect());

    let scope = system.scope(&[]);
    let invariants = (system.invariants.iter())
        .map(|one| json!({"name": one.name, "condition": scope.print(&one.condition)}));
    list(reply, "invariants", &["name", "condition"], invariants.collect());
}

/// What is marked, initial or deterministic depends on the variables, and so has no count.
fn sizes(system: &System, component: &Component) -> Value {
    let location = component.location.map(|id| system.variable(id));
    let events = component.alphabet.iter();
    json!({
        "name": component.name,
        "role": Role::of(component).to_string(),
        "states": location.map_or(1, |state| state.greatest.abs_diff(state.least) + 1),
        "transitions": component.edges.len(),
        "events": events.len(),
        "controllable": events.filter(|&&event| system.events.is_controllable(event)).count(),
        "marked": null,
        "initial": null,
        "deterministic": null,
    })
}

/// Sets `field`, and shows the `columns` of its `items` under that heading.
fn list(reply: &mut Reply, field: &str, columns: &[&str], items: Vec<Value>) {
    let cell = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let mut rows = vec![row![field]];
    rows[0].extend(columns[1..].iter().map(ToString::to_string));
    rows.extend(items.iter().map(|item| columns.iter().map(|&key| cell(&item[key])).collect()));
    if !items.is_empty() {
        reply.say(table(&rows));
    }
    reply.set(field, items);
}
