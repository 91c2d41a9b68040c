//! Bundles against the search state by state, on systems too small to be bundled otherwise.

use std::collections::BTreeMap;

use fastrand::Rng;
use fleetsup_automata::{Alphabet, Budget, Builder, EventId, Generator, StateId};

use super::{Search, finish, lanes};
use crate::engine::network::Label;
use crate::engine::{Counter, Graph, Network, Role, System, explore, survivors, windows};

/// Per key, its label and the key that each event leads to.
type ByKey<'a> = BTreeMap<&'a [u64], (Label, Vec<(EventId, &'a [u64])>)>;

fn by_key(graph: &Graph) -> ByKey<'_> {
    let row = |state| {
        graph.row(state).iter().map(|t| (t.event(), graph.key(t.target().index()))).collect()
    };
    (0..graph.num_states())
        .map(|state| (graph.key(state), (graph.labels[state], row(state))))
        .collect()
}

fn random_generator(rng: &mut Rng, all: &Alphabet, is_spec: bool) -> Generator {
    let mut builder = Builder::new("");
    let states: Vec<StateId> = (0..rng.usize(1..6)).map(|_| builder.add_state()).collect();
    builder.set_initial(*rng.choice(&states).unwrap());
    states.iter().filter(|_| rng.u8(..4) > 0).for_each(|&state| builder.set_marked(state));
    let count = rng.usize(1..5);
    for shared in rng.choose_multiple(all.ids(), count) {
        let event = builder.alphabet_mut().adopt(all, shared);
        for &state in &states {
            if rng.u8(..10) < if is_spec { 9 } else { 7 } {
                builder.add_transition(state, event, *rng.choice(&states).unwrap());
            }
        }
    }
    builder.build()
}

fn random_counter(rng: &mut Rng, all: &Alphabet) -> Counter {
    let mut events = rng.choose_multiple(all.ids(), 3).into_iter().map(|event| vec![event]);
    let [takes, gives, needs] = [(); 3].map(|()| events.next().unwrap());
    Counter {
        start: rng.u32(..3),
        most: rng.u32(2..6),
        takes,
        gives,
        needs,
        must_empty: rng.bool(),
        saturates: true,
        ..Counter::default()
    }
}

/// Compares every choice of lanes, and returns how many states are kept.
fn compare(system: &System<'_>, seed: u64) -> usize {
    let budget = Budget::default();
    let mut network = Network::new(system, &budget).unwrap();
    let expected = survivors(explore(&network, &budget).unwrap(), &network, &budget).unwrap();
    if system.bits() > 4 && seed.is_multiple_of(2) {
        windows::add_guards(system, &mut network, &budget).unwrap();
    }
    for members in lanes::choices(system).into_iter().chain([Vec::new()]) {
        let mut search = Search::new(system, &network, &members, &budget).unwrap();
        search.run(seed as usize % 5, &budget).unwrap();
        let (found, _) = finish(search, &network, &budget).unwrap();
        assert!(by_key(&found) == by_key(&expected), "seed {seed}, lanes {members:?}");
        assert_eq!(found.keys.get(..found.key_words), expected.keys.get(..found.key_words));
    }
    expected.num_states()
}

#[test]
fn bundles_keep_the_same_states_and_transitions() {
    let mut large = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let mut all = Alphabet::new();
        (0..[6, 10, 70][rng.usize(..3)])
            .for_each(|name| _ = all.insert(&name.to_string(), rng.u8(..3) > 0));
        let roles: Vec<Role> = (0..rng.usize(1..7))
            .map(|_| [Role::Plant, Role::Plant, Role::Spec][rng.usize(..3)])
            .collect();
        let parts: Vec<Generator> =
            roles.iter().map(|&role| random_generator(rng, &all, role == Role::Spec)).collect();

        let mut system = System::new(&all);
        // Counters that never move push the others into the second or third word of a key.
        let still = Counter { most: u32::MAX / 2, ..Counter::default() };
        for (&role, part) in roles.iter().zip(&parts) {
            system.add(role, part);
            if seed % 7 == 0 {
                system.add_counter(Role::Spec, "", still.clone());
            }
        }
        for role in [Role::Plant, Role::Spec, Role::Cutoff] {
            if rng.u8(..4) == 0 {
                system.add_counter(role, "", random_counter(rng, &all));
            }
        }
        system.block(EventId::new(rng.usize(..all.len())));
        large += usize::from(compare(&system, seed) > 64);
    }
    assert!(large > 100, "only {large} systems keep more than one bundle's worth");
}

/// Each rung blocks only once the next one is removed, so the fixed point takes a round for each.
#[test]
fn a_fixed_point_of_many_rounds_is_finished() {
    let mut ladder = Builder::new("ladder");
    let (up, slip, rest) = ["up", "slip", "rest"]
        .map(|name| ladder.alphabet_mut().insert(name, name != "slip"))
        .into();
    let (ground, goal) = (ladder.add_state(), ladder.add_state());
    ladder.set_initial(ground);
    [ground, goal].into_iter().for_each(|state| ladder.set_marked(state));
    let mut landing = ground;
    for _ in 0..20 {
        let (rung, next) = (ladder.add_state(), ladder.add_state());
        ladder.add_transition(landing, up, rung);
        ladder.add_transition(rung, rest, goal);
        ladder.add_transition(rung, slip, next);
        landing = next;
    }
    let ladder = ladder.build();
    let mut system = System::new(ladder.alphabet());
    system.add(Role::Plant, &ladder);
    assert_eq!(compare(&system, 1), 1);
}
