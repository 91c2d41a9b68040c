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

#[cfg(test)]
mod tests {
    use fleetsup_automata::{Budget, Generator};
    use fleetsup_relabel::{Group, Model, Relabeling, Sizes};
    use fleetsup_runtime::Deployment;

    use super::*;

    #[test]
    fn for_two_places_only_the_first_two_come() {
        let rows = [("0", "m.go", "1"), ("1", "m.go", "2")];
        let places = vec![Generator::from_table("m", "0", &["0"], &["m.go"], &rows)];
        let agent = Generator::from_table("", "0", &["0"], &["go"], &[("0", "go", "0")]);
        let groups = vec![Group::new("m", 4, &agent)];
        let model = Model::new("", groups, vec![], &Relabeling::default(), vec![]).unwrap();
        let sizes = [("m".to_owned(), Sizes::new(1, None))].into_iter().collect();
        let shop =
            Deployment::new(model.fleet().unwrap(), places, sizes, &Budget::default()).unwrap();

        let asking = |j: u64| (format!("m[{j}]"), Entry::Event(format!("m[{j}].go")));
        let mut queue = Queue::default();
        (1..=3).for_each(|j| queue.add(&asking(j).0, &asking(j).1, j));
        let ahead = |j| queue.ahead_of(&asking(j).0, &asking(j).1, &ClosedLoop::new(&shop));
        assert_eq!([1, 2, 3, 4].map(ahead), [vec![], vec![], vec![2], vec![2]]);
    }
}
