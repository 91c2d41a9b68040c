//! Shortest traces to a fault.

use fleetsup_automata::EventId;
use fleetsup_model::Violation;

use crate::diagram::{Node, Relation};
use crate::encode::Plant;

/// What is wrong at the end of a [`Witness`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The last state breaks an invariant, or the last event is forbidden and uncontrollable.
    Unsafe(Violation),
    /// No marked state can be reached from the last state.
    Blocking,
    /// The last event is needlessly disabled. Without events, the initial state is needlessly ruled out.
    NotMaximal,
    /// The rules admit no initial state, so they are no supervisor.
    NoStart,
}

/// A shortest trace to a fault. A state is a value for each variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    fault: Fault,
    initial: Vec<i64>,
    steps: Vec<(EventId, Vec<i64>)>,
}

impl Witness {
    /// What is wrong.
    pub fn fault(&self) -> Fault {
        self.fault
    }

    /// The state at the start.
    pub fn initial(&self) -> &[i64] {
        &self.initial
    }

    /// Each event and the state after it. A last event that is forbidden or disabled leaves the
    /// state as it is.
    pub fn steps(&self) -> &[(EventId, Vec<i64>)] {
        &self.steps
    }
}

/// States that show a fault, and the event that does so there.
pub(crate) struct Goal {
    pub(crate) fault: Fault,
    pub(crate) event: Option<EventId>,
    pub(crate) states: Node,
}

impl Plant {
    /// The hazards as goals, invariants first since they need no further event.
    pub(crate) fn hazards_as_goals(&self) -> Vec<Goal> {
        let goals = self.hazards.iter().map(|hazard| Goal {
            fault: Fault::Unsafe(hazard.violation),
            event: hazard.event,
            states: hazard.states,
        });
        goals.collect()
    }

    /// A shortest trace from `start` to one of `goals`. `steps` has a relation for each event.
    pub(crate) fn witness(
        &mut self,
        start: Node,
        steps: &[Relation],
        goals: &[Goal],
    ) -> Option<Witness> {
        let wanted = self.sets.any(goals.iter().map(|goal| goal.states).collect());
        let (mut layers, mut seen, mut front) = (Vec::new(), start, start);
        while !self.sets.meets(front, wanted) {
            if front == Node::EMPTY || self.sets.meter.has_stopped() {
                return None;
            }
            layers.push(front);
            let next = self.successors(front, steps);
            front = self.sets.minus(next, seen);
            seen = self.sets.or(seen, front);
        }
        let goal = goals.iter().find(|goal| self.sets.meets(front, goal.states))?;
        let end = self.sets.and(front, goal.states);
        let mut point = self.sets.example(end)?;
        let mut trace = Vec::from_iter(goal.event.map(|event| (event, self.layout.state(&point))));
        let backward = self.reversed(steps);
        for layer in layers.into_iter().rev() {
            let after = self.sets.singleton(&point);
            let (event, before) = backward.iter().enumerate().rev().find_map(|(at, &step)| {
                let sources = self.image(after, step, layer);
                Some((self.events[at].id, self.sets.example(sources)?))
            })?;
            trace.push((event, self.layout.state(&std::mem::replace(&mut point, before))));
        }
        trace.reverse();
        Some(Witness { fault: goal.fault, initial: self.layout.state(&point), steps: trace })
    }

    /// The states that are one of `steps` from `set`.
    pub(crate) fn successors(&mut self, set: Node, steps: &[Relation]) -> Node {
        let images = steps.iter().map(|&step| self.image(set, step, self.possible)).collect();
        self.sets.any(images)
    }
}
