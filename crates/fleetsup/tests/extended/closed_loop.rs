//! The judge's states under given controllers, which are only looked up.

use std::collections::{BTreeSet, HashMap};

use fleetsup::automata::{EventId, Generator, StateId};

use crate::judge::{Step, Verdict};

/// The most specific name that `controller` has for `step`.
fn event(controller: &Generator, step: &Step) -> Option<EventId> {
    let alphabet = controller.alphabet();
    let is_split = |&id: &EventId| {
        let Some((written, states)) = alphabet.name(id).split_once('@') else { return false };
        let words =
            states.split('&').map(|state| BTreeSet::from_iter(state.split('+').map(str::to_owned)));
        written == step.written && words.eq(step.sources.iter().cloned())
    };
    alphabet.id(&step.name).or_else(|| alphabet.ids().find(is_split)).or(alphabet.id(&step.written))
}

#[derive(Debug)]
pub(crate) struct ClosedLoop {
    /// For each state, the judge's state and a shortest trace to it.
    pub(crate) traces: Vec<(usize, Vec<String>)>,
    pub(crate) is_correct: bool,
    /// Whether, if correct, it is also the supremal one.
    pub(crate) is_maximal: bool,
}

/// With `folded`, each agent is relied on to keep from what it is forbidden.
pub(crate) fn closed_loop(
    verdict: &Verdict,
    controllers: &[&Generator],
    folded: bool,
) -> ClosedLoop {
    let start: Vec<StateId> = controllers.iter().map(|one| one.initial().unwrap()).collect();
    let mut states = vec![(0, start)];
    let mut numbers = HashMap::from([(states[0].clone(), 0)]);
    let mut found =
        ClosedLoop { traces: vec![(0, vec![])], is_correct: verdict.kept[0], is_maximal: true };
    let (mut successors, mut live) = (Vec::new(), Vec::new());
    while let Some((at, own)) = states.get(live.len()).cloned() {
        let (source, running) = (live.len(), || controllers.iter().zip(&own));
        live.push(verdict.marked[at] && running().all(|(one, &state)| one.is_marked(state)));
        found.is_maximal &= live[source] == verdict.marked[at];
        for step in &verdict.steps[at] {
            let next = running()
                .map(|(one, &state)| event(one, step).map_or(Some(state), |e| one.step(state, e)));
            match (step.target, next.collect::<Option<Vec<_>>>()) {
                (target, None) => {
                    found.is_correct &= step.is_controllable;
                    found.is_maximal &= !target.is_some_and(|to| verdict.kept[to]);
                }
                (None, Some(_)) => found.is_correct &= folded && step.is_controllable,
                (Some(to), Some(next)) => {
                    let target = *numbers.entry((to, next.clone())).or_insert_with(|| {
                        let trace = [&found.traces[source].1[..], std::slice::from_ref(&step.name)];
                        found.traces.push((to, trace.concat()));
                        states.push((to, next));
                        states.len() - 1
                    });
                    successors.push((source, target));
                }
            }
        }
    }
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for &(source, target) in successors.iter().rev() {
            has_grown |= live[target] && !std::mem::replace(&mut live[source], true);
        }
    }
    found.is_correct &= live.iter().all(|&it| it);
    found
}

/// Asserts that `controllers` together give the supremal closed loop, and returns its traces.
#[track_caller]
pub(crate) fn assert_supremal(
    verdict: &Verdict,
    controllers: &[&Generator],
    folded: bool,
) -> Vec<(usize, Vec<String>)> {
    let found = closed_loop(verdict, controllers, folded);
    assert_eq!((found.is_correct, found.is_maximal), (true, true));
    found.traces
}

/// Follows all but the last event of `witness`, and gives the last.
pub(crate) fn last_step<'a>(verdict: &'a Verdict, witness: &[String]) -> Option<&'a Step> {
    let find = |at: usize, name: &String| {
        verdict.steps[at].iter().find(|step| step.name == *name).unwrap()
    };
    let (last, before) = witness.split_last()?;
    Some(find(before.iter().fold(0, |at, name| find(at, name).target.unwrap()), last))
}
