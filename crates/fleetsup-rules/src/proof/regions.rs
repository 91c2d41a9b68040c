//! Polyhedra of states that no supervisor may enter, closed under uncontrollable moves.
//!
//! Invariant: from each state of a region that meets the place invariants, every supervisor of that
//! state's fleet fails. A region is therefore necessary by the way it was found.

use fleetsup_model::Violation;

use crate::arithmetic::{Condition, Linear, Solver, Stop};
use crate::net::{Move, Net};

/// The most polyhedra into which one guard or invariant is split.
const MOST_POLYHEDRA: usize = 64;

#[derive(Clone)]
pub(crate) struct Region {
    sums: Vec<Linear>,
    pub(crate) inside: Condition,
    pub(crate) outside: Condition,
    /// What can be broken from here; `None` stands for blocking.
    pub(crate) causes: Vec<Option<Violation>>,
    /// Whether the states that lead here uncontrollably have been added.
    is_closed: bool,
}

impl Region {
    fn new(sums: Vec<Linear>, causes: &[Option<Violation>]) -> Self {
        let inside = Condition::polyhedron(&sums);
        Self { sums, outside: inside.negated(), inside, causes: causes.to_vec(), is_closed: false }
    }
}

/// The states that meet the place invariants and lie in no region.
#[derive(Clone)]
pub(crate) struct Kept<'a> {
    pub(crate) net: &'a Net<'a>,
    pub(crate) solver: Solver<'a>,
    conserved: Condition,
    pub(crate) regions: Vec<Region>,
    /// How many more regions may be added. The search need not end by itself.
    room: usize,
}

impl<'a> Kept<'a> {
    pub(crate) fn new(net: &'a Net<'a>, solver: Solver<'a>, room: usize) -> Self {
        Self { net, solver, conserved: net.conserved(), regions: Vec::new(), room }
    }

    pub(crate) fn facts(&self) -> Vec<&Condition> {
        let outside = self.regions.iter().map(|region| &region.outside);
        std::iter::once(&self.conserved).chain(outside).collect()
    }

    /// Whether it is proved that no kept state meets all of `conditions`.
    pub(crate) fn refutes(&self, conditions: &[&Condition]) -> Result<bool, Stop> {
        self.solver.refutes(&[&self.facts()[..], conditions].concat())
    }

    /// The regions that `change` could enter, each with the states from which it ends there.
    pub(crate) fn entered(&self, change: &Linear) -> Vec<(&Region, Condition)> {
        let near = self.regions.iter().filter(|region| region.inside.is_approached_by(change));
        near.map(|region| (region, region.inside.after(change))).collect()
    }

    /// Where `step` is allowed and leads from a kept state to another.
    pub(crate) fn permitted(&self, step: &Move) -> Condition {
        if !step.is_controllable {
            return step.possible.clone();
        }
        let stays = self.entered(&step.change).into_iter().map(|(_, enters)| enters.negated());
        Condition::all(stays.chain([step.allowed.clone()]))
    }

    /// Excludes the states that break an invariant, or in which an uncontrollable move is forbidden.
    pub(crate) fn exclude_violations(&mut self) -> Result<(), Stop> {
        for (_, violation, broken) in self.net.violations() {
            if !self.refutes(&[&broken])? {
                for sums in broken.polyhedra(MOST_POLYHEDRA).ok_or(Stop::GaveUp)? {
                    self.room += 2;
                    self.exclude(sums, &[Some(violation)])?;
                }
            }
        }
        Ok(())
    }

    /// Adds the polyhedron of `sums`, with as few sides as say the same.
    fn exclude(&mut self, mut sums: Vec<Linear>, causes: &[Option<Violation>]) -> Result<(), Stop> {
        if !sums.iter().all(Linear::is_small) {
            return Err(Stop::GaveUp);
        }
        if self.refutes(&[&Condition::polyhedron(&sums)])? {
            return Ok(());
        }
        self.room = self.room.checked_sub(1).ok_or(Stop::GaveUp)?;
        sums.sort_by(|a, b| (b.terms().len(), b).cmp(&(a.terms().len(), a)));
        sums.dedup();
        for at in (0..sums.len()).rev() {
            let side = sums.remove(at);
            let beyond = Condition::nonpositive(side.opposite());
            if !self.refutes(&[&Condition::polyhedron(&sums), &beyond])? {
                sums.insert(at, side);
            }
        }
        let mut new = Region::new(sums, causes);
        for at in (0..self.regions.len()).rev() {
            let old = &self.regions[at];
            let places = old.sums.iter().flat_map(Linear::terms);
            if places.clone().any(|term| new.sums.iter().any(|sum| sum.coefficient(term.0) != 0))
                && self.solver.refutes(&[&self.conserved, &old.inside, &new.outside])?
            {
                merge(&mut new.causes, &self.regions.remove(at).causes);
            }
        }
        self.regions.push(new);
        Ok(())
    }

    /// Adds a half-space that need not be doomed. The caller is to prove that it is never entered.
    pub(crate) fn suppose(&mut self, side: Linear) {
        let new = Region::new(vec![side], &[]);
        if self.regions.iter().all(|old| old.inside != new.inside) {
            self.regions.push(new);
        }
    }

    /// Adds a polyhedron that the ranking argument could not get past.
    pub(crate) fn exclude_trap(&mut self, sides: Vec<Linear>) -> Result<(), Stop> {
        self.exclude(sides, &[None])
    }

    /// Excludes the states from which uncontrollable moves lead into a region.
    pub(crate) fn close(&mut self) -> Result<(), Stop> {
        while let Some(region) = self.regions.iter_mut().find(|region| !region.is_closed) {
            region.is_closed = true;
            let Region { sums, inside, causes, .. } = region.clone();
            for step in self.net.moves.iter().filter(|step| !step.is_controllable) {
                if !inside.is_approached_by(&step.change) {
                    continue;
                }
                for guard in step.possible.polyhedra(MOST_POLYHEDRA).ok_or(Stop::GaveUp)? {
                    let after = sums.iter().map(|sum| sum.plus(sum.slope(&step.change)));
                    let once: Vec<Linear> = after.chain(guard.iter().cloned()).collect();
                    if !self.refutes(&[&Condition::polyhedron(&once)])? {
                        let repeated = before_repeating(&guard, &step.change, &sums);
                        self.exclude(repeated.ok_or(Stop::GaveUp)?, &causes)?;
                        self.exclude(once, &causes)?;
                    }
                }
            }
        }
        Ok(())
    }
}

pub(crate) fn merge<T: Copy + PartialEq>(all: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !all.contains(item) {
            all.push(*item);
        }
    }
}

/// States from which some number k ≥ 1 of steps by `change`, each within `guard`, ends in `target`.
///
/// A convex guard holds all along if it holds for the first and the last step. Each inequality then
/// bounds k from one side, and k is eliminated by Pugh's dark shadow: that is exact where a
/// coefficient of k is 1, and otherwise only leaves states out.
fn before_repeating(guard: &[Linear], change: &Linear, target: &[Linear]) -> Option<Vec<Linear>> {
    // Each entry says `sum + slope * k <= 0`.
    let mut bounds = vec![(Linear::number(1), -1)];
    let last = guard.iter().map(|sum| (sum.plus(-sum.slope(change)), sum.slope(change)));
    bounds.extend(last.filter(|(_, slope)| *slope > 0));
    bounds.extend(target.iter().map(|sum| (sum.clone(), sum.slope(change))));
    bounds.iter().all(|(_, slope)| slope.abs() < 1 << 31).then_some(())?;
    let mut sums = guard.to_vec();
    for (lower, a) in bounds.iter().map(|(sum, slope)| (sum, -slope)) {
        if a == 0 {
            sums.push(lower.clone());
        }
        for (upper, b) in bounds.iter().filter(|(_, b)| a > 0 && *b > 0) {
            sums.push(lower.times(*b).add(a, upper).plus((a - 1) * (b - 1)).reduced());
        }
    }
    Some(sums)
}
