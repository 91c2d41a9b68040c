//! `fleetsup rules`, and `fleetsup verify --rules`

use std::path::{Path, PathBuf};

use fleetsup::io::{read_rules, rules_to_json};
use fleetsup::model::{Group, Role};
use fleetsup::relabel::Coverage;
use fleetsup::{Counterexample, Derivation, Options, Project, Property, RuleOptions};
use serde_json::{Map, Value, json};

use crate::context::Context;
use crate::reply::{Failure, Reply, Status};
use crate::task::FleetArgs;
use crate::text::{few, number, row, sentence, table};

const EXAMPLES: &str = "\
Examples:
  fleetsup rules factory.ron --out rules.json
  fleetsup rules factory.ron --agents input=1000000 --count
  fleetsup rules factory.ron --certificate proof.smt2";

/// A longer rule has its purpose on a line of its own, so that it does not push the others aside.
const WIDEST_RULE: usize = 72;
/// Of a longer trace, the text shows just the two ends.
const LONGEST_TRACE: usize = 60;

/// Compute the best supervisor as short rules, without listing its states
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    fleet: FleetArgs,
    /// Count the reachable states of the closed loop
    #[arg(long)]
    count: bool,
    /// Write the rules to this file; a .cif file gets the model under them
    #[arg(long, value_name = "FILE.json", help_heading = "Output")]
    out: Option<PathBuf>,
    /// Write a proof that any SMT solver can check
    #[arg(long, value_name = "FILE.smt2", help_heading = "Output")]
    certificate: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        if self.out.is_some() && self.out == self.certificate {
            return Err(Failure::input("--out and --certificate name the same file"));
        }
        let mut reply = Reply::new();
        let (project, options) = self.fleet.project(context, &mut reply)?;
        let mut wanted = RuleOptions::default();
        (wanted.count, wanted.certificate) = (self.count, self.certificate.is_some());
        let result = project.rules(&options, &wanted)?;

        let plants = result.plants().iter().map(String::as_str);
        fleet(project.model().name(), result.groups(), plants, &mut reply);
        reply.set("correct_for", result.correct_for().map(coverage));
        reply.set("maximal_for", result.maximal_for().map(coverage));
        match result.counterexample() {
            Some(why) => self.deny(why, &mut reply),
            None => describe(&result, &mut reply),
        }
        reply.note(result.notes());
        if let (Some(path), Some(_)) = (&self.out, result.rules()) {
            reply.wrote(&result.save(path)?);
        }
        if let (Some(path), Some(certificate)) = (&self.certificate, result.certificate()) {
            let covers: Vec<&str> = certificate.covers().iter().map(|one| one.name()).collect();
            let (shown, rest) = (covers.join(", "), "The rest is fleetsup's own check.");
            reply.say(format!("The certificate shows: {shown}. {rest}"));
            reply.set("certificate", json!({"covers": covers}));
            reply.wrote(&result.save_certificate(path)?);
        }
        Ok(reply)
    }

    fn deny(&self, why: &Counterexample, reply: &mut Reply) {
        let message = format!("no supervisor exists: {}", why.cause());
        reply.say(sentence(&message));
        reply.say(table(&[row![witness(why.trace())]]));
        reply.set("witness", why.trace());
        reply.append("checks", [check(why.property(), Some(why))]);
        if self.count {
            ["states", "counted_states"].into_iter().for_each(|field| reply.set(field, "0"));
        }
        reply.deny(Status::Empty, message);
    }
}

/// What a command that goes on to run the rules says of them.
pub(super) fn summarize(result: &Derivation, reply: &mut Reply) {
    let plants = result.plants().iter().map(String::as_str);
    fleet(&result.system().name, result.groups(), plants, reply);
    reply.set("correct_for", result.correct_for().map(coverage));
    reply.set("maximal_for", result.maximal_for().map(coverage));
    describe(result, reply);
}

fn describe(result: &Derivation, reply: &mut Reply) {
    let Some(rules) = result.rules() else { return };
    let file = rules_to_json(result.system(), rules);
    for field in ["rules", "definitions", "initial"] {
        file.get(field).into_iter().for_each(|value| reply.set(field, value.clone()));
    }
    let lines = result.lines().iter();
    let purposes = lines.map(|line| (line.event().to_owned(), line.purpose().into()));
    reply.set("purposes", purposes.collect::<Map<_, _>>());
    let heard = result.listens_to().iter().map(|(owner, events)| (owner.clone(), json!(events)));
    reply.set("listens_to", heard.collect::<Map<_, _>>());
    reply.append("guarantee", result.guarantee());

    reply.say(rule_table(result));
    let definitions =
        result.definitions().iter().map(|(name, text)| format!("\n  {name} = {text}"));
    let definitions: String = definitions.collect();
    reply.say(if definitions.is_empty() { definitions } else { format!("where{definitions}") });
    let initial = file.get("initial").and_then(Value::as_str);
    reply.say(initial.map(|text| format!("Start only where {text}")).unwrap_or_default());
    if let (Some(states), Some(counted)) = (result.states(), result.counted_states()) {
        let [states, counted] = [states, counted].map(ToString::to_string);
        let by_counts = format!(", or {} with each group as counts", large(&counted));
        let by_counts = if states == counted { "" } else { &by_counts };
        reply.say(format!("States of the closed loop: {}{by_counts}.", large(&states)));
        reply.set("states", states);
        reply.set("counted_states", counted);
    }
    reply.say(result.guarantee().join("\n"));
}

fn rule_table(result: &Derivation) -> String {
    let lines = result.lines();
    if lines.is_empty() {
        return "No event needs a rule: to obey the specifications is enough.".to_owned();
    }
    if lines.iter().all(|line| line.condition().len() <= WIDEST_RULE) {
        let rows =
            lines.iter().map(|line| row![line.event(), "needs", line.condition(), line.purpose()]);
        return table(&rows.collect::<Vec<_>>());
    }
    let entry = |line: &fleetsup::RuleLine| {
        format!("  {} needs, {}:\n      {}\n", line.event(), line.purpose(), line.condition())
    };
    lines.iter().map(entry).collect()
}

/// Decimal `digits` with separators, or their first few if they are very many.
fn large(digits: &str) -> String {
    match digits.parse::<u128>() {
        Ok(value) => number(value),
        Err(_) => format!("about {}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1),
    }
}

/// Names the model with its fleet. A single plant is a group of one.
fn fleet<'a>(
    name: &str,
    groups: &[Group],
    plants: impl Iterator<Item = &'a str>,
    reply: &mut Reply,
) {
    let entry = |name: &str, agents: u32, parallel: Option<u32>| {
        (name.to_owned(), json!({"agents": agents, "parallel": parallel}))
    };
    let sizes = groups.iter().map(|group| entry(&group.name, group.agents, None));
    reply.set(
        "groups",
        sizes.chain(plants.map(|plant| entry(plant, 1, Some(1)))).collect::<Map<_, _>>(),
    );
    let sizes: Vec<_> =
        groups.iter().map(|one| format!("{} {}", number(one.agents), one.name)).collect();
    reply.say(if sizes.is_empty() {
        name.to_owned()
    } else {
        format!("{name} ({})", few(&sizes, 8))
    });
}

fn coverage(fleets: &Coverage) -> Map<String, Value> {
    let entry = |(name, sizes): (&str, fleetsup::relabel::Sizes)| {
        (name.to_owned(), json!([sizes.least(), sizes.greatest()]))
    };
    fleets.iter().map(entry).collect()
}

fn check(property: Property, failure: Option<&Counterexample>) -> Value {
    json!({
        "name": property.name(),
        "holds": failure.is_none(),
        "witness": failure.map(Counterexample::trace),
        "detail": failure.map_or("", Counterexample::cause),
    })
}

fn witness(trace: &[String]) -> String {
    match trace.len() {
        0 => "witness: the initial state".to_owned(),
        1..=LONGEST_TRACE => format!("witness: {}", trace.join(" ")),
        length => {
            let (first, last) = (trace[..8].join(" "), trace[length - 8..].join(" "));
            format!("witness of {} events: {first} … {last}", number(length as u64))
        }
    }
}

/// Judges the rules in `file`.
pub(super) fn verify(
    project: &Project,
    file: &Path,
    options: &Options,
    require_maximal: bool,
    reply: &mut Reply,
) -> Result<(), Failure> {
    let system = project.rule_system(options)?;
    let verdict = project.verify_rules(&read_rules(file, &system)?, options)?;
    let plants =
        system.components.iter().filter(|one| one.role == Role::Plant && one.group.is_none());
    fleet(&system.name, &system.groups, plants.map(|plant| plant.name.as_str()), reply);
    reply.set("correct", verdict.correct());
    reply.set("maximal", verdict.maximal());

    let failure = verdict.counterexample();
    // The first two are searched together, and each later one only if those before it hold.
    let order = [Property::Safe, Property::Controllable, Property::Nonblocking, Property::Maximal];
    let holds = |property: &Property| {
        failure
            .is_none_or(|one| *property < one.property() && one.property() > Property::Controllable)
    };
    let mut rows = Vec::new();
    for property in order.into_iter().filter(holds) {
        reply.append("checks", [check(property, None)]);
        rows.push(row!["holds", property.name()]);
    }
    if let Some(failure) = failure {
        let name = failure.property().name();
        reply.append("checks", [check(failure.property(), Some(failure))]);
        reply.set("witness", failure.trace());
        rows.extend([row!["FAILS", name, failure.cause()], row!["", "", witness(failure.trace())]]);
        if require_maximal || !verdict.correct() {
            reply.deny(Status::Refused, format!("not {name}: {}", failure.cause()));
        }
    }
    reply.say(table(&rows));
    reply.say(match (verdict.correct(), verdict.maximal()) {
        (false, _) => "Wrong for this fleet.",
        (true, false) => "Correct for this fleet, but not maximally permissive.",
        (true, true) => "Correct and maximally permissive for this fleet.",
    });
    Ok(())
}
