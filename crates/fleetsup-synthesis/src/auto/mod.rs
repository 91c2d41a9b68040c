//! The best supervisor that can be proved: maximal for all fleets, else bounded, else exact.
//!
//! The steps are those of `docs/guarantees.md`:
//!
//! | step | here | module |
//! | --- | --- | --- |
//! | pools | `Solver::abstraction` | `pools` |
//! | finding k | `Solver::find_k` | `cutoff` |
//! | nonblocking, for the widest range of fleets | `Solver::prove` | `proof`, `widen`, `claims` |
//! | bounds, if those fail for every choice of pools | `Solver::bounded` | |
//! | the fleet at hand, if that fails too | `Solver::exactly` | |
//!
//! Invariant: every abstraction that is solved has, for each group, an admissible pool or an exact
//! count. Each supervisor found is thus safe and controllable for every fleet of the abstraction,
//! whatever the caps. It is returned only through `Solver::prove`, which shows it nonblocking.

mod activity;
mod claims;
mod cutoff;
mod pools;
mod proof;
mod widen;

use std::cell::Cell;
use std::ops::ControlFlow;

use fleetsup_automata::{Budget, Generator, LimitError};
use fleetsup_relabel::{Fleet, Group};

use crate::counted::{Abstraction, Cap, Counted};
use crate::exact::explain_empty;
use crate::{Error, Outcome, Solution, exact};
use claims::Proved;
pub(crate) use cutoff::upper_bound;
use cutoff::{Effort, Found, Overflow};
pub(crate) use pools::Pools;
use pools::given_bound;
use proof::Prover;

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
    let pools = (0..fleet.groups().len()).map(|group| Pools::new(&counted, group)).collect();
    let size: usize = fleet.specs().iter().chain(fleet.plants()).map(Generator::num_states).sum();
    let effort = match search.states {
        Some(states) => Effort { states, cutoff: u32::MAX / 2 },
        None => Effort {
            states: size.saturating_mul(size).saturating_mul(8).max(300_000),
            cutoff: (4 * size).clamp(16, 1 << 30) as u32,
        },
    };
    let solver =
        Solver { counted: &counted, pools, effort, search, budget, last_cutoff: Cell::new(None) };

    let failures = match solver.maximal()? {
        ControlFlow::Break(outcome) => return Ok(outcome),
        ControlFlow::Continue(failures) => failures,
    };
    if let Some(solution) = solver.bounded(&failures[0])? {
        return Ok(Outcome::Solved(solution));
    }
    solver.exactly(match failures.iter().all(|failure| failure.overflows.is_empty()) {
        true => "its supervisor for endless fleets could not be proved for this one",
        false => "no bound on its active agents gave a supervisor that could be proved",
    })
}

/// A choice of pools that gave no maximal supervisor.
struct Failure {
    abstraction: Vec<Abstraction>,
    /// The groups for which no k was found; none if it was the proof that failed.
    overflows: Vec<Overflow>,
}

struct Solver<'a> {
    counted: &'a Counted<'a>,
    pools: Vec<Pools>,
    effort: Effort,
    search: &'a Search,
    budget: &'a Budget,
    /// Set when a group is bounded because k reached its limit, which the warning must then name.
    last_cutoff: Cell<Option<u32>>,
}

impl Solver<'_> {
    fn groups(&self) -> &[Group] {
        self.counted.fleet.groups()
    }

    /// Each group with its `choice`th pool; past the last choice, with its least.
    fn abstraction(&self, choice: usize) -> Vec<Abstraction> {
        let abstraction = |(group, pools): (&Group, &Pools)| {
            let bound = given_bound(group).map(Cap::Bound);
            let Some(choices) = &pools.choices else {
                return Abstraction {
                    pool: pools.least.clone(),
                    agents: Some(group.agents()),
                    cap: bound.unwrap_or(Cap::None),
                };
            };
            // A given bound is on every agent at work, so none may hide in a wider pool.
            let pool =
                choices.get(choice).filter(|_| bound.is_none()).unwrap_or(&pools.least).clone();
            let unbounded = if pool.contains(&false) { Cap::Cutoff(2) } else { Cap::None };
            Abstraction { pool, agents: None, cap: bound.unwrap_or(unbounded) }
        };
        self.groups().iter().zip(&self.pools).map(abstraction).collect()
    }

    /// The solution, or else the most agents that are active in each group.
    fn prove(
        &self,
        abstraction: &[Abstraction],
        supervisor: Generator,
    ) -> Result<Result<Box<Solution>, Vec<u32>>, LimitError> {
        self.budget.enter("proving the supervisor nonblocking");
        let prover =
            Prover::new(self.counted, abstraction, &supervisor, self.effort.states, self.budget);
        let asked: Vec<u32> = self.groups().iter().map(Group::agents).collect();
        let Some(sizes) = widen::widen(&prover, abstraction, &asked)? else {
            return Ok(Err(prover.peaks));
        };
        let (peaks, last_cutoff) = (prover.peaks, self.last_cutoff.get());
        let proved =
            Proved { counted: self.counted, abstraction, supervisor, sizes, peaks, last_cutoff };
        Ok(Ok(Box::new(proved.into_solution(self.effort.states, self.budget)?)))
    }

    /// Tries each choice of pools until one settles the matter. There is at least one choice.
    fn maximal(&self) -> Result<ControlFlow<Outcome, Vec<Failure>>, Error> {
        let mut failures: Vec<Failure> = Vec::new();
        for abstraction in (0..pools::CHOICES).map(|choice| self.abstraction(choice)) {
            if failures.iter().any(|earlier| earlier.abstraction == abstraction) {
                continue;
            }
            let overflows = match self.find_k(&abstraction)? {
                Found::Supervisor(supervisor) => match self.prove(&abstraction, *supervisor)? {
                    Ok(solution) => return Ok(ControlFlow::Break(Outcome::Solved(solution))),
                    Err(_) => Vec::new(),
                },
                Found::Empty(explored) => return self.empty(explored).map(ControlFlow::Break),
                Found::Unbounded(overflows) => overflows,
            };
            failures.push(Failure { abstraction, overflows });
        }
        Ok(ControlFlow::Continue(failures))
    }

    /// Bounds on the likeliest pools, and then on the narrowest.
    fn bounded(&self, likeliest: &Failure) -> Result<Option<Box<Solution>>, LimitError> {
        let mut abstraction = likeliest.abstraction.clone();
        self.bound(&mut abstraction, &likeliest.overflows);
        let narrowest = self.abstraction(pools::CHOICES);
        match self.adjust_bounds(abstraction)? {
            None if narrowest != likeliest.abstraction => self.adjust_bounds(narrowest),
            solution => Ok(solution),
        }
    }

    /// Changes the caps until the supervisor is proved, or none changes.
    ///
    /// This ends: a cutoff only ever becomes a bound, and a bound only moves towards the size of its
    /// group, where it stays.
    fn adjust_bounds(
        &self,
        mut groups: Vec<Abstraction>,
    ) -> Result<Option<Box<Solution>>, LimitError> {
        loop {
            let before = groups.clone();
            match self.find_k(&groups)? {
                Found::Unbounded(overflows) => self.bound(&mut groups, &overflows),
                // The task may need more agents at once.
                Found::Empty(_) => {
                    for (one, group) in groups.iter_mut().zip(self.groups()) {
                        if let (None, None, Cap::Bound(k)) = (one.agents, group.parallel(), one.cap)
                        {
                            one.cap = Cap::Bound(k.saturating_mul(4).min(group.agents()));
                        }
                    }
                }
                Found::Supervisor(supervisor) => {
                    let peaks = match self.prove(&groups, *supervisor)? {
                        Ok(solution) => return Ok(Some(solution)),
                        Err(peaks) => peaks,
                    };
                    // The supervisor may rely on more agents than the fleet at hand has.
                    for ((one, group), peak) in groups.iter_mut().zip(self.groups()).zip(peaks) {
                        if one.agents.is_none() && group.agents() <= peak {
                            one.cap = Cap::Bound(group.agents());
                        }
                    }
                }
            }
            if groups == before {
                return Ok(None);
            }
        }
    }

    /// Bounds each group that overflows: at its size if the search got that far, else where the
    /// supervisor is still small.
    fn bound(&self, groups: &mut [Abstraction], overflows: &[Overflow]) {
        for &Overflow { group, tried, small } in overflows {
            let agents = self.groups()[group].agents();
            groups[group].cap = Cap::Bound(if agents <= tried { agents } else { small });
            if tried >= self.effort.cutoff {
                self.last_cutoff.set(Some(self.effort.cutoff));
            }
        }
    }

    fn find_k(&self, groups: &[Abstraction]) -> Result<Found, LimitError> {
        self.budget.enter("computing the supervisor");
        cutoff::search(self.counted, groups, self.effort, self.budget)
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
