//! Finding the groups in a model that does not declare them.
//!
//! A *candidate* is a plant, or a few plants and specifications composed. Each of its events is
//! coloured by what it does in every component outside the candidate. Candidates that are
//! isomorphic with these colours are interchangeable, which is an equivalence, so its classes are
//! the largest groups.

mod candidates;
mod clusters;
mod components;
mod declared;
mod groups;
mod names;
mod notes;
mod shape;
mod taken;
mod unfolded;

use fleetsup_automata::{Budget, Generator, LimitError};
use rustc_hash::FxHashSet;

use self::candidates::Class;
use self::components::Components;
use self::declared::Opened;
pub use self::notes::{Note, Topic};
use crate::{Fleet, Model};

/// A model with its groups found.
#[derive(Clone, Debug)]
pub struct Discovery {
    fleet: Fleet,
    folded: Vec<Generator>,
    notes: Vec<Note>,
}

impl Discovery {
    fn new(fleet: Fleet, notes: Vec<Note>) -> Self {
        Self { folded: fleet.own_specs(), fleet, notes }
    }

    /// The same control problem, with agents that can be counted.
    pub fn fleet(&self) -> &Fleet {
        &self.fleet
    }

    /// The fleet alone.
    pub fn into_fleet(self) -> Fleet {
        self.fleet
    }

    /// The specifications that were folded into templates, as [`Model::own_specs`] lists them.
    ///
    /// The fleet takes it that each agent keeps to its own. A supervisor for the fleet therefore
    /// controls the original plants only when these run beside it, each on its agent.
    pub fn folded(&self) -> &[Generator] {
        &self.folded
    }

    /// What was found and what was not, in plain English. There are none if nothing looks alike.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// Finds the largest groups of interchangeable agents. Over the agents' own events, the fleet has
/// the same supremal supervisor as `model`.
///
/// Single plants form a group when they are isomorphic up to renaming events (with
/// controllability, observability and marking, and without unreachable states), share no event
/// with each other or another group, and every other component treats matching events alike.
/// Plants that make up one agent are composed, and specifications of one agent are
/// [folded](Discovery::folded) into it, where that gives a larger group.
///
/// A declared group stays as it is, at a cost that does not depend on its size, unless some
/// component tells its agents apart. It is then split into what is still interchangeable.
///
/// # Errors
/// If the work outgrows `budget`.
///
/// ```
/// use fleetsup_automata::{Budget, Generator};
/// use fleetsup_relabel::{Model, Relabeling, discover};
///
/// let press = |name, start, finish| {
///     let moves = [("idle", start, "busy"), ("busy", finish, "idle")];
///     Generator::from_table(name, "idle", &["idle"], &[start], &moves)
/// };
/// let plants = vec![press("press1", "start1", "finish1"), press("press2", "start2", "finish2")];
/// let one_at_a_time = Generator::from_table(
///     "power", "0", &["0"], &[],
///     &[("0", "start1", "1"), ("0", "start2", "1"), ("1", "finish1", "0"), ("1", "finish2", "0")],
/// );
/// let model = Model::new("shop", vec![], plants, &Relabeling::default(), vec![one_at_a_time]);
///
/// let found = discover(&model.expect("the parts fit"), &Budget::default())?;
/// assert_eq!(found.fleet().groups()[0].agents(), 2);
/// assert!(found.fleet().specs()[0].alphabet().names().eq(["press.start", "press.finish"]));
/// # Ok::<(), fleetsup_automata::LimitError>(())
/// ```
pub fn discover(model: &Model, budget: &Budget) -> Result<Discovery, LimitError> {
    find_groups(&model.unfolded(), true, budget)
}

/// As [`discover`], but every specification stays one, so the plant's languages stay the same too.
/// Use this to check a supervisor from elsewhere, which must enforce all specifications itself.
///
/// # Errors
/// If the work outgrows `budget`.
pub fn discover_without_folding(model: &Model, budget: &Budget) -> Result<Discovery, LimitError> {
    find_groups(&model.with_own_specs_listed()?, false, budget)
}

fn find_groups(model: &Model, folding: bool, budget: &Budget) -> Result<Discovery, LimitError> {
    budget.enter("finding groups");
    let as_written = model.fleet().ok();
    if model.plants().len() < 2
        && let Some(fleet) = as_written
    {
        return Ok(Discovery::new(fleet, Vec::new()));
    }
    let opened = declared::open(model, budget)?;
    let components = Components::new(&opened, budget)?;
    let clusters = clusters::propose(&components, folding, budget)?;
    let classes = candidates::choose(&components, &opened, clusters, budget)?;
    let group_names = names::of_groups(&opened, &classes);
    let notes = notes::write(&opened, &components, &classes, &group_names, budget)?;
    Ok(match as_written.filter(|_| classes.is_empty()) {
        Some(fleet) => Discovery::new(fleet, notes),
        None => assemble(&opened, &classes, &group_names, notes),
    })
}

fn assemble(opened: &Opened, classes: &[Class], names: &[String], notes: Vec<Note>) -> Discovery {
    let Model { name, groups, plants, specs } = &opened.model;
    let absorbed: FxHashSet<usize> = classes.iter().flat_map(Class::parts).collect();
    let select = |all: &[Generator], first: usize| -> Vec<Generator> {
        let placed = (first..).zip(all).filter(|(at, _)| !absorbed.contains(at));
        placed.map(|(_, generator)| generator.clone()).collect()
    };
    let found =
        classes.iter().zip(names).map(|(class, name)| groups::of_class(name, class, opened));
    let model = Model {
        name: name.clone(),
        groups: groups.iter().cloned().chain(found).collect(),
        plants: select(plants, 0),
        specs: select(specs, plants.len()),
    };
    // This checks the symmetry once more, by other code.
    let fleet = model.fleet().expect("every component treats the agents of a class alike");
    Discovery::new(fleet, notes)
}
