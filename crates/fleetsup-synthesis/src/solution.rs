//! What a method of synthesis returns.

use std::sync::Arc;

use fleetsup_automata::Generator;
use fleetsup_relabel::{Coverage, Fleet, Model, Sizes};
use indexmap::IndexMap;

use crate::counted::Abstraction;
use crate::{Check, Explanation};

/// The answer of a method.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// A supervisor, proved right for the fleet asked for.
    Solved(Box<Solution>),
    /// The method's supervisor is empty.
    Empty(Explanation),
    /// The method does not apply to the model, or its supervisor would be wrong.
    Refused(Explanation),
}

/// A supervisor, and the fleets for which it is proved right.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) fleet: Fleet,
    pub(crate) supervisor: Generator,
    /// A count of the groups that can do all that any fleet claimed can. The supervisor keeps to
    /// its caps, which only size the counters.
    pub(crate) abstraction: Vec<Abstraction>,
    /// The engine's key for each state of the supervisor, if it still is as the engine left it.
    pub(crate) keys: Option<Arc<Vec<u64>>>,
    pub(crate) relabeled_plants: Vec<Generator>,
    pub(crate) correct_for: Coverage,
    pub(crate) maximal_for: Option<Coverage>,
    /// Per group that has one, k and whether it is imposed rather than merely never exceeded.
    pub(crate) parallel: IndexMap<String, (u32, bool)>,
    pub(crate) checks: Vec<Check>,
    pub(crate) least_restrictive: Option<Check>,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl Solution {
    /// The supervisor: deterministic, trim, and over the events of [`fleet`](Self::fleet), split
    /// where it must know which state an agent leaves.
    pub fn supervisor(&self) -> &Generator {
        &self.supervisor
    }

    /// The fleet as the method saw it: subgroups are groups of their own under the paper's method,
    /// and every agent is a single plant under the monolithic one.
    pub fn fleet(&self) -> &Fleet {
        &self.fleet
    }

    /// The fleets whose closed loop is proved safe, controllable and nonblocking, which include the
    /// one asked for. It lists the model's groups and single plants, and then those that only
    /// [`fleet`](Self::fleet) has.
    pub fn correct_for(&self) -> &Coverage {
        &self.correct_for
    }

    /// The fleets for which the supervisor is also proved maximally permissive, if any.
    pub fn maximal_for(&self) -> Option<&Coverage> {
        self.maximal_for.as_ref()
    }

    /// k: the most agents of `group` that ever work at once; `None` if they are not counted.
    pub fn parallel(&self, group: &str) -> Option<u32> {
        self.parallel.get(group).map(|&(k, _)| k)
    }

    /// The properties that were checked on the closed loop of the fleet at hand, where the method
    /// does not give them by construction. They all hold.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// Under the paper's method, the answer to its Corollary 1 for the fleet at hand, if it was
    /// found within a small budget. A witness is safe behaviour that the supervisor forbids.
    pub fn least_restrictive(&self) -> Option<&Check> {
        self.least_restrictive.as_ref()
    }

    /// Sentences on what the method chose: bounds imposed, and why a claim is not wider.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Sentences on what the supervisor gives up because the search for k ran out of budget.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Under the paper's method, its Mᵢ for each group of [`fleet`](Self::fleet); else none.
    pub fn relabeled_plants(&self) -> &[Generator] {
        &self.relabeled_plants
    }
}

/// `sizes` for the groups in order, and exactly one of each single plant.
pub(crate) fn coverage(model: &Model, sizes: impl IntoIterator<Item = Sizes>) -> Coverage {
    let groups = model.groups().iter().map(|group| group.name().to_owned()).zip(sizes);
    groups.chain(model.plants().iter().map(|plant| (plant.name().to_owned(), exactly(1)))).collect()
}

/// The model's own fleet and no other.
pub(crate) fn at_hand(model: &Model) -> Coverage {
    coverage(model, model.groups().iter().map(|group| exactly(group.agents())))
}

pub(crate) fn exactly(agents: u32) -> Sizes {
    Sizes::new(agents, Some(agents))
}

/// The entries of `first`, then those of `second` under other names.
pub(crate) fn merged(first: &Coverage, second: &Coverage) -> Coverage {
    let others = second.iter().filter(|(name, _)| first.get(name).is_none());
    first.iter().chain(others).map(|(name, sizes)| (name.to_owned(), sizes)).collect()
}
