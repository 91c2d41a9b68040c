//! Agents join and leave, as far as the proof covers it.

use std::ops::RangeInclusive;

use super::names::Actor;
use super::reachable::{Answer, Reachable};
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

    pub(super) fn admit_join(&self, agent: &str) -> Result<(usize, u32), Refusal> {
        let (group, number) = self.find_agent(agent)?;
        if self.pools[group].state(number).is_some() {
            let message = format!("`{agent}` is in the fleet already");
            return Err(Refusal::new(Reason::Impossible, message));
        }
        self.deployment.admit_size(group, i64::from(self.pools[group].size()) + 1)?;
        Ok((group, number))
    }

    pub(super) fn join(&mut self, agent: &str) -> Result<(), Refusal> {
        let (group, number) = self.admit_join(agent)?;
        self.pools[group].add(number..=number);
        Ok(())
    }

    /// Adds `count` agents, at least one, and returns their numbers.
    pub(super) fn grow(
        &mut self,
        group: usize,
        count: u32,
    ) -> Result<RangeInclusive<u32>, Refusal> {
        let pool = &mut self.pools[group];
        self.deployment.admit_size(group, i64::from(pool.size()) + i64::from(count))?;
        let agents = pool.unused(count).ok_or_else(|| {
            Refusal::new(Reason::Uncovered, format!("agents' numbers end at {}", u32::MAX))
        })?;
        pool.add(agents.clone());
        Ok(agents)
    }

    pub(super) fn admit_leave(&mut self, agent: &str) -> Result<(usize, u32), Refusal> {
        let (group, number) = self.find_agent(agent)?;
        if self.pools[group].state(number) != Some(self.pools[group].initial()) {
            return Err(self.impossible(Actor::Agent { group, number }, "leave"));
        }
        self.admit_fewer(group, 1)?;
        Ok((group, number))
    }

    pub(super) fn leave(&mut self, agent: &str) -> Result<(), Refusal> {
        let (group, number) = self.admit_leave(agent)?;
        self.pools[group].remove(number);
        Ok(())
    }

    /// Removes `count` resting agents, all or none, and returns their numbers.
    pub(super) fn shrink(
        &mut self,
        group: usize,
        count: u32,
    ) -> Result<Vec<RangeInclusive<u32>>, Refusal> {
        self.admit_fewer(group, count)?;
        Ok(self.pools[group].remove_resting(count))
    }

    fn admit_fewer(&mut self, group: usize, count: u32) -> Result<(), Refusal> {
        let (name, pool) = (self.deployment.fleet().groups()[group].name(), &self.pools[group]);
        let size = self.deployment.admit_size(group, i64::from(pool.size()) - i64::from(count))?;
        if pool.active() > size {
            let resting = pool.size() - pool.active();
            let message = format!("{count} of `{name}` cannot leave while only {resting} rest");
            return Err(Refusal::new(Reason::Impossible, message));
        }
        // If the run never needed more agents at once, the smaller fleet could have made it too.
        if pool.needed <= size || self.is_local {
            return Ok(());
        }
        let why = match self.search_with(group, size) {
            Answer::Reached(needed) => {
                self.pools.iter_mut().zip(needed).for_each(|(pool, needed)| pool.needed = needed);
                return Ok(());
            }
            Answer::Unreachable => "could not have reached the current state",
            Answer::Unknown => "did not reach the current state within the limit of the search",
        };
        let message = format!(
            "with `{name}` at size {size} the fleet {why}, so the proof may not cover it; try \
             again when the work under way is done"
        );
        Err(Refusal::new(Reason::Unproved, message))
    }

    fn search_with(&mut self, group: usize, size: u32) -> Answer {
        let mut sizes: Vec<u32> = self.pools.iter().map(|pool| pool.size()).collect();
        sizes[group] = size;
        let kept = self.search.take().filter(|search| search.sizes() == sizes);
        let mut search = kept
            .unwrap_or_else(|| Reachable::new(&ClosedLoop::new(self.deployment).parts(), sizes));
        let answer = search.find(&self.parts());
        self.search = Some(search);
        answer
    }
}
