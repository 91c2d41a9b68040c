//! The greatest set of safe states that no uncontrollable step leaves, and in which each state
//! reaches a marked one.

use fleetsup_model::System;

use crate::diagram::{Node, Relation};
use crate::encode::Plant;
use crate::error::Error;

/// Looking back from the hazards is optional, and may stray through states that cannot be reached.
const STEPS_FOR_HAZARDS: u64 = 200_000;

/// Whether to find the reachable states before the fixed point or only after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    ForwardFirst,
    BackwardFirst,
}

pub(crate) struct Solution {
    /// The reachable states of the supremal closed loop.
    pub(crate) closed_loop: Node,
    /// Those and perhaps others, from all of which the closed loop could go on.
    pub(crate) kept: Node,
    /// The states that each round found to block.
    pub(crate) blocking: Vec<Node>,
}

impl Plant {
    pub(crate) fn solve(&mut self, strategy: Strategy) -> Solution {
        let (steps, uncontrollable) = (self.steps(), self.uncontrollable_steps());
        let (steps, uncontrollable) =
            (self.coarse_steps(&steps), self.coarse_steps(&uncontrollable));
        let (initial, marked, hazardous) =
            (self.coarse(self.initial), self.coarse(self.marked), self.doomed());
        let (backward, forced) = (self.reversed(&steps), self.reversed(&uncontrollable));
        let (mut forward, mut backward) = (self.saturation(&steps), self.saturation(&backward));
        let mut forced = self.saturation(&forced);
        let branches = self.events.iter().any(|event| event.is_controllable && event.branches);

        let (mut kept, mut reached) = (self.sets.minus(self.possible, hazardous), None);
        if strategy == Strategy::ForwardFirst {
            let outer = self.sets.meter.allow(STEPS_FOR_HAZARDS);
            let doomed = self.saturate(&mut forced, hazardous, self.possible);
            if self.sets.meter.restore(outer) {
                kept = self.sets.minus(kept, doomed);
            }
            tracing::debug!(steps = self.sets.meter.steps(), "looked back from the hazards");
            kept = self.saturate(&mut forward, initial, kept);
            tracing::debug!(steps = self.sets.meter.steps(), "reached");
            reached = Some(kept);
        }
        // No uncontrollable step leaves `closed`, and it holds `kept`.
        let (mut closed, mut blocking) = (self.possible, Vec::new());
        while self.sets.meets(initial, kept) {
            let lost = self.sets.minus(closed, kept);
            let doomed = self.saturate(&mut forced, lost, closed);
            closed = self.sets.minus(kept, doomed);
            tracing::debug!(steps = self.sets.meter.steps(), "made controllable");
            if closed == kept && !branches && !blocking.is_empty() {
                break;
            }
            if branches {
                let steps = self.steps_within(closed);
                let steps = self.reversed(&steps);
                backward.forget(&mut self.sets);
                backward = self.saturation(&steps);
            }
            kept = self.saturate(&mut backward, marked, closed);
            tracing::debug!(steps = self.sets.meter.steps(), "made nonblocking");
            if kept == closed || self.sets.meter.has_stopped() {
                break;
            }
            blocking.push(self.sets.minus(closed, kept));
        }
        backward.forget(&mut self.sets);
        forced.forget(&mut self.sets);
        let closed_loop = if branches {
            let steps = self.steps_within(kept);
            self.reach(initial, &steps, kept)
        } else if reached == Some(kept) {
            kept
        } else {
            self.saturate(&mut forward, initial, kept)
        };
        forward.forget(&mut self.sets);
        Solution { closed_loop, kept, blocking }
    }

    /// The steps of each event, without those of a controllable one that may also leave `kept`.
    fn steps_within(&mut self, kept: Node) -> Vec<Relation> {
        let (outside, mut steps) = (self.sets.minus(self.possible, kept), self.steps());
        for (at, step) in steps.iter_mut().enumerate() {
            let event = &self.events[at];
            if event.is_controllable && event.branches {
                let risky = self.image(outside, event.backward, kept);
                let sure = self.sets.not(risky);
                *step = self.relations.from(&mut self.sets, sure, *step);
            }
        }
        self.coarse_steps(&steps)
    }

    /// Fails if a formula has no value in a state that the requirements let the plant reach.
    pub(crate) fn check_arithmetic(&mut self, system: &System) {
        if self.undefined.is_empty() {
            return;
        }
        let undefined = self.sets.any(self.undefined.iter().map(|one| one.1).collect());
        let within = self.sets.and(undefined, self.possible);
        let within = self.sets.or(within, self.safe);
        let reached = self.reach(self.initial, &self.steps(), within);
        for (place, states) in std::mem::take(&mut self.undefined) {
            self.refuse_undefined(system, place, states, reached);
        }
    }

    /// Fails if `undefined` meets `reached`.
    pub(crate) fn refuse_undefined(
        &mut self,
        system: &System,
        place: String,
        undefined: Node,
        reached: Node,
    ) {
        let both = self.sets.and(undefined, reached);
        if let Some(point) = self.sets.example(both) {
            let values = self.layout.state(&point);
            let support = self.sets.support(undefined).into_iter();
            let mut ids: Vec<_> = support.map(|at| self.layout.variables[at as usize]).collect();
            ids.sort_unstable();
            let conditions = ids.into_iter().map(|id| id.is(values[id.index()]));
            let state = system.print(&fleetsup_model::Formula::all(conditions), &[]);
            self.sets.meter.fail(Error::Arithmetic { place, state });
        }
    }
}
