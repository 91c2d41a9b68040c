//! The supremal closed loop, and what can be asked of it.

use std::fmt;

use fleetsup_automata::{Budget, EventId};
use fleetsup_model::{Definition, Formula, Rules, System, VariableId, Violation};
use num_bigint::BigUint;

use crate::count;
use crate::diagram::Node;
use crate::encode::{Encoder, Plant};
use crate::error::Error;
use crate::fixpoint::Solution;
use crate::linear::Linear;
use crate::race::race;
use crate::rules::{self, Answer};
use crate::threads::on_deep_stack;
use crate::witness::{Fault, Goal, Witness};

/// The maximally permissive closed loop of `system` that is safe, controllable and nonblocking.
///
/// # Errors
/// If the budget runs out, where a node of a diagram counts as a state; if the system has groups; or
/// if a formula has no value in a state that the requirements let the plant reach.
pub fn solve(system: &System, budget: &Budget) -> Result<Supremal, Error> {
    let (plant, solution) = race(system, budget, |plant, strategy| {
        plant.check_arithmetic(system);
        plant.solve(strategy)
    })?;
    Ok(Supremal { system: system.clone(), plant, solution, answer: None })
}

/// The result of [`solve`]. Its methods go on under the same budget, and fail when that runs out.
pub struct Supremal {
    system: System,
    plant: Plant,
    solution: Solution,
    /// The rules, once they were asked for.
    answer: Option<Answer>,
}

impl fmt::Debug for Supremal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Supremal").field("is_empty", &self.is_empty()).finish_non_exhaustive()
    }
}

impl Supremal {
    /// Whether no supervisor exists.
    pub fn is_empty(&self) -> bool {
        self.solution.closed_loop == Node::EMPTY
    }

    /// The number of reachable states.
    pub fn states(&mut self) -> Result<BigUint, Error> {
        self.ask(|plant, _, solution| count::states(&plant.sets, solution.closed_loop))
    }

    /// The same with the agents told apart. Each of `groups` has all the counts of one group, whose
    /// agents all start in one state.
    pub fn states_apart(&mut self, groups: &[Vec<VariableId>]) -> Result<BigUint, Error> {
        self.ask(|plant, _, solution| {
            count::states_apart(&mut plant.sets, &plant.layout, solution.closed_loop, groups)
        })
    }

    /// The greatest value that a sum of variables, each times a factor, takes in a reachable state.
    /// There is none if no state is reachable, or if it needs more than 64 bits.
    pub fn greatest(&mut self, terms: &[(VariableId, i64)]) -> Result<Option<i64>, Error> {
        self.ask(|Plant { sets, layout, .. }, _, solution| {
            let add = |sum: Linear, &(id, by): &(_, i64)| sum.plus(by.into(), layout.value(id));
            let sum = terms.iter().fold(Linear::default(), add);
            let nodes = sets.nodes(solution.closed_loop);
            let point = sets.maximize(solution.closed_loop, &nodes, &sum.terms)?;
            sum.at(&point).try_into().ok()
        })
    }

    /// Whether `condition` has a value and holds in every reachable state.
    pub fn always(&mut self, condition: &Formula) -> Result<bool, Error> {
        self.ask(|Plant { sets, layout, .. }, system, solution| {
            let truth = Encoder::new(sets, layout, [&system.definitions, &[]]).truth(condition);
            let holds = sets.minus(truth.holds, truth.undefined);
            sets.is_subset(solution.closed_loop, holds)
        })
    }

    /// Short rules that are checked to give just this closed loop. They name no resting count that
    /// the other counts fix.
    pub fn rules(&mut self) -> Result<Rules, Error> {
        Ok(self.answer()?.rules.clone())
    }

    /// What uncontrollable events could break if `event` had no rule. If the event has a rule and
    /// there is nothing, the rule is against deadlock.
    pub fn serves(&mut self, event: EventId) -> Result<Vec<Violation>, Error> {
        Ok(self.answer()?.purposes.get(&event).cloned().unwrap_or_default())
    }

    fn answer(&mut self) -> Result<&Answer, Error> {
        let answer = match self.answer.take() {
            Some(answer) => answer,
            None => self.ask(rules::rules)??,
        };
        Ok(self.answer.insert(answer))
    }

    /// A condition that holds in just the reachable states, and the definitions that it uses, which
    /// are numbered after the system's own.
    pub fn invariant(&mut self) -> Result<(Vec<Definition>, Formula), Error> {
        self.ask(|plant, system, solution| rules::describe(plant, system, solution.closed_loop))
    }

    /// If no supervisor exists although there are initial states: a shortest trace of uncontrollable
    /// events to a fault. A state blocks if it cannot safely reach a marked one.
    pub fn why_empty(&mut self) -> Result<Option<Witness>, Error> {
        if !self.is_empty() {
            return Ok(None);
        }
        self.ask(|plant, _, solution| {
            let steps = plant.uncontrollable_steps();
            let blocking = |&states| vec![Goal { fault: Fault::Blocking, event: None, states }];
            let causes = [plant.hazards_as_goals()]
                .into_iter()
                .chain(solution.blocking.iter().map(blocking));
            let drifted = plant.reach(plant.initial, &steps, plant.safe);
            let next = plant.successors(drifted, &steps);
            let reached = plant.sets.or(plant.initial, next);
            for goals in causes {
                if goals.iter().any(|goal| plant.sets.meets(reached, goal.states)) {
                    return plant.witness(plant.initial, &steps, &goals);
                }
            }
            None
        })
    }

    /// The one way to the diagrams, so that no result of a stopped operation gets out.
    fn ask<T: Send>(
        &mut self,
        question: impl FnOnce(&mut Plant, &System, &Solution) -> T + Send,
    ) -> Result<T, Error> {
        let Self { system, plant, solution, .. } = self;
        plant.sets.meter.check()?;
        let answer = on_deep_stack(system, || question(plant, system, solution))?;
        plant.sets.meter.check().map(|()| answer)
    }
}
