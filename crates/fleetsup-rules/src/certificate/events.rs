//! What an event means, as terms over the state before it.

use fleetsup_automata::EventId;
use fleetsup_model::Role;

use super::terms::{Terms, apply, integer};

/// An event, given which edge each component with a choice takes.
pub(super) struct Event {
    /// The unknowns that choose among edges.
    pub(super) choices: Vec<String>,
    /// Whether the plants can take the chosen edges.
    pub(super) possible: String,
    /// Whether the specifications have an edge.
    pub(super) accepted: String,
    /// Whether the updates stay in range.
    pub(super) in_range: String,
    /// The value of each variable afterwards.
    pub(super) after: Vec<String>,
}

impl Event {
    pub(super) fn new(terms: &Terms<'_>, event: EventId) -> Self {
        let system = terms.system;
        let (mut choices, mut possible, mut accepted, mut in_range) = Default::default();
        let mut after = terms.variables.to_vec();
        if system.takers(event).next().is_none() {
            Vec::push(&mut possible, "false".to_owned());
        }
        for (at, edges) in system.takers(event) {
            let (component, edges) = (&system.components[at], Vec::from_iter(edges));
            let choice = format!("edge{}", Vec::len(&choices));
            let (mut enabled, mut taken) = (Vec::new(), Vec::new());
            for (number, edge) in edges.iter().enumerate() {
                let step = component.location.zip(edge.locations);
                let here = step.map(|(id, (from, _))| {
                    format!("(= {} {})", terms.variables[id.index()], integer(from))
                });
                let guard = Some(terms.condition(&edge.guard)).filter(|guard| guard != "true");
                let guard = apply("and", &Vec::from_iter(here.into_iter().chain(guard)));
                let is_taken = if edges.len() == 1 {
                    guard.clone()
                } else {
                    format!("(and (= {choice} {number}) {guard})")
                };
                let updates = edge.updates.iter().map(|(id, value)| (*id, terms.number(value)));
                for (id, value) in
                    step.map(|(id, (_, to))| (id, integer(to))).into_iter().chain(updates)
                {
                    let (variable, old) = (system.variable(id), &after[id.index()]);
                    if variable.kind != fleetsup_model::Kind::Count
                        && Some(id) != component.location
                    {
                        let (least, greatest) =
                            (integer(variable.least), integer(variable.greatest));
                        Vec::push(
                            &mut in_range,
                            format!("(=> {is_taken} (<= {least} {value} {greatest}))"),
                        );
                    }
                    let is_certain =
                        edges.len() == 1 && (component.role == Role::Plant || guard == "true");
                    after[id.index()] =
                        if is_certain { value } else { format!("(ite {is_taken} {value} {old})") };
                }
                enabled.push(guard);
                taken.push(is_taken);
            }
            let (enabled, taken) = (apply("or", &enabled), apply("or", &taken));
            if component.role == Role::Plant {
                possible.push(taken);
            } else {
                possible.extend((edges.len() > 1).then(|| format!("(=> {enabled} {taken})")));
                Vec::push(&mut accepted, enabled);
            }
            choices.extend((edges.len() > 1).then_some(choice));
        }
        let [possible, accepted, in_range] =
            [possible, accepted, in_range].map(|all| apply("and", &all));
        Self { choices, possible, accepted, in_range, after }
    }
}
