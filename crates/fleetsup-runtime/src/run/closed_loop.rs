//! The state of agents, single plants, controllers and specifications together.

use crate::{Controller, MoveId, State};
use fleetsup_automata::StateId;
use fleetsup_relabel::nearest;

use super::monitor::Monitor;
use super::names::Actor;
use super::pool::Pool;
use super::reachable::{Parts, Reachable};
use super::{Deployment, Entry, Reason, Refusal};

/// What stands in the way of a move. It is cheap, since a simulation asks about every move.
#[derive(Clone, Copy, Debug)]
pub(super) enum Obstacle {
    NoAgent,
    Plant(usize),
    HeldBack(usize),
    Spec(usize),
    DeadEnd(MoveId),
    CannotFollow(usize),
}

/// A running [`Deployment`]. Whatever it refuses leaves it unchanged.
///
/// Every state that it takes is one that the closed loop of the current fleet can reach from its
/// start, so the proof for that fleet applies. Joining keeps this true, since the newcomer might
/// have rested all along. Leaving need not: the run may have got here only by using every agent,
/// and may need them all to get back. An agent therefore leaves only from its initial state, and
/// only if the smaller fleet could have reached the same state.
#[derive(Clone, Debug)]
pub struct ClosedLoop<'a> {
    pub(super) deployment: &'a Deployment,
    pub(super) pools: Vec<Pool>,
    pub(super) plants: Vec<Controller<'a>>,
    /// `None` for one that runs elsewhere.
    pub(super) controllers: Vec<Option<Controller<'a>>>,
    pub(super) monitors: Vec<Monitor<'a>>,
    pub(super) is_local: bool,
    /// The last search on behalf of a leaving agent, which may ask again after every step.
    pub(super) search: Option<Reachable>,
}

impl<'a> ClosedLoop<'a> {
    /// The starting fleet, with everything in its initial state.
    pub fn new(deployment: &'a Deployment) -> Self {
        let fleet = deployment.fleet();
        Self {
            deployment,
            pools: fleet.groups().iter().map(Pool::new).collect(),
            plants: deployment.tables.plants().collect(),
            controllers: deployment.tables.controllers().map(Some).collect(),
            monitors: fleet.specs().iter().map(|s| Monitor::new(s, &deployment.roles)).collect(),
            is_local: false,
            search: None,
        }
    }

    /// What one agent or single plant runs on a machine of its own: only the controllers that
    /// decide its events, and no specification. It takes on trust that other owners' controllers
    /// allowed their events, and that the smaller fleet reaches the state in which an agent left.
    ///
    /// # Errors
    /// If no agent or single plant can have the name `agent`.
    pub fn local(deployment: &'a Deployment, agent: &str) -> Result<Self, Refusal> {
        let moves = deployment.moves_of(deployment.find_actor(agent)?);
        let own: Vec<usize> = moves.flat_map(|s| &deployment.role(s).deciders).copied().collect();
        let controllers = deployment.tables.controllers().enumerate();
        let controllers = controllers.map(|(at, one)| own.contains(&at).then_some(one)).collect();
        Ok(Self { controllers, monitors: Vec::new(), is_local: true, ..Self::new(deployment) })
    }

    /// Whether [`apply`](Self::apply) would take `entry`. It may keep the work of a search.
    ///
    /// # Errors
    /// Why not.
    pub fn check(&mut self, entry: &Entry) -> Result<(), Refusal> {
        match entry {
            Entry::Event(event) => self.admit_event(event).map(drop),
            Entry::Join(agent) => self.admit_join(agent).map(drop),
            Entry::Leave(agent) => self.admit_leave(agent).map(drop),
        }
    }

    /// Takes `entry`.
    ///
    /// # Errors
    /// Why it cannot be taken now.
    pub fn apply(&mut self, entry: &Entry) -> Result<(), Refusal> {
        match entry {
            Entry::Event(event) => self.take_event(event).map(drop),
            Entry::Join(agent) => self.join(agent),
            Entry::Leave(agent) => self.leave(agent),
        }
    }

    /// The entry by which `agent` takes the event that it knows as `event`: `input[2].start` for
    /// `start`. A single plant knows its events by their full names.
    ///
    /// # Errors
    /// If there is no such agent or event, or the agent's state does not have the event.
    pub fn event_of(&self, agent: &str, event: &str) -> Result<Entry, Refusal> {
        let actor = self.deployment.find_actor(agent)?;
        let events = self.deployment.own_events(actor);
        if !events.contains(&event) {
            let message = format!("`{agent}` has no event `{event}`");
            // Whoever gives the event's full name is told the agent's own for it.
            let is_it = |&own: &&str| self.event_of(agent, own) == Ok(Entry::Event(event.into()));
            let meant = events.iter().copied().find(is_it).or_else(|| nearest(event, events));
            return Err(Refusal::unknown(message, meant));
        }
        let step = self.own_move(actor, event).ok_or_else(|| self.impossible(actor, event))?;
        Ok(Entry::Event(self.deployment.event_name(actor, step)))
    }

    /// The events that `agent` may take now, as it knows them; none if it is not in the fleet.
    pub fn allowed(&self, agent: &str) -> Vec<&'a str> {
        let Ok(actor) = self.deployment.find_actor(agent) else { return Vec::new() };
        let mut events = self.deployment.own_events(actor);
        events.retain(|e| self.own_move(actor, e).is_some_and(|s| self.obstacle(s).is_none()));
        events
    }

    /// The name of the state of an agent or single plant; `None` if it is not in the fleet.
    pub fn state(&self, agent: &str) -> Option<String> {
        self.state_name(self.deployment.find_actor(agent).ok()?)
    }

    /// Each group's name and current size.
    pub fn sizes(&self) -> impl Iterator<Item = (&'a str, u32)> {
        let groups = self.deployment.fleet().groups().iter();
        groups.zip(&self.pools).map(|(group, pool)| (group.name(), pool.size()))
    }

    /// The agents and single plants that are outside their initial states.
    pub fn busy(&self) -> Vec<String> {
        let agents = self.pools.iter().enumerate().flat_map(|(group, pool)| {
            pool.active_agents().into_iter().map(move |number| Actor::Agent { group, number })
        });
        let plants = (0..self.plants.len()).filter(|&at| self.is_plant_busy(at)).map(Actor::Plant);
        agents.chain(plants).map(|actor| self.deployment.actor_name(actor)).collect()
    }

    pub(super) fn parts(&self) -> Parts<'_, 'a> {
        let Self { deployment, pools, plants, controllers, monitors, .. } = self;
        Parts { deployment, pools, plants, controllers, monitors }
    }

    pub(super) fn is_plant_busy(&self, at: usize) -> bool {
        self.deployment.fleet().plants()[at].initial() != Some(self.plant_state(at))
    }

    fn plant_state(&self, at: usize) -> StateId {
        StateId::new(self.plants[at].state().index())
    }

    /// Whether all agents, single plants and specifications are in marked states.
    pub fn is_marked(&self) -> bool {
        let fleet = self.deployment.fleet();
        let groups = fleet.groups().iter().zip(&self.pools).all(|(group, pool)| {
            let template = group.template();
            template.states().all(|s| template.is_marked(s) || pool.counts()[s.index()] == 0)
        });
        groups
            && fleet.plants().iter().enumerate().all(|(at, p)| p.is_marked(self.plant_state(at)))
            && self.monitors.iter().all(|monitor| monitor.spec.is_marked(monitor.state))
    }

    fn state_name(&self, actor: Actor) -> Option<String> {
        let fleet = self.deployment.fleet();
        let (generator, state) = match actor {
            Actor::Agent { group, number } => {
                (fleet.groups()[group].template(), self.pools[group].state(number)?)
            }
            Actor::Plant(at) => (&fleet.plants()[at], self.plant_state(at)),
        };
        Some(generator.state_name(state).into_owned())
    }

    fn own_move(&self, actor: Actor, event: &str) -> Option<MoveId> {
        let tables = &self.deployment.tables;
        let Actor::Agent { group, number } = actor else { return tables.moves().find(event) };
        let state = State::new(self.pools[group].state(number)?.index() as u32);
        Some(tables.template(group).step(state, tables.find_event(group, event)?)?.0)
    }

    pub(super) fn admit_event(&self, event: &str) -> Result<(Actor, MoveId), Refusal> {
        let deployment = self.deployment;
        let actor =
            deployment.find_actor_of(event).ok_or_else(|| deployment.unknown_event(event))?;
        let is_meant = |&id: &MoveId| match (actor, &deployment.role(id).of_group) {
            (Actor::Agent { group, number }, Some((_, step))) => {
                self.pools[group].state(number) == Some(step.source())
                    && deployment.naming(group, number).is_agent_event(number, step, event)
            }
            _ => deployment.tables.moves().label(id) == event,
        };
        let step = deployment.moves_of(actor).find(is_meant);
        let step = step.ok_or_else(|| self.impossible(actor, event))?;
        self.obstacle(step).map_or(Ok((actor, step)), |why| Err(self.explain(why, actor, event)))
    }

    /// What keeps `step` from being tried: the plant, or the controllers that decide it.
    #[inline]
    pub(super) fn hindrance(&self, step: MoveId) -> Option<Obstacle> {
        let role = self.deployment.role(step);
        if let Some((group, own)) = &role.of_group
            && self.pools[*group].counts()[own.source().index()] == 0
        {
            return Some(Obstacle::NoAgent);
        }
        if let Some(&at) = role.plants.iter().find(|&&at| !self.plants[at].is_allowed(step)) {
            return Some(Obstacle::Plant(at));
        }
        role.deciders.iter().copied().find(|&at| self.forbids(at, step)).map(Obstacle::HeldBack)
    }

    /// What goes wrong if `step` happens, which under correct controllers is nothing.
    #[inline]
    pub(super) fn fault(&self, step: MoveId) -> Option<Obstacle> {
        let spec = self.monitors.iter().position(|m| m.after(m.state, step).is_none());
        let dead_end = self.deployment.role(step).is_dead_end.then_some(Obstacle::DeadEnd(step));
        spec.map(Obstacle::Spec).or(dead_end).or_else(|| {
            (0..self.controllers.len())
                .find(|&at| self.forbids(at, step))
                .map(Obstacle::CannotFollow)
        })
    }

    #[inline]
    pub(super) fn obstacle(&self, step: MoveId) -> Option<Obstacle> {
        self.hindrance(step).or_else(|| self.fault(step))
    }

    #[inline]
    fn forbids(&self, controller: usize, step: MoveId) -> bool {
        self.controllers[controller].as_ref().is_some_and(|one| !one.is_allowed(step))
    }

    /// Takes a move that has no obstacle.
    pub(super) fn take(&mut self, actor: Actor, step: MoveId) {
        const CHECKED: &str = "the move has no obstacle";
        let role = self.deployment.role(step);
        if let (Actor::Agent { number, .. }, Some((group, own))) = (actor, &role.of_group) {
            self.pools[*group].take(number, own);
        }
        role.plants.iter().for_each(|&at| self.plants[at].observe(step).expect(CHECKED));
        self.controllers.iter_mut().flatten().for_each(|one| one.observe(step).expect(CHECKED));
        for monitor in &mut self.monitors {
            monitor.state = monitor.after(monitor.state, step).expect(CHECKED);
        }
    }

    pub(super) fn impossible(&self, actor: Actor, what: &str) -> Refusal {
        let name = self.deployment.actor_name(actor);
        let message = match self.state_name(actor) {
            Some(state) => format!("`{what}` is not possible while `{name}` is in state `{state}`"),
            None => format!("`{name}` is not in the fleet"),
        };
        Refusal::new(Reason::Impossible, message)
    }

    pub(super) fn explain(&self, obstacle: Obstacle, actor: Actor, event: &str) -> Refusal {
        let controller = |at: usize| self.deployment.controllers()[at].name();
        let (reason, message) = match obstacle {
            Obstacle::NoAgent => return self.impossible(actor, event),
            Obstacle::Plant(at) => return self.impossible(Actor::Plant(at), event),
            Obstacle::HeldBack(at) => {
                (Reason::HeldBack, format!("controller `{}` holds back `{event}`", controller(at)))
            }
            Obstacle::CannotFollow(at) => {
                let name = controller(at);
                (Reason::Violation, format!("controller `{name}` cannot follow `{event}`"))
            }
            Obstacle::DeadEnd(step) => {
                let (group, own) = self.deployment.role(step).of_group.as_ref().expect("a group's");
                let template = self.deployment.fleet().groups()[*group].template();
                let state = template.state_name(own.target());
                let message = format!("`{event}` leads to state `{state}`, which has no way out");
                (Reason::Violation, message)
            }
            Obstacle::Spec(at) => {
                let Monitor { spec, state, .. } = &self.monitors[at];
                let (name, state) = (spec.name(), spec.state_name(*state));
                let message =
                    format!("`{event}` violates specification `{name}` in state `{state}`");
                (Reason::Violation, message)
            }
        };
        Refusal::new(reason, message)
    }
}
