//! The widest range of fleets, around the one at hand, for which a supervisor can be proved.

use fleetsup_automata::LimitError;

use super::proof::{Prover, Size};
use crate::counted::Abstraction;

/// The most transitions looked at to cover one range of fleets case by case.
const MOST_WORK: usize = 50_000_000;
/// A subfleet may need a few more agents than are ever active, to do what takes several resting ones.
const MOST_SPARE: u32 = 2;

/// Per group, sizes that include `asked` and are proved in every combination; `None` if not even
/// the fleet at hand is.
#[tracing::instrument(level = "debug", skip_all)]
pub(super) fn widen(
    prover: &Prover<'_>,
    abstraction: &[Abstraction],
    asked: &[u32],
) -> Result<Option<Vec<Size>>, LimitError> {
    let groups = 0..asked.len();
    let sizes_by = |size: &dyn Fn(usize) -> Size| -> Vec<Size> {
        groups
            .clone()
            .map(|group| abstraction[group].agents.map_or_else(|| size(group), Size::Exactly))
            .collect()
    };
    let spares = if prover.needs_subfleet.contains(&true) { MOST_SPARE } else { 0 };
    let cases_with = |spare| {
        let enough = |group: usize| {
            prover.peaks[group]
                .saturating_add(1 + if prover.needs_subfleet[group] { spare } else { 0 })
        };
        Cases { prover, enough: groups.clone().map(enough).collect() }
    };
    for cases in (0..=spares).map(cases_with) {
        let all = sizes_by(&|_| Size::AtLeast(1));
        if cases.cover(&all)? {
            return Ok(Some(all));
        }
    }
    for cases in (0..=spares).map(cases_with) {
        let from_here = sizes_by(&|group| Size::AtLeast(asked[group].min(cases.enough[group])));
        if cases.cover(&from_here)? {
            return cases.lower(from_here).map(Some);
        }
    }
    for cases in (0..=spares).map(cases_with) {
        let enough = &cases.enough;
        let here = sizes_by(&|g| {
            if asked[g] < enough[g] { Size::Exactly(asked[g]) } else { Size::AtLeast(enough[g]) }
        });
        if cases.cover(&here)? {
            return cases.lower(here).map(Some);
        }
    }
    Ok(None)
}

struct Cases<'a> {
    prover: &'a Prover<'a>,
    /// Per group, the size from which one test speaks for all larger ones without loss.
    enough: Vec<u32>,
}

impl Cases<'_> {
    /// Lowers each least size by bisection. Every step that is kept has been proved.
    fn lower(&self, mut sizes: Vec<Size>) -> Result<Vec<Size>, LimitError> {
        for group in 0..sizes.len() {
            let Size::AtLeast(mut proved) = sizes[group] else { continue };
            let (mut refuted, mut guess) = (0, 1);
            while refuted + 1 < proved {
                sizes[group] = Size::AtLeast(guess);
                if self.cover(&sizes)? {
                    proved = guess
                } else {
                    refuted = guess
                }
                guess = refuted.midpoint(proved);
            }
            sizes[group] = Size::AtLeast(proved);
        }
        Ok(sizes)
    }

    /// First with one test for each returning group, which is cheap but cautious; then size by size.
    fn cover(&self, sizes: &[Size]) -> Result<bool, LimitError> {
        let cautious = self.choices(sizes, |group| self.prover.needs_subfleet[group]);
        let thorough = self.choices(sizes, |_| true);
        Ok(self.all_hold(&cautious)? || (thorough != cautious && self.all_hold(&thorough)?))
    }

    /// Per group, the sizes to test one by one, and the test for the rest.
    fn choices(
        &self,
        sizes: &[Size],
        one_by_one: impl Fn(usize) -> bool,
    ) -> Vec<(std::ops::Range<u32>, Size)> {
        let choice = |(group, &size)| match size {
            Size::AtLeast(least) if one_by_one(group) && least < self.enough[group] => {
                (least..self.enough[group], Size::AtLeast(self.enough[group]))
            }
            _ => (0..0, size),
        };
        sizes.iter().enumerate().map(choice).collect()
    }

    fn all_hold(&self, choices: &[(std::ops::Range<u32>, Size)]) -> Result<bool, LimitError> {
        let count = choices
            .iter()
            .fold(1, |count: usize, (small, _)| count.saturating_mul(small.len() + 1));
        let largest: Vec<Size> = choices.iter().map(|&(_, rest)| rest).collect();
        if count > 1 && count.saturating_mul(self.prover.cost(&largest)) > MOST_WORK {
            return Ok(false);
        }
        for mut case in 0..count {
            let pick = |(small, rest): &(std::ops::Range<u32>, Size)| {
                let digit = case % (small.len() + 1);
                case /= small.len() + 1;
                small.clone().nth(digit).map_or(*rest, Size::Exactly)
            };
            if !self.prover.is_nonblocking(&choices.iter().map(pick).collect::<Vec<_>>())? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
