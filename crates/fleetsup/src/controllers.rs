//! Hands a solution to localization and reduction.

use fleetsup_automata::{Budget, Generator};
use fleetsup_localize::{Controller, Decisions, Owner, Search, confine, localize, reduce};
use fleetsup_relabel::Fleet;
use fleetsup_synthesis::Solution;

use crate::Error;

/// The local controller of a group or single plant. Every agent of a group runs the same one.
#[derive(Clone, Debug)]
pub struct Local {
    generator: Generator,
    unconfined: Option<Generator>,
    listens_to: Vec<(String, Vec<String>)>,
    pub(crate) search: Search,
}

impl Local {
    /// The controller, named after its owner. It alone decides the owner's controllable events, and
    /// neither sees nor constrains an event outside its alphabet.
    pub fn generator(&self) -> &Generator {
        &self.generator
    }

    /// Under the paper's method, RLOC: the controller before (Q2) holds it to k agents.
    pub fn unconfined(&self) -> Option<&Generator> {
        self.unconfined.as_ref()
    }

    /// The other groups and plants whose events it must be told of, each with those events.
    pub fn listens_to(&self) -> &[(String, Vec<String>)] {
        &self.listens_to
    }
}

/// A group or single plant with every name that a supervisor may have for its events.
struct Party<'a> {
    name: &'a str,
    events: Vec<String>,
}

fn parties(fleet: &Fleet) -> Vec<Party<'_>> {
    let parts = fleet.groups().iter().map(|group| group.template()).chain(fleet.plants());
    let party = |part| {
        let split = fleet.split(part);
        let events = Generator::alphabet(part).names().chain(split.alphabet().names());
        Party { name: part.name(), events: events.map(str::to_owned).collect() }
    };
    parts.map(party).collect()
}

/// What the supervisor decides in the fleets that it is proved for.
pub(crate) fn decisions<'a>(
    solution: &'a Solution,
    budget: &Budget,
) -> Result<Decisions<'a>, Error> {
    let restraints = solution.restraints(budget)?;
    let (disabled, unmarked) =
        (restraints.disabled().iter().copied(), restraints.unmarked().iter().copied());
    Ok(Decisions::from_lists(solution.supervisor(), disabled, unmarked, budget)?)
}

#[tracing::instrument(name = "localize", skip_all)]
pub(crate) fn locals(
    solution: &Solution,
    decisions: &Decisions<'_>,
    helpers: &[String],
    budget: &Budget,
) -> Result<Vec<Local>, Error> {
    let mut parties = parties(solution.fleet());
    parties.retain(|party| !helpers.iter().any(|helper| helper == party.name));
    let owners: Vec<Owner> =
        parties.iter().map(|party| Owner::new(party.name, &party.events)).collect();
    // (Q1) localizes against M, the plant of k agents a group, and (Q2) adds what that leaves out.
    let relabeled = solution.relabeled_plants();
    let controllers = if relabeled.is_empty() {
        localize(decisions, &owners, budget)?
    } else {
        let plants: Vec<&Generator> = relabeled.iter().chain(solution.fleet().plants()).collect();
        localize(&Decisions::from_plants(solution.supervisor(), &plants, budget)?, &owners, budget)?
    };
    let local = |(at, controller): (usize, Controller)| {
        let (listens_to, search) =
            (by_party(controller.foreign_events(), &parties), controller.search());
        let generator = controller.into_generator();
        Ok(match relabeled.get(at) {
            Some(plant) => Local {
                generator: confine(&generator, plant, budget)?,
                unconfined: Some(generator),
                listens_to,
                search,
            },
            None => Local { generator, unconfined: None, listens_to, search },
        })
    };
    controllers.into_iter().enumerate().map(local).collect()
}

#[tracing::instrument(name = "reduce", skip_all)]
pub(crate) fn reduced(
    decisions: &Decisions<'_>,
    budget: &Budget,
) -> Result<(Generator, Search), Error> {
    let controller = reduce(decisions, budget)?;
    let search = controller.search();
    Ok((controller.into_generator().named("reduced"), search))
}

/// Each event under the first party that has it.
fn by_party(events: &[String], parties: &[Party<'_>]) -> Vec<(String, Vec<String>)> {
    let mut sorted: Vec<_> =
        parties.iter().map(|party| (party.name.to_owned(), Vec::new())).collect();
    for event in events {
        if let Some(at) = parties.iter().position(|party| party.events.contains(event)) {
            sorted[at].1.push(event.clone());
        }
    }
    sorted.retain(|(_, events)| !events.is_empty());
    sorted
}
