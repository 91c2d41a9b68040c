//! Counts the integer solutions of a condition, as a model counter does: it fixes one place at a
//! time, splits what remains into independent parts, and remembers the count of each part.

use fleetsup_automata::LimitError;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{Condition, Interval, Linear, Solver, Stop};

/// Each level of the recursion fixes a place.
const MOST_DEPTH: usize = 1000;
/// A longer number would take many seconds just to print.
const MOST_DIGITS: usize = 1_000_000;
/// What a remembered count costs, in the solver's units. This also bounds the memory.
const WORK_PER_BYTE: usize = 8;

/// A place that counts the agents of a group in some states.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub(crate) group: usize,
    pub(crate) states: u32,
}

/// The number of solutions with each group as a vector of counts, and with its agents told apart.
pub(crate) type Tally = [BigUint; 2];

pub(crate) struct Points<'a> {
    solver: &'a Solver<'a>,
    bounds: Vec<Interval>,
    shares: Vec<Option<Share>>,
    /// For each group, the agents that no fixed place holds.
    left: Vec<i128>,
    known: FxHashMap<(Vec<Condition>, Vec<usize>), Tally>,
}

impl<'a> Points<'a> {
    /// The conditions to be counted must say that the shares of each group add up to its size.
    pub(crate) fn new(
        solver: &'a Solver<'a>,
        bounds: Vec<Interval>,
        shares: Vec<Option<Share>>,
        sizes: Vec<i128>,
    ) -> Self {
        Self { solver, bounds, shares, left: sizes, known: FxHashMap::default() }
    }

    /// The values of the ascending `places` that meet `conditions`, which name no others.
    pub(crate) fn count(
        &mut self,
        conditions: Vec<Condition>,
        places: &[usize],
        depth: usize,
    ) -> Result<Tally, Stop> {
        let mut product = [1_u8, 1].map(BigUint::from);
        for part in parts(conditions, places) {
            if !self.known.contains_key(&part) {
                let tally = self.count_part(&part.0, &part.1, depth)?;
                let bytes = 32 * terms(&part.0).count() + (tally[1].bits() / 8) as usize + 200;
                self.solver.spend(WORK_PER_BYTE * bytes)?;
                self.known.insert(part.clone(), tally);
            }
            product.iter_mut().zip(&self.known[&part]).for_each(|(all, one)| *all *= one);
        }
        Ok(product)
    }

    fn count_part(
        &mut self,
        conditions: &[Condition],
        places: &[usize],
        depth: usize,
    ) -> Result<Tally, Stop> {
        let sums = || conditions.iter().flat_map(Condition::inequalities);
        let longest = sums().max_by_key(|sum| sum.terms().len());
        let candidates =
            longest.map_or(places.to_vec(), |sum| sum.terms().iter().map(|term| term.0).collect());
        let ranges = self.ranges(conditions, places);
        let range = |place: &usize| ranges[places.partition_point(|other| other < place)];
        let width = |place: &usize| range(place).1.saturating_sub(range(place).0);
        // A counter that is left for last takes no loop.
        let key = |place: &&usize| (width(place) > 0, self.shares[**place].is_none(), width(place));
        let place = *candidates.iter().min_by_key(key).ok_or(Stop::GaveUp)?;
        let (least, greatest) = range(&place);
        if greatest == i128::MAX || depth == MOST_DEPTH {
            return Err(Stop::GaveUp);
        }
        let share = self.shares[place];
        let others: Vec<usize> = places.iter().copied().filter(|&other| other != place).collect();
        if others.is_empty() && share.is_none() {
            let values = BigUint::from(values_meeting(conditions, place, least, greatest));
            return Ok([values.clone(), values]);
        }
        let (mut total, work) = (Tally::default(), 60 * terms(conditions).count() + 300);
        let left = share.map_or(0, |share| self.left[share.group]);
        let mut choices = BigUint::ZERO;
        for value in least..=greatest {
            self.solver.spend(work + (choices.bits() / 8) as usize)?;
            let mut weights = [1_u8, 1].map(BigUint::from);
            if let Some(Share { group, states }) = share {
                choices = match value == least {
                    true => binomial(left, value),
                    false => choices * (left - value + 1).unsigned_abs() / value.unsigned_abs(),
                };
                let agents = u32::try_from(value).map_err(|_| Stop::GaveUp)?;
                if f64::from(agents) * f64::from(states).log10() > MOST_DIGITS as f64 {
                    return Err(Stop::Limit(LimitError::Count(MOST_DIGITS, "digits in a number")));
                }
                self.solver.spend(if states > 1 { agents as usize } else { 0 })?;
                let spread = binomial(value + i128::from(states) - 1, value);
                weights = [spread, &choices * BigUint::from(states).pow(agents)];
                self.left[group] = left - value;
            }
            let rest = Condition::all(conditions.iter().map(|one| fixed(one, place, value)));
            let rest = rest.within(&self.bounds);
            if rest != Condition::FALSE {
                let tally = self.count(rest.conjuncts().to_vec(), &others, depth + 1)?;
                for ((total, weight), count) in total.iter_mut().zip(weights).zip(tally) {
                    *total += weight * count;
                }
            }
        }
        share.into_iter().for_each(|share| self.left[share.group] = left);
        Ok(total)
    }

    /// For each of `places`, what its bounds and each single inequality leave.
    fn ranges(&self, conditions: &[Condition], places: &[usize]) -> Vec<(i128, i128)> {
        let ends = |&place: &usize| {
            let Interval { least, greatest } = self.bounds[place];
            (least.unwrap_or(0), greatest.unwrap_or(i128::MAX))
        };
        let mut ranges: Vec<_> = places.iter().map(ends).collect();
        for condition in conditions {
            let Condition::Inequality(sum) = condition else { continue };
            let lowest = sum.range(&self.bounds).least;
            for &(place, c) in sum.terms() {
                let others = match (lowest, self.bounds[place].lowering(c)) {
                    (Some(lowest), Some(end)) => lowest - c * end,
                    _ if sum.terms().len() == 1 => sum.constant(),
                    _ => continue,
                };
                let (end, range) = (
                    (-others).div_euclid(c.abs()),
                    &mut ranges[places.partition_point(|&p| p < place)],
                );
                *range =
                    if c > 0 { (range.0, range.1.min(end)) } else { (range.0.max(-end), range.1) };
            }
        }
        ranges
    }
}

fn terms(conditions: &[Condition]) -> impl Iterator<Item = &(usize, i128)> {
    conditions.iter().flat_map(Condition::inequalities).flat_map(Linear::terms)
}

fn fixed(condition: &Condition, place: usize, value: i128) -> Condition {
    let difference = Linear::place(place).plus(-value);
    condition.map(&|sum| Condition::nonpositive(sum.add(-sum.coefficient(place), &difference)))
}

/// How many values in a range meet conditions on `place` alone.
fn values_meeting(conditions: &[Condition], place: usize, least: i128, greatest: i128) -> u128 {
    // An inequality in one place has the coefficient 1 or -1.
    let change = |sum: &Linear| match sum.coefficient(place) {
        1 => 1 - sum.constant(),
        _ => sum.constant(),
    };
    let mut cuts: Vec<i128> =
        conditions.iter().flat_map(Condition::inequalities).map(change).collect();
    cuts.extend([least, greatest + 1]);
    cuts.retain(|cut| (least..=greatest + 1).contains(cut));
    cuts.sort_unstable();
    let is_met = |value| conditions.iter().all(|one| fixed(one, place, value) == Condition::TRUE);
    cuts.windows(2).filter(|run| is_met(run[0])).map(|run| run[1].abs_diff(run[0])).sum()
}

fn binomial(n: i128, k: i128) -> BigUint {
    let step =
        |product: BigUint, i: i128| product * (n - i).unsigned_abs() / (i + 1).unsigned_abs();
    (0..k.min(n - k)).fold(BigUint::from(1_u8), step)
}

/// The places that conditions tie together, each set with those conditions.
fn parts(conditions: Vec<Condition>, places: &[usize]) -> Vec<(Vec<Condition>, Vec<usize>)> {
    let position = |term: &(usize, i128)| places.partition_point(|&place| place < term.0);
    let mut part: Vec<usize> = (0..places.len()).collect();
    let root = |part: &[usize], mut at: usize| {
        while part[at] != at {
            at = part[at];
        }
        at
    };
    let mut firsts = Vec::new();
    for condition in &conditions {
        let own = terms(std::slice::from_ref(condition));
        let roots: Vec<usize> = own.map(|term| root(&part, position(term))).collect();
        let first = roots.iter().copied().min().unwrap_or(0);
        roots.into_iter().for_each(|other| part[other] = first);
        firsts.push(first);
    }
    let mut parts = vec![(Vec::new(), Vec::new()); places.len()];
    places.iter().enumerate().for_each(|(at, &place)| parts[root(&part, at)].1.push(place));
    for (condition, first) in conditions.into_iter().zip(firsts) {
        parts[root(&part, first)].0.push(condition);
    }
    parts.retain(|part| !part.1.is_empty());
    parts
}
