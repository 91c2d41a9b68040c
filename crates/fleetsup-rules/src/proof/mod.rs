//! Finds the supremal supervisor of a net as inequalities, at a cost that ignores the capacities.
//!
//! 1. [`regions`] excludes what breaks a requirement, and all that leads there uncontrollably. It
//!    takes any number of repetitions of a move in one step.
//! 2. [`ranking`] or [`detours`] proves that the remaining states reach a marked one, or [`traps`]
//!    finds some that cannot. Those are excluded in turn.
//! 3. [`guards`] writes the rules, and checks that they keep exactly to the remaining states.
//!
//! Only doomed states are excluded, so the result is maximally permissive. Any step may give up.

mod count;
mod descent;
mod detours;
mod effort;
mod faults;
mod guards;
mod ranking;
mod regions;
mod runs;
mod traps;

use fleetsup_automata::Budget;
use fleetsup_model::{Rules, Violation};
use fleetsup_relabel::Sizes;

use crate::arithmetic::{Condition, Linear, Stop};
use crate::net::Net;
use descent::{Descent, Outcome, steps};
pub(crate) use effort::Effort;
pub(crate) use faults::{judge, unavoidable};
use regions::Kept;
pub(crate) use runs::Failure;

/// The supremal supervisor of each fleet with the given sizes.
pub(crate) struct Proof<'a> {
    pub(crate) sizes: Vec<Sizes>,
    kept: Kept<'a>,
    /// For each event, its rule.
    guards: Vec<Condition>,
    /// For each event, what its rule prevents; `None` stands for blocking.
    pub(crate) causes: Vec<Vec<Option<Violation>>>,
    pub(crate) rank: Option<Linear>,
}

/// A proof; or, if the initial state is doomed, the traps that were found on the way.
pub(crate) type Finding<'a> = Result<Proof<'a>, Vec<Condition>>;

impl<'a> Proof<'a> {
    /// The proof for the fleet at hand and for as many others as can be had.
    pub(crate) fn widest(
        net: &'a Net<'a>,
        effort: &'a Effort,
        budget: &'a Budget,
    ) -> Result<Finding<'a>, Stop> {
        let attempt = |sizes: Vec<Sizes>| match Self::search(net, sizes, effort, budget) {
            Err(Stop::GaveUp) => Ok(None),
            other => other.map(Result::ok),
        };
        let mut sizes = vec![Sizes::new(1, None); net.places.resting.len()];
        if !sizes.is_empty()
            && let Some(proof) = attempt(sizes.clone())?
        {
            return Ok(Ok(proof));
        }
        let mut best = match Self::search(net, net.places.sizes(), effort, budget)? {
            Ok(proof) => proof,
            doomed => return Ok(doomed),
        };
        // Each group in turn is opened upwards, and then each downwards.
        for is_upwards in [true, false] {
            for group in 0..sizes.len() {
                sizes.clone_from(&best.sizes);
                let (least, greatest) = (sizes[group].least(), sizes[group].greatest());
                sizes[group] =
                    if is_upwards { Sizes::new(least, None) } else { Sizes::new(1, greatest) };
                if sizes != best.sizes {
                    best = attempt(sizes.clone())?.unwrap_or(best);
                }
            }
        }
        Ok(Ok(best))
    }

    /// A proof that covers the fleet at hand. One for all fleets is tried first, since it has fewer
    /// cases.
    pub(crate) fn any(
        net: &'a Net<'a>,
        effort: &'a Effort,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let sizes = net.places.sizes();
        match Self::search(net, vec![Sizes::new(1, None); sizes.len()], effort, budget) {
            Ok(Ok(proof)) => Ok(proof),
            Ok(Err(_)) | Err(Stop::GaveUp) => {
                Self::search(net, sizes, effort, budget)?.or(Err(Stop::GaveUp))
            }
            Err(limit) => Err(limit),
        }
    }

    fn search(
        net: &'a Net<'a>,
        sizes: Vec<Sizes>,
        effort: &'a Effort,
        budget: &'a Budget,
    ) -> Result<Finding<'a>, Stop> {
        let mut kept = effort.everything(net, &sizes, budget);
        kept.exclude_violations()?;
        let (mut chosen, mut traps) = (Vec::new(), Vec::new());
        let rank = loop {
            kept.close()?;
            let lost = Condition::any(kept.regions.iter().map(|region| region.inside.clone()));
            if kept.solver.find(&[&net.initial, &lost])?.is_some() {
                return Ok(Err(traps));
            }
            let steps = steps(net, |step| kept.permitted(step));
            let descent = Descent {
                solver: &kept.solver,
                facts: kept.facts(),
                steps: &steps,
                goal: &net.marked,
            };
            match descent.prove(&mut chosen, effort.seeks_traps)? {
                Outcome::Reached(rank) => break rank,
                Outcome::Trap(sides) => {
                    traps.push(Condition::polyhedron(&sides));
                    kept.exclude_trap(sides)?;
                }
            }
        };
        let mut guards = vec![Condition::TRUE; net.events()];
        let mut causes = vec![Vec::new(); net.events()];
        for moves in net.moves.chunk_by(|a, b| a.event == b.event) {
            if moves[0].is_controllable {
                let at = moves[0].event.index();
                (guards[at], causes[at]) = guards::guard(&kept, moves)?;
            }
        }
        if !guards::are_exact(&kept, &guards)? {
            return Err(Stop::GaveUp);
        }
        Ok(Ok(Self { sizes, kept, guards, causes, rank }))
    }

    pub(crate) fn rules(&self) -> Option<Rules> {
        let mut rules = Rules::default();
        for step in &self.kept.net.moves {
            let guard = &self.guards[step.event.index()];
            if *guard != Condition::TRUE {
                rules.rules.insert(step.event, self.kept.net.formula(guard)?);
            }
        }
        Some(rules)
    }

    /// What holds in every state of the closed loop, beside the ranges.
    pub(crate) fn invariant(&self) -> Condition {
        Condition::all(self.kept.facts().into_iter().cloned())
    }
}
