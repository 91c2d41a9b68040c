//! The definitions, one state at a time, on a system without groups.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use fleetsup::automata::EventId;
use fleetsup::model::{Role, Rules, System};

type State = Vec<i64>;
/// Each state with its steps. A step to `None` is forbidden.
pub(crate) type Graph = BTreeMap<State, Vec<(EventId, Option<State>)>>;

/// The states of a closed loop, each with its distance from the start.
pub(crate) struct Loop {
    pub(crate) graph: Graph,
    depths: BTreeMap<State, usize>,
}

fn is_safe(system: &System, state: &[i64]) -> bool {
    system.broken_invariant(Role::Spec, state).unwrap().is_none()
}

/// All that is reached by uncontrollable events, and by allowed controllable ones that `permits` picks.
fn explore(system: &System, permits: impl Fn(&State, EventId, &State) -> bool) -> Loop {
    let start: State = system.variables.iter().map(|one| one.initial.unwrap()).collect();
    let (mut graph, mut depths) = (Graph::new(), BTreeMap::from([(start.clone(), 0)]));
    let mut queue = VecDeque::from([start]);
    while let Some(state) = queue.pop_front() {
        let mut steps = Vec::new();
        for event in system.events.ids().filter(|_| is_safe(system, &state)) {
            for next in system.steps(&state, event).unwrap().into_iter().map(Result::ok) {
                let is_permitted = next.as_ref().is_some_and(|next| permits(&state, event, next));
                if is_permitted || !system.events.is_controllable(event) {
                    steps.push((event, next));
                }
            }
        }
        for next in steps.iter().filter_map(|step| step.1.as_ref()) {
            if !depths.contains_key(next) {
                depths.insert(next.clone(), depths[&state] + 1);
                queue.push_back(next.clone());
            }
        }
        graph.insert(state, steps);
    }
    Loop { graph, depths }
}

/// Whether no more than `most` states are reached without rules.
pub(crate) fn has_at_most(system: &System, most: usize) -> bool {
    let start: State = system.variables.iter().map(|one| one.initial.unwrap()).collect();
    let (mut seen, mut stack) = (BTreeSet::new(), vec![start]);
    while let Some(state) = stack.pop().filter(|_| seen.len() <= most) {
        if seen.insert(state.clone()) && is_safe(system, &state) {
            let steps = system.events.ids().flat_map(|event| system.steps(&state, event).unwrap());
            stack.extend(steps.flatten());
        }
    }
    seen.len() <= most
}

fn coreachable(system: &System, graph: &Graph, among: &BTreeSet<&State>) -> BTreeSet<State> {
    let mut sources: BTreeMap<&State, Vec<&State>> = BTreeMap::new();
    for &state in among {
        for next in graph[state].iter().filter_map(|step| step.1.as_ref()) {
            sources.entry(next).or_default().push(state);
        }
    }
    let mut stack = Vec::from_iter(among.iter().copied().filter(|s| system.is_marked(s).unwrap()));
    let mut found = BTreeSet::new();
    while let Some(state) = stack.pop() {
        if found.insert(state.clone()) {
            stack.extend(sources.get(state).into_iter().flatten());
        }
    }
    found
}

/// The closed loop of the supremal supervisor, if there is one.
pub(crate) fn supremal(system: &System) -> Option<Loop> {
    let Loop { graph, depths } = explore(system, |_, _, _| true);
    let mut kept: BTreeSet<&State> = graph.keys().filter(|state| is_safe(system, state)).collect();
    loop {
        let (before, alive) = (kept.len(), coreachable(system, &graph, &kept));
        kept.retain(|&state| {
            let mut forced =
                graph[state].iter().filter(|step| !system.events.is_controllable(step.0));
            alive.contains(state)
                && forced.all(|step| step.1.as_ref().is_some_and(|next| alive.contains(next)))
        });
        if kept.len() == before {
            let has_start = kept.iter().any(|&state| depths[state] == 0);
            return has_start.then(|| explore(system, |_, _, next| kept.contains(next)));
        }
    }
}

pub(crate) fn closed_loop(system: &System, rules: &Rules) -> Loop {
    explore(system, |state, event, _| {
        let rule = rules.rules.get(&event);
        rule.is_none_or(|rule| system.evaluate(rule, &rules.definitions, state).unwrap() != 0)
    })
}

/// The first failure of `rules`, as "unsafe", "blocking" or "not maximal", with the length of a
/// shortest trace that shows it.
pub(crate) fn failure(system: &System, rules: &Rules) -> Option<(&'static str, usize)> {
    let Loop { graph, depths } = closed_loop(system, rules);
    let nearest = |name, steps: &dyn Fn(&State) -> Option<usize>| {
        let lengths = graph.keys().filter_map(|state| Some(depths[state] + steps(state)?));
        lengths.min().map(|length| (name, length))
    };
    let breaks = |state: &State| match is_safe(system, state) {
        true => graph[state].iter().any(|step| step.1.is_none()).then_some(1),
        false => Some(0),
    };
    let alive = coreachable(system, &graph, &graph.keys().collect());
    nearest("unsafe", &breaks)
        .or_else(|| nearest("blocking", &|state| (!alive.contains(state)).then_some(0)))
        .or_else(|| {
            let best = supremal(system).expect("correct rules are a supervisor").graph;
            nearest("not maximal", &|state| (best[state] != graph[state]).then_some(1))
        })
}
