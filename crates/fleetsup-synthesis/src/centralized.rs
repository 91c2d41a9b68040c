//! The textbook's operations on plain generators.

use std::ops::ControlFlow;

use fleetsup_automata::{Alphabet, Budget, Generator, LimitError};

use crate::Error;
use crate::counterexample::first_violation;
use crate::engine::{self, Network, Role, System, walk};

/// The supremal controllable and nonblocking supervisor (Ramadge and Wonham's sup C): the reachable
/// part of plants × specifications that survives, not minimized, and empty if none exists.
///
/// Its alphabet is the union of all. An event is as controllable as the first plant that has it
/// says, and one that no plant has can always happen. The cost is linear in the transitions explored
/// for each round of the fixed point.
///
/// # Errors
/// If a generator is nondeterministic, or the search outgrows `budget`.
pub fn supremal(
    plants: &[&Generator],
    specs: &[&Generator],
    budget: &Budget,
) -> Result<Generator, Error> {
    let alphabet = joint_alphabet(plants.iter().chain(specs).copied())?;
    let solved = engine::supremal(&system(&alphabet, plants, specs), budget)?;
    Ok(solved.graph.into_generator("supervisor", &alphabet))
}

/// A shortest string that plants and `candidates` can all run, followed by an uncontrollable event
/// that the plants can take and a candidate refuses; `None` if the candidates are controllable.
///
/// # Errors
/// If a generator is nondeterministic, or the search outgrows `budget`.
pub fn uncontrollability(
    plants: &[&Generator],
    candidates: &[&Generator],
    budget: &Budget,
) -> Result<Option<Vec<String>>, Error> {
    let alphabet = joint_alphabet(plants.iter().chain(candidates).copied())?;
    let violation = first_violation(&system(&alphabet, plants, candidates), true, budget)?;
    Ok(violation.map(|found| alphabet.spell(&found.trace)))
}

/// A shortest string after which the product of `generators` cannot reach a marked state; `None` if
/// they are nonconflicting.
///
/// # Errors
/// If a generator is nondeterministic, or the search outgrows `budget`.
pub fn conflict(generators: &[&Generator], budget: &Budget) -> Result<Option<Vec<String>>, Error> {
    let alphabet = joint_alphabet(generators.iter().copied())?;
    let product = whole_product(&system(&alphabet, generators, &[]), budget)?;
    Ok(product.blocking_path().map(|trace| alphabet.spell(&trace)))
}

/// The reachable product of the plants and specifications of `system`.
pub(crate) fn whole_product(system: &System<'_>, budget: &Budget) -> Result<Generator, LimitError> {
    let network = Network::new(system, budget)?;
    let mut legal = engine::Mask::default();
    let walked = walk(&network, budget, |_, key, follow| {
        network.allowed(Role::Plant, key, follow);
        network.allowed(Role::Spec, key, &mut legal);
        follow.intersect(&legal);
        ControlFlow::Continue(())
    })?;
    Ok(walked.graph.into_generator("product", system.alphabet))
}

pub(crate) fn system<'a>(
    alphabet: &'a Alphabet,
    plants: &[&'a Generator],
    specs: &[&'a Generator],
) -> System<'a> {
    let mut system = System::new(alphabet);
    plants.iter().for_each(|plant| system.add(Role::Plant, plant));
    specs.iter().for_each(|spec| system.add(Role::Spec, spec));
    system
}

/// The union of the alphabets of generators that must be deterministic.
pub(crate) fn joint_alphabet<'a>(
    generators: impl Iterator<Item = &'a Generator>,
) -> Result<Alphabet, Error> {
    let mut alphabet = Alphabet::new();
    for generator in generators {
        if let Some(why) = generator.nondeterminism() {
            return Err(Error::Input(format!(
                "`{}` is not deterministic: {why}",
                generator.name()
            )));
        }
        generator
            .alphabet()
            .ids()
            .for_each(|event| _ = alphabet.adopt(generator.alphabet(), event));
    }
    Ok(alphabet)
}
