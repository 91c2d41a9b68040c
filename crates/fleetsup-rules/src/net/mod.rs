//! A counted system as a net: each move adds a constant vector under linear conditions.
//!
//! A variable that events only shift is one place. Any other, such as a location, has a place for
//! each value, which holds 1 or 0. The size of each group is a place that no move changes, so one
//! proof can speak for many fleets.

mod equations;
mod formulas;
mod implied;
mod moves;
mod places;
mod translate;

use fleetsup_automata::EventId;
use fleetsup_model::{Role, Rules, System, Violation};

use crate::arithmetic::{Condition, Linear};
use crate::counts::Counts;
pub(crate) use places::{Place, Places};
use translate::Translator;

/// One way to take an event.
pub(crate) struct Move {
    pub(crate) event: EventId,
    pub(crate) is_controllable: bool,
    pub(crate) possible: Condition,
    /// What must hold before it, each with what is broken otherwise.
    pub(crate) requirements: Vec<(Violation, Condition)>,
    /// Where it is possible and meets the requirements.
    pub(crate) allowed: Condition,
    pub(crate) change: Linear,
}

pub(crate) struct Net<'a> {
    system: &'a System,
    pub(crate) places: Places,
    /// Sorted by event.
    pub(crate) moves: Vec<Move>,
    /// Where a controllable event could go two ways. Rules are found only if that never happens.
    pub(crate) overlaps: Vec<Condition>,
    /// The initial state of each fleet.
    pub(crate) initial: Condition,
    pub(crate) marked: Condition,
    pub(crate) invariants: Vec<(Violation, Condition)>,
    /// Sums that are 0 at the start and that no move changes.
    pub(crate) equations: Vec<Linear>,
    shortest_equations: Vec<Option<usize>>,
}

impl<'a> Net<'a> {
    /// The net of `system`, unless that is not linear, has several initial states, or has
    /// invariants of the plant.
    pub(crate) fn new(system: &'a System, groups: &[Counts]) -> Option<Self> {
        if system.invariants.iter().any(|invariant| invariant.role == Role::Plant) {
            return None;
        }
        let places = Places::new(system, groups)?;
        let translator = Translator::new(system, &[], &places);
        let initial = places.initial();
        for formula in &system.initial {
            (translator.condition(formula)?.substitute(&initial) == Condition::TRUE)
                .then_some(())?;
        }
        let (mut moves, mut overlaps) = (Vec::new(), Vec::new());
        for event in system.events.ids() {
            moves::add(system, &translator, event, &mut moves, &mut overlaps)?;
        }
        let marked = system.marked.iter().map(|(_, formula)| translator.condition(formula));
        let marked = Condition::all(marked.collect::<Option<Vec<_>>>()?);
        let invariants = system.invariants.iter().enumerate().map(|(at, invariant)| {
            Some((Violation::Invariant(at), translator.condition(&invariant.condition)?))
        });
        let invariants = invariants.collect::<Option<_>>()?;
        let equations = equations::conserved(&places, &moves)?;
        let starts = initial.iter().enumerate();
        let initial = Condition::all(
            starts.map(|(at, start)| Condition::zero(Linear::place(at).add(-1, start))),
        );
        let shortest_equations = implied::shortest_equations(places.all.len(), &equations);
        Some(Self {
            system,
            places,
            moves,
            overlaps,
            initial,
            marked,
            invariants,
            equations,
            shortest_equations,
        })
    }

    /// What holds, beside the bounds of the places, in every state that breaks no range.
    pub(crate) fn conserved(&self) -> Condition {
        Condition::all(self.equations.iter().cloned().map(Condition::zero))
    }

    /// Each way to fail at once: the uncontrollable move if it takes one, what it breaks, and where.
    pub(crate) fn violations(&self) -> Vec<(Option<usize>, Violation, Condition)> {
        let invariants = self.invariants.iter();
        let mut all: Vec<_> =
            invariants.map(|(why, holds)| (None, *why, holds.negated())).collect();
        for (at, step) in self.moves.iter().enumerate().filter(|(_, step)| !step.is_controllable) {
            for (why, holds) in &step.requirements {
                all.push((
                    Some(at),
                    *why,
                    Condition::all([step.possible.clone(), holds.negated()]),
                ));
            }
        }
        all
    }

    /// For each event, where `rules` permit it, if they are linear.
    pub(crate) fn conditions(&self, rules: &Rules) -> Option<Vec<Condition>> {
        let translator = Translator::new(self.system, &rules.definitions, &self.places);
        let of = |event| match rules.rules.get(&event) {
            Some(rule) => translator.condition(rule),
            None => Some(Condition::TRUE),
        };
        rules.initial.is_none().then(|| self.system.events.ids().map(of).collect())?
    }

    /// How many events there are.
    pub(crate) fn events(&self) -> usize {
        self.system.events.len()
    }
}
