//! The shared integers, with room for those of the agents that are about to move.

use std::sync::Arc;

use super::Deployment;
use crate::MoveId;
use crate::program::{Assembly, Formula, Program, Verdict};

/// What stands in the way of a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    Condition(usize),
    NoValue,
}

#[derive(Clone, Debug)]
pub(super) struct Registers<'a> {
    program: &'a Program,
    assembly: Arc<Assembly>,
    pub(super) values: Vec<i64>,
    scratch: Vec<i64>,
}

impl<'a> Registers<'a> {
    pub(super) fn new(deployment: &'a Deployment) -> Self {
        let (program, assembly) = (&deployment.program, deployment.assembly.clone());
        let values = program.integers.iter().map(|integer| integer.initial).collect();
        Self { program, scratch: vec![0; assembly.code(program).scratch()], assembly, values }
    }

    /// The same with a part of the code.
    pub(super) fn running(self, assembly: Assembly) -> Self {
        Self { assembly: Arc::new(assembly), ..self }
    }

    #[inline]
    pub(super) fn load(&mut self, group: usize, agent: &[i64]) {
        for (&at, &value) in self.program.groups[group].integers.iter().zip(agent) {
            self.values[at] = value;
        }
    }

    #[inline]
    pub(super) fn agent(&self, group: usize) -> impl Iterator<Item = i64> {
        self.program.groups[group].integers.iter().map(|&at| self.values[at])
    }

    /// The values with those of no agent in particular, so that equal states are equal.
    pub(super) fn shared(&self) -> Vec<i64> {
        let both = self.program.integers.iter().zip(&self.values);
        both.map(|(one, &value)| if one.agent.is_some() { one.initial } else { value }).collect()
    }

    /// Counts `difference` more resting agents of `group`.
    pub(super) fn resize(&mut self, group: usize, difference: i64) {
        for (integer, value) in self.program.integers.iter().zip(&mut self.values) {
            let share =
                integer.per_agent.filter(|(own, _)| *own == group).map_or(0, |(_, one)| one);
            *value = value.saturating_add(share.saturating_mul(difference));
        }
    }

    pub(super) fn holds(&self, formula: &Formula) -> bool {
        let value = self.program.evaluate(formula, &|at| self.values[at], &mut Default::default());
        value.is_ok_and(|value| value != 0)
    }

    #[inline]
    pub(super) fn failure(
        &mut self,
        step: usize,
        among: std::ops::Range<usize>,
    ) -> Option<Obstacle> {
        let code = self.assembly.code(self.program);
        let found = code.first_failure(MoveId(step as u32), among, &self.values, &mut self.scratch);
        found.map_or(Some(Obstacle::NoValue), |at| at.map(Obstacle::Condition))
    }

    /// Why `step` cannot be [taken](Self::apply) by the agents that are loaded.
    pub(super) fn obstacle(&mut self, step: usize) -> Option<Obstacle> {
        self.failure(step, 0..usize::MAX).or_else(|| {
            let code = self.assembly.code(self.program);
            let updates = code.prepare(MoveId(step as u32), &self.values, &mut self.scratch);
            updates.is_none().then_some(Obstacle::NoValue)
        })
    }

    #[inline]
    pub(super) fn verdict(&self, step: usize, obstacle: Obstacle) -> Verdict {
        match obstacle {
            Obstacle::Condition(at) => self.program.moves[step].conditions[at].verdict,
            Obstacle::NoValue => Verdict::Violation,
        }
    }

    #[inline]
    pub(super) fn apply(&mut self, step: usize) -> Result<(), Obstacle> {
        let code = self.assembly.code(self.program);
        code.apply(MoveId(step as u32), &mut self.values, &mut self.scratch)
            .map_err(|_| Obstacle::NoValue)
    }
}
