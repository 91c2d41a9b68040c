//! The meaning of a model, read literally over separate agents. It shares no code with the product.

use std::collections::{BTreeSet, HashMap};

use crate::random::{Expr, Model, Single, TICK, TOP, Transition};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Agent {
    location: i64,
    variable: i64,
    spec: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct State {
    shared: i64,
    counter: i64,
    plant: i64,
    spec: i64,
    agents: Vec<Vec<Agent>>,
}

/// An event that the plant can take.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) name: String,
    pub(crate) written: String,
    /// For each acting agent, the words of its state.
    pub(crate) sources: Vec<BTreeSet<String>>,
    pub(crate) is_controllable: bool,
    /// `None` if it is forbidden.
    pub(crate) target: Option<usize>,
}

/// The reachable states, from state 0, and those that the supremal supervisor keeps.
pub(crate) struct Verdict {
    pub(crate) steps: Vec<Vec<Step>>,
    pub(crate) marked: Vec<bool>,
    pub(crate) kept: Vec<bool>,
}

fn value(expr: &Expr, state: &State, own: Agent, acting: &[(usize, usize)]) -> i64 {
    let of = |inner| value(inner, state, own, acting);
    let sum =
        |group: usize, each: &dyn Fn(&Agent) -> i64| state.agents[group].iter().map(each).sum();
    match expr {
        Expr::Int(value) => *value,
        Expr::Shared => state.shared,
        Expr::Counter => state.counter,
        Expr::Plant => state.plant,
        Expr::Spec => state.spec,
        Expr::Own => own.variable,
        Expr::Acting(group) => {
            state.agents[*group][acting.iter().find(|one| one.0 == *group).unwrap().1].variable
        }
        Expr::InState(group, at) => sum(*group, &|agent| (agent.location == *at).into()),
        Expr::Low(group) => {
            sum(*group, &|agent| (agent.location == 1 && agent.variable < 2).into())
        }
        Expr::Total(group) => sum(*group, &|agent| agent.variable),
        Expr::Add(a, b) => of(a) + of(b),
        Expr::Compare("<=", a, b) => (of(a) <= of(b)).into(),
        Expr::Compare(_, a, b) => (of(a) != of(b)).into(),
        Expr::Not(inner) => (of(inner) == 0).into(),
    }
}

fn keeps_invariant(model: &Model, state: &State) -> bool {
    model.invariant.iter().all(|one| value(one, state, Agent::default(), &[]) != 0)
}

/// `None` if it is impossible, and else the next state unless it is forbidden.
fn take(model: &Model, state: &State, (own_name, event, acting): &Event) -> Option<Option<State>> {
    let (mut next, mut is_allowed, event) = (state.clone(), true, *event);
    for &(group, number) in acting {
        let (agent, written) = (state.agents[group][number], &model.groups[group]);
        let of = |expr: &Expr| value(expr, state, agent, acting);
        let find = |all: &[Transition], from: i64| {
            let fits = |one: &&Transition| {
                (one.from, one.event) == (from, event) && one.guard.iter().all(|g| of(g) != 0)
            };
            all.iter().find(fits).cloned()
        };
        let (taken, after) =
            (find(&written.transitions, agent.location)?, &mut next.agents[group][number]);
        after.location = taken.to;
        after.variable = taken.own.as_ref().map_or(agent.variable, of);
        next.shared = taken.shared.as_ref().map_or(next.shared, of);
        is_allowed &= (0..=TOP).contains(&after.variable);
        match find(&written.spec, agent.spec) {
            Some(own) => after.spec = own.to,
            None => is_allowed &= written.spec.iter().all(|one| one.event != event),
        }
    }
    let name = written(model, event, acting);
    let shared = |expr: &Expr| value(expr, state, Agent::default(), &[]);
    let step = |single: &Single, from: i64| {
        let event = single.events.iter().position(|one| *one == name)?;
        let fits = |one: &&Transition| {
            (one.from, one.event) == (from, event) && one.guard.iter().all(|g| shared(g) != 0)
        };
        Some(single.transitions.iter().find(fits).cloned())
    };
    if let Some(taken) = step(&model.plant, state.plant) {
        let taken = taken?;
        (next.plant, next.shared) = (taken.to, taken.shared.as_ref().map_or(next.shared, shared));
    }
    if let Some(taken) = step(&model.spec, state.spec) {
        is_allowed &= taken.map(|taken| next.spec = taken.to).is_some();
    }
    next.counter += model.changes.iter().filter(|one| one.0 == name).map(|one| one.1).sum::<i64>();
    let mut needs = model.needs.iter().filter(|one| one.0 == name || one.0 == *own_name);
    is_allowed &= needs.all(|one| value(&one.1, state, Agent::default(), acting) != 0);
    is_allowed &= (0..=TOP).contains(&next.counter) && (0..=TOP).contains(&next.shared);
    Some((is_allowed && keeps_invariant(model, &next)).then_some(next))
}

/// A name, the number of the written event, and the group and number of each agent that takes it.
type Event = (String, usize, Vec<(usize, usize)>);

fn written(model: &Model, event: usize, acting: &[(usize, usize)]) -> String {
    acting.first().map_or(TICK.to_owned(), |&(group, _)| model.event(group, event))
}

fn events(model: &Model) -> Vec<Event> {
    let mut all = Vec::from_iter(model.plant.events.first().map(|tick| (tick.clone(), 4, vec![])));
    for (group, written) in model.groups.iter().enumerate() {
        for (one, event) in
            (0..written.agents).flat_map(|one| (0..4).map(move |event| (one, event)))
        {
            if !model.has_handshake || event > 0 {
                all.push((format!("g{group}[{}].e{event}", one + 1), event, vec![(group, one)]));
            } else if group == 0 {
                let meet = |other| {
                    (
                        format!("meet(g0[{}]+g1[{}])", one + 1, other + 1),
                        0,
                        vec![(0, one), (1, other)],
                    )
                };
                all.extend((0..model.groups[1].agents).map(meet));
            }
        }
    }
    all
}

/// `None` beyond 1,500 states.
pub(crate) fn judge(model: &Model) -> Option<Verdict> {
    let agents = model.groups.iter().map(|group| vec![Agent::default(); group.agents]).collect();
    let mut states = vec![State { shared: 0, counter: 0, plant: 0, spec: 0, agents }];
    let mut numbers = HashMap::from([(states[0].clone(), 0)]);
    let (events, mut steps) = (events(model), Vec::<Vec<Step>>::new());
    while let Some(state) = states.get(steps.len()).cloned() {
        let mut row = Vec::new();
        for whole @ (name, event, acting) in &events {
            let Some(next) = take(model, &state, whole) else { continue };
            let target = next.map(|next| {
                *numbers.entry(next.clone()).or_insert_with(|| {
                    states.push(next);
                    states.len() - 1
                })
            });
            let words = |&(group, number): &(usize, usize)| {
                let (agent, group) = (state.agents[group][number], &model.groups[group]);
                let variable = group.has_variable.then(|| format!("v={}", agent.variable));
                let spec = (!group.spec.is_empty()).then(|| format!("t{}", agent.spec));
                [Some(format!("s{}", agent.location)), variable, spec]
                    .into_iter()
                    .flatten()
                    .collect()
            };
            let (written, sources) =
                (written(model, *event, acting), acting.iter().map(words).collect());
            row.push(Step {
                name: name.clone(),
                written,
                sources,
                is_controllable: model.controllable[*event],
                target,
            });
        }
        steps.push(row);
        if states.len() > 1500 {
            return None;
        }
    }
    let is_home = |agent: &Agent| agent.location == 0 && agent.spec == 0;
    let marked = Vec::from_iter(states.iter().map(|one| {
        [one.counter, one.plant, one.spec] == [0; 3] && one.agents.iter().flatten().all(is_home)
    }));
    let mut kept = Vec::from_iter(states.iter().map(|state| keeps_invariant(model, state)));
    loop {
        let is_in = |set: &[bool], step: &Step| step.target.is_some_and(|to| set[to]);
        let is_safe = |at: usize| {
            kept[at] && steps[at].iter().all(|step| step.is_controllable || is_in(&kept, step))
        };
        let safe = Vec::from_iter((0..states.len()).map(is_safe));
        let mut live = vec![false; states.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for at in (0..states.len()).rev() {
                if safe[at]
                    && !live[at]
                    && (marked[at] || steps[at].iter().any(|step| is_in(&live, step)))
                {
                    (live[at], has_grown) = (true, true);
                }
            }
        }
        if std::mem::replace(&mut kept, live) == kept {
            return Some(Verdict { steps, marked, kept });
        }
    }
}
