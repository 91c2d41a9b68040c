//! A system in which agents are counted by their state.

use std::ops::Range;

use fleetsup_automata::{Budget, EventId};
use fleetsup_expression::Expr;

use super::agents::{Agents, Move};
use super::assemble::Assembly;
use super::lower::{Lowering, Totals};
use super::simplify::{Definitions, literal};
use super::{AgentState, UnfoldError};
use crate::{Formula, GroupId, Rules, System, VariableId, Violation};

/// A [`System`] with each group replaced by how many of its agents are in each state.
///
/// Swapping two agents of a group maps the system onto itself, so a state over separate agents has
/// just the steps and the marking of its counts. Only the ranges and initial values of the counts
/// depend on the sizes of the groups.
///
/// Components, invariants and definitions keep their positions, and constants are folded in. A
/// system without groups also keeps the ids of its variables and events.
#[derive(Clone, Debug)]
pub struct Counted {
    written: System,
    system: System,
    pub(crate) definitions: Definitions,
    pub(crate) agents: Agents,
    /// Per counted event, what it stands for.
    pub(crate) moves: Vec<Move>,
    /// Per written event, its counted events.
    ranges: Vec<Range<usize>>,
    /// Per counted variable, what it stands for.
    pub(crate) meanings: Vec<Meaning>,
}

/// What a variable of the counted system is in the written one.
#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Shared(VariableId),
    /// How many agents of the group are in the state.
    Count(GroupId, usize),
    /// A counter without room, which rises where this variable of an agent would leave its range.
    Overflow(VariableId),
    /// The sum over a group of a weight for each state.
    Total(GroupId, Vec<i64>),
}

impl Counted {
    /// Counts the agents of `written`.
    ///
    /// # Errors
    /// If an agent has more than 100,000 states, all have more than a million moves, `budget` runs
    /// out, or the agents of a group may start in different states.
    pub fn new(written: &System, budget: &Budget) -> Result<Self, UnfoldError> {
        Self::build(written, false, budget)
    }

    /// With `totals`, a sum over a group is a variable of its own wherever its weights are constant.
    pub(crate) fn build(
        written: &System,
        totals: bool,
        budget: &Budget,
    ) -> Result<Self, UnfoldError> {
        let definitions = Definitions::default().with(written, &written.definitions)?;
        let (agents, moves) = Agents::explore(written, &definitions, budget)?;
        let before = |event: usize| moves.partition_point(|(step, _)| step.event.index() < event);
        let ranges: Vec<_> = (0..written.events.len()).map(|e| before(e)..before(e + 1)).collect();
        let assembly = Assembly::new(written, &agents, &definitions, &moves, &ranges);
        let mut assembly = if totals { assembly.with_totals() } else { assembly };
        let totals = assembly.fill(budget)?;

        let ids = (0..written.variables.len()).map(VariableId::new);
        let shared = ids.filter(|&id| written.variable(id).group.is_none());
        let mut meanings: Vec<Meaning> = shared.map(Meaning::Shared).collect();
        for (group, states) in (0..).map(GroupId::new).zip(&agents.states) {
            meanings.extend((0..states.len()).map(|state| Meaning::Count(group, state)));
        }
        meanings.extend(assembly.overflows.iter().copied().map(Meaning::Overflow));
        let totals = totals.into_iter().flat_map(|Totals { weights, .. }| weights);
        meanings.extend(totals.map(|(group, weights)| Meaning::Total(group, weights)));
        let system = System::new(assembly.parts)?;
        let moves = moves.into_iter().map(|(step, _)| step).collect();
        Ok(Self { written: written.clone(), system, definitions, agents, moves, ranges, meanings })
    }

    /// The system with groups.
    pub fn written(&self) -> &System {
        &self.written
    }

    /// The system without groups.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The written variables of which each agent of `group` has one.
    pub fn variables(&self, group: GroupId) -> &[VariableId] {
        &self.agents.variables[group.index()]
    }

    /// The states that an agent of `group` may reach. The first is the initial one.
    pub fn states(&self, group: GroupId) -> &[AgentState] {
        &self.agents.states[group.index()]
    }

    /// The variable that counts each of [`states`](Self::states).
    pub fn counts(&self, group: GroupId) -> Vec<VariableId> {
        self.states(group).iter().map(AgentState::count).collect()
    }

    /// The counted system's id of a written variable; `None` if it is an agent's.
    pub fn shared(&self, written: VariableId) -> Option<VariableId> {
        let is_shared = self.written.variable(written).group.is_none();
        is_shared.then(|| VariableId::new(self.agents.slots[written.index()]))
    }

    /// The written event behind a counted one, and each acting group with its agent's state.
    pub fn origin(&self, event: EventId) -> (EventId, &[(GroupId, usize)]) {
        let step = &self.moves[event.index()];
        (step.event, &step.sources)
    }

    /// Each acting group of a counted event, with the state that its agent leaves and those that it
    /// may enter. There are several only where the shared state decides.
    pub fn moves(&self, event: EventId) -> Vec<(GroupId, usize, Vec<usize>)> {
        let step = &self.moves[event.index()];
        let both = step.sources.iter().zip(&step.targets);
        both.map(|(&(group, source), targets)| (group, source, targets.clone())).collect()
    }

    /// The counted events of a written one; none if no agent can ever take it.
    pub fn events(
        &self,
        written: EventId,
    ) -> impl ExactSizeIterator<Item = EventId> + Clone + use<> {
        self.ranges[written.index()].clone().map(EventId::new)
    }

    /// The counted event by which agents in `states`, one for each acting group, take `written`.
    pub fn find_event(&self, written: EventId, states: &[usize]) -> Option<EventId> {
        let range = self.ranges[written.index()].clone();
        let order = |step: &Move| step.sources.iter().map(|(_, state)| state).cmp(states);
        let at = self.moves[range.clone()].binary_search_by(order).ok()?;
        Some(EventId::new(range.start + at))
    }

    /// The state that each acting agent enters, when `event` leads from `before` to `after`.
    pub fn targets(&self, event: EventId, before: &[i64], after: &[i64]) -> Vec<usize> {
        let step = &self.moves[event.index()];
        let target = |(&(group, source), targets): (&(GroupId, usize), &Vec<usize>)| {
            let count = |state: usize| self.states(group)[state].count().index();
            let has_risen = |&state: &usize| after[count(state)] > before[count(state)];
            targets.iter().copied().find(has_risen).unwrap_or(source)
        };
        step.sources.iter().zip(&step.targets).map(target).collect()
    }

    /// A written formula as one over counts.
    ///
    /// # Errors
    /// If it speaks of an acting agent.
    pub fn lower(&self, formula: &Formula) -> Result<Formula, UnfoldError> {
        Lowering::new(&self.written, &self.agents, &self.definitions).lower(formula, &[])
    }

    /// Written rules as rules for the counted events.
    ///
    /// # Errors
    /// If a rule speaks of the acting agent of a group that does not take its event.
    pub fn lower_rules(&self, rules: &Rules) -> Result<Rules, UnfoldError> {
        let definitions = self.definitions.clone().with(&self.written, &rules.definitions)?;
        let mut lowering = Lowering::new(&self.written, &self.agents, &definitions);
        let first = self.written.definitions.len();
        let definitions = lowering.definitions(&rules.definitions, first)?;
        let initial = rules.initial.as_ref().map(|one| lowering.lower(one, &[])).transpose()?;
        let mut lowered = Rules { definitions, initial, ..Rules::default() };
        for (&written, rule) in &rules.rules {
            for event in self.events(written) {
                let rule = lowering.lower(rule, self.origin(event).1)?;
                let rule = literal(&rule).map_or(rule, |value| Expr::Bool(value != 0));
                lowered.rules.extend((rule != Expr::Bool(true)).then_some((event, rule)));
            }
        }
        Ok(lowered)
    }

    /// A violation in the counted system as one in the written system.
    pub fn lift_violation(&self, violation: Violation) -> Violation {
        let Violation::Range(id) = violation else { return violation };
        match self.meanings[id.index()] {
            Meaning::Shared(written) | Meaning::Overflow(written) => Violation::Range(written),
            // Only in a state that no run reaches, since a count rises just when another one falls.
            Meaning::Count(group, _) | Meaning::Total(group, _) => {
                self.variables(group).first().map_or(violation, |&id| Violation::Range(id))
            }
        }
    }
}
