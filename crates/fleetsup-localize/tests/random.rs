//! Every operation against its definition, on seeded random models.

mod support;

use std::collections::{BTreeSet, VecDeque};

use fastrand::Rng;
use fleetsup_automata::{Budget, Builder, Generator, StateId, difference, isomorphism};
use fleetsup_localize::{
    Controller, Decisions, Fault, Owner, Search, confine, discrepancy, localize, reduce,
};
use support::{Model, assert_equivalent, compose, random_generator, random_model};

/// The state after `event`. A generator that lacks the event stays where it is.
fn after(generator: &Generator, state: StateId, event: &str) -> Option<StateId> {
    generator.alphabet().id(event).map_or(Some(state), |event| generator.step(state, event))
}

/// The reachable states of the product of deterministic `parts`, as tuples.
fn tuples(parts: &[&Generator]) -> BTreeSet<Vec<StateId>> {
    let events: BTreeSet<&str> = parts.iter().flat_map(|part| part.alphabet().names()).collect();
    let start: Option<Vec<StateId>> = parts.iter().map(|part| part.initial()).collect();
    let (mut seen, mut queue) = (BTreeSet::new(), VecDeque::from_iter(start));
    while let Some(tuple) = queue.pop_front() {
        if seen.insert(tuple.clone()) {
            let step = |event: &&str| -> Option<Vec<StateId>> {
                parts.iter().zip(&tuple).map(|(part, &s)| after(part, s, event)).collect()
            };
            queue.extend(events.iter().filter_map(step));
        }
    }
    seen
}

/// The same generator with its states in a random order.
fn shuffled(generator: &Generator, rng: &mut Rng) -> Generator {
    let mut builder = Builder::with_alphabet(generator.name(), generator.alphabet().clone());
    let mut image: Vec<StateId> = generator.states().map(|_| builder.add_state()).collect();
    rng.shuffle(&mut image);
    generator.initial_states().iter().for_each(|s| builder.set_initial(image[s.index()]));
    for state in generator.states().filter(|&state| generator.is_marked(state)) {
        builder.set_marked(image[state.index()]);
    }
    for (source, event, target) in generator.transitions() {
        builder.add_transition(image[source.index()], event, image[target.index()]);
    }
    builder.build()
}

#[test]
fn decisions_are_what_the_plant_could_do() {
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let model = random_model(rng);
        // Any generator will do: it need not track the plant, nor have its alphabet.
        let events: Vec<usize> = (0..10).filter(|_| rng.bool()).collect();
        let supervisor = random_generator(rng, "supervisor", &events, 5);
        let plant = compose(&model.plants());
        let (mut disabled, mut withheld) = (BTreeSet::new(), BTreeSet::new());
        for tuple in tuples(&[&supervisor, &plant]) {
            let (state, alphabet) = (tuple[0], supervisor.alphabet());
            let possible =
                alphabet.ids().filter(|&e| after(&plant, tuple[1], alphabet.name(e)).is_some());
            disabled.extend(
                possible.filter(|&e| supervisor.step(state, e).is_none()).map(|e| (state, e)),
            );
            withheld.extend(
                (plant.is_marked(tuple[1]) && !supervisor.is_marked(state)).then_some(state),
            );
        }
        let budget = Budget::default();
        for found in [
            Decisions::from_plants(&supervisor, &model.plants(), &budget).unwrap(),
            Decisions::from_lists(&supervisor, disabled.clone(), withheld.clone(), &budget)
                .unwrap(),
        ] {
            let pairs = supervisor.states().flat_map(|s| found.disabled(s).map(move |e| (s, e)));
            assert!(pairs.eq(disabled.iter().copied()), "seed {seed}");
            let states = supervisor.states().filter(|&s| found.withholds_marking(s));
            assert!(states.eq(withheld.iter().copied()), "seed {seed}");
        }
    }
}

#[test]
fn controllers_and_plant_have_the_languages_of_the_supervisor() {
    let budget = Budget::default();
    let mut shrunk = 0;
    for seed in 0..4000 {
        let model = random_model(&mut Rng::with_seed(seed));
        let (plants, mut supervisor) = (model.plants(), model.supervisor());
        if seed % 2 == 1 {
            // Now a state may stand for several plant states.
            supervisor = supervisor.minimize(&budget).unwrap();
        }
        let decisions = Decisions::from_plants(&supervisor, &plants, &budget).unwrap();
        let local = localize(&decisions, &model.owners(), &budget).unwrap();
        let reduced = vec![reduce(&decisions, &budget).unwrap()];
        shrunk += usize::from(
            (2..supervisor.num_states()).contains(&reduced[0].generator().num_states()),
        );
        for controllers in [local, reduced] {
            assert!(controllers.iter().all(|controller| controller.search() == Search::Finished));
            assert_equivalent(&plants, &controllers, &supervisor);
        }
    }
    assert!(shrunk > 300, "the models are varied: {shrunk}");
}

#[test]
fn supervisors_with_little_structure_keep_their_languages_too() {
    let budget = Budget::default();
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        // With every event controllable, any part of the plant is a supervisor.
        let events = |plant: usize| [4 * plant + 1, 4 * plant + 3];
        let plants = (0..3).map(|at| random_generator(rng, "plant", &events(at), 4)).collect();
        let specs =
            (0..2).map(|at| random_generator(rng, "spec", &[1 + 2 * at, 5, 9], 5)).collect();
        let model = Model { plants, specs };
        let supervisor = model.supervisor();
        let decisions = Decisions::from_plants(&supervisor, &model.plants(), &budget).unwrap();
        let local = localize(&decisions, &model.owners(), &budget).unwrap();
        assert_equivalent(&model.plants(), &local, &supervisor);
    }
}

#[test]
fn a_controller_decides_its_own_events_and_no_others() {
    let budget = Budget::default();
    for seed in 0..2000 {
        let model = random_model(&mut Rng::with_seed(seed));
        let (plant, supervisor) = (compose(&model.plants()), model.supervisor());
        let decisions = Decisions::from_plants(&supervisor, &[&plant], &budget).unwrap();
        let controllers = localize(&decisions, &model.owners(), &budget).unwrap();
        let events = plant.alphabet();
        for (owner, controller) in model.plants.iter().zip(&controllers) {
            let is_own = |name: &str| owner.alphabet().id(name).is_some();
            let decides =
                |name: &str| is_own(name) && events.is_controllable(events.id(name).unwrap());
            let local = controller.generator();
            assert_eq!(local.name(), owner.name());
            assert!(
                local.alphabet().names().filter(|e| !is_own(e)).eq(controller.foreign_events())
            );
            for tuple in tuples(&[&supervisor, &plant, local]) {
                for event in events.names().filter(|event| after(&plant, tuple[1], event).is_some())
                {
                    let allowed = !decides(event) || after(&supervisor, tuple[0], event).is_some();
                    assert_eq!(after(local, tuple[2], event).is_some(), allowed, "seed {seed}");
                }
            }
            if !events.names().any(decides) && events.ids().any(|e| events.is_controllable(e)) {
                assert_eq!(local.num_states(), supervisor.num_states().min(1), "seed {seed}");
            }
        }
    }
}

/// A cycle on which each event occurs once, with a few chords and many more loops.
fn random_ring(rng: &mut Rng, events: usize) -> Generator {
    let mut builder = Builder::new("supervisor");
    let states: Vec<StateId> = (0..events).map(|_| builder.add_state()).collect();
    builder.set_initial(states[0]);
    for at in 0..events {
        let event = builder.alphabet_mut().insert(&format!("e{at}"), at % 2 == 0);
        builder.add_transition(states[at], event, states[(at + 1) % events]);
        if rng.usize(..4) == 0 {
            let from = (at + rng.usize(1..events)) % events;
            let to = if rng.usize(..8) == 0 { rng.usize(..events) } else { from };
            builder.add_transition(states[from], event, states[to]);
        }
        if rng.usize(..5) == 0 {
            builder.set_marked(states[at]);
        }
    }
    builder.build()
}

#[test]
fn many_owners_make_every_decision_between_them() {
    let budget = Budget::default();
    for (seed, machines) in (0..24).zip([33, 40, 70, 135].into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let supervisor = random_ring(rng, 2 * machines);
        let events = supervisor.alphabet();
        // With few deciders, marking falls to owners that have nothing else to do.
        let share = [1, 4, 60][seed as usize % 3];
        let deciding: Vec<_> =
            events.ids().step_by(2).filter(|_| rng.usize(..share) == 0).collect();
        let pairs = supervisor.states().flat_map(|s| deciding.iter().map(move |&e| (s, e)));
        let disabled: Vec<_> = pairs.filter(|_| rng.usize(..3) > 0).collect();
        let withheld = supervisor.states().filter(|_| rng.usize(..6) == 0);
        let decisions = Decisions::from_lists(&supervisor, disabled, withheld, &budget).unwrap();
        let owner =
            |at| Owner::new(&format!("m{at}"), [2 * at, 2 * at + 1].map(|e| format!("e{e}")));
        let local =
            localize(&decisions, &Vec::from_iter((0..machines).map(owner)), &budget).unwrap();
        assert!(local.iter().all(|one| one.search() == Search::Finished), "seed {seed}");

        let local: Vec<&Generator> = local.iter().map(Controller::generator).collect();
        for tuple in tuples(&[&[&supervisor], &local[..]].concat()) {
            let (state, states) = (tuple[0], &tuple[1..]);
            let allows =
                |at: usize, event| after(local[at], states[at], events.name(event)).is_some();
            for t in supervisor.row(state) {
                assert!((0..machines).all(|at| allows(at, t.event())), "seed {seed}");
            }
            assert!(decisions.disabled(state).all(|e| !allows(e.index() / 2, e)), "seed {seed}");
            let is_marked = local.iter().zip(states).all(|(one, &state)| one.is_marked(state));
            if supervisor.is_marked(state) || decisions.withholds_marking(state) {
                assert_eq!(is_marked, supervisor.is_marked(state), "seed {seed}");
            }
        }
    }
}

#[test]
fn the_numbering_of_states_has_no_say() {
    let budget = Budget::default();
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let model = random_model(rng);
        let local = |supervisor: &Generator| {
            let decisions = Decisions::from_plants(supervisor, &model.plants(), &budget).unwrap();
            localize(&decisions, &model.owners(), &budget).unwrap()
        };
        let supervisor = model.supervisor();
        assert_eq!(local(&supervisor), local(&shuffled(&supervisor, rng)), "seed {seed}");
    }
}

#[test]
fn a_discrepancy_is_a_shortest_difference() {
    let budget = Budget::default();
    let mut kinds = BTreeSet::new();
    for seed in 0..4000 {
        let rng = &mut Rng::with_seed(seed);
        let model = random_model(rng);
        let (plants, supervisor) = (model.plants(), model.supervisor());
        let decisions = Decisions::from_plants(&supervisor, &plants, &budget).unwrap();
        // The specifications are right or nearly so, and some go missing or are too strict.
        let mut controllers: Vec<&Generator> = model.specs.iter().skip(rng.usize(..2)).collect();
        let unmarked = random_generator(rng, "extra", &[], 1);
        controllers.extend(rng.bool().then_some(&unmarked));
        let found = discrepancy(&decisions, &controllers, &budget).unwrap();
        let closed_loop = compose(&[plants, controllers].concat());
        let expected = difference(&closed_loop, &supervisor, &budget).unwrap();
        assert_eq!(found.is_some(), expected.is_some(), "seed {seed}");
        let Some((found, expected)) = found.zip(expected) else { continue };

        let mut trace = found.trace().to_vec();
        // A difference in marking may come one event later than a refusal that is met first.
        assert!((trace.len()..=trace.len() + 1).contains(&expected.trace().len()), "seed {seed}");
        if let Fault::Allows(event) | Fault::Blocks(event) = found.fault() {
            trace.push(event.clone());
        }
        let marks = |generator: &Generator| {
            let end = trace.iter().try_fold(generator.initial()?, |s, e| after(generator, s, e))?;
            Some(generator.is_marked(end))
        };
        let (kind, holds) = match (found.fault(), marks(&closed_loop), marks(&supervisor)) {
            (Fault::Allows(_), ours, theirs) => ("allows", ours.is_some() && theirs.is_none()),
            (Fault::Blocks(_), ours, theirs) => ("blocks", ours.is_none() && theirs.is_some()),
            (Fault::Marks, ours, theirs) => ("marks", (ours, theirs) == (Some(true), Some(false))),
            (Fault::Unmarks, ours, theirs) => {
                ("unmarks", (ours, theirs) == (Some(false), Some(true)))
            }
            (_, ours, theirs) => ("empty", ours.is_some() != theirs.is_some()),
        };
        assert!(holds, "seed {seed}: {found}");
        kinds.insert(kind);
    }
    assert!(kinds.len() >= 4, "the faults are varied: {kinds:?}");
}

#[test]
fn confined_controllers_need_no_plant() {
    let budget = Budget::default();
    for seed in 0..1000 {
        let model = random_model(&mut Rng::with_seed(seed));
        let supervisor = model.supervisor();
        let decisions = Decisions::from_plants(&supervisor, &model.plants(), &budget).unwrap();
        let local = localize(&decisions, &model.owners(), &budget).unwrap();
        let pairs = local.into_iter().map(Controller::into_generator).zip(&model.plants);
        let confined: Vec<_> =
            pairs.map(|(c, plant)| confine(&c, plant, &budget).unwrap()).collect();
        for generator in &confined {
            assert!(isomorphism(generator, &generator.trim(), &budget).unwrap().is_some());
        }
        let together = compose(&confined.iter().collect::<Vec<_>>());
        assert_eq!(difference(&together, &supervisor, &budget).unwrap(), None, "seed {seed}");
    }
}
