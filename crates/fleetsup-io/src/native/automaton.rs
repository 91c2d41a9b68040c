//! The fields that a `Group` and an `Automaton` share.

use std::borrow::Cow;

use fleetsup_automata::{EventId, Generator, Nondeterminism, StateId};
use strsim::osa_distance;

use super::fields::{Name, Reader, Record, is_nothing};
use super::syntax::Syntax;
use crate::diagnostic::suggestion;
use crate::draft::Draft;
use crate::output::quoted;
use crate::{Component, Role, limits};

pub(super) const FIELDS: &[&str] = &[
    "name",
    "initial",
    "marked",
    "controllable",
    "events",
    "transitions",
    "states",
    "unobservable",
];

/// More states than these were not typed by a person.
const TYPED_STATES: usize = 1000;

impl<'a> Reader<'a> {
    /// A lone automaton has the role `Unknown`.
    pub(super) fn automaton(&mut self, record: &Record<'a>, role: Role) -> Component {
        let name = match role {
            Role::Template => self.required(record, "name"),
            _ => record.get("name"),
        };
        let name = name.and_then(|value| self.name(value));
        let (at, name) = name.map_or((record.at, "".into()), |name| (name.at, name.text));
        if role == Role::Template && name.trim().is_empty() && at != record.at {
            self.fail(at, "a group needs a name");
        }
        let mut draft = Draft::new(self.source, at, &name);
        for state in self.names(record.get("states")) {
            draft.state(&state.text);
        }
        for event in self.names(record.get("events")) {
            draft.event(&event.text, event.at);
        }
        // Without all transitions, names that they would have declared look unknown.
        let is_whole = self.transitions(record, &mut draft);
        self.is_partial |= !is_whole && role != Role::Spec;
        self.initial_and_marked(record, &mut draft, role, is_whole);
        self.flags(record, &mut draft, is_whole);

        let mut component = draft.finish(role);
        component.states_controllability =
            record.get("controllable").is_some() || matches!(role, Role::Template | Role::Plant);
        if self.needs_system.is_none()
            && let Some((event, at)) = self.second_branch(record, &component.generator)
        {
            component.events_at[event.index()] = at;
        }
        if is_whole && role != Role::Unknown && record.get("states").is_none() {
            self.stray_states(record, &component.generator);
        }
        component
    }

    /// A slip in a transition makes a new state, which nothing enters or nothing leaves. Dead ends
    /// are often meant, so they count only beside a state of nearly the same name.
    fn stray_states(&mut self, record: &Record<'a>, generator: &Generator) {
        if generator.num_states() > TYPED_STATES {
            return;
        }
        let names: Vec<_> = generator.states().map(|state| generator.state_name(state)).collect();
        let mut is_entered = vec![false; names.len()];
        let targets = generator.transitions().map(|(_, _, target)| target);
        for state in targets.chain(generator.initial_states().iter().copied()) {
            is_entered[state.index()] = true;
        }
        for (state, name) in generator.states().zip(&names) {
            let others = || names.iter().map(|other| &**other).filter(|other| other != name);
            let is_dead_end = generator.row(state).is_empty() && !generator.is_marked(state);
            let message = if self.warnings.len() >= limits::DIAGNOSTICS {
                return;
            } else if !is_entered[state.index()] && !generator.row(state).is_empty() {
                format!("no transition leads to the state `{name}`{}", suggestion(name, others()))
            } else if is_dead_end && let Some(twin) = others().find(|o| look_alike(name, o)) {
                format!("no transition leaves the state `{name}`; did you mean `{twin}`?")
            } else {
                continue;
            };
            let list = record.get("transitions").unwrap_or_default();
            let at = list.find(&quoted(name)).map_or(record.at, |at| self.source.offset(list) + at);
            self.warnings.push(self.source.warning(at, message));
        }
    }

    /// The transition that makes `generator` nondeterministic, which is where its error belongs.
    fn second_branch(
        &self,
        record: &Record<'a>,
        generator: &Generator,
    ) -> Option<(EventId, usize)> {
        let Nondeterminism::Branch { state, event, .. } = generator.nondeterminism()? else {
            return None;
        };
        let mut branches =
            self.syntax.items(record.get("transitions")?)?.into_iter().filter_map(|item| {
                let [source, label, target] = self.syntax.triple(item)?;
                (source == state && label == event).then_some((target, item))
            });
        let (first, _) = branches.next()?;
        let (_, item) = branches.find(|(target, _)| *target != first)?;
        Some((generator.alphabet().id(&event)?, self.source.offset(item)))
    }

    /// Returns whether all could be read.
    fn transitions(&mut self, record: &Record<'a>, draft: &mut Draft) -> bool {
        let shape = match self.syntax {
            Syntax::Ron => {
                r#"a transition of three names, `("source", "event", "target")`, then perhaps a guard and updates"#
            }
            Syntax::Json => {
                r#"a transition of three names, `["source", "event", "target"]`, then perhaps a guard and updates"#
            }
        };
        let faults = self.errors.len();
        let list = self.required(record, "transitions");
        for item in self.items(list) {
            let triple = self.syntax.triple(item).or_else(|| self.guarded(item));
            let Some(triple) = self.expect(triple, item, shape) else { continue };
            let [source, event, target] = triple.map(|name| self.checked(name, item));
            let event = draft.event(&event.text, event.at);
            let [source, target] = [source, target].map(|state| draft.state(&state.text));
            draft.builder.add_transition(source, event, target);
        }
        list.is_some() && self.errors.len() == faults
    }

    /// The names of a transition that has a guard, or a guard and updates.
    fn guarded(&mut self, item: &'a str) -> Option<[Cow<'a, str>; 3]> {
        let elements =
            self.syntax.tuple(item).filter(|elements| (3..=5).contains(&elements.len()))?;
        let mut texts: Vec<_> =
            elements.into_iter().map(|it| self.syntax.text(it)).collect::<Option<_>>()?;
        if texts.split_off(3).iter().any(|text| !text.trim().is_empty()) {
            self.needs_system.get_or_insert(self.source.offset(item));
        }
        texts.try_into().ok()
    }

    fn initial_and_marked(
        &mut self,
        record: &Record<'a>,
        draft: &mut Draft,
        role: Role,
        is_whole: bool,
    ) {
        let initial = match self.required(record, "initial") {
            Some(list) if list.starts_with('[') => self.names(Some(list)),
            Some(name) if !is_nothing(name) => Vec::from_iter(self.name(name)),
            _ => Vec::new(),
        };
        let marked = self.required(record, "marked");
        let marked = self.names(marked);
        if let ([only], 0) = (&initial[..], draft.builder.num_states()) {
            draft.state(&only.text);
        }
        let known = self.known_states(draft, initial.iter().chain(&marked));
        let mut state = |name: &Name, what: &str| -> StateId {
            if is_whole && draft.find_state(&name.text).is_none() {
                self.isolated(name, what, role, &known);
            }
            draft.state(&name.text)
        };
        let initial: Vec<_> = initial.iter().map(|name| state(name, "initial")).collect();
        let marked: Vec<_> = marked.iter().map(|name| state(name, "marked")).collect();
        initial.into_iter().for_each(|state| draft.builder.set_initial(state));
        marked.into_iter().for_each(|state| draft.builder.set_marked(state));
    }

    /// The states to suggest from; none unless one of `names` is unknown.
    fn known_states<'n>(
        &self,
        draft: &Draft,
        mut names: impl Iterator<Item = &'n Name<'n>>,
    ) -> Vec<String> {
        if names.all(|name| draft.find_state(&name.text).is_some()) {
            return Vec::new();
        }
        let generator = draft.builder.clone().build();
        generator
            .states()
            .take(TYPED_STATES)
            .map(|s| generator.state_name(s).into_owned())
            .collect()
    }

    /// In a model, which a person typed, this is a slip. A program may well write it.
    fn isolated(&mut self, name: &Name, what: &str, role: Role, known: &[String]) {
        if self.is_full() || self.warnings.len() >= limits::DIAGNOSTICS {
            return;
        }
        let hint = suggestion(&name.text, known.iter().map(String::as_str));
        let message = format!(
            "the {what} state `{}` is on no transition and not in `states`{hint}",
            name.text
        );
        match role {
            Role::Unknown => self.warnings.push(self.source.warning(name.at, message)),
            _ => self.fail(name.at, message),
        }
    }

    fn flags(&mut self, record: &Record<'a>, draft: &mut Draft, is_whole: bool) {
        for field in ["controllable", "unobservable"] {
            for Name { text, at } in self.names(record.get(field)) {
                let alphabet = draft.builder.alphabet_mut();
                match alphabet.id(&text) {
                    Some(event) if field == "controllable" => {
                        alphabet.set_controllable(event, true)
                    }
                    Some(event) => alphabet.set_observable(event, false),
                    None if is_whole && !self.is_full() => {
                        let hint = suggestion(&text, alphabet.names());
                        let cause = "is on no transition and not in `events`";
                        self.fail(at, format!("the {field} event `{text}` {cause}{hint}"));
                    }
                    None => {}
                }
            }
        }
    }
}

/// Whether two words differ by no more than case, outer blanks and one slip that is not a number.
fn look_alike(a: &str, b: &str) -> bool {
    let digits = |name: &str| name.matches(char::is_numeric).collect::<String>();
    let [a, b] = [a, b].map(|name| name.trim().to_lowercase());
    a == b || ((4..40).contains(&a.len()) && digits(&a) == digits(&b) && osa_distance(&a, &b) == 1)
}
