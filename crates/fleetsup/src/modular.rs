//! Local modular synthesis: one supervisor for each specification.

use std::sync::Arc;

use fleetsup_automata::{Budget, Generator};
use fleetsup_model::System;
use fleetsup_relabel::{Fleet, Group, Model};
use fleetsup_synthesis::{
    Check, Explanation, Outcome, Solution, Wording, exact, monolithic, nonconflicting,
};
use rustc_hash::FxHashSet;

use crate::controllers::{self, Local};
use crate::grouping::{Grouping, with_declared_sizes};
use crate::unfolding::Unfolding;
use crate::{Error, Options};

/// The supervisor of one specification, over just the plants that share an event with it.
#[derive(Clone, Debug)]
pub struct Module {
    solution: Solution,
    supervisor: Generator,
    reduced: Option<Generator>,
}

impl Module {
    /// The supervisor, named after its specification. Over single plants it is the reachable part
    /// of plants × specification that survives; one that counts agents is minimized.
    pub fn supervisor(&self) -> &Generator {
        &self.supervisor
    }

    /// The reduced supervisor, under the same name, if it was asked for.
    pub fn reduced(&self) -> Option<&Generator> {
        self.reduced.as_ref()
    }

    /// The names of its groups and single plants.
    pub fn plants(&self) -> impl Iterator<Item = &str> {
        parts(self.solution.fleet()).map(Generator::name)
    }
}

/// The result of [`Project::modular`](crate::Project::modular).
#[derive(Clone, Debug)]
pub struct Modular {
    pub(crate) fleet: Fleet,
    modules: Vec<Module>,
    verdict: Result<(Check, Vec<String>), Explanation>,
    is_separable: bool,
    local: Vec<Local>,
    notes: Vec<String>,
    /// The system that the fleet was unfolded from, unless that only abbreviates it.
    pub(crate) unfolding: Option<Arc<Unfolding>>,
}

impl Modular {
    /// The model as it was solved.
    pub fn model(&self) -> &Model {
        self.unfolding.as_ref().map_or(&self.fleet, |it| it.unfolded.outline())
    }

    /// One for each specification, in their order; none if some supervisor is empty.
    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    /// The check `nonconflicting`. The closed loop is safe and controllable whatever it says.
    ///
    /// # Errors
    /// Why the supervisor of some specification is empty.
    pub fn check(&self) -> Result<&Check, &Explanation> {
        self.verdict.as_ref().map(|(check, _)| check)
    }

    /// If the check fails, the fewest specifications found whose supervisors block with the plant.
    pub fn conflict(&self) -> &[String] {
        self.verdict.as_ref().map_or(&[], |(_, names)| names)
    }

    /// Whether the supervisors are proved nonblocking and maximally permissive together.
    pub fn is_maximal(&self) -> bool {
        self.is_separable && self.check().is_ok_and(Check::holds)
    }

    /// One controller per group and single plant, if they were asked for and there is no conflict.
    pub fn local(&self) -> &[Local] {
        &self.local
    }

    /// Sentences on the groups found, and on what was left out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

fn parts(fleet: &Fleet) -> impl Iterator<Item = &Generator> {
    fleet.groups().iter().map(Group::template).chain(fleet.plants())
}

/// Each counter, invariant, `needs` and range that can be left is a specification too, which follows
/// the variables that it reads.
pub(crate) fn of_system(system: &System, options: &Options) -> Result<Modular, Error> {
    let (unfolding, mut rest) = Unfolding::new(system, false, options)?;
    rest.helpers = unfolding.unfolded.helpers().to_vec();
    let result = modular(unfolding.unfolded.model(), &rest, Some(&unfolding))?;
    Ok(Modular {
        unfolding: (!unfolding.unfolded.is_spelled_out()).then(|| unfolding.into()),
        ..result
    })
}

/// Declared groups are counted, and plants stay as they are written unless `options` resize them.
pub(crate) fn modular(
    model: &Model,
    options: &Options,
    words: Option<&dyn Wording>,
) -> Result<Modular, Error> {
    let (model, mut options) = with_declared_sizes(model, options)?;
    options.no_groups |= options.agents.is_empty() && model.fleet().is_ok();
    let grouping = Grouping::discover(&model, true, &options)?.resized(&options)?;
    // An agent's own specification gets a supervisor like any other.
    let grouping = grouping.folded_only(|_| false)?;
    let mut result = solve(grouping.fleet(), &options, words)?;
    if !options.no_groups {
        let groups = grouping.notes().iter().filter(|_| !result.fleet.groups().is_empty());
        result.notes.splice(..0, groups.cloned());
    }
    Ok(result)
}

fn solve(fleet: &Fleet, options: &Options, words: Option<&dyn Wording>) -> Result<Modular, Error> {
    let budget = &options.budget;
    let result = |modules, verdict, is_separable| {
        let (fleet, local, notes) = (fleet.clone(), Vec::new(), Vec::new());
        Modular { fleet, modules, verdict, is_separable, local, notes, unfolding: None }
    };
    let (mut modules, mut all_separable) = (Vec::new(), true);
    for spec in fleet.specs() {
        let near = fleet.around(spec, &options.helpers);
        let mut outcome = match near.groups() {
            [] => monolithic(&near, budget)?,
            _ => exact(&near, budget)?,
        };
        words.into_iter().for_each(|words| outcome.reword(words));
        let is_separable = is_separable(fleet, &near);
        all_separable &= is_separable;
        match outcome {
            Outcome::Solved(solution) => {
                let supervisor = solution.supervisor().clone().named(spec.name());
                modules.push(Module { solution: *solution, supervisor, reduced: None });
            }
            Outcome::Empty(why) | Outcome::Refused(why) => {
                let mut empty = result(Vec::new(), Err(why), is_separable);
                let doubt = if is_separable {
                    ""
                } else {
                    " Other plants limit what these can do, so another method may find a supervisor."
                };
                let name = spec.name();
                empty.notes.push(format!(
                    "This is for `{name}` and the plants that share an event with it.{doubt}"
                ));
                return Ok(empty);
            }
            _ => unreachable!("a method's supervisor is there or not"),
        }
    }
    let supervisors: Vec<&Generator> = modules.iter().map(Module::supervisor).collect();
    let verdict = nonconflicting(fleet, &supervisors, words, budget)?;
    let is_correct = verdict.0.holds();
    let mut result = result(modules, Ok(verdict), all_separable);
    if options.reduce {
        result.reduce(budget)?;
    }
    if is_correct && options.local == Some(true) {
        let solutions: Vec<&Solution> = result.modules.iter().map(|one| &one.solution).collect();
        let work = || controllers::locals_of_modules(fleet, &solutions, budget);
        let local =
            controllers::optional(controllers::LOCALIZING, budget, &mut result.notes, work)?;
        result.local = local.unwrap_or_default();
        result
            .local
            .retain(|local| options.helpers.iter().all(|it| it != local.generator().name()));
    }
    Ok(result)
}

impl Modular {
    fn reduce(&mut self, budget: &Budget) -> Result<(), Error> {
        let reduce = |module: &Module| {
            let decisions = controllers::decisions(&module.solution, budget)?;
            Ok(controllers::reduced(&decisions, budget)?.0.named(module.supervisor.name()))
        };
        let work = || self.modules.iter().map(reduce).collect::<Result<Vec<_>, Error>>();
        let reduced = controllers::optional(controllers::REDUCING, budget, &mut self.notes, work)?;
        for (module, reduced) in self.modules.iter_mut().zip(reduced.into_iter().flatten()) {
            module.reduced = Some(reduced);
        }
        Ok(())
    }
}

/// Whether no plant outside `near` has an uncontrollable event of one inside. Then what the best
/// supervisor of `fleet` lets those inside do is controllable, so their own supervisor allows it.
fn is_separable(fleet: &Fleet, near: &Fleet) -> bool {
    let inside = parts(near).flat_map(|part| part.alphabet().names());
    let inside: FxHashSet<&str> = inside.map(|event| fleet.unsplit(event)).collect();
    let is_inside = |event: &str| inside.contains(fleet.unsplit(event));
    let mut outside = parts(fleet).filter(|part| parts(near).all(|one| one.name() != part.name()));
    outside.all(|part| {
        let events = part.alphabet();
        events.ids().all(|event| events.is_controllable(event) || !is_inside(events.name(event)))
    })
}
