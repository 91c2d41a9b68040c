//! Chooses the method, and puts its result in the written system's terms.

use std::collections::BTreeMap;

use fleetsup_automata::{Budget, EventId};
use fleetsup_model::{System, Violation};
use fleetsup_relabel::Sizes;

use crate::counterexample::{Counterexample, Fault, name};
use crate::error::unless_given_up;
use crate::flat::Flat;
use crate::net::Net;
use crate::proof::{Effort, Proof, unavoidable};
use crate::solution::{Evidence, Solution};
use crate::spare::if_in_time;
use crate::tally::{Source, tally};
use crate::{Certificate, Error, Supervisor, fleets, listen};

/// What to compute beside the rules. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RuleOptions {
    /// Whether to count the states of the closed loop.
    pub count: bool,
    /// Whether to write a proof for an SMT solver.
    pub certificate: bool,
    /// Whether to spare the search for rules that hold for other sizes of the groups.
    pub this_fleet_only: bool,
}

/// The answer of [`solve`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// The maximally permissive supervisor.
    Solved(Box<Supervisor>),
    /// No supervisor exists for the system's fleet.
    Empty(Counterexample),
}

/// A solution, with what its states can be counted from; or why there is none.
type Answer<'a> = Result<(Solution, Source<'a>), Counterexample>;

/// The supremal controllable and nonblocking supervisor of `system`, as rules.
///
/// # Errors
/// If `budget` runs out, or a formula has no value in a state that matters.
#[tracing::instrument(skip_all)]
pub fn solve(system: &System, options: &RuleOptions, budget: &Budget) -> Result<Outcome, Error> {
    let flat = Flat::new(system, budget)?;
    let efforts = Effort::first(flat.system()).map(|first| [first, Effort::second()]);
    let net = efforts.as_ref().and_then(|_| Net::new(flat.system(), &flat.groups));
    let task = Task { flat: &flat, net: net.as_ref(), with_evidence: options.certificate, budget };
    let answer = match options.this_fleet_only {
        true => task.by_engine(budget)?,
        false => task.answer(efforts.as_ref())?,
    };
    let (solution, source) = match answer {
        Ok(found) => found,
        Err(why) => return Ok(Outcome::Empty(why)),
    };
    let tally = options.count.then(|| tally(&flat, source, budget)).transpose()?;
    let mut causes: BTreeMap<EventId, Vec<Option<Violation>>> = BTreeMap::new();
    for (&event, more) in &solution.causes {
        causes.entry(flat.origin(event)).or_default().extend(more);
    }
    let certificate = solution.evidence.as_ref().map(|one| Certificate::new(&flat, &solution, one));
    Ok(Outcome::Solved(Box::new(Supervisor {
        purposes: causes.into_iter().map(|(event, all)| (event, purpose(&flat, &all))).collect(),
        listens_to: listen::listens_to(&flat, &solution.rules),
        rules: flat.lift(solution.rules),
        sizes: solution.sizes,
        tally,
        certificate,
    })))
}

fn purpose(flat: &Flat<'_>, causes: &[Option<Violation>]) -> String {
    let served = causes.iter().flatten().map(|&one| name(flat.written, flat.lift_violation(one)));
    let mut names: Vec<String> = served.collect();
    names.sort();
    names.dedup();
    match (names.join(", "), causes.contains(&None)) {
        (names, _) if names.is_empty() => "against deadlock".to_owned(),
        (names, true) => format!("for {names}, and against deadlock"),
        (names, false) => format!("for {names}"),
    }
}

struct Task<'a> {
    flat: &'a Flat<'a>,
    net: Option<&'a Net<'a>>,
    with_evidence: bool,
    budget: &'a Budget,
}

impl<'a> Task<'a> {
    /// `efforts` are for a proof before the engine is asked, and for one after.
    fn answer(&self, efforts: Option<&'a [Effort; 2]>) -> Result<Answer<'a>, Error> {
        let groups = self.flat.groups.len();
        let open = |best: &Option<(Solution, _)>| best.as_ref().map_or(0, |one| unbounded(&one.0));
        let mut best = None;
        if let Some([first, _]) = efforts {
            best = match self.by_proof(first)?.transpose() {
                Ok(found) => found,
                Err(why) => return Ok(Err(why)),
            };
            // A proof that leaves a group at a bounded size may still be outdone by the engine.
            if let Some(found) = best.take_if(|one| unbounded(&one.0) == groups || first.is_wide())
            {
                return Ok(Ok(found));
            }
        }
        if groups > 0
            && let Some(found) = self.by_pools(groups - 1)?
        {
            return Ok(Ok(found));
        }
        if let Some([_, second]) = efforts.filter(|_| open(&best) < groups)
            && let Some(Ok(found)) = self.by_proof(second)?
            && unbounded(&found.0) > open(&best)
        {
            best = Some(found);
        }
        // This comes last, since the engine must count the other groups at their full size.
        if open(&best) + 1 < groups {
            best = self.by_pools(open(&best))?.or(best);
        }
        best.map_or_else(|| self.by_engine(self.budget), |found| Ok(Ok(found)))
    }

    fn by_proof(&self, effort: &'a Effort) -> Result<Option<Answer<'a>>, Error> {
        let Some(net) = self.net else { return Ok(None) };
        self.budget.enter("proving inequalities");
        let proof = match unless_given_up(Proof::widest(net, effort, self.budget))? {
            Some(Ok(proof)) => proof,
            Some(Err(traps)) => {
                let Some(failure) = unless_given_up(unavoidable(net, traps, self.budget))? else {
                    return Ok(None);
                };
                let by_engine = |budget: &Budget| self.by_engine(budget);
                let shorter =
                    if failure.is_shortest { None } else { if_in_time(self.budget, by_engine)? };
                return Ok(shorter.or_else(|| Some(Err(self.flat.failed(net, &failure)))));
            }
            None => return Ok(None),
        };
        let Some((rules, invariant)) = proof.rules().zip(net.formula(&proof.invariant())) else {
            return Ok(None);
        };
        let causes = rules.rules.keys().map(|&event| (event, proof.causes[event.index()].clone()));
        let rank = proof.rank.as_ref().and_then(|rank| net.sum(rank));
        let evidence = Evidence { definitions: Vec::new(), invariant, rank };
        let (evidence, sizes) = (self.with_evidence.then_some(evidence), proof.sizes.clone());
        let solution = Solution { causes: causes.collect(), rules, sizes, evidence };
        Ok(Some(Ok((solution, Source::Proof(proof.into())))))
    }

    /// For every size of more than `known` groups.
    fn by_pools(&self, known: usize) -> Result<Option<(Solution, Source<'a>)>, Error> {
        self.budget.enter("solving symbolically");
        let found = fleets::solve(self.flat, self.net, known, self.with_evidence, self.budget)?;
        let source = |own: Option<_>| own.map_or(Source::None, |own| Source::Engine(Box::new(own)));
        Ok(found.map(|(solution, own)| (solution, source(own))))
    }

    /// For the fleet at hand alone.
    fn by_engine(&self, budget: &Budget) -> Result<Answer<'a>, Error> {
        budget.enter("solving symbolically");
        let mut supremal = fleetsup_symbolic::solve(self.flat.system(), budget)?;
        if supremal.is_empty() {
            return Ok(Err(match supremal.why_empty()? {
                Some(witness) => self.flat.witnessed(&witness),
                None => {
                    let mut found =
                        Counterexample::new(self.flat.written, Fault::Blocks, Vec::new());
                    "no state is initial".clone_into(&mut found.cause);
                    found
                }
            }));
        }
        let sizes = self.flat.groups.iter().map(|one| Sizes::new(one.agents, Some(one.agents)));
        let solution = Solution::of_engine(&mut supremal, sizes.collect(), self.with_evidence)?;
        Ok(Ok((solution, Source::Engine(supremal.into()))))
    }
}

/// How many groups may have any size from some size up.
fn unbounded(solution: &Solution) -> usize {
    solution.sizes.iter().filter(|sizes| sizes.greatest().is_none()).count()
}
