//! The result of the modular method, as it stands in a [`Reply`].

use fleetsup::automata::Generator;
use fleetsup::relabel::Group;
use fleetsup::{Modular, Module};
use serde_json::{Map, Value, json};

use crate::reply::{Reply, Status};
use crate::summary::{
    check_as_json, check_table, groups, local_as_json, local_row, size_as_json, title,
};
use crate::text::{few, row, sentence, size, table};

const RULES: &str =
    "`fleetsup rules` gives one supervisor for all specifications that never blocks.";

pub(crate) fn describe(result: &Modular, reply: &mut Reply) {
    let model = result.model();
    let sizes = groups(model, |group: &Group| Some(group.agents()));
    let exactly =
        |(name, one): (&String, &Value)| (name.clone(), json!([one["agents"], one["agents"]]));
    let fleet: Map<_, _> = sizes.iter().map(exactly).collect();
    let is_correct = result.check().is_ok_and(|check| check.holds());
    reply.set("method", "modular");
    reply.set("groups", sizes);
    reply.set("modular", result.modules().iter().map(as_json).collect::<Map<_, _>>());
    reply.set("local", result.local().iter().map(local_as_json).collect::<Map<_, _>>());
    reply.set("correct_for", is_correct.then(|| fleet.clone()));
    reply.set("maximal_for", result.is_maximal().then_some(fleet));
    reply.say(format!("{}, method modular", title(model)));
    let check = match result.check() {
        Ok(check) => check,
        Err(why) => {
            reply.deny(Status::Empty, why.message());
            reply.set("supervisor", json!({"states": 0, "transitions": 0}));
            reply.append("checks", why.checks().iter().map(check_as_json));
            reply.append("specs", why.specs().iter().cloned());
            reply.say(sentence(why.message()));
            return reply.note(result.notes());
        }
    };
    let modules = result.modules().iter();
    reply.set("supervisor", total(modules.clone().map(Module::supervisor)));
    if modules.clone().any(|module| module.reduced().is_some()) {
        reply.set("reduced", total(modules.clone().filter_map(Module::reduced)));
    }
    reply.append("checks", [check_as_json(check)]);
    reply.say(table(&modules.map(as_row).collect::<Vec<_>>()));
    reply.say(table(&result.local().iter().map(local_row).collect::<Vec<_>>()));
    if is_correct {
        let guarantee = match result.is_maximal() {
            true => {
                "Together safe, controllable, nonblocking and maximally permissive for this fleet."
            }
            false => {
                "Together safe, controllable and nonblocking for this fleet. Not proved maximally permissive."
            }
        };
        reply.append("guarantee", [guarantee]);
        reply.say(guarantee);
    } else {
        reply.deny(Status::Refused, format!("{} {RULES}", sentence(check.detail())));
        reply.append("specs", result.conflict().iter().cloned());
        reply.say(check_table(std::slice::from_ref(check), ["holds", "FAILS"]));
        reply.say(RULES);
    }
    reply.note(result.notes());
}

fn total<'a>(generators: impl Iterator<Item = &'a Generator> + Clone) -> Value {
    let sum = |count: fn(&Generator) -> usize| generators.clone().map(count).sum::<usize>();
    json!({"states": sum(Generator::num_states), "transitions": sum(Generator::num_transitions)})
}

fn as_json(module: &Module) -> (String, Value) {
    let mut entry = size_as_json(module.supervisor());
    entry["plants"] = module.plants().collect();
    if let Some(reduced) = module.reduced() {
        entry["reduced"] = size_as_json(reduced);
    }
    (module.supervisor().name().to_owned(), entry)
}

fn as_row(module: &Module) -> Vec<String> {
    let mut row = row![module.supervisor().name(), size(module.supervisor())];
    row.extend(module.reduced().map(|reduced| format!("reduced: {}", size(reduced))));
    row.push(format!("over {}", few(&module.plants().collect::<Vec<_>>(), 4)));
    row
}
