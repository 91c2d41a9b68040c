//! Takes events by name, and says why not.

use fleetsup_relabel::nearest;

use super::driving::each_cast;
use super::known::Named;
use super::names::Actor;
use super::registers::Registers;
use super::{ClosedLoop, Entry, Reason, Refusal};
use crate::MoveId;
use crate::program::Verdict;

impl<'a> ClosedLoop<'a> {
    /// Takes an agent's or single plant's event, and tells which move it was.
    ///
    /// # Errors
    /// Why it cannot be taken now.
    pub fn take_event(&mut self, event: &str) -> Result<MoveId, Refusal> {
        let step = self.admit_event(event)?;
        self.take(step).expect("the move has no obstacle");
        Ok(MoveId(step as u32))
    }

    /// As [`take_event`](Self::take_event), for callers that need not know why not. A refusal
    /// then costs much less.
    pub fn try_event(&mut self, event: &str) -> bool {
        let Some(named) = self.deployment.find_event(event) else { return false };
        named.moves.iter().any(|&step| self.hindrances[step].is_none())
            && self.take_event(event).is_ok()
    }

    /// Whether a controller may hold `entry` back.
    pub fn is_controllable(&self, entry: &Entry) -> bool {
        let (Entry::Event(event), program) = (entry, &self.deployment.program) else {
            return false;
        };
        let named = self.deployment.find_event(event);
        named.is_some_and(|named| program.events[named.event].controllable)
    }

    /// The entry by which `agent` takes the event that it knows as `event`: `input[2].start` for
    /// `start`. A single plant knows its events by their full names. For a handshake it picks
    /// partners that can take it, if there are any.
    ///
    /// # Errors
    /// If there is no such agent or event, or the agent's state does not have the event.
    pub fn event_of(&self, agent: &str, event: &str) -> Result<Entry, Refusal> {
        self.event_with(agent, event, &[] as &[&str])
    }

    /// As [`event_of`](Self::event_of), with some or all of the partners of a handshake given.
    ///
    /// # Errors
    /// Also if a partner has no part in the event.
    pub fn event_with(
        &self,
        agent: &str,
        event: &str,
        partners: &[impl AsRef<str>],
    ) -> Result<Entry, Refusal> {
        let deployment = self.deployment;
        let actor = deployment.find_actor(agent)?;
        let events = deployment.events_known_to(actor);
        let branch = || event.rfind('>').filter(|_| deployment.has_rules());
        let cut = if events.contains(&event) { None } else { branch() };
        let (own, branch) = event.split_at(cut.unwrap_or(event.len()));
        if !events.contains(&own) {
            let message = format!("`{agent}` has no event `{event}`");
            // Whoever gives the event's full name is told the agent's own for it.
            let is_it = |&own: &&str| self.event_of(agent, own) == Ok(Entry::Event(event.into()));
            let meant = events.iter().copied().find(is_it).or_else(|| nearest(event, events));
            return Err(Refusal::unknown(message, meant));
        }
        let mut actors = vec![actor];
        for partner in partners.iter().map(AsRef::as_ref) {
            actors.push(deployment.find_actor(partner)?);
        }
        let (step, agents, _) =
            self.best(&actors, own).ok_or_else(|| self.impossible(actor, event))?;
        let taking = deployment.actors(deployment.program.moves[step].event, &agents);
        if let Some(other) = actors.iter().find(|actor| !taking.contains(actor)) {
            let other = deployment.actor_name(*other);
            return Err(Refusal::unknown(format!("`{other}` has no part in `{event}`"), None));
        }
        Ok(Entry::Event(deployment.event_name(step, &agents) + branch))
    }

    /// An event of the model, such as `input.start`, as that of the first agents that get furthest
    /// with it. Any other name is returned as it is.
    pub fn with_agents(&self, event: &str) -> String {
        let (deployment, program) = (self.deployment, &self.deployment.program);
        let step = program.moves.iter().position(|step| program.events[step.event].name == event);
        let group =
            |step: usize| deployment.index.moves[step].parties.first().map(|party| party.group);
        let Some((step, group)) = step.and_then(|step| Some((step, group(step)?))) else {
            return event.to_owned();
        };
        let pool = &self.pools[group];
        let numbers = pool.occupied(None).iter().filter_map(|&state| pool.first(state));
        let found = numbers.filter_map(|number| {
            self.best(&[Actor::Agent { group, number }], &deployment.own_names[step])
        });
        match found
            .min_by_key(|(_, agents, verdict)| (verdict.map(std::cmp::Reverse), agents.clone()))
        {
            Some((step, agents, _)) => deployment.event_name(step, &agents),
            None => {
                deployment.event_name(step, &vec![1; deployment.index.moves[step].parties.len()])
            }
        }
    }

    /// The events that `agent` may take now, as it knows them; none if it is not in the fleet.
    pub fn allowed(&self, agent: &str) -> Vec<&'a str> {
        let Ok(actor) = self.deployment.find_actor(agent) else { return Vec::new() };
        let mut events = self.deployment.events_known_to(actor);
        events
            .retain(|own| self.best(&[actor], own).is_some_and(|(.., verdict)| verdict.is_none()));
        events
    }

    /// Of the moves that the first of `actors` knows as `own`, and that its location has, the one
    /// that gets furthest, with its agents. The choice depends on the state alone.
    fn best(&self, actors: &[Actor], own: &str) -> Option<(usize, Vec<u32>, Option<Verdict>)> {
        let (deployment, mut registers) = (self.deployment, self.registers.clone());
        let given = |group| actors.iter().find_map(|actor| actor.number_in(group));
        let mut found = Vec::new();
        for step in deployment.moves_of(actors[0]).filter(|&at| deployment.own_names[at] == own) {
            let parties = &deployment.index.moves[step].parties;
            let mut consider = |registers: &mut Registers<'_>, states: &[usize]| {
                let agent = |(party, &state): (&super::index::Party, &usize)| {
                    let pool = &self.pools[party.group];
                    match given(party.group) {
                        Some(number) => (pool.state(number) == Some(state)).then_some(number),
                        None => pool.first(state),
                    }
                };
                if let Some(agents) =
                    parties.iter().zip(states).map(agent).collect::<Option<Vec<_>>>()
                {
                    let verdict = registers.obstacle(step).map(|why| registers.verdict(step, why));
                    found.push((step, agents, verdict));
                }
                false
            };
            each_cast(parties, &self.pools, &mut registers, &mut Vec::new(), &mut consider);
        }
        found
            .into_iter()
            .min_by_key(|(_, agents, verdict)| (verdict.map(std::cmp::Reverse), agents.clone()))
    }

    /// Loads the agents of `event`, and makes them the `cast`. The result has single plants too.
    fn load_agents(&mut self, named: &Named, event: &str) -> Result<Vec<Actor>, Refusal> {
        let actors = self.deployment.actors(named.event, &named.agents);
        self.cast.clear();
        for &actor in &actors {
            let Actor::Agent { group, number } = actor else { continue };
            let state =
                self.pools[group].state(number).ok_or_else(|| self.impossible(actor, event))?;
            self.registers.load(group, self.pools[group].values(state));
            self.cast.push((number, state));
        }
        Ok(actors)
    }

    /// The move that `event` is now. Its agents are loaded, and are the `cast`.
    pub(super) fn admit_event(&mut self, event: &str) -> Result<usize, Refusal> {
        let deployment = self.deployment;
        let named = deployment.find_event(event).ok_or_else(|| deployment.unknown_event(event))?;
        let actors = self.load_agents(&named, event)?;
        let (mut possible, mut refusal) = (Vec::new(), None);
        for &step in &named.moves {
            let is_here =
                self.registers.failure(step, 0..deployment.index.moves[step].sourced).is_none();
            if is_here {
                match self.registers.obstacle(step) {
                    Some(why) if self.registers.verdict(step, why) == Verdict::Impossible => {
                        refusal = refusal.or(Some((step, why)));
                    }
                    obstacle => possible.push((step, obstacle)),
                }
            }
        }
        let is_held = |step, why| self.registers.verdict(step, why) == Verdict::HeldBack;
        match (&possible[..], refusal) {
            ([(step, None)], _) => Ok(*step),
            (&[(step, Some(why))], _) | ([], Some((step, why))) => {
                Err(self.explain(step, why, &named.agents, event))
            }
            (&[(step, Some(why)), ..], _) if is_held(step, why) => {
                Err(self.explain(step, why, &named.agents, event))
            }
            ([], None) => {
                let is_elsewhere = |&&actor: &&Actor| {
                    let Actor::Agent { group, number } = actor else { return false };
                    let here =
                        self.pools[group].state(number).map(|at| self.pools[group].location(at));
                    let moves = deployment.index.of_event[named.event].iter();
                    let mut parties = moves.flat_map(|&step| &deployment.index.moves[step].parties);
                    !parties.any(|party| party.group == group && party.source == here)
                };
                Err(match actors.iter().find(is_elsewhere).or(actors.first()) {
                    Some(&actor) => self.impossible(actor, event),
                    None => Refusal::new(Reason::Impossible, format!("`{event}` never happens")),
                })
            }
            (several, _) => {
                let name = |(step, _): &(usize, _)| {
                    format!("`{event}{}`", deployment.program.moves[*step].branch)
                };
                let names = several.iter().take(8).map(name).collect::<Vec<_>>().join(", ");
                Err(Refusal::unknown(
                    format!("`{event}` has several outcomes here; write one, as in {names}"),
                    None,
                ))
            }
        }
    }
}
