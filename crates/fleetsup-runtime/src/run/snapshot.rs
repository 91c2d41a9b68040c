//! The state of a closed loop as numbers, to start from it elsewhere.
//!
//! States are numbered breadth first, with events in the order of their names. So the numbers do
//! not depend on whether a controller was synthesized or read from a file.

use fleetsup_automata::{Generator, StateId};

use super::{ClosedLoop, Entry, Reason, Refusal};
use crate::{Controller, State};

/// The reachable states of `generator`, in the order that snapshots number them.
fn canonical(generator: &Generator) -> Vec<StateId> {
    let mut events: Vec<_> = generator.alphabet().ids().collect();
    events.sort_by_key(|&event| generator.alphabet().name(event));
    let mut order = Vec::from_iter(generator.initial());
    let mut is_found = vec![false; generator.num_states()];
    order.iter().for_each(|state| is_found[state.index()] = true);
    let mut next = 0;
    while let Some(&state) = order.get(next) {
        let targets = events.iter().flat_map(|&event| generator.targets(state, event));
        order.extend(targets.filter(|to| !std::mem::replace(&mut is_found[to.index()], true)));
        next += 1;
    }
    order
}

fn number(order: &[StateId], state: usize) -> i64 {
    order.iter().position(|one| one.index() == state).expect("a run reaches its states") as i64
}

impl<'a> ClosedLoop<'a> {
    /// Whether a controller may hold `entry` back.
    pub fn is_controllable(&self, entry: &Entry) -> bool {
        let (Entry::Event(event), deployment) = (entry, self.deployment) else { return false };
        let Some(actor) = deployment.find_actor_of(event) else { return false };
        let mut moves = deployment.moves_of(actor);
        moves.any(|m| {
            deployment.moves().is_controllable(m) && deployment.event_name(actor, m) == *event
        })
    }

    /// The state of a loop that was made by [`new`](Self::new). Loops that took the same entries
    /// give the same numbers.
    pub fn snapshot(&self) -> Vec<i64> {
        let (fleet, mut words) = (self.deployment.fleet(), Vec::new());
        for (pool, group) in self.pools.iter().zip(fleet.groups()) {
            let (order, members, active) =
                (canonical(group.template()), pool.members(), pool.active_agents());
            words.extend([pool.needed.into(), members.len() as i64, active.len() as i64]);
            words
                .extend(members.into_iter().flat_map(|(first, last)| [first, last]).map(i64::from));
            for agent in active {
                let state = pool.state(agent).expect("it is in the group");
                words.extend([agent.into(), number(&order, state.index())]);
            }
        }
        let tables = self.plants.iter().chain(self.controllers.iter().flatten());
        let states = tables
            .map(|one| one.state().index())
            .chain(self.monitors.iter().map(|m| m.state.index()));
        let generators =
            fleet.plants().iter().chain(self.deployment.controllers()).chain(fleet.specs());
        words.extend(generators.zip(states).map(|(one, state)| number(&canonical(one), state)));
        words
    }

    /// Goes to the state of a [`snapshot`](Self::snapshot) of the same deployment.
    ///
    /// # Errors
    /// If `words` are no such snapshot. Nothing changes then.
    pub fn restore(&mut self, words: &[i64]) -> Result<(), Refusal> {
        let whole =
            Self::new(self.deployment).restored(words).filter(|run| run.snapshot() == words);
        *self = whole
            .ok_or_else(|| Refusal::new(Reason::Unknown, "the snapshot is malformed".into()))?;
        Ok(())
    }

    fn restored(mut self, words: &[i64]) -> Option<Self> {
        let (fleet, mut words) = (self.deployment.fleet(), words.iter());
        let mut next = || u32::try_from(*words.next()?).ok();
        for (pool, group) in self.pools.iter_mut().zip(fleet.groups()) {
            let (needed, ranges, active) = (next()?, next()?, next()?);
            pool.remove_resting(pool.size());
            let mut end = 0;
            for _ in 0..ranges {
                let (first, last) = (next()?, next()?);
                (end < first && first <= last).then(|| pool.add(first..=last))?;
                end = last;
            }
            let order = canonical(group.template());
            for _ in 0..active {
                let (agent, state) = (next()?, *order.get(next()? as usize)?);
                (pool.state(agent)? == pool.initial())
                    .then(|| pool.shift(agent, pool.initial(), state))?;
            }
            pool.needed = needed;
        }
        let mut state_of = |generator| canonical(generator).get(next()? as usize).copied();
        let tables = self.plants.iter_mut().chain(self.controllers.iter_mut().flatten());
        for (table, generator) in
            tables.zip(fleet.plants().iter().chain(self.deployment.controllers()))
        {
            *table = Controller::at(table, State::new(state_of(generator)?.index() as u32))?;
        }
        for monitor in &mut self.monitors {
            monitor.state = state_of(monitor.spec)?;
        }
        Some(self)
    }
}
