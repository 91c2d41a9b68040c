//! Chooses the method, and puts its result in the written system's terms.

use std::collections::BTreeMap;

use fleetsup_automata::{Budget, EventId};
use fleetsup_model::{System, Violation};
use fleetsup_relabel::Sizes;
use fleetsup_symbolic::Supremal;

use crate::arithmetic::Tally;
use crate::counterexample::{Counterexample, Fault, name};
use crate::error::unless_given_up;
use crate::flat::Flat;
use crate::net::Net;
use crate::proof::{Effort, Proof, unavoidable};
use crate::solution::{Evidence, Solution};
use crate::{Certificate, Error, Supervisor, fleets, listen};

/// What to compute beside the rules. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RuleOptions {
    /// Whether to count the states of the closed loop.
    pub count: bool,
    /// Whether to write a proof for an SMT solver.
    pub certificate: bool,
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

/// A solution, with its number of states if that is wanted; or why there is none.
type Answer = Result<(Solution, Option<Tally>), Counterexample>;

/// The supremal controllable and nonblocking supervisor of `system`, as rules.
///
/// # Errors
/// If `budget` runs out, or a formula has no value in a state that matters.
#[tracing::instrument(skip_all)]
pub fn solve(system: &System, options: &RuleOptions, budget: &Budget) -> Result<Outcome, Error> {
    let flat = Flat::new(system, budget)?;
    let (solution, tally) = match (Task { flat: &flat, options, budget }).answer()? {
        Ok(found) => found,
        Err(why) => return Ok(Outcome::Empty(why)),
    };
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
    options: &'a RuleOptions,
    budget: &'a Budget,
}

impl Task<'_> {
    fn answer(&self) -> Result<Answer, Error> {
        let (system, groups) = (self.flat.system(), &self.flat.groups);
        let first = Effort::first(system);
        let net = first.as_ref().and_then(|_| Net::new(system, groups));
        let mut proved = None;
        if let (Some(net), Some(effort)) = (&net, &first) {
            proved = self.by_proof(net, effort)?;
        }
        // A proof that leaves a group at a bounded size may still be outdone by the engine.
        let is_final = |answer: &Answer| match answer {
            Ok((solution, _)) => {
                unbounded(solution) == groups.len() || first.as_ref().is_some_and(Effort::is_wide)
            }
            Err(_) => true,
        };
        if let Some(answer) = proved.take_if(|answer| is_final(answer)) {
            return Ok(answer);
        }
        self.budget.enter("solving symbolically");
        let mut best = proved.and_then(Result::ok);
        let reach = |best: &Option<(Solution, _)>| best.as_ref().map(|one| unbounded(&one.0));
        if let Some((solution, own)) =
            fleets::solve(self.flat, net.as_ref(), self.options.certificate, self.budget)?
            && Some(unbounded(&solution)) > reach(&best)
        {
            best = Some((solution, self.count(own)?));
        }
        if let Some(net) = net.as_ref().filter(|_| reach(&best).unwrap_or(0) < groups.len())
            && let Some(Ok(found)) = self.by_proof(net, &Effort::second())?
            && unbounded(&found.0) > reach(&best).unwrap_or(0)
        {
            best = Some(found);
        }
        best.map_or_else(|| self.by_engine(), |found| Ok(Ok(found)))
    }

    fn by_proof(&self, net: &Net<'_>, effort: &Effort) -> Result<Option<Answer>, Error> {
        self.budget.enter("proving inequalities");
        let proof = match unless_given_up(Proof::widest(net, effort, self.budget))? {
            Some(Some(proof)) => proof,
            Some(None) => {
                let failure = unless_given_up(unavoidable(net, effort, self.budget))?;
                return Ok(failure.map(|failure| Err(self.flat.failed(net, &failure))));
            }
            None => return Ok(None),
        };
        let formulas = (proof.rules(), net.formula(&proof.invariant()), net.sum(&proof.rank));
        let (Some(rules), Some(invariant), rank) = formulas else { return Ok(None) };
        let mut tally = None;
        if self.options.count {
            self.budget.enter("counting states");
            tally = match unless_given_up(proof.count(&Effort::counting()))? {
                None => self.count(None)?,
                counted => counted,
            };
        }
        let causes = rules.rules.keys().map(|&event| (event, proof.causes[event.index()].clone()));
        let evidence = Evidence { definitions: Vec::new(), invariant, rank };
        let evidence = self.options.certificate.then_some(evidence);
        let solution = Solution { causes: causes.collect(), rules, sizes: proof.sizes, evidence };
        Ok(Some(Ok((solution, tally))))
    }

    /// For the fleet at hand alone.
    fn by_engine(&self) -> Result<Answer, Error> {
        self.budget.enter("solving symbolically");
        let mut supremal = fleetsup_symbolic::solve(self.flat.system(), self.budget)?;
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
        let solution =
            Solution::of_engine(&mut supremal, sizes.collect(), self.options.certificate)?;
        Ok(Ok((solution, self.count(Some(supremal))?)))
    }

    /// By the engine, whose result for the fleet at hand may be `known`.
    fn count(&self, known: Option<Supremal>) -> Result<Option<Tally>, Error> {
        if !self.options.count {
            return Ok(None);
        }
        self.budget.enter("counting states");
        let mut supremal = match known {
            Some(supremal) => supremal,
            None => fleetsup_symbolic::solve(self.flat.system(), self.budget)?,
        };
        let counts: Vec<_> = self.flat.groups.iter().map(|group| group.variables.clone()).collect();
        let counted = supremal.states()?;
        let apart =
            if counts.is_empty() { counted.clone() } else { supremal.states_apart(&counts)? };
        Ok(Some([counted, apart]))
    }
}

/// How many groups may have any size from some size up.
fn unbounded(solution: &Solution) -> usize {
    solution.sizes.iter().filter(|sizes| sizes.greatest().is_none()).count()
}
