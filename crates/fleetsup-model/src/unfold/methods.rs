//! The ways to unfold a system.

use fleetsup_automata::Budget;
use fleetsup_relabel::Model;
use rustc_hash::FxHashSet;

use super::dependencies::Dependencies;
use super::spell::spell;
use super::start::start;
use super::whole::Whole;
use super::{Unfolded, fleet};
use crate::{Counted, Role, System, UnfoldError};

/// The most counted states that are listed to show that some arithmetic is never met.
const MOST_LISTED: usize = 50_000;

impl System {
    /// Automata with the same closed loop, in which agents are counted.
    ///
    /// # Errors
    /// If there are several initial states, an event has several outcomes or fails in arithmetic
    /// in a reachable state, or `budget` runs out.
    pub fn unfold(&self, budget: &Budget) -> Result<Unfolded, UnfoldError> {
        budget.enter("unfolding the model");
        spell(self, budget)?.map_or_else(|| fleet::unfold(self, budget), Ok)
    }

    /// The automata that the system only abbreviates; `None` if it has more than automata, counters
    /// and agents' own specifications.
    ///
    /// # Errors
    /// If `budget` runs out.
    pub fn spelled_out(&self, budget: &Budget) -> Result<Option<Model>, UnfoldError> {
        Ok(spell(self, budget)?.map(|spelled| spelled.model))
    }

    /// Automata with the same closed loop, whose agents can be told apart: each is a single plant,
    /// unless the system only abbreviates automata.
    ///
    /// # Errors
    /// As for [`unfold`](Self::unfold) and [`separate`](Self::separate).
    pub fn unfold_apart(&self, budget: &Budget) -> Result<Unfolded, UnfoldError> {
        budget.enter("unfolding the model");
        if let Some(spelled) = spell(self, budget)? {
            return Ok(spelled);
        }
        let mut unfolded = fleet::unfold(&self.separate(budget)?, budget)?;
        let shared = self.components.iter().filter(|one| one.group.is_none());
        let shared: FxHashSet<&str> = shared.map(|one| one.name.as_str()).collect();
        let outline = unfolded.outline();
        let plants = outline.plants().iter().filter(|plant| shared.contains(plant.name()));
        let (groups, specs) = (fleet::templates(self, budget)?, outline.specs().to_vec());
        unfolded.outline =
            Some(Model::unchecked(&self.name, groups, plants.cloned().collect(), specs));
        Ok(unfolded)
    }

    /// A model of version 1 with the same closed loop. Its groups stay groups if automata over
    /// template events can say all that the system does; otherwise each agent is a single plant.
    ///
    /// # Errors
    /// As for [`unfold_apart`](Self::unfold_apart).
    pub fn to_automata(&self, budget: &Budget) -> Result<Model, UnfoldError> {
        let has_handshake = self.events.ids().any(|event| self.groups_of(event).len() > 1);
        let counted = (!has_handshake).then(|| self.unfold(budget)).transpose()?;
        let ordinary = counted.filter(|unfolded| unfolded.is_ordinary);
        Ok(ordinary.map_or_else(|| self.unfold_apart(budget), Ok)?.model)
    }

    /// Whether every expression is shown to have a value wherever a run reads it.
    pub(crate) fn has_values_throughout(&self) -> bool {
        let budget = Budget::default().with_states(MOST_LISTED);
        let explored = || {
            let counted = Counted::new(self, &budget).ok()?;
            let (system, start) = (counted.system(), counted.initial_state(&budget).ok()??);
            system.broken_invariant(Role::Spec, &start).ok()?;
            Whole::explore(system, &start, MOST_LISTED, &|_| String::new(), &budget).ok()?
        };
        explored().is_some()
    }
}

impl Counted {
    /// The initial state of the counted system; `None` if its conditions admit none.
    ///
    /// # Errors
    /// If they admit several, or `budget` runs out.
    pub fn initial_state(&self, budget: &Budget) -> Result<Option<Vec<i64>>, UnfoldError> {
        start(&Dependencies::new(self.system(), &self.meanings), budget)
    }
}
