//! Makes a model, and checks that its parts fit.

use fleetsup_automata::{Generator, Nondeterminism};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::own_specs::MOST_FOLDED_STATES;
use crate::unique::with_unique_names;
use crate::{Group, Model, ModelError, Part, Relabeling, nearest, similar};

impl Model {
    /// Checks the parts and joins them.
    ///
    /// Plants whose events `relabeling` sends to `group.event` become the agents of that group,
    /// unless they share events with each other. Specifications take controllability from the
    /// plants. A plant or specification whose name is taken gets a number after it.
    ///
    /// # Errors
    /// Every fault found.
    pub fn new(
        name: &str,
        groups: Vec<Group>,
        plants: Vec<Generator>,
        relabeling: &Relabeling,
        specs: Vec<Generator>,
    ) -> Result<Self, Vec<ModelError>> {
        let mut errors = parts(&groups, &plants, &specs);
        let declared = groups.len();
        let (similar_sets, single) = similar::gather(plants, relabeling, &mut errors);
        let (positions, plants): (Vec<usize>, _) = single.into_iter().unzip();
        let groups = groups.into_iter().chain(similar_sets).collect();
        let mut model = Self { name: name.to_owned(), groups, plants, specs };
        errors.extend(whole(&mut model, declared, &positions, relabeling));
        if errors.is_empty() { Ok(model) } else { Err(errors) }
    }
}

/// Faults that one part shows by itself.
fn parts(groups: &[Group], plants: &[Generator], specs: &[Generator]) -> Vec<ModelError> {
    let mut errors = Vec::new();
    if groups.is_empty() && plants.is_empty() {
        errors.push(ModelError::new(Part::Model, "the model has no group and no plant".to_owned()));
    }
    for (position, group) in groups.iter().enumerate() {
        let part = Part::Group(position);
        errors.extend(group.fault_in_numbers().map(|message| ModelError::new(part, message)));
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
fn whole(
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
