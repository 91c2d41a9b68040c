//! The closed loop against a plain list of agents, on random models.

mod common;

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::{Builder, Generator, StateId};
use fleetsup_relabel::Group;
use fleetsup_runtime::MoveId;
use fleetsup_simulate::{Change, ClosedLoop, Entry, Reason, Simulation};

const EVENTS: [&str; 3] = ["a", "b", "c"];

fn random(name: &str, prefix: &str, states: usize, rng: &mut fastrand::Rng) -> Generator {
    let mut builder = Builder::new(name);
    let states: Vec<_> = (0..states).map(|_| builder.add_state()).collect();
    builder.set_initial(states[0]);
    states.iter().for_each(|&state| builder.set_marked(state));
    for name in EVENTS {
        let event = builder.alphabet_mut().insert(&format!("{prefix}{name}"), true);
        for &state in &states {
            if rng.u8(..3) > 0 {
                builder.add_transition(state, event, states[rng.usize(..states.len())]);
            }
        }
    }
    builder.build()
}

fn step(generator: &Generator, state: StateId, event: usize) -> Option<StateId> {
    generator.step(state, generator.alphabet().ids().nth(event).unwrap())
}

/// The sorted states of the agents, with the controller's, for every state that `size` agents reach.
fn reachable(
    agent: &Generator,
    rule: &Generator,
    size: usize,
) -> BTreeSet<(Vec<StateId>, StateId)> {
    let mut open = vec![(vec![StateId::new(0); size], StateId::new(0))];
    let mut found = BTreeSet::new();
    while let Some((mut agents, state)) = open.pop() {
        agents.sort();
        if !found.insert((agents.clone(), state)) {
            continue;
        }
        for (at, event) in (0..size).flat_map(|at| (0..EVENTS.len()).map(move |e| (at, e))) {
            if let Some((own, next)) = step(agent, agents[at], event).zip(step(rule, state, event))
            {
                let mut agents = agents.clone();
                agents[at] = own;
                open.push((agents, next));
            }
        }
    }
    found
}

#[test]
fn events_joins_and_leaves_are_taken_exactly_when_the_definition_says() {
    let home = StateId::new(0);
    let (mut left, mut unproved) = (0, 0);
    for seed in 0..400 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (agent, rule) = (random("", "", 3, &mut rng), random("g", "g.", 7, &mut rng));
        let fleet = common::fleet(vec![Group::new("g", 3, &agent)], vec![], vec![rule.clone()]);
        let deployment = common::deploy(fleet, vec![rule.clone()], 1);
        let covered: Vec<_> = (0..4).map(|size| reachable(&agent, &rule, size)).collect();

        let mut run = ClosedLoop::new(&deployment);
        let (mut agents, mut state) = (BTreeMap::from([(1, home), (2, home), (3, home)]), home);
        for _ in 0..200 {
            let (number, event) = (rng.u32(1..=4), rng.usize(..EVENTS.len()));
            let (mut next, mut next_state) = (agents.clone(), Some(state));
            let (entry, expected) = match rng.u8(..8) {
                0 => (Entry::Join(format!("g[{number}]")), next.insert(number, home).is_none()),
                1 => {
                    let rests = next.remove(&number) == Some(home) && !next.is_empty();
                    let mut rest: Vec<StateId> = next.values().copied().collect();
                    rest.sort();
                    let is_covered = rests && covered[rest.len()].contains(&(rest, state));
                    left += usize::from(is_covered);
                    (Entry::Leave(format!("g[{number}]")), is_covered)
                }
                _ => {
                    let own = agents.get(&number).and_then(|&own| step(&agent, own, event));
                    next.extend(own.map(|own| (number, own)));
                    next_state = own.and(step(&rule, state, event));
                    (Entry::Event(format!("g[{number}].{}", EVENTS[event])), next_state.is_some())
                }
            };
            let outcome = run.apply(&entry).map_err(|refusal| refusal.reason());
            assert_eq!(outcome.is_ok(), expected, "seed {seed}: {entry}: {outcome:?}");
            unproved += usize::from(outcome == Err(Reason::Unproved));
            if expected {
                (agents, state) = (next, next_state.unwrap());
            }
        }
    }
    assert!(left > 500 && unproved > 50, "{left} left and {unproved} had to stay");
}

#[test]
fn figures_are_the_sums_over_every_step() {
    for seed in 0..50 {
        let mut rng = fastrand::Rng::with_seed(seed);
        // Over 64 moves, so that they take more than one word.
        let (agent, rule) = (random("", "", 40, &mut rng), random("g", "g.", 7, &mut rng));
        let plants = vec![random("p", "p.", 3, &mut rng)];
        let fleet = common::fleet(vec![Group::new("g", 3, &agent)], plants, vec![]);
        let deployment = common::deploy(fleet, vec![rule], 1);
        let (mut simulation, mut trace) = (Simulation::new(&deployment, seed), Vec::new());
        simulation.schedule(&[Change::join("g", 2, 20)]).unwrap();
        simulation.run_recording(100, |entry| trace.push(entry));
        let figures = simulation.statistics();

        let mut run = ClosedLoop::new(&deployment);
        let (mut held_back, mut loads) = (vec![0; figures.events.len()], [vec![], vec![]]);
        for entry in trace {
            let is_step = matches!(entry, Entry::Event(_));
            for (step, count) in (0..).map(MoveId::new).zip(&mut held_back) {
                *count += u64::from(is_step && run.hindered(step) == Some(Reason::HeldBack));
            }
            run.apply(&entry).unwrap();
            (0..2).filter(|_| is_step).for_each(|owner| loads[owner].push(run.occupancy(owner)));
        }
        assert!(figures.events.iter().map(|event| event.held_back).eq(held_back), "{seed}");
        for (group, loads) in figures.groups.iter().zip(loads) {
            let (busy, present) =
                loads.iter().fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
            assert_eq!(group.most_busy, loads.iter().map(|one| one.0).max().unwrap_or(0), "{seed}");
            assert_eq!(group.utilization, f64::from(busy) / f64::from(present.max(1)), "{seed}");
        }
    }
}
