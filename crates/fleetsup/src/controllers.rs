//! Hands a solution to localization and reduction.

use std::collections::BTreeMap;

use fleetsup_automata::{Budget, Generator, product};
use fleetsup_localize::{Controller, Decisions, Owner, Search, confine, localize, reduce};
use fleetsup_relabel::Fleet;
use fleetsup_synthesis::Solution;
use rustc_hash::FxHashMap;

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

/// An optional phase, and what is said when it runs out.
pub(crate) struct Phase(pub(crate) &'static str, &'static str);

pub(crate) const LOCALIZING: Phase = Phase("localizing", "The local controllers are left out");
pub(crate) const REDUCING: Phase = Phase("reducing", "The reduced supervisor is left out");

/// The result of `work`; if it reaches a limit, none and one more note.
pub(crate) fn optional<T>(
    Phase(phase, what): Phase,
    budget: &Budget,
    notes: &mut Vec<String>,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    let done = budget.optional(phase, what, || match work() {
        Err(Error::Limit(limit)) => Err(limit),
        other => Ok(other),
    })?;
    done.map_err(|note| notes.push(note)).ok().transpose()
}

/// The groups and single plants, each with every name that a supervisor may have for its events.
struct Parties<'a> {
    all: Vec<(&'a str, Vec<String>)>,
    /// Per event, the first party that has it.
    first: FxHashMap<String, usize>,
}

impl<'a> Parties<'a> {
    fn new(fleet: &'a Fleet, helpers: &[String]) -> Self {
        let party = |part: &'a Generator| {
            let split = fleet.split(part);
            let events = part.alphabet().names().chain(split.alphabet().names());
            (part.name(), events.map(str::to_owned).collect::<Vec<_>>())
        };
        let group = |group: &'a fleetsup_relabel::Group| {
            let labels = group.moves().iter().map(|step| step.label());
            let events = group.template().alphabet().names().chain(labels);
            (group.name(), events.map(str::to_owned).collect())
        };
        let mut all: Vec<_> =
            fleet.groups().iter().map(group).chain(fleet.plants().iter().map(party)).collect();
        all.retain(|(name, _)| helpers.iter().all(|helper| helper != name));
        let owned = all.iter().enumerate().rev();
        let first = owned.flat_map(|(at, (_, own))| own.iter().map(move |e| (e.clone(), at)));
        Self { first: first.collect(), all }
    }

    fn owner(&self, at: usize) -> Owner {
        Owner::new(self.all[at].0, &self.all[at].1)
    }

    /// Each of `events` under the first party that has it.
    fn sort<'e>(&self, events: impl Iterator<Item = &'e str>) -> Vec<(String, Vec<String>)> {
        let mut sorted: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (&at, event) in events.filter_map(|event| Some((self.first.get(event)?, event))) {
            sorted.entry(at).or_default().push(event.to_owned());
        }
        sorted.into_iter().map(|(at, events)| (self.all[at].0.to_owned(), events)).collect()
    }
}

/// What the supervisor decides in the fleets that it is proved for.
pub(crate) fn decisions<'a>(
    solution: &'a Solution,
    budget: &Budget,
) -> Result<Decisions<'a>, Error> {
    let (disabled, unmarked) = solution.restraints(budget)?.into_parts();
    Ok(Decisions::from_sets(solution.supervisor(), disabled, unmarked)?)
}

#[tracing::instrument(name = "localize", skip_all)]
pub(crate) fn locals(
    solution: &Solution,
    decisions: &Decisions<'_>,
    helpers: &[String],
    budget: &Budget,
) -> Result<Vec<Local>, Error> {
    let parties = Parties::new(solution.fleet(), helpers);
    let owners: Vec<Owner> = (0..parties.all.len()).map(|at| parties.owner(at)).collect();
    // (Q1) localizes against M, the plant of k agents a group, and (Q2) adds what that leaves out.
    let relabeled = solution.relabeled_plants();
    let controllers = if relabeled.is_empty() {
        localize(decisions, &owners, budget)?
    } else {
        let plants: Vec<&Generator> = relabeled.iter().chain(solution.fleet().plants()).collect();
        localize(&Decisions::from_plants(solution.supervisor(), &plants, budget)?, &owners, budget)?
    };
    let local = |(at, controller): (usize, Controller)| {
        let (listens_to, search) = (
            parties.sort(controller.foreign_events().iter().map(String::as_str)),
            controller.search(),
        );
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

/// For each party of `fleet`, the product of its controllers for the supervisors of `modules`.
#[tracing::instrument(name = "localize", skip_all)]
pub(crate) fn locals_of_modules(
    fleet: &Fleet,
    modules: &[&Solution],
    budget: &Budget,
) -> Result<Vec<Local>, Error> {
    let parties = Parties::new(fleet, &[]);
    let mut shares: Vec<Vec<Controller>> = vec![Vec::new(); parties.all.len()];
    for module in modules {
        let is_seen = |event: &String| module.supervisor().alphabet().id(event).is_some();
        let near: Vec<usize> =
            (0..shares.len()).filter(|&at| parties.all[at].1.iter().any(is_seen)).collect();
        let owners: Vec<Owner> = near.iter().map(|&at| parties.owner(at)).collect();
        let controllers = localize(&decisions(module, budget)?, &owners, budget)?;
        near.into_iter().zip(controllers).for_each(|(at, one)| shares[at].push(one));
    }
    let local = |((name, own), shares): (&(&str, Vec<String>), Vec<Controller>)| {
        // Each share may split a group's events in its own way.
        let split: Vec<Generator> = shares.iter().map(|one| fleet.split(one.generator())).collect();
        let whole = product(&split.iter().collect::<Vec<_>>(), budget)?.minimize(budget)?;
        let generator = fleet.join(&whole).named(name);
        let foreign = generator.alphabet().names().filter(|&event| own.iter().all(|e| e != event));
        let search = shares.iter().map(Controller::search).find(|&one| one != Search::Finished);
        let (listens_to, search) =
            (parties.sort(foreign), search.map_or(Search::Finished, |_| Search::CutShort));
        Ok(Local { generator, unconfined: None, listens_to, search })
    };
    parties.all.iter().zip(shares).map(local).collect()
}
