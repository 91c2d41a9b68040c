//! The events of a model, and what each written name of one stands for.

use fleetsup_automata::{Alphabet, EventId};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::declare::distinct;
use super::fault::{Fault, Faults, for_example};
use crate::fields::{Automaton, Model, Text};
use crate::text::hint;
use crate::{GroupId, Parts};

/// An event as a group's agent has it.
struct Own {
    group: GroupId,
    is_controllable: bool,
    /// The event itself, or each handshake that it is a part of.
    events: Vec<EventId>,
    is_part: bool,
    /// A state of the agent that has the event, as `group = state`.
    example: Option<String>,
}

#[derive(Default)]
pub(super) struct Events {
    pub(super) alphabet: Alphabet,
    /// By `group.event`.
    own: IndexMap<String, Own>,
    /// The groups of which an agent takes each event that has any.
    acting: FxHashMap<EventId, Vec<GroupId>>,
    /// For a `group.event` of plants that stay single, their events.
    images: IndexMap<String, Vec<EventId>>,
    /// The events such as `press[2].start`, each with its template event.
    pub(super) of_one_agent: FxHashMap<EventId, EventId>,
    pub(super) warnings: Vec<Fault>,
}

impl Events {
    pub(super) fn new(model: &Model, parts: &Parts, faults: &mut Faults) -> Self {
        let mut this = Self::default();
        for (at, group) in model.groups.iter().enumerate() {
            let steps = group.agent.transitions.iter().rev();
            let sources: FxHashMap<&str, &str> =
                steps.map(|it| (&*it.event, &*it.source)).collect();
            for (event, is_controllable) in flagged(&group.agent, faults).into_values() {
                let own = Own {
                    group: GroupId::new(at),
                    is_controllable,
                    events: Vec::new(),
                    is_part: false,
                    example: sources.get(&**event).map(|it| format!("{} = {it}", group.agent.name)),
                };
                let name = format!("{}.{event}", group.agent.name);
                let other = this.own.entry(name.clone()).or_insert(own).group;
                if model.groups[other.index()].agent.name != group.agent.name {
                    faults.add(event, format!("`{name}` names two different events; rename one"));
                }
            }
        }
        let in_handshakes: FxHashSet<&str> =
            model.handshakes.iter().flat_map(|(_, parts)| parts).map(|part| &**part).collect();
        for (name, own) in &mut this.own {
            own.is_part = in_handshakes.contains(&**name);
            if !own.is_part {
                own.events.push(this.alphabet.insert(name, own.is_controllable));
                this.acting.insert(own.events[0], vec![own.group]);
            }
        }
        this.warn_of_false_handshakes(model);
        distinct(model.handshakes.iter().map(|(name, _)| name), faults);
        model.handshakes.iter().for_each(|(name, parts)| this.handshake(name, parts, faults));
        for plant in &model.plants {
            for (name, is_controllable) in flagged(plant, faults).into_values() {
                let is_image = model.relabel.iter().any(|(_, image)| image == name);
                if !is_image
                    && !this.own.contains_key(&**name)
                    && this.agent_event(name, parts).is_none()
                {
                    this.alphabet.insert(name, is_controllable);
                }
            }
        }
        for (own, image) in &model.relabel {
            let events = this.find(own, None, parts, faults);
            this.images.entry(image.to_string()).or_default().extend(events);
        }
        this
    }

    /// An event that is called after another group, or after a handshake, is still the agent's own.
    fn warn_of_false_handshakes(&mut self, model: &Model) {
        let groups: FxHashSet<&str> = model.groups.iter().map(|it| &*it.agent.name).collect();
        let handshakes: FxHashSet<&str> = model.handshakes.iter().map(|it| &*it.0).collect();
        for agent in model.groups.iter().map(|group| &group.agent) {
            for (event, _) in flagged(agent, &mut Faults::default()).into_values() {
                let own = format!("{}.{event}", agent.name);
                let mut heads = event.match_indices(['.', '[']).map(|(at, _)| &event[..at]);
                let misleads = heads.any(|head| groups.contains(head) && *head != *agent.name)
                    || handshakes.contains(&**event);
                if misleads && !self.own[&own].is_part {
                    let message = format!(
                        "`{event}` is no handshake here, but the agent's own event `{own}`; \
                         list it in `handshakes` to make it one"
                    );
                    self.warnings.push(Fault::new(event, None, message));
                }
            }
        }
    }

    fn handshake(&mut self, name: &Text, parts: &[Text], faults: &mut Faults) {
        if parts.is_empty() || self.own.contains_key(&**name) {
            let cause =
                if parts.is_empty() { "has no parts" } else { "is called as a group's event is" };
            faults.add(name, format!("the handshake `{name}` {cause}"));
        }
        let first =
            parts.iter().find_map(|part| Some((part, self.own.get(&**part)?.is_controllable)));
        let event = self.alphabet.insert(name, first.is_some_and(|first| first.1));
        let states = parts.iter().filter_map(|part| self.own.get(&**part)?.example.as_deref());
        let example = for_example(&states.collect::<Vec<_>>().join(", "));
        let acting = self.acting.entry(event).or_default();
        for part in parts {
            let Some((own, (first, is_controllable))) = self.own.get_mut(&**part).zip(first) else {
                if !faults.is_full() {
                    let hint = hint(part, self.own.keys().map(String::as_str));
                    faults.add(part, format!("`{part}` is no event of a group{hint}"));
                }
                continue;
            };
            own.events.push(event);
            if acting.contains(&own.group) {
                faults.add(
                    part,
                    format!("`{name}` has two parts of one group, of which just one agent acts"),
                );
            } else if own.is_controllable != is_controllable {
                let (yes, no) = if is_controllable { (first, part) } else { (part, first) };
                faults.add(part, format!(
                    "the parts of `{name}` disagree: a supervisor could disable the controllable \
                     `{yes}` but not the uncontrollable `{no}`{example}"
                ));
            }
            acting.push(own.group);
        }
    }

    pub(super) fn acting(&self, event: EventId) -> &[GroupId] {
        self.acting.get(&event).map_or(&[], |groups| groups)
    }

    /// The template event of a name such as `press[2].start`.
    fn agent_event(&self, name: &str, parts: &Parts) -> Option<EventId> {
        let (group, rest) = name.split_once('[')?;
        let (number, short) = rest.split_once("].")?;
        let own = self.own.get(&format!("{group}.{short}")).filter(|own| !own.is_part)?;
        let agent = number.parse::<u32>().ok().filter(|agent| agent.to_string() == number)?;
        (1..=parts.groups[own.group.index()].agents).contains(&agent).then(|| own.events[0])
    }

    /// The events that `name` stands for, in a part of the group `owner` or of none.
    pub(super) fn find(
        &mut self,
        name: &Text,
        owner: Option<GroupId>,
        parts: &Parts,
        faults: &mut Faults,
    ) -> Vec<EventId> {
        if let Some(group) = owner {
            return self.find_own(name, group, &parts.groups[group.index()].name, faults);
        }
        if let Some(events) =
            self.alphabet.id(name).map(|id| vec![id]).or(self.images.get(&**name).cloned())
        {
            return events;
        }
        if let Some(template) = self.agent_event(name, parts) {
            let event = self.alphabet.insert(name, self.alphabet.is_controllable(template));
            self.of_one_agent.insert(event, template);
            return vec![event];
        }
        if let Some(&whole) = self.own.get(&**name).and_then(|own| own.events.first()) {
            let whole = self.alphabet.name(whole);
            faults.add(name, format!("`{name}` is a part of a handshake; name `{whole}` instead"));
        } else if !faults.is_full() {
            let known = self.alphabet.names().chain(self.images.keys().map(String::as_str));
            faults.add(name, format!("no plant has the event `{name}`{}", hint(name, known)));
        }
        Vec::new()
    }

    fn find_own(&self, name: &Text, id: GroupId, group: &str, faults: &mut Faults) -> Vec<EventId> {
        if let Some(own) = self.own.get(&format!("{group}.{name}")) {
            return own.events.clone();
        }
        let event = self.alphabet.id(name).filter(|&event| self.acting(event).contains(&id));
        if event.is_none() && !faults.is_full() {
            let known = self.own.keys().filter_map(|it| it.strip_prefix(group)?.strip_prefix('.'));
            faults.add(name, format!("group `{group}` has no event `{name}`{}", hint(name, known)));
        }
        Vec::from_iter(event)
    }
}

/// Each event of `automaton` where it is first named, and whether it is called controllable.
pub(super) fn flagged<'a>(
    automaton: &'a Automaton,
    faults: &mut Faults,
) -> IndexMap<&'a str, (&'a Text, bool)> {
    let mut events = IndexMap::new();
    for event in automaton.all_events() {
        events.entry(&**event).or_insert((event, false));
    }
    let names: IndexSet<&str> = events.keys().copied().collect();
    for name in automaton.controllable.iter().flatten().chain(&automaton.unobservable) {
        if !names.contains(&**name) && !faults.is_full() {
            let hint = hint(name, names.iter().copied());
            faults.add(
                name,
                format!("the event `{name}` is on no transition and not in `events`{hint}"),
            );
        }
    }
    for name in automaton.controllable.iter().flatten() {
        events.entry(name).and_modify(|event| event.1 = true);
    }
    events
}
