//! Alphabets, builders, rows and budgets.

mod support;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use fleetsup_automata::{
    Alphabet, Budget, Builder, EventId, Generator, LimitError, Nondeterminism, StateId, Transition,
    difference, isomorphism, product,
};
use support::{events, language, samples};

#[test]
fn an_event_keeps_its_first_id_and_attributes() {
    let mut first = Alphabet::new();
    assert!(first.is_empty());
    let (a, b) = (first.insert("a", true), first.insert("b", false));
    assert_eq!((first.insert("a", false), first.is_controllable(a), first.len()), (a, true, 2));
    first.set_observable(b, false);
    assert_eq!(
        (first.id("b"), first.id("c"), first.spell(&[b, a]).concat()),
        (Some(b), None, "ba".into())
    );

    let mut second = Alphabet::new();
    let adopted = second.adopt(&first, b);
    assert!(!second.is_observable(adopted) && !second.is_controllable(adopted));
    second.adopt(&first, a);
    assert_ne!(first, second, "the order counts");
    second.set_controllable(adopted, true);
    assert_eq!((second.adopt(&first, b), second.is_controllable(adopted)), (adopted, true));
}

#[test]
fn a_builder_drops_repeats_and_keeps_names_unique() {
    let mut builder = Builder::new("g");
    let event = builder.alphabet_mut().insert("a", false);
    let (unnamed, named) = (builder.add_state(), builder.state("0"));
    assert_eq!((builder.state("0"), builder.find_state("1")), (named, None));
    for _ in 0..2 {
        builder.set_initial(named);
        builder.add_transition(named, event, unnamed);
    }
    let built = builder.build();
    assert_eq!((built.num_transitions(), built.initial_states()), (1, &[named][..]));
    assert_eq!([built.state_name(unnamed), built.state_name(named)], ["0'", "0"]);
}

#[test]
fn a_table_keeps_events_and_states_that_are_on_no_transition() {
    let table = Generator::from_table("g", "0", &["far"], &["b"], &[("0", "a", "0")]);
    assert_eq!(events(&table), [("a", (false, true)), ("b", (true, true))].into());
    assert_eq!((table.num_states(), table.trim().num_states()), (2, 0));
    assert!(language(&Generator::empty("none", table.alphabet().clone())).is_empty());
}

#[test]
fn rows_steps_and_determinism_agree_with_the_transitions() {
    for generator in samples() {
        let all: Vec<_> = generator.transitions().collect();
        assert!(all.is_sorted_by(|a, b| a < b) && all.len() == generator.num_transitions());
        let mut branches = false;
        for (state, event) in
            generator.states().flat_map(|s| generator.alphabet().ids().map(move |e| (s, e)))
        {
            let targets: Vec<_> =
                all.iter().filter(|t| (t.0, t.1) == (state, event)).map(|t| t.2).collect();
            assert_eq!(generator.targets(state, event).collect::<Vec<_>>(), targets);
            assert_eq!(generator.step(state, event), targets.first().copied());
            branches |= targets.len() > 1;
        }
        match generator.nondeterminism() {
            Some(Nondeterminism::Initial(names)) => assert!(names.len() > 1),
            other => assert_eq!(
                (other.is_some(), generator.initial_states().len() < 2),
                (branches, true)
            ),
        }
    }
}

#[test]
fn nondeterminism_names_the_state_and_the_event() {
    let forked = Generator::from_table("g", "s", &[], &[], &[("s", "a", "s"), ("s", "a", "t")]);
    let reason = forked.nondeterminism().unwrap().to_string();
    assert_eq!(reason, "in state `s`, event `a` leads to more than one state");
}

#[test]
#[should_panic = "rows ascend"]
fn rows_with_a_stray_target_are_refused() {
    let mut alphabet = Alphabet::new();
    alphabet.insert("a", false);
    let stray = Transition::new(EventId::new(0), StateId::new(1));
    Generator::from_rows("g", alphabet, vec![0, 1], vec![stray], vec![true]);
}

/// The error of each operation that can explode, on a ring of three states.
fn errors(budget: &Budget) -> [Option<LimitError>; 5] {
    let moves = [("0", "a", "1"), ("1", "a", "2"), ("2", "a", "0")];
    let ring = Generator::from_table("ring", "0", &["0"], &[], &moves);
    [
        product(&[&ring, &ring], budget).err(),
        ring.determinize(budget).err(),
        ring.project(|_| true, budget).err(),
        ring.minimize(budget).err(),
        difference(&ring, &ring, budget).err(),
    ]
}

#[test]
fn every_limit_stops_every_operation() {
    let raised = Arc::new(AtomicBool::new(true));
    let late = Budget::default().with_time(Duration::ZERO);
    std::thread::sleep(Duration::from_millis(1));
    let cases = [
        (Budget::default().with_states(3), None),
        (Budget::default().with_states(2), Some(LimitError::States(2))),
        (Budget::default().with_memory(8), Some(LimitError::Memory(8))),
        (Budget::default().with_interrupt(raised), Some(LimitError::Interrupted)),
        (late, Some(LimitError::Time(Duration::ZERO))),
    ];
    for (budget, expected) in cases {
        assert!(errors(&budget).iter().all(|error| *error == expected), "{expected:?}");
    }
    let unit = product(&[], &Budget::default()).unwrap();
    assert_eq!(
        isomorphism(&unit, &unit, &Budget::default().with_states(0)),
        Err(LimitError::States(0))
    );
}

#[test]
fn a_listener_hears_of_progress() {
    let most = Arc::new(AtomicUsize::new(0));
    let heard = Arc::clone(&most);
    errors(
        &Budget::default()
            .with_progress(move |states| _ = heard.fetch_max(states, Ordering::Relaxed)),
    );
    assert_eq!(most.load(Ordering::Relaxed), 3);
    assert_eq!(Budget::default().with_states(usize::MAX).states(), (1 << 31) - 1);
}

#[test]
fn minimizing_keeps_forbidden_states_apart_from_dead_ends() {
    let moves = [("0", "a", "1"), ("0", "b", "2"), ("0", "c", "3"), ("0", "d", "4")];
    let forbidden = [1, 3].map(fleetsup_automata::StateId::new);
    let fan = Generator::from_table("fan", "0", &["0"], &[], &moves).with_forbidden(&forbidden);
    let minimal = fan.minimize(&Budget::default()).unwrap();
    let row = minimal.row(minimal.initial().unwrap()).iter();
    assert!(row.map(|t| minimal.is_forbidden(t.target())).eq([true, false, true, false]));
    assert_eq!(minimal.num_states(), 3);
}
