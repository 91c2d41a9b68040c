//! Plants that `relabel` makes the agents of a group.

use fleetsup_automata::{Builder, Generator};
use rustc_hash::FxHashSet;

use super::fault::Faults;
use crate::fields::{Automaton, Group, Model, Text};

/// `model` with each such group as a template. `None` if something tells those agents apart or the
/// plants form no group; they then stay single, and `group.event` stands for each of its cases.
pub(super) fn with_templates(model: &Model, faults: &mut Faults) -> Option<Model> {
    let (first, _) = model.relabel.first()?;
    let own: FxHashSet<&str> = model.relabel.iter().map(|(own, _)| &**own).collect();
    let is_own = |event: &Text| own.contains(&**event);
    let (agents, others): (Vec<_>, Vec<_>) =
        model.plants.iter().partition(|plant| plant.all_events().any(is_own));
    let transitions = || agents.iter().flat_map(|agent| &agent.transitions);
    if transitions().any(|it| !it.guard.is_blank() || !it.updates.is_blank()) {
        return None;
    }
    let relabeling = model.relabel.iter().map(|(own, image)| (&**own, &**image)).collect();
    let plants = agents.iter().map(|agent| generator(agent)).collect();
    let found = fleetsup_relabel::Model::new("", Vec::new(), plants, &relabeling, Vec::new());
    let report = |error: &fleetsup_relabel::ModelError| {
        let entry = model.relabel.iter().find(|(own, _)| Some(&**own) == error.event());
        faults.add(entry.map_or(first, |(own, _)| own), error.to_string());
    };
    let found = found.map_err(|errors| errors.iter().for_each(report)).ok()?;

    let counted = model.counters.iter().flat_map(|counter| &counter.changes).chain(&model.needs);
    let mut named =
        counted.map(|(event, _)| event).chain(model.specs.iter().flat_map(Automaton::all_events));
    let branches = found.groups().iter().any(|group| group.template().nondeterminism().is_some());
    if named.any(is_own) || branches || !found.plants().is_empty() {
        return None;
    }
    let mut model = Model {
        plants: others.into_iter().cloned().collect(),
        relabel: Vec::new(),
        ..model.clone()
    };
    for group in found.groups() {
        let agent =
            Automaton { name: group.name().into(), ..Automaton::from_generator(&group.agent())? };
        model.groups.push(Group::new(agent, group.agents()));
    }
    Some(model)
}

fn generator(automaton: &Automaton) -> Generator {
    let mut builder = Builder::new(&automaton.name);
    for event in automaton.all_events() {
        let is_controllable = automaton.controllable.iter().flatten().any(|it| it == event);
        let id = builder.alphabet_mut().insert(event, is_controllable);
        builder.alphabet_mut().set_observable(id, !automaton.unobservable.contains(event));
    }
    let initial = builder.state(&automaton.initial);
    builder.set_initial(initial);
    for transition in &automaton.transitions {
        let [source, target] = [&transition.source, &transition.target].map(|it| builder.state(it));
        let event = builder.alphabet_mut().insert(&transition.event, false);
        builder.add_transition(source, event, target);
    }
    for state in &automaton.marked {
        let state = builder.state(state);
        builder.set_marked(state);
    }
    builder.build()
}
