//! A group: one template, and the agents that follow it.

use std::ops::Range;

use fleetsup_automata::{Alphabet, EventId, Generator, StateId};
use rustc_hash::FxHashMap;

use crate::moves::{Move, moves};
use crate::numbering::Numbering;
use crate::relabeling::rename;

/// An agent that was written out with events of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Member {
    pub(crate) plant: Generator,
    /// The template state that each state of `plant` stands for.
    pub(crate) states: Vec<StateId>,
    /// The template event that each event of `plant` stands for.
    pub(crate) events: Vec<EventId>,
    /// Its own specifications as they were written; none if it has copies of the group's.
    pub(crate) specs: Vec<Generator>,
}

/// Agents that are alike up to the names of their events. They are numbered from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    name: String,
    agents: u32,
    parallel: Option<u32>,
    subgroups: u32,
    template: Generator,
    moves: Vec<Move>,
    /// Either one per agent, or none: then `numbering` names the agents.
    pub(crate) members: Vec<Member>,
    /// For each event of a member, the first agent that has it and its template event.
    member_events: FxHashMap<String, (u32, EventId)>,
    pub(crate) numbering: Numbering,
    /// What each agent is allowed, over the events of [`agent`](Self::agent).
    pub(crate) specs: Vec<Generator>,
    /// If specifications are folded into the template, the same agents with the two apart.
    pub(crate) unfolded: Option<Box<Group>>,
}

impl Group {
    /// `agents` copies of `agent`, whose event `e` becomes the template event `name.e`.
    pub fn new(name: &str, agents: u32, agent: &Generator) -> Self {
        let template = rename(agent, |event| vec![format!("{name}.{event}")]).named(name);
        Self {
            name: name.to_owned(),
            agents,
            parallel: None,
            subgroups: 1,
            moves: moves(name, &template),
            template,
            members: Vec::new(),
            member_events: FxHashMap::default(),
            numbering: Numbering::new(name, std::iter::once(1..u64::from(agents) + 1)),
            specs: Vec::new(),
            unfolded: None,
        }
    }

    pub(crate) fn with_members(self, members: Vec<Member>) -> Self {
        let mut member_events = FxHashMap::default();
        for (agent, member) in (1..).zip(&members) {
            for (name, &event) in member.plant.alphabet().names().zip(&member.events) {
                member_events.entry(name.to_owned()).or_insert((agent, event));
            }
        }
        Self { members, member_events, ..self }
    }

    /// Sets k, how many agents may work at once; `None` leaves it to the method.
    #[must_use]
    pub fn with_parallel(self, parallel: Option<u32>) -> Self {
        let unfolded = self.unfolded.map(|group| Box::new(group.with_parallel(parallel)));
        Self { parallel, unfolded, ..self }
    }

    /// Sets into how many subgroups [`Fleet::refine`](crate::Fleet::refine) divides the group.
    #[must_use]
    pub fn with_subgroups(self, subgroups: u32) -> Self {
        let unfolded = self.unfolded.map(|group| Box::new(group.with_subgroups(subgroups)));
        Self { subgroups, unfolded, ..self }
    }

    /// Agents that were written out go by their numbers once the size changes. New agents are
    /// numbered from `fresh`.
    pub(crate) fn resize(&mut self, agents: u32, fresh: u64) {
        if agents != self.agents {
            self.members.clear();
            self.member_events.clear();
            self.numbering = self.numbering.resized(agents, fresh);
            self.agents = agents;
            self.unfolded.iter_mut().for_each(|group| group.resize(agents, fresh));
        }
    }

    /// The `agents` agents after the first `skipped`, as a group with template events of its own.
    pub(crate) fn slice(&self, name: &str, skipped: u32, agents: u32) -> Self {
        self.select(name, std::slice::from_ref(&(skipped..skipped + agents)))
    }

    /// The agents at `places`, which count from 0, as the group `name`.
    pub(crate) fn select(&self, name: &str, places: &[Range<u32>]) -> Self {
        let members = |at: &Range<u32>| self.members.iter().skip(at.start as usize).take(at.len());
        Self {
            parallel: self.parallel,
            numbering: self.numbering.select(places),
            specs: self.specs.clone(),
            unfolded: self.unfolded.as_ref().map(|group| Box::new(group.select(name, places))),
            ..Self::new(name, places.iter().map(|at| at.end - at.start).sum(), &self.agent())
        }
        .with_members(places.iter().flat_map(members).cloned().collect())
    }

    /// What is wrong with its n, k or number of subgroups.
    pub(crate) fn fault_in_numbers(&self) -> Option<String> {
        let (name, agents, subgroups) = (&self.name, self.agents, self.subgroups);
        if agents == 0 {
            Some(format!("group `{name}` needs at least 1 agent"))
        } else if self.parallel == Some(0) {
            Some(format!("`parallel` of group `{name}` must be at least 1"))
        } else if subgroups == 0 || subgroups > agents {
            Some(format!("group `{name}` cannot divide {agents} agents into {subgroups} subgroups"))
        } else {
            None
        }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// n, the number of agents.
    pub fn agents(&self) -> u32 {
        self.agents
    }

    /// k, how many agents may work at once, if the model says.
    pub fn parallel(&self) -> Option<u32> {
        self.parallel
    }

    /// The number of subgroups asked for.
    pub fn subgroups(&self) -> u32 {
        self.subgroups
    }

    /// One agent over template events. It has the agent's own states, so it is nondeterministic
    /// where a relabeling merges two events that leave one state.
    pub fn template(&self) -> &Generator {
        &self.template
    }

    /// The template with the group's name taken off its events, as given to [`new`](Self::new).
    pub fn agent(&self) -> Generator {
        rename(&self.template, |event| vec![self.short(event).to_owned()])
    }

    /// A template event without the group's name.
    pub(crate) fn short<'a>(&self, event: &'a str) -> &'a str {
        &event[self.name.len() + 1..]
    }

    /// The template's transitions, sorted by source, event and target.
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// The event of `alphabet` that constrains `step`: the most specific of its names that is there.
    pub fn governing_event(&self, step: &Move, alphabet: &Alphabet) -> Option<EventId> {
        let names = [step.label(), &step.at_source, self.template.alphabet().name(step.event())];
        names.into_iter().find_map(|name| alphabet.id(name))
    }

    /// The agents as they were written, one by one; none if the group was written as a template.
    pub fn members(&self) -> impl ExactSizeIterator<Item = &Generator> {
        self.members.iter().map(|member| &member.plant)
    }

    pub(crate) fn member(&self, agent: u32) -> Option<&Member> {
        self.members.get((agent as usize).checked_sub(1)?)
    }

    /// What agent number `agent` is called: `group[j]`, or the name that it was written with.
    pub fn agent_name(&self, agent: u32) -> String {
        match self.member(agent) {
            Some(member) => member.plant.name().to_owned(),
            None => format!("{}[{}]", self.numbering.family, self.numbering.number(agent)),
        }
    }

    /// The event by which agent number `agent` takes `step`.
    pub fn agent_event(&self, agent: u32, step: &Move) -> String {
        self.agent_events(agent, step).swap_remove(0)
    }

    /// More than one where a relabeling merges parallel transitions.
    pub(crate) fn agent_events(&self, agent: u32, step: &Move) -> Vec<String> {
        let Some(Member { plant, states, events, .. }) = self.member(agent) else {
            return vec![format!("{}.{}", self.agent_name(agent), step.short)];
        };
        let image = |(s, e, t): (StateId, EventId, StateId)| {
            (states[s.index()], events[e.index()], states[t.index()])
        };
        let matching = plant
            .transitions()
            .filter(|&t| image(t) == (step.source(), step.event(), step.target()));
        matching.map(|(_, event, _)| plant.alphabet().name(event).to_owned()).collect()
    }

    /// Every event of agent number `agent`, even one on no transition, with its template event.
    pub fn events_of(&self, agent: u32) -> Vec<(String, EventId)> {
        if let Some(member) = self.member(agent) {
            let names = member.plant.alphabet().names().map(str::to_owned);
            return names.zip(member.events.iter().copied()).collect();
        }
        let prefix = self.agent_name(agent);
        let mut events = indexmap::IndexSet::new();
        for event in self.template.alphabet().ids() {
            let mut steps = self.moves.iter().filter(|step| step.event() == event).peekable();
            if steps.peek().is_none() {
                let short = &self.template.alphabet().name(event)[self.name.len() + 1..];
                events.insert((format!("{prefix}.{short}"), event));
            }
            events.extend(steps.map(|step| (format!("{prefix}.{}", step.short), event)));
        }
        events.into_iter().collect()
    }

    /// The agent whose event `name` is, and its template event. A number past the group's size is
    /// accepted, since agents may join later.
    pub fn find_agent_event(&self, name: &str) -> Option<(u32, EventId)> {
        if !self.members.is_empty() {
            return self.member_events.get(name).copied();
        }
        let numbered = name.strip_prefix(&self.numbering.family)?.strip_prefix('[')?;
        let agent = self.numbering.agent(numbered.split_once("].")?.0.parse().ok()?)?;
        let (_, event) = self.events_of(agent).into_iter().find(|(own, _)| own == name)?;
        Some((agent, event))
    }

    /// Whether `step` is how agent number `agent` takes its event `name`, from the step's source.
    pub fn is_agent_event(&self, agent: u32, step: &Move, name: &str) -> bool {
        self.agent_events(agent, step).iter().any(|own| own == name)
    }
}
