//! Steps a closed loop by moves and counts, for callers that take too many steps to name each.

use super::closed_loop::Obstacle;
use super::names::Actor;
use super::{ClosedLoop, Deployment, Entry, Reason, Refusal};
use crate::MoveId;

impl<'a> ClosedLoop<'a> {
    /// What is being run.
    pub fn deployment(&self) -> &'a Deployment {
        self.deployment
    }

    /// Whether `step` is [impossible](Reason::Impossible) or [held back](Reason::HeldBack) now.
    ///
    /// # Panics
    /// If `step` is none of the deployment's [moves](Deployment::moves).
    #[inline]
    pub fn hindered(&self, step: MoveId) -> Option<Reason> {
        self.hindrance(step).map(|obstacle| match obstacle {
            Obstacle::HeldBack(_) => Reason::HeldBack,
            _ => Reason::Impossible,
        })
    }

    /// Lets some agent take `step`. Given a number of candidates, `choose` picks one, from 0. The
    /// result names the event when it is called.
    ///
    /// # Errors
    /// The event that was not taken, and why.
    ///
    /// # Panics
    /// If `step` is none of the deployment's [moves](Deployment::moves).
    #[inline]
    pub fn take_move<C: FnOnce(u32) -> u32>(
        &mut self,
        step: MoveId,
        choose: C,
    ) -> Result<impl FnOnce() -> Entry + use<'a, C>, (Entry, Refusal)> {
        let deployment = self.deployment;
        let role = deployment.role(step);
        let actor = match &role.of_group {
            // Where no agent is in the source, the refusal speaks of the first.
            &Some((group, ref own)) => Actor::Agent {
                group,
                number: self.pools[group].pick(own.source(), choose).unwrap_or(1),
            },
            None => Actor::Plant(role.plants[0]),
        };
        if let Some(obstacle) = self.obstacle(step) {
            let event = deployment.event_name(actor, step);
            let refusal = self.explain(obstacle, actor, &event);
            return Err((Entry::Event(event), refusal));
        }
        self.take(actor, step);
        Ok(move || Entry::Event(deployment.event_name(actor, step)))
    }

    /// Takes an agent's or single plant's event, and tells which move it was.
    ///
    /// # Errors
    /// Why it cannot be taken now.
    pub fn take_event(&mut self, event: &str) -> Result<MoveId, Refusal> {
        let (actor, step) = self.admit_event(event)?;
        self.take(actor, step);
        Ok(step)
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

    /// How many are outside their initial state and how many there are, for each group and then
    /// each single plant.
    #[inline]
    pub fn occupancy(&self) -> impl Iterator<Item = (u32, u32)> {
        let plants = (0..self.plants.len()).map(|at| (u32::from(self.is_plant_busy(at)), 1));
        self.pools.iter().map(|pool| (pool.active(), pool.size())).chain(plants)
    }
}
