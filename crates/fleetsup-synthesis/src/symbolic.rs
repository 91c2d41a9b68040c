//! Faults of a product that is too large to list, found by decision diagrams.

use fleetsup_automata::{Budget, Generator, StateId};
use fleetsup_expression::Expr;
use fleetsup_model::{
    Component, Edge, Formula, Invariant, Kind, Parts, Role, Rules, System, UnfoldError, Variable,
    Violation,
};
use fleetsup_relabel::{Fleet, Model, Relabeling};
use fleetsup_symbolic::{Fault, Witness, verify, verify_correct};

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

    /// For a closed loop that is correct: a shortest trace that the best supervisor allows or marks and
    /// these do not, and whether it is the marking that differs.
    pub(crate) fn shortfall(&self, budget: &Budget) -> Result<Option<(Vec<String>, bool)>, Error> {
        let mut parts = system(self.plants.clone(), self.specs.clone(), false)?.into_parts();
        let mut rules = Rules::default();
        let marked: Vec<_> =
            self.supervisors.iter().map(|it| observe(it, &mut parts, &mut rules)).collect();
        let checked = |parts| System::new(parts).map_err(|error| Error::Input(error.to_string()));
        let system = checked(parts.clone())?;
        let forbidden = verify(&system, &rules, budget).map_err(failed)?;
        let mut unmarked = None;
        if marked.iter().any(|it| *it != Expr::Bool(true)) {
            let is_marked = Expr::all(parts.marked.iter().map(|(_, it)| it.clone()));
            parts.invariants.push(Invariant::new(
                "marking",
                Role::Spec,
                Expr::any([!is_marked, Expr::all(marked)]),
            ));
            unmarked = verify_correct(&checked(parts)?, &rules, budget).map_err(failed)?;
        }
        let found = [(forbidden, false), (unmarked, true)].into_iter();
        let found =
            found.filter_map(|(witness, is_marking)| Some((trace(&system, &witness?), is_marking)));
        Ok(found.min_by_key(|(trace, _)| trace.len()))
    }
}

/// Adds a plant that follows `supervisor` and forbids nothing, and rules that forbid what it does.
/// Returns the condition that it is in a marked state.
fn observe(supervisor: &Generator, parts: &mut Parts, rules: &mut Rules) -> Formula {
    // One more state takes what the supervisor does not allow.
    let lost = supervisor.num_states() as i64;
    let mut variable = Variable::new(vec![supervisor.name().to_owned()], Kind::Location, 0, lost);
    variable.initial = supervisor.initial().map(|state| state.index() as i64);
    let (id, mut observer) =
        (parts.add_variable(variable), Component::new(supervisor.name(), Role::Plant));
    let among = |holds: &dyn Fn(StateId) -> bool| match supervisor.states().all(holds) {
        true => Expr::Bool(true),
        false => Expr::any(
            supervisor.states().filter(|&it| holds(it)).map(|it| id.is(it.index() as i64)),
        ),
    };
    observer.location = Some(id);
    for own in supervisor.alphabet().ids() {
        let Some(event) = parts.events.id(supervisor.alphabet().name(own)) else { continue };
        let next = |state| supervisor.step(state, own).map_or(lost, |it| it.index() as i64);
        let moves = supervisor.states().map(|state| (state.index() as i64, next(state)));
        observer.alphabet.push(event);
        observer.edges.extend(moves.chain([(lost, lost)]).map(|it| Edge::new(event, Some(it))));
        if parts.events.is_controllable(event) {
            let others = rules.rules.remove(&event);
            rules.rules.insert(
                event,
                Expr::all(others.into_iter().chain([among(&|it| next(it) != lost)])),
            );
        }
    }
    parts.components.push(observer);
    among(&|state| supervisor.is_marked(state))
}

fn trace(system: &System, witness: &Witness) -> Vec<String> {
    witness.steps().iter().map(|&(event, _)| system.events.name(event).to_owned()).collect()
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
        let broken = match witness.fault() {
            Fault::Unsafe(Violation::Refused(at)) => Some(system.components[at].name.clone()),
            Fault::Unsafe(Violation::Range(id)) => Some(system.variable(id).name()),
            Fault::Unsafe(Violation::Invariant(at)) => Some(system.invariants[at].name.clone()),
            _ => None,
        };
        Failure { trace: trace(&system, &witness), broken }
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

    #[test]
    fn diagrams_find_the_shortfall_that_listing_finds() {
        let (budget, mut seen) = (Budget::default(), [0; 3]);
        for seed in 0..1500 {
            let rng = &mut Rng::with_seed(seed);
            let plants = vec![random(rng, 0..2).named("a"), random(rng, 3..4).named("b")];
            let supervisors = [random(rng, 1..2), random(rng, 3..4)];
            let specs = vec![supervisors[0].clone()];
            let model = Model::new("", Vec::new(), plants, &Relabeling::default(), specs).unwrap();
            let fleet = model.fleet().unwrap();
            let listed = crate::verify(&fleet, &supervisors, &budget).unwrap();
            let Some(check) = listed.checks().iter().find(|it| it.name() == "maximal") else {
                continue;
            };
            let product = Product::new(&fleet, &supervisors.each_ref(), &budget).unwrap();
            let found = product.shortfall(&budget).unwrap();
            seen[found.as_ref().map_or(0, |(_, is_marking)| 1 + usize::from(*is_marking))] += 1;
            assert_eq!(found.map(|it| it.0.len()), check.witness().map(<[_]>::len), "seed {seed}");
        }
        assert!(seen.iter().all(|&cases| cases > 5), "{seen:?}");
    }
}
