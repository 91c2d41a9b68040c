//! Questions about a system that are settled by trying states, as long as these are few.

use std::collections::BTreeMap;

use fleetsup_automata::EventId;
use fleetsup_model::{Formula, Parts, Role, Step, System, Term, Variable};
use rustc_hash::FxHashSet;

/// The most states that are tried for one question, and the most for a whole module.
const TRIED: (u64, u64) = (20_000, 2_000_000);

fn size(variable: &Variable) -> u64 {
    variable.greatest.abs_diff(variable.least).saturating_add(1)
}

/// How many states have been tried.
#[derive(Default)]
pub(super) struct Trials(u64);

impl Trials {
    /// Whether `condition`, which uses no definition, holds in some state, or there are too many to try.
    pub(super) fn may_hold(&mut self, parts: &Parts, condition: &Formula) -> bool {
        let mut read = BTreeMap::new();
        condition.for_each_name(&mut |term| {
            if let Term::Variable(id) = term {
                read.insert(*id, parts.variable(*id));
            }
        });
        let states = read.values().fold(1_u64, |all, it| all.saturating_mul(size(it)));
        if states > TRIED.0 || self.0 > TRIED.1 {
            return true;
        }
        self.0 += states;
        let mut state = BTreeMap::new();
        (0..states).any(|mut rest| {
            for (id, variable) in &read {
                state.insert(*id, variable.least + (rest % size(variable)) as i64);
                rest /= size(variable);
            }
            let mut value =
                |term: &Term| Ok(if let Term::Variable(id) = term { state[id] } else { 0 });
            condition.evaluate(&mut value) != Ok(0)
        })
    }
}

/// What may be so in a state.
#[cfg_attr(not(feature = "xml"), allow(dead_code, reason = "only the reader asks most of these"))]
pub(super) enum Question {
    Holds(Formula),
    /// The condition holds, and the event can happen.
    Happens(EventId, Formula),
    /// A requirement refuses the event.
    Refused(EventId),
    /// The event has several outcomes, in a state that is not bad in itself.
    Branches(EventId),
}

/// Whether each of `questions` is so in some state that `system` reaches without passing a bad one;
/// `None` if there are too many states to tell.
pub(super) fn answer(system: &System, questions: &[Question]) -> Vec<Option<bool>> {
    let mut found = vec![false; questions.len()];
    let is_complete = questions.is_empty() || explore(system, questions, &mut found).is_some();
    found.into_iter().map(|it| (it || is_complete).then_some(it)).collect()
}

fn initial_states(system: &System, most: u64) -> Option<Vec<Vec<i64>>> {
    let mut starts = vec![Vec::new()];
    for variable in &system.variables {
        let values = variable.initial.map_or(variable.least..=variable.greatest, |it| it..=it);
        let choices = if variable.initial.is_some() { 1 } else { size(variable) };
        (choices.saturating_mul(starts.len() as u64) <= most).then_some(())?;
        let longer = |start: &Vec<i64>| {
            Vec::from_iter(values.clone().map(|it| [&start[..], &[it]].concat()))
        };
        starts = starts.iter().flat_map(longer).collect();
    }
    starts.retain(|start| {
        system.initial.iter().all(|it| system.evaluate(it, &[], start) != Ok(0))
            && !matches!(system.broken_invariant(Role::Plant, start), Ok(Some(_)))
    });
    Some(starts)
}

fn explore(system: &System, questions: &[Question], found: &mut [bool]) -> Option<()> {
    let edges: usize = system.components.iter().map(|it| it.edges.len()).sum();
    let most = TRIED.0.min(TRIED.1 / (edges + system.variables.len() + questions.len()) as u64);
    let (mut open, mut seen) = (initial_states(system, most)?, FxHashSet::default());
    while let Some(state) = open.pop().filter(|_| found.contains(&false)) {
        if !seen.insert(state.clone()) {
            continue;
        }
        (seen.len() as u64 <= most).then_some(())?;
        let steps = system.events.ids().map(|event| system.steps(&state, event).ok());
        let steps: Vec<Vec<Step>> = steps.collect::<Option<_>>()?;
        let is_refused = |event: &EventId| steps[event.index()].iter().any(Result::is_err);
        let is_good = system.broken_invariant(Role::Spec, &state).ok()?.is_none()
            && !system.events.ids().any(|it| !system.events.is_controllable(it) && is_refused(&it));
        let holds = |condition| system.evaluate(condition, &[], &state) != Ok(0);
        let may_happen =
            |event: &EventId| is_good && steps[event.index()].iter().any(Result::is_ok);
        for (question, found) in questions.iter().zip(&mut *found).filter(|(_, found)| !**found) {
            *found = match question {
                Question::Holds(condition) => holds(condition),
                Question::Happens(event, condition) => may_happen(event) && holds(condition),
                Question::Refused(event) => is_refused(event),
                Question::Branches(event) => may_happen(event) && steps[event.index()].len() > 1,
            };
        }
        open.extend(steps.into_iter().filter(|_| is_good).flatten().flatten());
    }
    Some(())
}
