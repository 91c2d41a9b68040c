//! Faults of a product that is too large to list, found by decision diagrams.

use fleetsup_automata::{Budget, Generator};
use fleetsup_model::{Rules, System, UnfoldError, Violation};
use fleetsup_relabel::{Fleet, Model, Relabeling};
use fleetsup_symbolic::{Fault, solve, verify_correct};

use crate::Error;

/// A shortest trace to a fault.
pub(crate) struct Failure {
    pub(crate) trace: Vec<String>,
    /// The automaton that refuses the last event or is in a forbidden state; none if it blocks.
    pub(crate) broken: Option<String>,
}

/// A fleet and its supervisors, over agents' own events.
pub(crate) struct Product {
    pub(crate) plants: Vec<Generator>,
    pub(crate) specs: Vec<Generator>,
    pub(crate) supervisors: Vec<Generator>,
}

impl Product {
    pub(crate) fn new(
        fleet: &Fleet,
        supervisors: &[&Generator],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let singles = fleet.single_plants()?;
        let events = singles.split_alphabet();
        // A stored supervisor need not say what is controllable.
        let over_agents = |supervisor: &&Generator| -> Result<Generator, Error> {
            let mut own = fleet.over_agents(supervisor, budget)?;
            for event in own.alphabet().ids() {
                let known = events.id(own.alphabet().name(event));
                let is_controllable = known.is_some_and(|event| events.is_controllable(event));
                own.alphabet_mut().set_controllable(event, is_controllable);
            }
            Ok(own)
        };
        Ok(Self {
            supervisors: supervisors.iter().map(over_agents).collect::<Result<_, _>>()?,
            plants: singles.plants().to_vec(),
            specs: singles.specs().to_vec(),
        })
    }

    /// Plants and supervisors, which together say what happens.
    pub(crate) fn closed_loop(&self) -> Vec<Generator> {
        [self.plants.as_slice(), &self.supervisors].concat()
    }

    /// Whether the closed loop, which must be correct, has at most `most` states.
    pub(crate) fn is_within(&self, most: usize, budget: &Budget) -> Result<bool, Error> {
        let system = system(self.closed_loop(), self.specs.clone(), true)?;
        let states = solve(&system, budget).and_then(|mut all| all.states()).map_err(failed)?;
        Ok(usize::try_from(states).is_ok_and(|states| states <= most))
    }
}

/// Whether one of `specs` ever refuses an uncontrollable event of `plants`, or else the product
/// blocks. With `is_fixed`, no event counts as controllable.
pub(crate) fn first_failure(
    plants: Vec<Generator>,
    specs: Vec<Generator>,
    is_fixed: bool,
    budget: &Budget,
) -> Result<Option<Failure>, Error> {
    let system = system(plants, specs, is_fixed)?;
    let witness = verify_correct(&system, &Rules::default(), budget).map_err(failed)?;
    Ok(witness.map(|witness| {
        let events = witness.steps().iter().map(|&(event, _)| system.events.name(event).to_owned());
        let broken = match witness.fault() {
            Fault::Unsafe(Violation::Refused(at)) => Some(system.components[at].name.clone()),
            Fault::Unsafe(Violation::Range(id)) => Some(system.variable(id).name()),
            Fault::Unsafe(Violation::Invariant(at)) => Some(system.invariants[at].name.clone()),
            _ => None,
        };
        Failure { trace: events.collect(), broken }
    }))
}

/// `generator` with its forbidden states as the plain dead ends that they also are.
pub(crate) fn plain(generator: Generator, budget: &Budget) -> Result<Generator, Error> {
    match generator.states().any(|state| generator.is_forbidden(state)) {
        true => Ok(generator.determinize(budget)?),
        false => Ok(generator),
    }
}

fn system(plants: Vec<Generator>, specs: Vec<Generator>, is_fixed: bool) -> Result<System, Error> {
    let model = Model::new("product", Vec::new(), plants, &Relabeling::default(), specs);
    let model = model.map_err(|errors| Error::Input(errors[0].to_string()))?;
    let mut parts = match System::from_automata(&model) {
        Ok(system) => system.into_parts(),
        Err(UnfoldError::Limit(limit)) => return Err(limit.into()),
        Err(other) => return Err(Error::Input(other.to_string())),
    };
    for event in parts.events.ids().filter(|_| is_fixed) {
        parts.events.set_controllable(event, false);
    }
    System::new(parts).map_err(|error| Error::Input(error.to_string()))
}

fn failed(error: fleetsup_symbolic::Error) -> Error {
    match error {
        fleetsup_symbolic::Error::Limit(limit) => Error::Limit(limit),
        other => Error::Input(other.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use fleetsup_automata::Builder;

    use super::*;
    use crate::{conflict, uncontrollability};

    /// Three states, and a few of the events `0` to `5`, of which the odd ones are controllable.
    fn random(rng: &mut Rng, events: std::ops::Range<usize>) -> Generator {
        let mut builder = Builder::new("part");
        let states = [(); 3].map(|()| builder.add_state());
        builder.set_initial(states[0]);
        states.iter().filter(|_| rng.u8(..5) > 0).for_each(|&state| builder.set_marked(state));
        for number in events {
            let event = builder.alphabet_mut().insert(&number.to_string(), number % 2 == 1);
            for source in states {
                if rng.u8(..4) > 0 {
                    builder.add_transition(source, event, states[rng.usize(..3)]);
                }
            }
        }
        builder.build()
    }

    #[test]
    fn diagrams_find_the_faults_that_listing_finds() {
        let (budget, mut seen) = (Budget::default(), [0; 3]);
        for seed in 0..300 {
            let rng = &mut Rng::with_seed(seed);
            let (plants, specs) = ([0..3, 2..6].map(|e| random(rng, e)), [random(rng, 1..4)]);
            let refused =
                uncontrollability(&plants.each_ref(), &specs.each_ref(), &budget).unwrap();
            let blocked = conflict(&[&plants[0], &plants[1], &specs[0]], &budget).unwrap();
            seen[if refused.is_some() { 0 } else { 1 + usize::from(blocked.is_some()) }] += 1;
            let expected = refused.map(|t| (true, t.len())).or(blocked.map(|t| (false, t.len())));
            let found = first_failure(plants.into(), specs.into(), false, &budget).unwrap();
            assert_eq!(found.map(|f| (f.broken.is_some(), f.trace.len())), expected, "seed {seed}");
        }
        assert!(seen.iter().all(|&cases| cases > 5), "{seen:?}");
    }
}
