//! Fleets, checks and results of synthesis, as they stand in a [`Reply`].

use fleetsup::automata::Generator;
use fleetsup::relabel::{Coverage, Group, Model};
use fleetsup::synthesis::{Check, Explanation, Outcome, Solution};
use fleetsup::{Local, Method, Synthesis};
use serde_json::{Map, Value, json};

use crate::reply::{Reply, Status};
use crate::text::{few, number, row, sentence, size, table};

/// What to try when a table is too large, or had to bound a group.
pub(crate) const RULES: &str =
    "`fleetsup rules` gives the best supervisor without listing its states";

/// Each group with its size and k. A single plant is a group of one.
pub(crate) fn groups(
    model: &Model,
    parallel: impl Fn(&Group) -> Option<u32>,
) -> Map<String, Value> {
    let groups = model.groups().iter().map(|group| (group.name(), group.agents(), parallel(group)));
    let plants = model.plants().iter().map(|plant| (plant.name(), 1, Some(1)));
    let entry = |(name, agents, k): (&str, u32, _)| {
        (name.to_owned(), json!({"agents": agents, "parallel": k}))
    };
    groups.chain(plants).map(entry).collect()
}

/// The model's name with its fleet: `factory (3 input, 2 output)`.
pub(crate) fn title(model: &Model) -> String {
    let each = |group: &Group| format!("{} {}", number(group.agents()), group.name());
    match model.groups().iter().map(each).collect::<Vec<_>>() {
        groups if groups.is_empty() => model.name().to_owned(),
        groups => format!("{} ({})", model.name(), few(&groups, 8)),
    }
}

pub(crate) fn check_as_json(check: &Check) -> Value {
    json!({"name": check.name(), "holds": check.holds(), "witness": check.witness(), "detail": check.detail()})
}

/// One line for each check, with the witness under one that fails.
pub(crate) fn check_table(checks: &[Check], [yes, no]: [&str; 2]) -> String {
    let mut rows = Vec::new();
    for check in checks {
        rows.push(row![if check.holds() { yes } else { no }, check.name(), check.detail()]);
        rows.extend(unquoted_witness(check, check.detail()).map(|line| row!["", "", line]));
    }
    table(&rows)
}

/// The witness, unless `said` has spelled it out.
fn unquoted_witness(check: &Check, said: &str) -> Option<String> {
    let witness = check.witness().filter(|witness| !witness.is_empty())?.join(" ");
    (!said.contains(&witness)).then(|| format!("witness: {witness}"))
}

/// Reports `result`. Returns its solution; if there is none, `reply` is now the negative answer.
pub(crate) fn synthesis<'a>(result: &'a Synthesis, reply: &mut Reply) -> Option<&'a Solution> {
    let model = result.model();
    reply.set("method", result.method().name());
    let solution = solution_or_denial(result, reply)?;
    reply.set("groups", groups(model, |group| solution.parallel(group.name())));
    reply.set("supervisor", size_as_json(solution.supervisor()));
    reply.set("local", result.local().iter().map(local_as_json).collect::<Map<_, _>>());
    if let Some(reduced) = result.reduced() {
        reply.set("reduced", size_as_json(reduced));
    }
    reply.set("correct_for", coverage(model, solution.correct_for()));
    reply.set("maximal_for", solution.maximal_for().map(|fleets| coverage(model, fleets)));
    reply.append("checks", solution.checks().iter().map(check_as_json));
    reply.set("least_restrictive", solution.least_restrictive().map(check_as_json));
    reply.append("guarantee", result.guarantee());
    reply.append("folded", result.folded().iter().map(Generator::name));

    reply.say(format!("{}, method {}", title(model), result.method()));
    reply.say(automata_table(result, solution));
    reply.say(result.guarantee().join("\n"));
    reply.warn(result.warnings());
    let (warnings, notes): (Vec<_>, Vec<_>) =
        result.notes().iter().cloned().partition(|note| result.warnings().contains(note));
    reply.note(&notes);
    reply.append("notes", warnings);
    reply.note(&advice(result, solution));
    Some(solution)
}

/// How to get more than a supervisor that bounds some group.
fn advice(result: &Synthesis, solution: &Solution) -> Vec<String> {
    let is_maximal = |group: &Group| {
        let sizes = solution.maximal_for().and_then(|fleets| fleets.get(group.name()));
        sizes.is_some_and(|sizes| sizes.greatest().is_none_or(|most| group.agents() <= most))
    };
    if result.method() != Method::Auto || result.model().groups().iter().all(is_maximal) {
        return Vec::new();
    }
    let raise = match result.warnings() {
        [] => "`--parallel GROUP=K` sets another bound.",
        _ => {
            "`--search-states N` raises the budget of the search, and `--parallel GROUP=K` sets a bound."
        }
    };
    vec![format!("{raise} {RULES}.")]
}

/// The solution; if there is none, `reply` becomes the negative answer.
fn solution_or_denial<'a>(result: &'a Synthesis, reply: &mut Reply) -> Option<&'a Solution> {
    match result.outcome() {
        Outcome::Empty(why) => {
            reply.set("supervisor", json!({"states": 0, "transitions": 0}));
            denial(result, Status::Empty, why, reply);
        }
        Outcome::Refused(why) => denial(result, Status::Refused, why, reply),
        _ => {}
    }
    result.solution()
}

fn denial(result: &Synthesis, status: Status, why: &Explanation, reply: &mut Reply) {
    let by_default = (result.method() == Method::Paper).then_some(1);
    reply.deny(status, why.message());
    reply.set("groups", groups(result.model(), |group| group.parallel().or(by_default)));
    reply.set("correct_for", Value::Null);
    reply.set("maximal_for", Value::Null);
    reply.append("checks", why.checks().iter().map(check_as_json));
    reply.append("specs", why.specs().iter().cloned());

    reply.say(format!("{}, method {}", title(result.model()), result.method()));
    reply.say(sentence(why.message()));
    let witness = why.checks().iter().find_map(|check| unquoted_witness(check, why.message()));
    reply.say(witness.map(|line| format!("  {line}")).unwrap_or_default());
    reply.note(result.notes());
}

fn automata_table(result: &Synthesis, solution: &Solution) -> String {
    let mut rows = vec![row!["supervisor", size(solution.supervisor())]];
    rows.extend(result.reduced().map(|reduced| row!["reduced", size(reduced)]));
    rows.extend(result.local().iter().map(local_row));
    table(&rows)
}

pub(crate) fn local_row(local: &Local) -> Vec<String> {
    let heard: Vec<&String> = local.listens_to().iter().flat_map(|(_, events)| events).collect();
    let heard = if heard.is_empty() { "nobody".to_owned() } else { few(&heard, 4) };
    let controller = local.generator();
    row![format!("local {}", controller.name()), size(controller), format!("listens to {heard}")]
}

pub(crate) fn size_as_json(generator: &Generator) -> Value {
    json!({"states": generator.num_states(), "transitions": generator.num_transitions()})
}

pub(crate) fn local_as_json(local: &Local) -> (String, Value) {
    let mut entry = size_as_json(local.generator());
    let heard = local.listens_to().iter().map(|(owner, events)| (owner.clone(), json!(events)));
    entry["listens_to"] = heard.collect::<Map<_, _>>().into();
    (local.generator().name().to_owned(), entry)
}

/// The model's own groups and plants, without the subgroups or agents that a method made of them.
fn coverage(model: &Model, fleets: &Coverage) -> Map<String, Value> {
    let names =
        model.groups().iter().map(Group::name).chain(model.plants().iter().map(Generator::name));
    let entry = |name: &str| {
        let sizes = fleets.get(name)?;
        Some((name.to_owned(), json!([sizes.least(), sizes.greatest()])))
    };
    names.filter_map(entry).collect()
}
