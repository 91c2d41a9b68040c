//! Agents join and leave, as far as the proof covers it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::counted::Search;
use super::names::Actor;
use super::pool::RESTING;
use super::{ClosedLoop, Reason, Refusal};

impl ClosedLoop<'_> {
    fn find_agent(&self, name: &str) -> Result<(usize, u32), Refusal> {
        match self.deployment.find_actor(name)? {
            Actor::Agent { group, number } => Ok((group, number)),
            Actor::Plant(_) => {
                let message = format!("`{name}` is a single plant, which cannot join or leave");
                Err(Refusal::new(Reason::Uncovered, message))
            }
        }
    }

    pub(super) fn admit_join(&mut self, agent: &str) -> Result<(usize, u32), Refusal> {
        let (group, number) = self.find_agent(agent)?;
        if self.pools[group].state(number).is_some() {
            let message = format!("`{agent}` is in the fleet already");
            return Err(Refusal::new(Reason::Impossible, message));
        }
        self.admit_change(group, 1)?;
        Ok((group, number))
    }

    pub(super) fn join(&mut self, agent: &str) -> Result<(), Refusal> {
        let (group, number) = self.admit_join(agent)?;
        self.pools[group].add(number..=number);
        self.resized(group, 1);
        Ok(())
    }

    /// Adds `count` agents, at least one, and returns their numbers.
    pub(super) fn grow(
        &mut self,
        group: usize,
        count: u32,
    ) -> Result<RangeInclusive<u32>, Refusal> {
        let agents = self.pools[group].unused(count).ok_or_else(|| {
            Refusal::new(Reason::Uncovered, format!("agents' numbers end at {}", u32::MAX))
        })?;
        self.admit_change(group, count.into())?;
        self.pools[group].add(agents.clone());
        self.resized(group, count.into());
        Ok(agents)
    }

    pub(super) fn admit_leave(&mut self, agent: &str) -> Result<(usize, u32), Refusal> {
        let (group, number) = self.find_agent(agent)?;
        if self.pools[group].state(number) != Some(RESTING) {
            return Err(self.impossible(Actor::Agent { group, number }, "leave"));
        }
        self.admit_change(group, -1)?;
        Ok((group, number))
    }

    pub(super) fn leave(&mut self, agent: &str) -> Result<(), Refusal> {
        let (group, number) = self.admit_leave(agent)?;
        self.pools[group].remove(number);
        self.resized(group, -1);
        Ok(())
    }

    /// Removes `count` resting agents, all or none, and returns their numbers.
    pub(super) fn shrink(
        &mut self,
        group: usize,
        count: u32,
    ) -> Result<Vec<RangeInclusive<u32>>, Refusal> {
        self.admit_change(group, -i64::from(count))?;
        let gone = self.pools[group].remove_resting(count);
        self.resized(group, -i64::from(count));
        Ok(gone)
    }

    fn resized(&mut self, group: usize, difference: i64) {
        self.registers.resize(group, difference);
        self.review_all();
    }

    fn admit_change(&mut self, group: usize, difference: i64) -> Result<(), Refusal> {
        let deployment = self.deployment;
        let (name, pool) = (&deployment.program.groups[group].name, &self.pools[group]);
        let size = deployment.admit_size(group, i64::from(pool.size()) + difference)?;
        if pool.active() > size {
            let (count, resting) = (-difference, pool.size() - pool.active());
            let message = format!("{count} of `{name}` cannot leave while only {resting} rest");
            return Err(Refusal::new(Reason::Impossible, message));
        }
        // If the run never needed more agents at once, the other fleet could have made it too.
        if pool.needed <= size && !deployment.index.counts_resting[group] || self.is_local {
            return Ok(());
        }
        let Err(why) = self.search_with(group, size) else { return Ok(()) };
        let message = format!(
            "with `{name}` at size {size} the fleet {why}, so the proof may not cover it; try \
             again when the work under way is done"
        );
        Err(Refusal::new(Reason::Unproved, message))
    }

    /// The same run with `size` agents in `group`, of which enough rest. Their numbers may differ.
    fn with_size(mut self, group: usize, size: u32) -> Self {
        let pool = &mut self.pools[group];
        self.registers.resize(group, i64::from(size) - i64::from(pool.size()));
        if size > pool.size() {
            pool.add(1..=size - pool.size());
        } else {
            pool.remove_resting(pool.size() - size);
        }
        self
    }

    /// Searches for the current state, from the start of the fleet in which `group` has `size`.
    fn search_with(&mut self, group: usize, size: u32) -> Result<(), &'static str> {
        const UNREACHABLE: &str = "could not have reached the current state";
        let (deployment, kept) = (self.deployment, self.search.take());
        let changed = self.clone().with_size(group, size);
        let resize = |run: Self, (at, (_, size))| run.with_size(at, size);
        let mut first = changed.sizes().enumerate().fold(Self::new(deployment), resize);
        self.start.iter().for_each(|&(at, value)| first.registers.values[at] = value);
        if !deployment.program.initial.iter().all(|one| first.registers.holds(one)) {
            return Err(UNREACHABLE);
        }
        let (start, goal) = (first.counted_state(), changed.counted_state());
        let kept = kept.filter(|search| *search.state(0) == start);
        let begin = || Arc::new(Search::new([start]));
        let search = Arc::make_mut(self.search.insert(kept.unwrap_or_else(begin)));
        while !search.found.contains_key(&goal) {
            if search.advance(deployment, &mut first.registers).is_none() {
                let limit = "did not reach the current state within the limit of the search";
                return Err(if search.is_complete() { UNREACHABLE } else { limit });
            }
        }
        // The path shows how many agents of each group suffice.
        let mut needed = vec![0; self.pools.len()];
        for (before, (_, cast)) in search.path(search.found.get_index_of(&goal).unwrap_or_default())
        {
            for ((group, values), resting) in cast.iter().map(|&at| &before.agents[at]) {
                let pool = &changed.pools[*group];
                if **values == *pool.values(RESTING) {
                    needed[*group] = needed[*group].max(pool.size() - resting + 1);
                }
            }
        }
        self.pools.iter_mut().zip(needed).for_each(|(pool, needed)| pool.needed = needed);
        Ok(())
    }
}
