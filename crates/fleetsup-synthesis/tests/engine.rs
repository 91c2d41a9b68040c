//! The engine against the naive fixed point: each test makes it take one of its fast paths.

mod support;

use fastrand::Rng;
use fleetsup_automata::{Alphabet, Budget, Builder, Generator, LimitError, difference};
use fleetsup_synthesis::{Error, Outcome, conflict, exact, supremal, uncontrollability};
use support::naive::{self, refs};
use support::{automaton, buffer, random, size};

/// Not only the languages but the very states must be those of the textbook.
fn assert_agrees(plants: &[Generator], specs: &[Generator], case: &str) -> Generator {
    let budget = Budget::default();
    let fast = supremal(&refs(plants), &refs(specs), &budget).unwrap();
    let slow = naive::supremal(&refs(plants), &refs(specs)).named(fast.name());
    assert!(
        fast.canonical(&budget) == slow.canonical(&budget),
        "{case}: {:?} is not {:?}",
        size(&fast),
        size(&slow)
    );
    assert_eq!(size(&fast), size(&slow), "{case}");
    fast
}

/// A row of plants with a specification between each two, which may also share an event.
fn chain(rng: &mut Rng, length: usize) -> (Vec<Generator>, Vec<Generator>) {
    let events: Vec<(String, bool)> =
        (0..3 * length + 1).map(|e| (format!("e{e}"), rng.f32() < 0.7)).collect();
    let plant = |at: usize| {
        let (states, width) = (rng.usize(2..=3), rng.usize(3..=4));
        random::generator(rng, "plant", states, &events[3 * at..][..width], 0.6)
    };
    let plants = (0..length).map(plant).collect();
    let spec = |at: usize| {
        let some =
            [events[3 * at - rng.usize(1..=3)].clone(), events[3 * at + rng.usize(..3)].clone()];
        let states = rng.usize(2..=3);
        random::generator(rng, "spec", states, &some, 0.85)
    };
    (plants, (1..length).map(spec).collect())
}

/// Machines in series with buffers between them.
fn line(machines: usize, capacity: usize) -> (Vec<Generator>, Vec<Generator>) {
    let machine = |i| automaton("machine", &format!("s{i}"), &format!("0 s{i} 1, 1 f{i} 0"));
    let between =
        |i: usize| buffer("buffer", capacity, &[&format!("f{}", i - 1)], &[&format!("s{i}")]);
    ((0..machines).map(machine).collect(), (1..machines).map(between).collect())
}

/// Takes up 10 bits of the key and has 10 events, but never gets past its second state.
fn ballast(at: usize) -> Generator {
    let mut builder = Builder::new("ballast");
    let states: Vec<_> = (0..1024).map(|_| builder.add_state()).collect();
    let (start, other) = (states[1023 - at], states[at]);
    builder.set_initial(start);
    [start, other].into_iter().for_each(|state| builder.set_marked(state));
    (0..10).for_each(|e| _ = builder.alphabet_mut().insert(&format!("never{at}-{e}"), true));
    let flip = builder.alphabet_mut().insert("flip", true);
    builder.add_transition(start, flip, other);
    builder.add_transition(other, flip, start);
    builder.build()
}

#[test]
fn small_random_systems() {
    let mut nonempty = 0;
    for seed in 0..1500 {
        let (plants, specs) = chain(&mut Rng::with_seed(seed), 1 + seed as usize % 3);
        nonempty +=
            usize::from(assert_agrees(&plants, &specs, &format!("seed {seed}")).num_states() > 1);
    }
    assert!(nonempty > 300, "only {nonempty} systems had a supervisor");
}

#[test]
fn systems_wide_enough_for_windows() {
    let mut nonempty = 0;
    for seed in 0..300 {
        let (plants, specs) = chain(&mut Rng::with_seed(seed), 5);
        nonempty +=
            usize::from(assert_agrees(&plants, &specs, &format!("seed {seed}")).num_states() > 1);
    }
    assert!(nonempty > 20, "only {nonempty} systems had a supervisor");
}

#[test]
fn keys_and_masks_of_several_words() {
    for (seed, weight) in (0..120).zip([6, 7, 13, 20, 26, 45].into_iter().cycle()) {
        let mut rng = Rng::with_seed(seed);
        let (mut plants, specs) = chain(&mut rng, 3);
        plants.extend((0..weight).map(ballast));
        rng.shuffle(&mut plants);
        assert_agrees(&plants, &specs, &format!("seed {seed}"));
    }
}

#[test]
fn batches_large_enough_for_threads() {
    for weight in [0, 7] {
        // A buffer shared by all is too wide for a window, so the search meets its violations.
        let (mut plants, mut specs) = line(11 - weight / 7, 1);
        let (fills, drains): (Vec<_>, Vec<_>) =
            (0..5).map(|i| (format!("f{i}"), format!("s{}", i + 5))).unzip();
        let names =
            |events: &'_ [String]| events.iter().map(|e| &*e.clone().leak()).collect::<Vec<&str>>();
        specs.truncate(2);
        specs.push(buffer("shared", 4, &names(&fills), &names(&drains)));
        plants.extend((0..weight).map(ballast));
        assert!(assert_agrees(&plants, &specs, "shared buffer").num_states() > 2000);
    }
}

#[test]
fn the_numbering_does_not_depend_on_the_number_of_threads() {
    let (plants, specs) = line(8, 2);
    let with = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| supremal(&refs(&plants), &refs(&specs), &Budget::default()).unwrap())
    };
    let one = with(1);
    assert_eq!(one.num_states(), 2 * 5_usize.pow(7));
    assert!(one == with(2) && one == with(5));
}

/// Each rung's only way to a marked state is lost one round after the rung above it.
#[test]
fn fixed_points_of_many_rounds() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let rungs = rng.usize(8..30);
        let mut lines = String::new();
        for i in 0..rungs {
            lines += &format!(
                "home enter{i} r{i}, r{i} try{i} t{i}, t{i} done{i} home, t{i} slip r{},",
                i + 1
            );
            if rng.f32() < 0.1 {
                lines +=
                    &format!("r{i} side{i} {}{},", ["r", "t"][rng.usize(..2)], rng.usize(..rungs));
            }
        }
        let controllable: Vec<&str> = lines
            .split([' ', ','])
            .filter(|w| w.len() > 3 && !["slip", "home"].contains(w))
            .collect();
        assert_agrees(
            &[automaton("ladder", &controllable.join(" "), &lines)],
            &[],
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn degenerate_components() {
    let (plants, _) = line(1, 1);
    let nothing = Generator::empty("nothing", Alphabet::new());
    let idle = Generator::from_table("idle", "0", &["0"], &[], &[]);
    assert_eq!(size(&assert_agrees(&plants, &[nothing], "empty")), (0, 0));
    assert_eq!(size(&assert_agrees(&plants, std::slice::from_ref(&idle), "no events")), (2, 2));
    assert_eq!(size(&assert_agrees(&[idle], &[], "one state")), (1, 0));
    let never = Generator::from_table("never", "0", &["0"], &["s0"], &[]);
    let supervisor = assert_agrees(&plants, &[never], "disabled everywhere");
    assert_eq!((size(&supervisor), supervisor.alphabet().len()), ((1, 0), 2));
}

#[test]
fn controllability_and_conflict_have_shortest_witnesses() {
    let budget = Budget::default();
    for seed in 0..500 {
        let (plants, specs) = chain(&mut Rng::with_seed(seed), 2);
        let (whole, violating) = naive::product(&refs(&plants), &refs(&specs));
        let expected =
            whole.shortest_path(|state| violating[state.index()]).map(|(trace, _)| trace.len() + 1);
        let found = uncontrollability(&refs(&plants), &refs(&specs), &budget).unwrap();
        assert_eq!(found.as_ref().map(Vec::len), expected, "seed {seed}");
        if let Some(trace) = found {
            assert!(violating[naive::after(&whole, &trace[..trace.len() - 1]).unwrap().index()]);
        }
        let blocked = conflict(&refs(&[plants, specs].concat()), &budget).unwrap();
        assert_eq!(
            blocked.as_ref().map(Vec::len),
            whole.blocking_path().map(|trace| trace.len()),
            "seed {seed}"
        );
        assert!(blocked.is_none_or(
            |trace| !whole.coreachable()[naive::after(&whole, &trace).unwrap().index()]
        ));
    }
}

#[test]
fn limits_and_nondeterminism_are_errors() {
    let (plants, specs) = line(8, 2);
    let within = |budget| supremal(&refs(&plants), &refs(&specs), &budget).unwrap_err();
    assert_eq!(within(Budget::default().with_states(1000)), Error::Limit(LimitError::States(1000)));
    assert_eq!(
        within(Budget::default().with_memory(1 << 20)),
        Error::Limit(LimitError::Memory(1 << 20))
    );
    let fork = automaton("fork", "", "0 a 1, 0 a 2");
    let message = supremal(&[&fork], &[], &Budget::default()).unwrap_err().to_string();
    assert_eq!(
        message,
        "`fork` is not deterministic: in state `0`, event `a` leads to more than one state"
    );
}

/// With some ten agents a group, windows hold some of a group's counters and not the others.
#[test]
fn counters_agree_with_the_counting_construction() {
    let budget = Budget::default().with_states(1_000_000);
    for seed in 0..300 {
        let mut fleet = random::fleet(seed);
        let agents = [0, 12, 5, 3][fleet.groups().len()];
        fleet
            .clone()
            .groups()
            .iter()
            .for_each(|group| fleet.set_agents(group.name(), agents).unwrap());
        let groups = fleet.groups().iter().map(|group| group.counting(agents, &budget).unwrap());
        let plants: Vec<_> =
            groups.chain(fleet.plants().iter().map(|plant| fleet.split(plant))).collect();
        let specs: Vec<_> = fleet.specs().iter().map(|spec| fleet.split(spec)).collect();
        let slow = naive::supremal(&refs(&plants), &refs(&specs));
        match exact(&fleet, &budget).unwrap() {
            Outcome::Solved(fast) => assert_eq!(
                difference(&fleet.split(fast.supervisor()), &slow, &budget),
                Ok(None),
                "seed {seed}"
            ),
            _ => assert_eq!(slow.num_states(), 0, "seed {seed}"),
        }
    }
}
