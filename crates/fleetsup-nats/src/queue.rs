//! The agents that have lost a race for a controllable event, in the order in which they lost it.
//!
//! Without it, a place that falls free would always go to the agent nearest to the broker. The queue
//! only delays requests and grants none, so an agent that dies while it waits takes nothing along.

use fleetsup_runtime::{ClosedLoop, Entry};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Queue(Vec<Waiter>);

#[derive(Clone, Debug, Deserialize, Serialize)]
struct Waiter {
    agent: String,
    /// The event, as a trace has it.
    event: String,
    /// The sequence of the request that it lost.
    ticket: u64,
}

impl Queue {
    pub(crate) fn holds(&self, agent: &str) -> bool {
        self.0.iter().any(|waiter| waiter.agent == agent)
    }

    /// An agent that waits already keeps its place.
    pub(crate) fn add(&mut self, agent: &str, entry: &Entry, ticket: u64) {
        let event = entry.to_string();
        match self.0.iter_mut().find(|waiter| waiter.agent == agent) {
            Some(waiter) => waiter.event = event,
            None => self.0.push(Waiter { agent: agent.to_owned(), event, ticket }),
        }
    }

    pub(crate) fn remove(&mut self, agent: &str) {
        self.0.retain(|waiter| waiter.agent != agent);
    }

    pub(crate) fn remove_tickets(&mut self, tickets: &[u64]) {
        self.0.retain(|waiter| !tickets.contains(&waiter.ticket));
    }

    /// The tickets of those ahead of `agent` whose event is allowed now and would not be after
    /// `entry`, which is allowed.
    pub(crate) fn ahead_of(
        &self,
        agent: &str,
        entry: &Entry,
        run: &mut ClosedLoop<'_>,
    ) -> Vec<u64> {
        let is_allowed = |waiter: &Waiter, run: &mut ClosedLoop<'_>| {
            run.check(&Entry::Event(waiter.event.clone())).is_ok()
        };
        let ahead = self.0.iter().take_while(|waiter| waiter.agent != agent);
        let mut ready: Vec<&Waiter> = ahead.filter(|waiter| is_allowed(waiter, run)).collect();
        if !ready.is_empty() {
            let mut after = run.clone();
            let is_taken = after.apply(entry).is_ok();
            ready.retain(|waiter| is_taken && !is_allowed(waiter, &mut after));
        }
        ready.into_iter().map(|waiter| waiter.ticket).collect()
    }
}
