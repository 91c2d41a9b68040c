//! The engine against the definitions, on seeded random systems.

mod models;
mod naive;

use std::collections::BTreeSet;

use fastrand::Rng;
use fleetsup_automata::{Budget, LimitError};
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Invariant, Role, Rules, System, VariableId, Violation};
use fleetsup_symbolic::{Error, Fault, Witness, solve, verify};
use naive::{Graph, State, Supervisor};

fn seeds(quick: u64) -> std::ops::Range<u64> {
    0..std::env::var("FLEETSUP_MODELS").map_or(quick, |count| count.parse().unwrap())
}

/// Follows `witness` in the graph, and returns the state of the fault and the events up to it.
fn replay(graph: &Graph, system: &System, witness: &Witness) -> (State, usize) {
    let mut state = witness.initial().to_vec();
    assert!(graph.initial.contains(&state));
    let ends_in_event = match witness.fault() {
        Fault::Unsafe(violation) => !matches!(violation, Violation::Invariant(_)),
        fault => fault == Fault::NotMaximal && !witness.steps().is_empty(),
    };
    let (steps, last) =
        witness.steps().split_at(witness.steps().len() - usize::from(ends_in_event));
    for (event, next) in steps {
        assert!(graph.steps[&state].iter().any(|step| step.0 == *event && step.1.contains(next)));
        state.clone_from(next);
    }
    if let (Fault::Unsafe(_), [(event, _)]) = (witness.fault(), last) {
        assert!(system.steps(&state, *event).unwrap().iter().any(Result::is_err));
    }
    (state, steps.len())
}

/// Compares the verdict on `rules` with brute force, and returns its position among the four.
fn check_verdict(graph: &Graph, system: &System, kept: &BTreeSet<State>, rules: &Rules) -> usize {
    let (given, best) = (Supervisor::Rules(rules), Supervisor::Keep(kept));
    let depths = graph.closed_loop(&given);
    let states: BTreeSet<State> = depths.keys().cloned().collect();
    let is_held_back = |state: &&State| {
        let mut steps = graph.steps[*state].iter();
        steps.any(|step| graph.enables(state, step, &best) && !graph.enables(state, step, &given))
    };
    let faults: [BTreeSet<State>; 3] = [
        &states & &graph.hazards,
        &states - &graph.live(&states, &given),
        states.iter().filter(is_held_back).cloned().collect(),
    ];
    let expected = faults.iter().position(|states| !states.is_empty()).unwrap_or(3);
    let witness = verify(system, rules, &Budget::default()).unwrap();
    let found = match witness.as_ref().map(Witness::fault) {
        Some(Fault::Unsafe(_)) => 0,
        Some(Fault::Blocking) => 1,
        other => other.map_or(3, |_| 2),
    };
    assert_eq!(found, expected);
    if let Some(witness) = witness {
        let (state, length) = replay(graph, system, &witness);
        assert!(faults[found].contains(&state));
        assert_eq!(Some(length), faults[found].iter().map(|state| depths[state]).min());
    }
    found
}

/// The first violation in each state and step that uncontrollable events reach from `states`.
fn drift(system: &System, mut states: Vec<State>) -> Vec<Violation> {
    let (mut seen, mut violations) = (BTreeSet::new(), Vec::new());
    while let Some(state) = states.pop() {
        if seen.insert(state.clone()) {
            violations.extend(
                system.broken_invariant(Role::Spec, &state).unwrap().map(Violation::Invariant),
            );
            for event in system.events.ids().filter(|&event| !system.events.is_controllable(event))
            {
                match system
                    .steps(&state, event)
                    .unwrap()
                    .into_iter()
                    .collect::<Result<Vec<_>, _>>()
                {
                    Ok(next) => states.extend(next),
                    Err(violation) => violations.push(violation),
                }
            }
        }
    }
    violations
}

/// Checks all answers on `system`, and counts the verdicts met. The last count is of empty results.
fn check(system: &System, groups: &[Vec<VariableId>], rng: &mut Rng, seen: &mut [u32; 5]) {
    let graph = Graph::new(system);
    let kept = graph.kept();
    let states = graph.closed_loop(&Supervisor::Keep(&kept));
    let mut supremal = solve(system, &Budget::default()).unwrap();
    assert_eq!(supremal.states().unwrap(), states.len().into());
    if supremal.is_empty() {
        let witness = supremal.why_empty().unwrap();
        assert_eq!(witness.is_some(), !graph.initial.is_empty());
        assert!(witness.is_none_or(|witness| !kept.contains(&replay(&graph, system, &witness).0)));
        seen[4] += 1;
        return;
    }
    let factorial = |n: i64| (1..=n as u64).product::<u64>();
    let ways = |state: &State, counts: &Vec<VariableId>| {
        let counts = counts.iter().map(|id| state[id.index()]);
        factorial(counts.clone().sum()) / counts.map(factorial).product::<u64>()
    };
    let apart =
        states.keys().map(|state| groups.iter().map(|one| ways(state, one)).product::<u64>());
    assert_eq!(supremal.states_apart(groups).unwrap(), apart.sum::<u64>().into());

    let terms: Vec<_> =
        (0..system.variables.len()).map(|at| (VariableId::new(at), rng.i64(-2..3))).collect();
    let sum = |state: &State| terms.iter().map(|(id, by)| by * state[id.index()]).sum();
    assert_eq!(supremal.greatest(&terms).unwrap(), states.keys().map(sum).max());
    let condition = models::condition(rng, system, 2);
    let holds = states.keys().all(|state| system.evaluate(&condition, &[], state) != Ok(0));
    assert_eq!(supremal.always(&condition).unwrap(), holds);
    let (definitions, invariant) = supremal.invariant().unwrap();
    for state in graph.steps.keys() {
        let holds = system.evaluate(&invariant, &definitions, state) == Ok(1);
        assert_eq!(holds, states.contains_key(state));
    }

    let mut rules = supremal.rules().unwrap();
    assert_eq!(graph.closed_loop(&Supervisor::Rules(&rules)), states);
    assert_eq!(check_verdict(&graph, system, &kept, &rules), 3);
    for &event in rules.rules.keys() {
        let steps = states.keys().flat_map(|state| &graph.steps[state]);
        let entered = steps.filter(|step| step.0 == event).flat_map(|step| step.1.iter().cloned());
        let drifts = drift(system, entered.collect());
        let served = supremal.serves(event).unwrap();
        assert_eq!(drifts.is_empty(), served.is_empty());
        assert!(drifts.iter().all(|violation| served.contains(violation)));
    }
    for event in system.events.ids().filter(|&event| system.events.is_controllable(event)) {
        if rules.rules.remove(&event).is_none() {
            rules.rules.insert(event, condition.clone());
        }
        seen[check_verdict(&graph, system, &kept, &rules)] += 1;
    }
}

#[test]
fn systems_with_variables_agree_with_brute_force() {
    let mut seen = [0; 5];
    for seed in seeds(400) {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        check(&models::extended(rng), &[], rng, &mut seen);
    }
    assert!(seen.iter().all(|&count| count > 10), "{seen:?}");
}

#[test]
fn counted_systems_agree_with_brute_force() {
    let mut seen = [0; 5];
    for seed in seeds(100) {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let (system, groups) = models::counted(rng);
        check(&system, &groups, rng, &mut seen);
    }
    assert!(seen[..4].iter().all(|&count| count > 3), "{seen:?}");
}

#[test]
fn choices_that_cannot_be_undone_agree_with_brute_force() {
    let mut seen = [0; 5];
    for seed in seeds(5) {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        check(&models::choices(rng), &[], rng, &mut seen);
    }
    assert!(seen[1] > 10, "{seen:?}");
}

#[test]
fn a_division_by_zero_is_an_error_only_where_it_is_evaluated() {
    let (system, groups) = models::counted(&mut Rng::with_seed(0));
    let working = groups[0][1];
    let quotient = Expr::binary(Operator::Divide, Expr::Int(9), working.value());
    let with = |condition| {
        let mut parts = system.clone().into_parts();
        parts.invariants.push(Invariant::new("ratio", Role::Spec, condition));
        solve(&System::new(parts).unwrap(), &Budget::default())
    };
    let message = with(quotient.clone()).unwrap_err().to_string();
    assert!(message.contains("`ratio`") && message.contains("p.s1 == 0"), "{message}");
    assert!(with(Expr::Or(vec![working.is(0), quotient])).is_ok());
}

#[test]
fn a_budget_that_runs_out_gives_no_answer() {
    let (system, _) = models::counted(&mut Rng::with_seed(0));
    let error = solve(&system, &Budget::default().with_states(5)).unwrap_err();
    assert_eq!(error, Error::Limit(LimitError::Count(5, "diagram nodes")));
}
