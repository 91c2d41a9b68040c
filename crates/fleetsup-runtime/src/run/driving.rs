//! Steps a closed loop by moves and counts, for callers that take too many steps to name each.

use super::index::Party;
use super::names::Actor;
use super::pool::Pool;
use super::registers::{Obstacle, Registers};
use super::{ClosedLoop, Deployment, Entry, Reason, Refusal};
use crate::MoveId;
use crate::program::Verdict;

/// Loads each choice of occupied states for `parties`, until `visit` answers `true`.
pub(super) fn each_cast<'a>(
    parties: &[Party],
    pools: &[Pool],
    registers: &mut Registers<'a>,
    states: &mut Vec<usize>,
    visit: &mut impl FnMut(&mut Registers<'a>, &[usize]) -> bool,
) -> bool {
    let Some((party, others)) = parties.split_first() else { return visit(registers, states) };
    pools[party.group].occupied(party.source).iter().any(|&state| {
        registers.load(party.group, pools[party.group].values(state));
        states.push(state);
        let is_done = each_cast(others, pools, registers, states, visit);
        states.pop();
        is_done
    })
}

impl<'a> ClosedLoop<'a> {
    /// What is being run.
    pub fn deployment(&self) -> &'a Deployment {
        self.deployment
    }

    /// Whether `step` is [impossible](Reason::Impossible) or [held back](Reason::HeldBack) now.
    ///
    /// # Panics
    /// If `step` is none of the moves of the deployment's [program](Deployment::program).
    #[inline]
    pub fn hindered(&self, step: MoveId) -> Option<Reason> {
        self.hindrances[step.index()]
    }

    /// The moves that are [hindered](Self::hindered) otherwise than before the last change.
    #[inline]
    pub fn changed(&self) -> &[MoveId] {
        &self.changed
    }

    /// Lets some agent take `step`. Given a number of candidates, `choose` picks one, from 0. The
    /// result names the event when it is called.
    ///
    /// # Errors
    /// The event that was not taken, and why.
    ///
    /// # Panics
    /// If `step` is none of the moves of the deployment's [program](Deployment::program).
    #[inline]
    pub fn take_move<C: FnOnce(u32) -> u32>(
        &mut self,
        step: MoveId,
        choose: C,
    ) -> Result<impl FnOnce() -> Entry + use<'a, C>, (Entry, Refusal)> {
        let (deployment, step) = (self.deployment, step.index());
        let needs = &deployment.index.moves[step];
        let entry = move |first: Option<u32>, others: Vec<u32>| {
            let agents: Vec<u32> = first.into_iter().chain(others).collect();
            let name =
                deployment.event_name(step, &agents) + &deployment.program.moves[step].branch;
            (name, agents)
        };
        let is_cast = self.choose_cast(step, choose);
        // One agent, which is the rule, needs no allocation.
        let first = self.cast.first().map(|one| one.0);
        let others: Vec<u32> = match &self.cast[..] {
            [] | [_] => Vec::new(),
            [_, others @ ..] => others.iter().map(|one| one.0).collect(),
        };
        let known = if self.hindrances[step].is_none() { needs.asked } else { 0 };
        let obstacle = match is_cast {
            true => {
                self.registers.failure(step, known..usize::MAX).or_else(|| self.take(step).err())
            }
            false => Some(Obstacle::NoValue),
        };
        let Some(obstacle) = obstacle else {
            return Ok(move || Entry::Event(entry(first, others).0));
        };
        let (event, agents) = entry(first, others);
        let refusal = match needs.parties.first().filter(|_| !is_cast) {
            Some(party) => self.impossible(Actor::Agent { group: party.group, number: 1 }, &event),
            None => self.explain(step, obstacle, &agents, &event),
        };
        Err((Entry::Event(event), refusal))
    }

    /// Picks and loads agents for `step`, if possible such that nothing hinders it. Where none are
    /// in its sources, the cast is the first of each group, for the refusal to speak of.
    #[inline]
    fn choose_cast(&mut self, step: usize, choose: impl FnOnce(u32) -> u32) -> bool {
        let (needs, pools) = (&self.deployment.index.moves[step], &self.pools);
        self.cast.clear();
        if let [party] = needs.parties[..]
            && let &[state] = pools[party.group].occupied(party.source)
        {
            self.registers.load(party.group, pools[party.group].values(state));
            if let Some(agent) = pools[party.group].pick(state, choose) {
                self.cast.push((agent, state));
            }
            return true;
        } else if needs.parties.is_empty() {
            return true;
        }
        let mut casts = Vec::new();
        each_cast(
            &needs.parties,
            pools,
            &mut self.registers,
            &mut Vec::new(),
            &mut |registers, states| {
                let verdict =
                    registers.failure(step, 0..needs.asked).map(|why| registers.verdict(step, why));
                casts.push((verdict.unwrap_or(Verdict::Violation), states.to_vec()));
                false
            },
        );
        let Some(best) = casts.iter().map(|cast| cast.0).max() else {
            self.cast.resize(needs.parties.len(), (1, 0));
            return false;
        };
        casts.retain(|cast| cast.0 == best);
        let chance = choose(u32::MAX) as usize;
        for (party, &state) in needs.parties.iter().zip(&casts[chance % casts.len()].1) {
            let pool = &pools[party.group];
            self.registers.load(party.group, pool.values(state));
            self.cast.extend(
                pool.pick(state, |_| (chance / casts.len()) as u32).map(|agent| (agent, state)),
            );
        }
        true
    }

    /// Makes the updates of `step` for the `cast`, which is loaded.
    #[inline]
    pub(super) fn take(&mut self, step: usize) -> Result<(), Obstacle> {
        let index = &self.deployment.index;
        let needs = &index.moves[step];
        self.registers.apply(step)?;
        self.has_begun = true;
        self.changed.clear();
        // A review loads other agents, so all must be stored first.
        let mut ends = std::mem::take(&mut self.ends);
        for (party, &(agent, source)) in needs.parties.iter().zip(&self.cast) {
            let pool = &mut self.pools[party.group];
            let target = match self.deployment.program.groups[party.group].integers[..] {
                [only] => pool.number(std::slice::from_ref(&self.registers.values[only])),
                _ => {
                    self.values.clear();
                    self.values.extend(self.registers.agent(party.group));
                    pool.number(&self.values)
                }
            };
            pool.shift(agent, source, target);
            if pool.count(source) == 0 {
                ends.push((party.group, pool.location(source)));
            }
            if pool.count(target) == 1 {
                ends.push((party.group, pool.location(target)));
            }
        }
        while let Some((group, location)) = ends.pop() {
            let from = &index.from[group];
            from[location].iter().for_each(|&other| self.review(other));
            from[from.len() - 1].iter().for_each(|&other| self.review(other));
        }
        self.ends = ends;
        needs.affects.iter().for_each(|&other| self.review(other));
        Ok(())
    }

    pub(super) fn review_all(&mut self) {
        self.changed.clear();
        (0..self.hindrances.len()).for_each(|step| self.review(step));
    }

    /// Finds out again what hinders `step`. A fault in a formula does not: it shows when tried.
    fn review(&mut self, step: usize) {
        let needs = &self.deployment.index.moves[step];
        let mut best = Verdict::Impossible;
        let mut judge = |registers: &mut Registers<'a>, _: &[usize]| {
            let failure = registers.failure(step, needs.sourced..needs.asked);
            best = best.max(failure.map_or(Verdict::Violation, |why| registers.verdict(step, why)));
            best == Verdict::Violation
        };
        if !needs.is_uniform {
            each_cast(
                &needs.parties,
                &self.pools,
                &mut self.registers,
                &mut Vec::new(),
                &mut judge,
            );
        } else if needs.parties.iter().all(|p| !self.pools[p.group].occupied(p.source).is_empty()) {
            judge(&mut self.registers, &[]);
        }
        let hindrance = (best != Verdict::Violation).then(|| best.into());
        if std::mem::replace(&mut self.hindrances[step], hindrance) != hindrance {
            self.changed.push(MoveId(step as u32));
        }
    }

    /// Lets new agents join `group`, or resting ones leave it, all or none, so that its size changes
    /// by `difference`. The result lists them.
    ///
    /// # Errors
    /// If there is no such group, too few agents rest, or the proof does not cover the change.
    pub fn change_size(
        &mut self,
        group: &str,
        difference: i64,
    ) -> Result<impl Iterator<Item = Entry> + use<'a>, Refusal> {
        let deployment = self.deployment;
        let group = deployment.find_group(group)?;
        let now = self.pools[group].size();
        let size = deployment.admit_size(group, difference.saturating_add(now.into()))?;
        let (agents, entry): (_, fn(String) -> Entry) = match size.cmp(&now) {
            std::cmp::Ordering::Greater => (vec![self.grow(group, size - now)?], Entry::Join),
            std::cmp::Ordering::Less => (self.shrink(group, now - size)?, Entry::Leave),
            std::cmp::Ordering::Equal => (Vec::new(), Entry::Join),
        };
        let name = move |number| deployment.actor_name(Actor::Agent { group, number });
        Ok(agents.into_iter().flatten().map(name).map(entry))
    }

    /// How many are outside their initial state and how many there are, in the group or single
    /// plant at position `owner`. The groups come first.
    ///
    /// # Panics
    /// If there are not that many.
    #[inline]
    pub fn occupancy(&self, owner: usize) -> (u32, u32) {
        match self.pools.get(owner) {
            Some(pool) => (pool.active(), pool.size()),
            None => (self.is_plant_busy(owner - self.pools.len()).into(), 1),
        }
    }
}
