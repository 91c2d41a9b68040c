//! Writes a model.

use std::path::Path;

use fleetsup_automata::{Budget, Generator};
use fleetsup_model::{Kind, System};
use fleetsup_relabel::{Group, Model, Relabeling};
use rustc_hash::FxHashSet;

use super::separate::write_agents;
use super::{Notes, Part, Written, write_one};
use crate::component::GroupSize;
use crate::native::{self, ModelText};
use crate::{Error, Format, Role};

/// How to write a group whose agents have events of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Agents {
    /// As a template with a count. An agent's own event becomes `group[j].event`.
    Templates,
    /// As plants with a relabeling map, which keeps their names.
    OneByOne,
    /// As [`Templates`](Self::Templates), but in version 2 where that is shorter: a buffer becomes a
    /// counter, and a specification of which each agent has a copy becomes the group's own.
    Compact,
}

/// Writes a model file in RON or JSON. A group that a template cannot stand for, such as one with
/// specifications of its own, is written one by one whatever `agents` says. In any other format
/// every agent becomes a plant, as in [`write_document`](crate::write_document).
///
/// The file has version 1, unless `agents` is [`Compact`](Agents::Compact) or a state is forbidden.
///
/// # Errors
/// As [`write()`](crate::write()).
pub fn write_model(
    path: impl AsRef<Path>,
    model: &Model,
    agents: Agents,
    format: Format,
) -> Result<Written, Error> {
    let mut notes = Notes::default();
    if !matches!(format, Format::Ron | Format::Json) {
        return write_agents(path.as_ref(), model, &[], format, &Budget::default(), notes);
    }
    if let Some(system) = in_version_2(model, agents)? {
        return write_one(path.as_ref(), notes, |out, _| {
            native::write_system(out, &system, format)
        });
    }
    for group in model.groups().iter().filter(|group| !group.specs().is_empty()) {
        notes.about(
            group.template(),
            "the agents are written one by one, each with its own specifications",
        );
    }
    let model = &model.with_own_specs_listed()?;
    let (mut templates, mut members) = (Vec::new(), Vec::new());
    let (mut relabeling, mut renaming) = (Vec::new(), Vec::new());
    for group in model.groups() {
        let has_members = group.members().len() > 0;
        if has_members && (agents == Agents::OneByOne || !fits_template(model, group)) {
            if agents != Agents::OneByOne {
                notes.about(group.template(), "the agents are written one by one, since a template would merge events that the model tells apart");
            }
            if group.parallel().is_some() || group.subgroups() > 1 {
                notes.about(
                    group.template(),
                    "agents written one by one have no `parallel` or `subgroups`",
                );
            }
            members.extend(group.members());
            relabeling.extend(own_events(group).map(|(_, own, shared)| (own, shared)));
        } else {
            templates.push((group.agent(), size(group)));
            renaming.extend(own_events(group).map(|(agent, own, shared)| {
                (own, format!("{}[{agent}]{}", group.name(), &shared[group.name().len()..]))
            }));
        }
    }
    let renaming: Relabeling = renaming.into_iter().collect();
    let renamed = |list: &[Generator]| list.iter().map(|g| renaming.apply(g)).collect::<Vec<_>>();
    let (plants, specs) = (renamed(model.plants()), renamed(model.specs()));

    let templates = templates.iter().map(|(g, size)| (Part::new(g, Role::Template), Some(*size)));
    let plants = members.into_iter().chain(&plants).map(|g| (Part::new(g, Role::Plant), None));
    let specs =
        specs.iter().map(|g| Part { states_controllability: false, ..Part::new(g, Role::Spec) });
    let parts = templates.chain(plants).chain(specs.map(|part| (part, None))).collect();
    let text =
        ModelText { name: model.name(), parts, relabeling: &relabeling.into_iter().collect() };
    write_one(path.as_ref(), notes, |out, notes| native::write_model(out, &text, format, notes))
}

/// The system to write, if version 2 is wanted or needed: version 1 cannot forbid a state.
fn in_version_2(model: &Model, agents: Agents) -> Result<Option<System>, Error> {
    let groups = || model.groups().iter().map(Group::unfolded);
    let own = groups().flat_map(|group| group.specs().iter().chain([group.template()]));
    let all: Vec<_> = own.chain(model.plants()).chain(model.specs()).collect();
    let forbids = all.iter().any(|one| one.states().any(|state| one.is_forbidden(state)));
    if !forbids && (agents != Agents::Compact || all.iter().any(|one| one.initial().is_none())) {
        return Ok(None);
    }
    let system = match agents {
        Agents::OneByOne => {
            let apart = model.separate()?;
            let (plants, specs) = (apart.plants().to_vec(), apart.specs().to_vec());
            let single =
                Model::new(model.name(), Vec::new(), plants, &Relabeling::default(), specs);
            System::from_automata(&single.map_err(|faults| Error::new(faults[0].to_string()))?)
        }
        _ => System::from_automata(model),
    };
    let system = system.and_then(|system| {
        let mut parts = system.into_parts();
        parts
            .groups
            .iter_mut()
            .zip(groups())
            .for_each(|(it, from)| it.subgroups = from.subgroups());
        Ok(System::new(parts)?)
    });
    let is_shorter = |system: &System| {
        let has_counter = system.variables.iter().any(|it| it.kind == Kind::Counter);
        system.groups.len() == model.groups().len()
            && (has_counter || groups().any(|group| !group.specs().is_empty()))
    };
    match system {
        Err(error) if forbids => Err(Error::new(error.to_string())),
        system => Ok(system.ok().filter(|system| forbids || is_shorter(system))),
    }
}

fn size(group: &Group) -> GroupSize {
    GroupSize { agents: group.agents(), parallel: group.parallel(), subgroups: group.subgroups() }
}

/// For agents that were written out: the number of the agent, its event and the template event.
fn own_events(group: &Group) -> impl Iterator<Item = (u32, String, &str)> {
    let agents = (1..).take(group.members().len());
    agents.flat_map(move |agent| {
        let name = |event| group.template().alphabet().name(event);
        group.events_of(agent).into_iter().map(move |(own, event)| (agent, own, name(event)))
    })
}

/// Not if the relabeling merges events that leave one state, or events that another part names.
fn fits_template(model: &Model, group: &Group) -> bool {
    let others = model.plants().iter().chain(model.specs());
    let named: FxHashSet<&str> = others.flat_map(|other| other.alphabet().names()).collect();
    let merges = |member: &Generator| member.alphabet().len() > group.template().alphabet().len();
    let is_named =
        |member: &Generator| member.alphabet().names().any(|event| named.contains(event));
    group.template().nondeterminism().is_none()
        && !group.members().any(|m| merges(m) && is_named(m))
}
