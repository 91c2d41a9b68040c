//! The checks behind [`Model::new`].

use fleetsup_automata::{Generator, Nondeterminism};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::own_specs::MOST_FOLDED_STATES;
use crate::{Group, Model, ModelError, Part, Relabeling, nearest};

/// Faults that one part shows by itself.
pub(crate) fn parts(
    groups: &[Group],
    plants: &[Generator],
    specs: &[Generator],
) -> Vec<ModelError> {
    let mut errors = Vec::new();
    if groups.is_empty() && plants.is_empty() {
        errors.push(ModelError::new(Part::Model, "the model has no group and no plant".to_owned()));
    }
    for (position, group) in groups.iter().enumerate() {
        let part = Part::Group(position);
        errors.extend(numbers(group).map(|message| ModelError::new(part, message)));
        if group.members().len() == 0 {
            errors.extend(determinism(part, "group", &group.agent()));
        }
        errors.extend(own_specs(part, group));
        if group.template().initial().is_none() {
            errors.push(ModelError::new(
                part,
                format!("group `{}` has no initial state", group.name()),
            ));
        }
    }
    let plants = plants.iter().enumerate().map(|(at, plant)| (Part::Plant(at), "plant", plant));
    let specs = specs.iter().enumerate().map(|(at, spec)| (Part::Spec(at), "specification", spec));
    errors.extend(
        plants
            .chain(specs)
            .filter_map(|(part, kind, generator)| determinism(part, kind, generator)),
    );
    errors
}

/// The first fault of a group's own specifications.
fn own_specs(part: Part, group: &Group) -> Option<ModelError> {
    group.specs.first()?;
    let (name, agent) = (group.name(), group.agent());
    let fault = |spec: &Generator| {
        let unknown = spec.alphabet().names().find(|&event| agent.alphabet().id(event).is_none());
        let Some(event) = unknown else { return determinism(part, "specification", spec) };
        let spec = spec.name();
        let message = format!("specification `{spec}` names `{event}`, which group `{name}` lacks");
        let error = ModelError::new(part, message).at_event(event);
        Some(error.suggesting(nearest(event, agent.alphabet().names())))
    };
    group.specs.iter().find_map(fault).or_else(|| {
        let message = format!(
            "an agent of `{name}` with its specifications has more than {MOST_FOLDED_STATES} states"
        );
        group.fold().is_none().then(|| ModelError::new(part, message))
    })
}

/// What is wrong with a group's n, k or number of subgroups.
pub(crate) fn numbers(group: &Group) -> Option<String> {
    let (name, agents, subgroups) = (group.name(), group.agents(), group.subgroups());
    if agents == 0 {
        Some(format!("group `{name}` needs at least 1 agent"))
    } else if group.parallel() == Some(0) {
        Some(format!("`parallel` of group `{name}` must be at least 1"))
    } else if subgroups == 0 || subgroups > agents {
        Some(format!("group `{name}` cannot divide {agents} agents into {subgroups} subgroups"))
    } else {
        None
    }
}

fn determinism(part: Part, kind: &str, generator: &Generator) -> Option<ModelError> {
    let why = generator.nondeterminism()?;
    let error =
        ModelError::new(part, format!("{kind} `{}` is not deterministic: {why}", generator.name()));
    Some(match &why {
        Nondeterminism::Branch { event, .. } => error.at_event(event),
        _ => error,
    })
}

/// Faults between parts. Also hands controllability to the specifications and makes names unique.
/// The first `declared` groups were given as such, and `positions` places the single plants.
pub(crate) fn whole(
    model: &mut Model,
    declared: usize,
    positions: &[usize],
    relabeling: &Relabeling,
) -> Vec<ModelError> {
    let mut errors = Vec::new();
    let group_part = |at| if at < declared { Part::Group(at) } else { Part::Relabeling };
    let mut known: IndexMap<String, Known> = IndexMap::new();
    let mut taken = FxHashSet::default();
    let mut labels = FxHashSet::default();
    for (at, group) in model.groups.iter().enumerate() {
        if !taken.insert(group.name().to_owned()) {
            errors.push(ModelError::new(
                group_part(at),
                format!("two groups are called `{}`", group.name()),
            ));
            continue;
        }
        let alphabet = group.template().alphabet();
        let split = group.moves().iter().filter(|step| step.label() != alphabet.name(step.event()));
        for name in alphabet.names().chain(split.map(|step| step.label())) {
            if !labels.insert(name.to_owned()) {
                errors.push(ambiguous(group_part(at), name));
            }
        }
        for event in alphabet.ids() {
            let owner = format!("group `{}`", group.name());
            known.insert(
                alphabet.name(event).to_owned(),
                Known { controllable: alphabet.is_controllable(event), owner },
            );
        }
    }

    errors.extend(written_agents(&model.groups, declared, &labels));

    for (plant, &position) in model.plants.iter().zip(positions) {
        let (part, owner) = (Part::Plant(position), format!("plant `{}`", plant.name()));
        errors.extend(mixed_levels(model, part, plant));
        for event in plant.alphabet().ids() {
            let (name, controllable) =
                (plant.alphabet().name(event), plant.alphabet().is_controllable(event));
            let fault = |message| ModelError::new(part, message).at_event(name);
            match lookup(model, &known, name) {
                Some(other) if other.controllable != controllable => {
                    let (yes, no) =
                        if controllable { (&owner, &other.owner) } else { (&other.owner, &owner) };
                    errors.push(fault(format!(
                        "event `{name}` is controllable in {yes} but uncontrollable in {no}"
                    )));
                }
                Some(_) => {}
                None if labels.contains(name) => errors.push(ambiguous(part, name)),
                None => drop(
                    known.insert(name.to_owned(), Known { controllable, owner: owner.clone() }),
                ),
            }
        }
    }

    let mut specs = std::mem::take(&mut model.specs);
    for (position, spec) in specs.iter_mut().enumerate() {
        errors.extend(mixed_levels(model, Part::Spec(position), spec));
        for event in spec.alphabet().ids() {
            let name = spec.alphabet().name(event);
            if let Some(controllable) = lookup(model, &known, name).map(|found| found.controllable)
            {
                spec.alphabet_mut().set_controllable(event, controllable);
                continue;
            }
            let message =
                format!("specification `{}` names event `{name}`, which no plant has", spec.name());
            let candidates =
                known.keys().map(String::as_str).chain(relabeling.iter().map(|(own, _)| own));
            let error = ModelError::new(Part::Spec(position), message);
            errors.push(error.at_event(name).suggesting(nearest(name, candidates)));
        }
    }
    model.plants = with_unique_names(std::mem::take(&mut model.plants), "plant", taken);
    model.specs = with_unique_names(specs, "spec", FxHashSet::default());
    errors
}

fn ambiguous(part: Part, name: &str) -> ModelError {
    ModelError::new(part, format!("`{name}` names two different events; rename one")).at_event(name)
}

/// The events of agents written one by one that also mean something else. Only an agent that is
/// alone in its group may call an event as its template does.
fn written_agents(
    groups: &[Group],
    declared: usize,
    labels: &FxHashSet<String>,
) -> Vec<ModelError> {
    let (declared, written) = groups.split_at(declared);
    let mut errors = Vec::new();
    for group in written {
        for (own, event) in (1..=group.agents()).flat_map(|agent| group.events_of(agent)) {
            let is_same = group.agents() == 1 && own == group.template().alphabet().name(event);
            if labels.contains(&own) && !is_same
                || declared.iter().any(|other| other.find_agent_event(&own).is_some())
            {
                errors.push(ambiguous(Part::Relabeling, &own));
            }
        }
    }
    errors
}

struct Known {
    controllable: bool,
    owner: String,
}

fn lookup<'a>(model: &Model, known: &'a IndexMap<String, Known>, name: &str) -> Option<&'a Known> {
    known.get(name).or_else(|| {
        let (group, _, event) = model.find_agent_event(name)?;
        known.get(model.groups[group].template().alphabet().name(event))
    })
}

/// A template event covers its agents' events, so one generator cannot also name one of them.
fn mixed_levels(model: &Model, part: Part, generator: &Generator) -> Option<ModelError> {
    generator.alphabet().names().find_map(|name| {
        let (group, _, event) = model.find_agent_event(name)?;
        let shared = model.groups[group].template().alphabet().name(event);
        generator.alphabet().id(shared).filter(|_| shared != name)?;
        let message = format!(
            "`{}` names both `{shared}` and `{name}`, which is one case of it",
            generator.name()
        );
        Some(ModelError::new(part, message).at_event(name))
    })
}

pub(crate) fn with_unique_names(
    generators: Vec<Generator>,
    unnamed: &str,
    mut taken: FxHashSet<String>,
) -> Vec<Generator> {
    let rename = |generator: Generator| {
        let base = if generator.name().is_empty() { unnamed } else { generator.name() }.to_owned();
        let name = unique_name(&base, |name| taken.contains(name));
        taken.insert(name.clone());
        generator.named(&name)
    };
    generators.into_iter().map(rename).collect()
}

/// `base`, or else the first of `base-2`, `base-3`, … that is free.
pub(crate) fn unique_name(base: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2_u64..).map(|number| format!("{base}-{number}"));
    let mut names = std::iter::once(base.to_owned()).chain(numbered);
    names.find(|name| !is_taken(name)).expect("the names never end")
}
