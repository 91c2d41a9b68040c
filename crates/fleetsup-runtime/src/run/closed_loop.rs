//! The state of agents, single plants, controllers and specifications together.

use std::sync::Arc;

use super::counted::{CountedState, Search};
use super::names::Actor;
use super::pool::Pool;
use super::registers::Registers;
use super::{Deployment, Entry, Reason, Refusal};
use crate::MoveId;
use crate::program::{Assembly, Kind, Verdict};

/// A running [`Deployment`]. Whatever it refuses leaves it unchanged.
///
/// Every state that it takes is one that the closed loop of the current fleet can reach from its
/// start, so the proof for that fleet applies. Joining keeps this true, since the newcomer might
/// have rested all along. Leaving need not: the run may have got here only by using every agent,
/// and may need them all to get back. An agent therefore leaves only from its initial state, and
/// only if the smaller fleet could have reached the same state. Where a condition counts resting
/// agents, joining needs that too.
#[derive(Clone, Debug)]
pub struct ClosedLoop<'a> {
    pub(super) deployment: &'a Deployment,
    pub(super) pools: Vec<Pool>,
    pub(super) registers: Registers<'a>,
    /// For each move, why no agents can try it now.
    pub(super) hindrances: Vec<Option<Reason>>,
    pub(super) changed: Vec<MoveId>,
    /// The integers that may start anywhere, with the values that they started at.
    pub(super) start: Vec<(usize, i64)>,
    pub(super) has_begun: bool,
    pub(super) is_local: bool,
    /// The last search on behalf of a leaving agent, which may ask again after every step.
    pub(super) search: Option<Arc<Search>>,
    /// Kept to save allocations: the agents that move, with their states; the groups with the
    /// locations that they empty or fill; and one agent's values.
    pub(super) cast: Vec<(u32, usize)>,
    pub(super) ends: Vec<(usize, usize)>,
    pub(super) values: Vec<i64>,
}

impl<'a> ClosedLoop<'a> {
    /// The starting fleet, with everything in its initial state.
    pub fn new(deployment: &'a Deployment) -> Self {
        let program = &deployment.program;
        let free = program.integers.iter().enumerate().filter(|(_, integer)| integer.is_free);
        let mut run = Self {
            deployment,
            pools: (0..program.groups.len()).map(|at| Pool::new(deployment, at)).collect(),
            registers: Registers::new(deployment),
            hindrances: vec![None; program.moves.len()],
            start: free.map(|(at, integer)| (at, integer.initial)).collect(),
            has_begun: false,
            is_local: false,
            search: None,
            changed: Vec::new(),
            cast: Vec::new(),
            ends: Vec::new(),
            values: Vec::new(),
        };
        run.review_all();
        run
    }

    /// What one agent or single plant runs on a machine of its own: only the controllers that
    /// decide its events, and no other specification. It takes on trust that other owners'
    /// controllers allowed their events, and that the smaller fleet reaches the state in which an
    /// agent left.
    ///
    /// # Errors
    /// If no agent or single plant can have the name `agent`.
    pub fn local(deployment: &'a Deployment, agent: &str) -> Result<Self, Refusal> {
        let (program, actor) = (&deployment.program, deployment.find_actor(agent)?);
        let own = deployment.moves_of(actor).flat_map(|step| &program.moves[step].conditions);
        let all = program.moves.iter().flat_map(|step| &step.conditions);
        let asked = (own.filter(|one| one.verdict == Verdict::HeldBack))
            .chain(all.filter(|one| one.verdict == Verdict::Impossible));
        let mut kept = program.reads(asked.map(|one| &one.holds));
        kept.extend(program.groups.iter().flat_map(|group| &group.integers));
        kept.extend(program.plant_integers.iter().flatten());
        let kept = program.needed_for(kept);
        let assembly = Assembly::keeping(program, |at| kept.contains(&at));
        let registers = Registers::new(deployment).running(assembly);
        let mut run = Self { registers, is_local: true, ..Self::new(deployment) };
        run.review_all();
        Ok(run)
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
            Entry::Start(values) => self.clone().start_at(values),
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
            Entry::Start(values) => self.start_at(values),
        }
    }

    fn start_at(&mut self, values: &[(String, String)]) -> Result<(), Refusal> {
        let (program, mut registers) = (&self.deployment.program, self.registers.clone());
        for (name, text) in values {
            let free = self.start.iter().map(|&(at, _)| (at, &program.integers[at]));
            let Some((at, integer)) = free.clone().find(|(_, one)| one.name == *name) else {
                let near = fleetsup_relabel::nearest(name, free.map(|(_, one)| one.name.as_str()));
                return Err(Refusal::unknown(
                    format!("`{name}` has no choice of initial value"),
                    near,
                ));
            };
            let labelled = (integer.least..).zip(&integer.labels).find(|(_, label)| *label == text);
            let value = labelled.map(|(value, _)| value).or(text.parse().ok());
            let value = value.filter(|value| (integer.least..=integer.greatest).contains(value));
            registers.values[at] = value
                .ok_or_else(|| Refusal::unknown(format!("`{name}` has no value `{text}`"), None))?;
        }
        if self.has_begun || !program.initial.iter().all(|one| registers.holds(one)) {
            let why =
                if self.has_begun { "the run has begun" } else { "it is not among the safe ones" };
            return Err(Refusal::new(
                Reason::Impossible,
                format!("this cannot be the initial state: {why}"),
            ));
        }
        self.start.iter_mut().for_each(|(at, value)| *value = registers.values[*at]);
        (self.registers, self.search) = (registers, None);
        self.review_all();
        Ok(())
    }

    /// The name of the state of an agent or single plant; `None` if it is not in the fleet.
    pub fn state(&self, agent: &str) -> Option<String> {
        self.state_name(self.deployment.find_actor(agent).ok()?)
    }

    /// The name and value of each counter, shared variable, count and location.
    pub fn values(&self) -> impl Iterator<Item = (&'a str, i64)> {
        let both = self.deployment.program.integers.iter().zip(&self.registers.values);
        both.filter(|(one, _)| one.agent.is_none()).map(|(one, &value)| (one.name.as_str(), value))
    }

    /// Each group's name and current size.
    pub fn sizes(&self) -> impl Iterator<Item = (&'a str, u32)> {
        let groups = self.deployment.program.groups.iter();
        groups.zip(&self.pools).map(|(group, pool)| (group.name.as_str(), pool.size()))
    }

    /// The agents and single plants that are outside their initial states.
    pub fn busy(&self) -> Vec<String> {
        let agents = self.pools.iter().enumerate().flat_map(|(group, pool)| {
            pool.active_agents().into_iter().map(move |number| Actor::Agent { group, number })
        });
        let plants = 0..self.deployment.program.plants.len();
        let plants = plants.filter(|&at| self.is_plant_busy(at)).map(Actor::Plant);
        agents.chain(plants).map(|actor| self.deployment.actor_name(actor)).collect()
    }

    #[inline]
    pub(super) fn is_plant_busy(&self, at: usize) -> bool {
        let program = &self.deployment.program;
        program.plant_integers[at]
            .iter()
            .any(|&at| self.registers.values[at] != program.integers[at].initial)
    }

    pub(super) fn counted_state(&self) -> CountedState {
        CountedState::new(&self.pools, &self.registers)
    }

    /// Whether the state is marked.
    pub fn is_marked(&self) -> bool {
        let (program, mut registers) = (&self.deployment.program, self.registers.clone());
        let groups =
            program.groups.iter().zip(&self.pools).enumerate().all(|(at, (group, pool))| {
                pool.occupied(None).iter().all(|&state| {
                    registers.load(at, pool.values(state));
                    registers.holds(&group.marked)
                })
            });
        groups && program.marked.iter().all(|one| registers.holds(one))
    }

    /// The location, then `name=value` for each other integer.
    pub(super) fn state_name(&self, actor: Actor) -> Option<String> {
        let program = &self.deployment.program;
        let (integers, values) = match actor {
            Actor::Agent { group, number } => {
                let pool = &self.pools[group];
                (&program.groups[group].integers, pool.values(pool.state(number)?).to_vec())
            }
            Actor::Plant(at) => {
                let own = &program.plant_integers[at];
                (own, own.iter().map(|&at| self.registers.values[at]).collect())
            }
        };
        let spell = |(position, (&at, value)): (usize, (&usize, i64))| {
            let integer = &program.integers[at];
            match position == 0 && integer.kind == Kind::Location {
                true => integer.spell(value),
                false => format!(
                    "{}={}",
                    integer.name.rsplit('.').next().unwrap_or_default(),
                    integer.spell(value)
                ),
            }
        };
        Some(integers.iter().zip(values).enumerate().map(spell).collect::<Vec<_>>().join(" "))
    }
}
