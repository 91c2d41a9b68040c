//! Settles controllability and observability across the components of a problem.

use fleetsup_automata::EventId;
use indexmap::{IndexMap, IndexSet};

use super::assembly::Assembly;
use crate::diagnostic::{listed, suggestion};
use crate::{Component, Diagnostic, LoadOptions, Role, limits};

/// The name by which other components know `event`.
fn shared_name(part: &Component, event: EventId) -> String {
    let name = part.generator.alphabet().name(event);
    if part.role == Role::Template { format!("{}.{name}", part.name()) } else { name.to_owned() }
}

pub(super) fn events(part: &Component) -> impl Iterator<Item = (EventId, String)> {
    part.generator.alphabet().ids().map(|event| (event, shared_name(part, event)))
}

/// The error for an event that is to be controllable and is not among the `known`.
pub(super) fn not_found<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let hint = suggestion(name, known);
    Diagnostic::error(format!("`{name}` is to be controllable, but no component has it{hint}"))
}

/// The error for the unobservable `events` of `owner`, which `place` gives its place.
pub(super) fn unobservable<'a>(
    owner: &str,
    events: impl Iterator<Item = &'a str>,
    place: impl FnOnce(String) -> Diagnostic,
) -> Diagnostic {
    let error = place(format!(
        "`{owner}` has unobservable events ({}), and a supervisor from fleetsup sees every event",
        listed(events),
    ));
    error.advising("to go on, treat them as observable with", "all_observable")
}

impl Assembly {
    pub(super) fn settle_controllability(&mut self, options: &LoadOptions) {
        let forced: IndexSet<&str> = options.controllable.iter().map(String::as_str).collect();
        self.check_forced(&forced);
        let stated = self.stated(&forced);
        for part in &mut self.parts {
            for (event, name) in events(part).collect::<Vec<_>>() {
                let settled = forced.contains(&*name) || stated.get(&name).is_some_and(|s| s.0);
                part.generator.alphabet_mut().set_controllable(event, settled);
            }
        }
        for part in self.parts.iter().filter(|p| p.role == Role::Plant && !p.states_controllability)
        {
            let alphabet = part.generator.alphabet();
            if alphabet.is_empty() || !forced.is_empty() {
                continue;
            }
            let taken = alphabet.ids().filter(|&event| alphabet.is_controllable(event));
            let so = |what: &str| {
                let name = part.name();
                part.source.remark(format!(
                    "plant `{name}` does not say which events are controllable, so {what}"
                ))
            };
            self.warnings.push(match listed(taken.map(|event| alphabet.name(event))) {
                none if none.is_empty() => so("none is").advising("name them with", "controllable"),
                names => so(&format!("only those are that other components say so of: {names}")),
            });
        }
    }

    fn check_forced(&mut self, forced: &IndexSet<&str>) {
        if forced.is_empty() {
            return;
        }
        let known: IndexSet<String> = self.parts.iter().flat_map(events).map(|e| e.1).collect();
        let unknown = forced.iter().filter(|&&name| !known.contains(name));
        self.errors.extend(unknown.map(|name| not_found(name, known.iter().map(String::as_str))));
    }

    /// What is said of each event and by which part, plants first. Disagreement is an error.
    fn stated(&mut self, forced: &IndexSet<&str>) -> IndexMap<String, (bool, usize)> {
        let mut order: Vec<usize> = (0..self.parts.len()).collect();
        order.sort_by_key(|&at| self.parts[at].role == Role::Spec);
        let mut stated = IndexMap::new();
        for at in order.into_iter().filter(|&at| self.parts[at].states_controllability) {
            let part = &self.parts[at];
            for (event, name) in events(part).filter(|(_, name)| !forced.contains(&**name)) {
                let own = part.generator.alphabet().is_controllable(event);
                let &mut (first, by) = stated.entry(name.clone()).or_insert((own, at));
                if first != own && self.errors.len() <= limits::DIAGNOSTICS {
                    let [yes, no] = if own { [at, by] } else { [by, at] }.map(|at| {
                        let part = &self.parts[at];
                        format!(
                            "{} `{}` ({})",
                            part.role,
                            part.name(),
                            part.source.path().display()
                        )
                    });
                    let message = format!(
                        "event `{name}` is controllable in {yes} but uncontrollable in {no}"
                    );
                    self.errors
                        .push(part.error(Some(part.generator.alphabet().name(event)), message));
                }
            }
        }
        stated
    }

    pub(super) fn settle_observability(&mut self, options: &LoadOptions) {
        for part in &mut self.parts {
            let alphabet = part.generator.alphabet();
            let hidden: Vec<EventId> =
                alphabet.ids().filter(|&e| !alphabet.is_observable(e)).collect();
            if let Some(&first) = hidden.first().filter(|_| !options.all_observable) {
                let names = hidden.iter().map(|&event| alphabet.name(event));
                let place = |message| part.error(Some(alphabet.name(first)), message);
                self.errors.push(unobservable(part.name(), names, place));
            }
            hidden.into_iter().for_each(|e| part.generator.alphabet_mut().set_observable(e, true));
        }
    }
}
