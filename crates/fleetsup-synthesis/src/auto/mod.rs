//! The best supervisor that can be proved: maximal for all fleets, else bounded, else exact.
//!
//! The steps are those of `docs/guarantees.md`:
//!
//! | step | method | module |
//! | --- | --- | --- |
//! | pools | `Solver::abstraction` | `pools` |
//! | finding k | `Solver::find_k` | `cutoff` |
//! | nonblocking, for the widest range of fleets | `Solver::prove` | `proof`, `widen`, `claims` |
//! | bounds, if those fail for every choice of pools | `Solver::bounded` | `bounds` |
//! | the fleet at hand, if that fails too | `Solver::exactly` | |
//!
//! Invariant: every abstraction that is solved has, for each group, an admissible pool or an exact
//! count. Each supervisor found is thus safe and controllable for every fleet of the abstraction,
//! whatever the caps. It is returned only through `Solver::prove`, which shows it nonblocking.

mod activity;
mod bounds;
mod claims;
mod cutoff;
mod pools;
mod proof;
mod solver;
mod widen;

use std::ops::ControlFlow;

use fleetsup_automata::Budget;
use fleetsup_relabel::Fleet;

use crate::counted::{Abstraction, Cap, Counted};
use crate::exact::explain_empty;
use crate::{Error, Outcome, exact};
pub(crate) use cutoff::upper_bound;
use cutoff::{Found, Unbounded};
pub(crate) use pools::Pools;
use pools::given_bound;
use solver::Solver;

/// How long [`auto`] looks for a k that loses nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// The most states of one attempt. By default this is 300,000, or 8·T² if that is more, where T
    /// is the number of states of all specifications and single plants; and k goes up to 4·T.
    /// With a number given, k is limited by that alone.
    pub states: Option<usize>,
}

/// The first of these that exists, minimized:
///
/// 1. a supervisor that is maximally permissive for every fleet from some size up;
/// 2. one that bounds how many agents of some groups are active, and is correct for every fleet from
///    some size up;
/// 3. the [`exact`] supervisor of the fleet at hand.
///
/// A group's `parallel`, times its subgroups, is such a bound; it is dropped only if no supervisor
/// respects it. A group whose resting agents can affect a specification by themselves is counted
/// exactly while the others scale. The outcome is [`Outcome::Empty`] only if the fleet at hand has
/// no supervisor at all. In the first two cases the cost does not depend on the number of agents.
///
/// # Errors
/// If the work outgrows `budget`.
#[tracing::instrument(skip_all)]
pub fn auto(fleet: &Fleet, search: &Search, budget: &Budget) -> Result<Outcome, Error> {
    if fleet.groups().is_empty() {
        return exact(fleet, budget);
    }
    let counted = Counted::new(fleet);
    let solver = Solver::new(&counted, search, budget);

    let failures = match solver.maximal()? {
        ControlFlow::Break(outcome) => return Ok(outcome),
        ControlFlow::Continue(failures) => failures,
    };
    if let Some(solution) =
        solver.bounded(&failures[0].abstraction, failures[0].unbounded.as_ref())?
    {
        return Ok(Outcome::Solved(solution));
    }
    solver.exactly(match failures.iter().all(|failure| failure.unbounded.is_none()) {
        true => "its supervisor for endless fleets could not be proved for this one",
        false => "no bound on its active agents gave a supervisor that could be proved",
    })
}

/// A choice of pools that gave no maximal supervisor.
struct Failure {
    abstraction: Vec<Abstraction>,
    /// `None` if k was found, and it was the proof that failed.
    unbounded: Option<Unbounded>,
}

impl Solver<'_> {
    /// Tries each choice of pools until one settles the matter. There is at least one choice.
    fn maximal(&self) -> Result<ControlFlow<Outcome, Vec<Failure>>, Error> {
        let mut failures: Vec<Failure> = Vec::new();
        for abstraction in (0..pools::CHOICES).map(|choice| self.abstraction(choice)) {
            if failures.iter().any(|earlier| earlier.abstraction == abstraction) {
                continue;
            }
            let unbounded = match self.find_k(&abstraction)? {
                Found::Supervisor(supervisor) => match self.prove(&abstraction, *supervisor)? {
                    Ok(solution) => return Ok(ControlFlow::Break(Outcome::Solved(solution))),
                    Err(_) => None,
                },
                Found::Empty(explored) => return self.empty(explored).map(ControlFlow::Break),
                Found::Unbounded(unbounded) => Some(unbounded),
            };
            failures.push(Failure { abstraction, unbounded });
        }
        Ok(ControlFlow::Continue(failures))
    }

    /// The outcome when nothing but the given bounds held back a supervisor that came out empty.
    fn empty(&self, explored: usize) -> Result<Outcome, Error> {
        if self.groups().iter().any(|group| group.parallel().is_some()) {
            return self.without_bounds();
        }
        Ok(Outcome::Empty(explain_empty(self.counted, explored, self.budget)?))
    }

    /// Every group counted exactly, under the given bounds if any supervisor is.
    fn exactly(&self, reason: &str) -> Result<Outcome, Error> {
        let mut abstraction = self.abstraction(pools::CHOICES);
        for (abstraction, group) in abstraction.iter_mut().zip(self.groups()) {
            (abstraction.agents, abstraction.cap) =
                (Some(group.agents()), given_bound(group).map_or(Cap::None, Cap::Bound));
        }
        match self.find_k(&abstraction)? {
            Found::Supervisor(supervisor) => {
                let mut solution = self
                    .prove(&abstraction, *supervisor)?
                    .expect("exact counts leave nothing to prove");
                solution.notes.insert(0, format!("Nothing scalable was found for this model: {reason}. The supervisor is for this fleet only."));
                Ok(Outcome::Solved(solution))
            }
            Found::Empty(explored) => self.empty(explored),
            Found::Unbounded(_) => self.without_bounds(),
        }
    }

    /// No supervisor respects the given bounds, so the question is whether there is any at all.
    fn without_bounds(&self) -> Result<Outcome, Error> {
        let mut fleet = self.counted.fleet.clone();
        for group in self.groups() {
            fleet
                .set_parallel(group.name(), None)
                .map_err(|error| Error::Input(error.to_string()))?;
        }
        let mut outcome = auto(&fleet, self.search, self.budget)?;
        if let Outcome::Solved(solution) = &mut outcome {
            solution.notes.insert(
                0,
                "No supervisor keeps to the given `parallel`, so it was dropped.".to_owned(),
            );
        }
        Ok(outcome)
    }
}
