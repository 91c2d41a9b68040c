//! Similar sets: the plants that a relabeling map sends to one template.

use fleetsup_automata::{Budget, EventId, Generator, isomorphism};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::group::Member;
use crate::relabeling::rename;
use crate::{Group, ModelError, Part, Relabeling, nearest};

/// A plant with its position among all plants.
type Placed = (usize, Generator);

/// Returns the groups that `relabeling` forms, and the plants that stay single.
pub(crate) fn gather(
    plants: Vec<Generator>,
    relabeling: &Relabeling,
    errors: &mut Vec<ModelError>,
) -> (Vec<Group>, Vec<Placed>) {
    check_map(&plants, relabeling, errors);
    let mut sets: IndexMap<&str, Vec<Placed>> = IndexMap::new();
    let mut single = Vec::new();
    for (position, plant) in plants.into_iter().enumerate() {
        match group_of(position, &plant, relabeling) {
            Ok(Some(group)) => sets.entry(group).or_default().push((position, plant)),
            other => {
                errors.extend(other.err());
                single.push((position, plant));
            }
        }
    }

    let (mut seen, mut shared) = (FxHashSet::default(), FxHashSet::default());
    for event in sets.values().flatten().flat_map(|(_, plant)| plant.alphabet().names()) {
        if !seen.insert(event) {
            shared.insert(event.to_owned());
        }
    }
    let mut groups = Vec::new();
    for (name, set) in sets {
        // Agents that move together cannot be counted, but the model still has a meaning.
        if set.iter().any(|(_, plant)| plant.alphabet().names().any(|e| shared.contains(e))) {
            single.extend(set);
            continue;
        }
        let faults = errors.len();
        let group = form_group(name, &set, relabeling, errors);
        if errors.len() == faults { groups.push(group) } else { single.extend(set) }
    }
    single.sort_by_key(|&(position, _)| position);
    (groups, single)
}

fn check_map(plants: &[Generator], relabeling: &Relabeling, errors: &mut Vec<ModelError>) {
    let events = || plants.iter().flat_map(|plant| plant.alphabet().names());
    let known: FxHashSet<&str> = events().collect();
    for (event, image) in relabeling.iter() {
        let fault = |message| ModelError::new(Part::Relabeling, message).at_event(event);
        if !known.contains(event) {
            let message = format!("the relabeling map lists `{event}`, which no plant has");
            errors.push(fault(message).suggesting(nearest(event, events())));
        }
        if group_and_event(image).is_none() {
            errors.push(fault(format!(
                "`{event}` is relabeled to `{image}`, which is not of the form group.event"
            )));
        }
    }
}

fn group_and_event(image: &str) -> Option<(&str, &str)> {
    image.split_once('.').filter(|(group, event)| !group.is_empty() && !event.is_empty())
}

/// The one group that all events of `plant` are sent to, if any of them is relabeled.
fn group_of<'a>(
    position: usize,
    plant: &Generator,
    relabeling: &'a Relabeling,
) -> Result<Option<&'a str>, ModelError> {
    let group = |event| Some(group_and_event(relabeling.get(event)?)?.0);
    let Some(first) = plant.alphabet().names().find_map(group) else { return Ok(None) };
    let Some(odd) = plant.alphabet().names().find(|&event| group(event) != Some(first)) else {
        return Ok(Some(first));
    };
    let name = plant.name();
    let message = match group(odd) {
        Some(other) => {
            format!("plant `{name}` is relabeled into two groups, `{first}` and `{other}`")
        }
        None => format!(
            "plant `{name}` is an agent of `{first}`, but its event `{odd}` has no template event"
        ),
    };
    Err(ModelError::new(Part::Plant(position), message).at_event(odd))
}

fn form_group(
    name: &str,
    set: &[Placed],
    relabeling: &Relabeling,
    errors: &mut Vec<ModelError>,
) -> Group {
    let first = &set[0].1;
    let image = |event: &str| relabeling.get(event).expect("every event of an agent is relabeled");
    let agent = rename(first, |event| vec![image(event)[name.len() + 1..].to_owned()]);
    let group = Group::new(name, set.len() as u32, &agent);
    let template = group.template();

    let mut members = Vec::new();
    for (position, plant) in set {
        let fault = |message| ModelError::new(Part::Plant(*position), message);
        let search = isomorphism(
            &relabeling.apply(plant),
            template,
            &Budget::default().with_states(100_000),
        );
        let Ok(Some(states)) = search else {
            let verdict = if search.is_ok() { "is not" } else { "could not be shown to be" };
            errors.push(fault(format!(
                "plant `{}` {verdict} similar to `{}`: relabeled, the agents of `{name}` must have \
                 the same events, transitions and marking",
                plant.name(),
                first.name()
            )));
            continue;
        };
        let own = plant.alphabet();
        let events: Vec<EventId> =
            own.names().filter_map(|event| template.alphabet().id(image(event))).collect();
        for (event, &shared) in own.ids().zip(&events) {
            if own.is_controllable(event) != template.alphabet().is_controllable(shared) {
                let (event, shared) = (own.name(event), template.alphabet().name(shared));
                let message = format!(
                    "relabeling must keep controllability, but `{shared}` stands for both controllable \
                     and uncontrollable events, among them `{event}`"
                );
                errors.push(fault(message).at_event(event));
            }
        }
        members.push(Member { plant: plant.clone(), states, events, specs: Vec::new() });
    }
    group.with_members(members)
}
