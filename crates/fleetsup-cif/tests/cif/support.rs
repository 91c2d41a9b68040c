//! Reading, and synthesis by its definition.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use fleetsup_automata::EventId;
use fleetsup_cif::{Error, Options};
use fleetsup_model::{Role, System};

pub(crate) fn read_file(path: &Path) -> Result<System, Error> {
    let mut opened = vec![path.canonicalize().unwrap()];
    let text = |path: &Path| String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    fleetsup_cif::read("model", &text(path), &Options::default(), |from, name| {
        let path = opened[from].with_file_name(name).canonicalize().map_err(|e| e.to_string())?;
        Ok((!opened.contains(&path)).then(|| {
            opened.push(path.clone());
            text(&path)
        }))
    })
}

pub(crate) fn read(text: &str) -> Result<System, Error> {
    fleetsup_cif::read("model", text, &Options::default(), |_, _| Err("no such file".to_owned()))
}

pub(crate) type State = Vec<i64>;

/// The reachable part of the supremal closed loop.
#[derive(Debug, Default)]
pub(crate) struct ClosedLoop {
    pub(crate) initial: Vec<State>,
    pub(crate) steps: BTreeMap<State, Vec<(EventId, State)>>,
}

fn initial_states(system: &System) -> Vec<State> {
    let mut states = vec![Vec::new()];
    for variable in &system.variables {
        let values = variable.initial.map_or(variable.least..=variable.greatest, |it| it..=it);
        let longer = |state: &State| {
            values.clone().map(|value| [&state[..], &[value]].concat()).collect::<Vec<_>>()
        };
        states = states.iter().flat_map(longer).collect();
    }
    states.retain(|state| {
        system.initial.iter().all(|it| system.evaluate(it, &[], state).unwrap() != 0)
            && system.broken_invariant(Role::Plant, state).unwrap().is_none()
    });
    states
}

pub(crate) fn closed_loop(system: &System) -> ClosedLoop {
    let initial = initial_states(system);
    let (mut all, mut kept, mut open) = (BTreeMap::new(), BTreeSet::new(), initial.clone());
    while let Some(state) = open.pop() {
        if all.contains_key(&state) {
            continue;
        }
        let mut good = system.broken_invariant(Role::Spec, &state).unwrap().is_none();
        let mut steps = Vec::new();
        for event in system.events.ids() {
            for step in system.steps(&state, event).unwrap() {
                good &= step.is_ok() || system.events.is_controllable(event);
                steps.extend(step.map(|next| (event, next)));
            }
        }
        if good {
            open.extend(steps.iter().map(|(_, next)| next.clone()));
            kept.insert(state.clone());
        }
        all.insert(state, steps);
    }
    loop {
        let safe = |state: &&State| {
            let mut steps = all[*state].iter();
            steps.all(|(event, next)| system.events.is_controllable(*event) || kept.contains(next))
        };
        let (mut live, mut rest): (BTreeSet<State>, BTreeSet<State>) =
            kept.iter().filter(safe).cloned().partition(|state| system.is_marked(state).unwrap());
        loop {
            let reaches = |state: &State| all[state].iter().any(|(_, next)| live.contains(next));
            let more: Vec<State> = rest.extract_if(.., reaches).collect();
            if more.is_empty() {
                break;
            }
            live.extend(more);
        }
        if live == kept {
            break;
        }
        kept = live;
    }
    let initial: Vec<State> = initial.into_iter().filter(|state| kept.contains(state)).collect();
    let (mut steps, mut open) = (BTreeMap::new(), initial.clone());
    while let Some(state) = open.pop() {
        if let Some(mut from) = all.remove(&state) {
            from.retain(|(_, next)| kept.contains(next));
            open.extend(from.iter().map(|(_, next)| next.clone()));
            steps.insert(state, from);
        }
    }
    ClosedLoop { initial, steps }
}

type Runs = BTreeMap<(String, bool), u64>;

/// What the closed loop shows of itself, whatever its variables are called: for each length of
/// trace, how many runs end marked or not after each last event.
pub(crate) fn behaviour(system: &System) -> (usize, Vec<Runs>) {
    let ClosedLoop { initial, steps } = closed_loop(system);
    let mut runs: BTreeMap<&State, u64> = initial.iter().map(|state| (state, 1)).collect();
    let mut levels = Vec::new();
    for _ in 0..6 {
        let (mut level, mut longer) = (BTreeMap::new(), BTreeMap::new());
        for (state, count) in runs {
            for (event, next) in &steps[state] {
                let key = (system.events.name(*event).to_owned(), system.is_marked(next).unwrap());
                *level.entry(key).or_default() += count;
                *longer.entry(next).or_default() += count;
            }
        }
        levels.push(level);
        runs = longer;
    }
    (steps.len(), levels)
}
