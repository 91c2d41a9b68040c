//! Lets the symbolic engine, which solves one finite system, speak for every fleet.
//!
//! 1. [`pools`] finds the states in which agents rest unnoticed.
//! 2. [`endless`] takes those to be endlessly many. If the result never uses up a finite supply, it
//!    is safe for every fleet, and allows at least what the best supervisor of any fleet does.
//! 3. So it is maximally permissive wherever it does not block, which [`subfleets`] decides.

mod endless;
mod pools;
mod subfleets;

use fleetsup_automata::Budget;
use fleetsup_model::{Rules, System, Term};
use fleetsup_relabel::Sizes;
use fleetsup_symbolic::Supremal;
use rustc_hash::FxHashSet;

use crate::Error;
use crate::arithmetic::{Condition, Linear};
use crate::error::unless_given_up;
use crate::flat::Flat;
use crate::net::Net;
use crate::proof::Effort;
use crate::solution::Solution;
use crate::spare::sparingly;
use endless::{Supply, endless, without_resting};
use pools::{Extent, Pool, pools};
use subfleets::{Subfleet, with_subfleets};

/// The greatest supply that is tried where the place invariants give no bound.
const MOST_SUPPLY: u32 = 64;
/// Up to this many counted states, fleets below the one at hand are checked too.
const FEW_STATES: u32 = 5000;

/// A solution for which more than `known` groups have no greatest size, with the engine's result if
/// that is the one for the fleet at hand.
pub(crate) fn solve(
    flat: &Flat<'_>,
    net: Option<&Net<'_>>,
    mut known: usize,
    with_evidence: bool,
    budget: &Budget,
) -> Result<Option<(Solution, Option<Supremal>)>, Error> {
    let (search, mut best) = (Search { flat, net, budget }, None);
    for pools in candidates(flat) {
        let Some(mut found) = search.sufficient(pools, known)? else { continue };
        let sizes = flat.groups.iter().map(|one| Sizes::new(one.agents, Some(one.agents)));
        let mut solution =
            Solution::of_engine(&mut found.supremal, sizes.collect(), with_evidence)?;
        solution.rewrite(without_resting(&found.supplies));
        if let Some(least) = search.least_sizes(&mut found, &solution.rules)? {
            for (supply, least) in found.supplies.iter().zip(least) {
                solution.sizes[supply.pool.group] = Sizes::new(least, None);
            }
            known = found.supplies.len();
            best = Some((solution, found.is_own.then_some(found.supremal)));
        }
    }
    Ok(best)
}

/// Whether the endless system shows that `rules` give the supremal closed loop of the fleet at hand.
/// For that they must not count resting agents.
pub(crate) fn confirms(
    flat: &Flat<'_>,
    net: Option<&Net<'_>>,
    rules: &Rules,
    budget: &Budget,
) -> Result<bool, Error> {
    let (search, mut read) = (Search { flat, net, budget }, FxHashSet::default());
    let definitions = rules.definitions.iter().map(|definition| &definition.value);
    for formula in rules.rules.values().chain(&rules.initial).chain(definitions) {
        formula.for_each_name(&mut |term| {
            if let Term::Variable(id) = term {
                read.insert(*id);
            }
        });
    }
    for mut pools in candidates(flat) {
        pools.retain(|pool| !pool.resting.iter().any(|id| read.contains(id)));
        let Some(mut found) = search.sufficient(pools, 0)? else { continue };
        let system = endless(flat.system(), &found.supplies)?;
        let verdict =
            sparingly(budget, |budget| fleetsup_symbolic::verify(&system, rules, budget))?;
        if verdict == Some(None) && search.least_sizes(&mut found, rules)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The choices of pools that are worth a try.
fn candidates(flat: &Flat<'_>) -> Vec<Vec<Pool>> {
    let Some(counted) = &flat.counted else { return Vec::new() };
    let mut all =
        [Extent::Narrow, Extent::Wide, Extent::Whole].map(|it| pools(counted, it)).to_vec();
    all.dedup();
    all
}

struct Search<'a> {
    flat: &'a Flat<'a>,
    net: Option<&'a Net<'a>>,
    budget: &'a Budget,
}

/// The supremal supervisor of the endless system.
struct Endless {
    supremal: Supremal,
    supplies: Vec<Supply>,
    /// For each supply, the most agents that are ever active.
    peaks: Vec<u32>,
    /// Whether the system solved was that of the fleet at hand.
    is_own: bool,
}

impl Search<'_> {
    fn agents(&self, pool: &Pool) -> u32 {
        self.flat.groups[pool.group].agents
    }

    /// The first supply to try.
    fn supply(&self, pool: Pool) -> Result<Supply, Error> {
        let own = self.agents(&pool);
        for agents in [own, own.saturating_add(1), own.saturating_mul(2), own.saturating_mul(4)] {
            if pool.active.is_empty() || self.never_active(&pool, agents)? {
                return Ok(Supply { pool, agents, is_ample: true });
            }
        }
        Ok(Supply { pool, agents: 2, is_ample: false })
    }

    /// Whether ranges and place invariants keep `agents` agents from being active, in any fleet.
    fn never_active(&self, pool: &Pool, agents: u32) -> Result<bool, Error> {
        let Some(net) = self.net else { return Ok(false) };
        let (effort, sizes) = (Effort::second(), vec![Sizes::new(1, None); self.flat.groups.len()]);
        let short =
            Linear::new(pool.active.iter().map(|&id| (net.places.of(id), -1)), agents.into());
        let (conserved, many) = (net.conserved(), Condition::nonpositive(short));
        let refuted = effort.solver(net, &sizes, self.budget).refutes(&[&conserved, &many]);
        Ok(unless_given_up(refuted)? == Some(true))
    }

    /// Doubles each supply that is used up. A group whose supply grows too large is counted as it is,
    /// while more than `least` are left.
    fn sufficient(&self, pools: Vec<Pool>, least: usize) -> Result<Option<Endless>, Error> {
        if pools.len() <= least {
            return Ok(None);
        }
        let supplies = pools.into_iter().map(|pool| self.supply(pool));
        let mut supplies = supplies.collect::<Result<Vec<_>, _>>()?;
        while supplies.len() > least {
            let system = endless(self.flat.system(), &supplies)?;
            let is_smaller =
                supplies.iter().all(|one| one.is_ample && one.agents <= self.agents(&one.pool));
            let solved = match is_smaller {
                true => Some(fleetsup_symbolic::solve(&system, self.budget)?),
                false => {
                    sparingly(self.budget, |budget| fleetsup_symbolic::solve(&system, budget))?
                }
            };
            let Some(mut supremal) = solved.filter(|found| !found.is_empty()) else { break };
            let mut peaks = Vec::new();
            for Supply { pool, .. } in &supplies {
                let active: Vec<_> = pool.active.iter().map(|&id| (id, 1)).collect();
                let peak = supremal.greatest(&active)?.and_then(|peak| u32::try_from(peak).ok());
                peaks.push(peak.unwrap_or(u32::MAX));
            }
            if supplies.iter().zip(&peaks).all(|(supply, &peak)| peak < supply.agents) {
                let is_own = system == *self.flat.system();
                return Ok(Some(Endless { supremal, supplies, peaks, is_own }));
            }
            for (supply, _) in
                supplies.iter_mut().zip(peaks).filter(|(one, peak)| *peak >= one.agents)
            {
                (supply.agents, supply.is_ample) = (supply.agents.saturating_mul(2), false);
            }
            let most = |supply: &Supply| {
                self.agents(&supply.pool).saturating_mul(2).clamp(16, MOST_SUPPLY)
            };
            supplies.retain(|supply| supply.is_ample || supply.agents <= most(supply));
        }
        Ok(None)
    }

    /// For each supply, a size from which on no fleet blocks, if these include the fleet at hand.
    fn least_sizes(&self, found: &mut Endless, rules: &Rules) -> Result<Option<Vec<u32>>, Error> {
        let is_small = found.supremal.states()? <= FEW_STATES.into();
        let all = || found.supplies.iter().map(|supply| &supply.pool).zip(&found.peaks);
        let enough: Vec<u32> =
            all().map(|(pool, peak)| 1.max(peak + u32::from(pool.needs_spare))).collect();
        let own: Vec<u32> =
            all().zip(&enough).map(|((pool, _), &n)| n.min(self.agents(pool))).collect();
        let full: Vec<u32> = all().map(|(pool, peak)| self.agents(pool).min(peak + 1)).collect();
        let mut candidates = vec![own, full];
        if is_small {
            candidates.insert(0, vec![1; enough.len()]);
        }
        candidates.dedup();
        for least in candidates {
            // With enough agents at home, every fleet has the graph of the endless system.
            let is_same = all().all(|(pool, _)| pool.is_returning) && least == enough;
            let subfleets = all().zip(&least).map(|((pool, peak), &least)| Subfleet {
                pool,
                least,
                full: peak + 1,
            });
            if is_same
                || self.is_nonblocking(
                    &with_subfleets(self.flat.system(), &Vec::from_iter(subfleets))?,
                    rules,
                )?
            {
                return Ok(Some(least));
            }
        }
        Ok(None)
    }

    fn is_nonblocking(&self, system: &System, rules: &Rules) -> Result<bool, Error> {
        let verdict = sparingly(self.budget, |budget| {
            fleetsup_symbolic::verify_correct(system, rules, budget)
        })?;
        Ok(matches!(verdict, Some(None)))
    }
}
