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

    /// The tickets of those ahead of `agent` who could be served now, one after the other, and
    /// could not be after `entry`, which is allowed. So for two free places two agents come.
    pub(crate) fn ahead_of(&self, agent: &str, entry: &Entry, run: &ClosedLoop<'_>) -> Vec<u64> {
        let ahead = &self.0[..self.0.iter().take_while(|waiter| waiter.agent != agent).count()];
        if ahead.is_empty() {
            return Vec::new();
        }
        let serve = |mut run: ClosedLoop<'_>| -> Vec<u64> {
            let served = ahead.iter().filter(|waiter| run.try_event(&waiter.event));
            served.map(|waiter| waiter.ticket).collect()
        };
        let (mut served, mut after) = (serve(run.clone()), None);
        served.retain(|ticket| {
            let still = after.get_or_insert_with(|| {
                let mut run = run.clone();
                run.apply(entry).map(|()| serve(run)).unwrap_or_default()
            });
            !still.contains(ticket)
        });
        served
    }
}
