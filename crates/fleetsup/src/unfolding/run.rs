//! A run of a system, followed both as counts and as real agents.

use fleetsup_automata::EventId;
use fleetsup_model::{Counted, Role, Roster};

/// A counted event, and the agent of each acting group that takes it.
pub(crate) type Choice = (EventId, Vec<u32>);

pub(crate) struct Run<'a> {
    counted: &'a Counted,
    roster: Roster<'a>,
    pub(crate) state: Vec<i64>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(counted: &'a Counted, start: &[i64]) -> Self {
        Self { counted, roster: Roster::new(counted), state: start.to_vec() }
    }

    /// Whether `name` is an event of the system: a written one, a counted one or an agent's.
    pub(crate) fn knows(&self, name: &str) -> bool {
        let written = self.counted.written();
        let is_present = |(event, agents): (EventId, Vec<u32>)| {
            let mut groups = written.groups_of(event).iter().zip(agents);
            groups.all(|(group, agent)| agent <= written.groups[group.index()].agents)
        };
        written.events.id(name).or(self.counted.system().events.id(name)).is_some()
            || written.find_agent_event(name).is_some_and(is_present)
    }

    /// What `name` means now; `None` if the plant cannot take it. An event without agents is that of
    /// the first who may take it, or else of the first who can.
    pub(crate) fn choose(&self, name: &str) -> Option<Choice> {
        let (written, system) = (self.counted.written(), self.counted.system());
        let is_possible =
            |&event: &EventId| system.steps(&self.state, event).is_ok_and(|all| !all.is_empty());
        if let Some((event, agents)) = written.find_agent_event(name) {
            let cast = written.groups_of(event).iter().zip(&agents);
            let states =
                Vec::from_iter(cast.map(|(&group, &agent)| self.roster.state(group, agent)));
            let event = self.counted.find_event(event, &states).filter(is_possible);
            return event.map(|event| (event, agents));
        }
        let meant: Vec<EventId> = match written.events.id(name) {
            Some(event) => self.counted.events(event).filter(is_possible).collect(),
            None => system.events.id(name).into_iter().filter(is_possible).collect(),
        };
        let choices = meant.into_iter().filter_map(|e| Some((e, self.roster.choose(e)?)));
        choices.min_by_key(|(event, agents)| (self.after(*event).is_none(), agents.clone()))
    }

    /// The state that the counted `event` leads to, unless it is forbidden.
    fn after(&self, event: EventId) -> Option<Vec<i64>> {
        let system = self.counted.system();
        let [Ok(next)] = <[_; 1]>::try_from(system.steps(&self.state, event).ok()?).ok()? else {
            return None;
        };
        (system.broken_invariant(Role::Spec, &next) == Ok(None)).then_some(next)
    }

    /// The event of real agents for `choice`.
    pub(crate) fn name(&self, (event, agents): &Choice) -> String {
        self.counted.written().agent_event(self.counted.origin(*event).0, agents)
    }

    /// Takes `choice`, unless it is forbidden.
    pub(crate) fn take(&mut self, (event, agents): &Choice) -> bool {
        let Some(next) = self.after(*event) else { return false };
        self.roster.take(*event, agents, &self.state, &next);
        self.state = next;
        true
    }
}
