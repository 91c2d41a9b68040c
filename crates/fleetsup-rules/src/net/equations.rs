//! Place invariants: the sums that no move changes, by Gaussian elimination in integers.

use num_integer::Integer;

use super::{Move, Place, Places};
use crate::arithmetic::Linear;

/// A basis of the sums that are 0 in every reachable state.
///
/// Counters and resting counts are eliminated last, so each comes out as a short sum of counts.
pub(super) fn conserved(places: &Places, moves: &[Move]) -> Option<Vec<Linear>> {
    let mut rows = vec![Vec::new(); places.all.len()];
    for (at, step) in moves.iter().enumerate() {
        step.change.terms().iter().for_each(|&(place, c)| rows[place].push((at, c)));
    }
    let mut order: Vec<usize> = (0..places.all.len()).collect();
    order.retain(|&place| !matches!(places.all[place], Place::Size(_)));
    order.sort_by_key(|place| match places.all[*place] {
        Place::Count(..) => usize::from(places.resting.contains(place)),
        _ => 2,
    });
    // For each move, a sum whose changes start at that move, after those changes.
    let mut pivots: Vec<Option<(Linear, Linear)>> = vec![None; moves.len()];
    let (initial, mut equations) = (places.initial(), Vec::new());
    for place in order {
        let mut changes = Linear::new(std::mem::take(&mut rows[place]), 0);
        let mut sum = Linear::place(place);
        loop {
            let Some(&(first, c)) = changes.terms().first() else {
                let equation = sum.add(-1, &sum.substitute(&initial));
                equations.push(Some(equation).filter(Linear::is_small)?);
                break;
            };
            let Some((other_changes, other)) = &pivots[first] else {
                pivots[first] = Some((changes, sum));
                break;
            };
            let pivot = other_changes.coefficient(first);
            let divisor = c.gcd(&pivot);
            let cancel = |a: &Linear, b| {
                Some(a.times(pivot / divisor).add(-c / divisor, b)).filter(Linear::is_small)
            };
            (changes, sum) = (cancel(&changes, other_changes)?, cancel(&sum, other)?);
        }
    }
    // These follow from the basis, but bounds propagate only along what is spelled out.
    for (at, place) in places.all.iter().enumerate() {
        let total = match *place {
            Place::Is(id, _) if places.of(id) == at => {
                Linear::new(places.values(id).iter().map(|value| (value.1, 1)), -1)
            }
            _ => continue,
        };
        if !equations.contains(&total) && !equations.contains(&total.times(-1)) {
            equations.push(total);
        }
    }
    Some(equations)
}
