//! Drops the bounds that say the same as others, since each would double the cases of a proof.

use super::Net;
use crate::arithmetic::{Condition, Linear};

impl Net<'_> {
    /// `condition` without each bound on a place that follows from the others by one place
    /// invariant: a counter of the agents in a state is positive where such an agent exists.
    pub(crate) fn without_implied(&self, condition: &Condition) -> Condition {
        let mut conjuncts = condition.conjuncts().to_vec();
        for at in (0..conjuncts.len()).rev() {
            let conjunct = conjuncts.remove(at);
            if !bound(&conjunct).is_some_and(|sum| self.follows(sum, &conjuncts)) {
                conjuncts.push(conjunct);
            }
        }
        Condition::all(conjuncts)
    }

    fn follows(&self, sum: &Linear, others: &[Condition]) -> bool {
        let (place, sign) = sum.terms()[0];
        let Some(equation) = self.shortest_equations[place].map(|at| &self.equations[at]) else {
            return false;
        };
        let same = sum.add(-sign * equation.coefficient(place), equation);
        let greatest = |&(place, c): &(usize, i128)| {
            let own =
                others.iter().filter_map(bound).filter(|b| b.terms()[0] == (place, c.signum()));
            let ends = own.map(|bound| -bound.constant() * c.abs());
            ends.chain(self.places.bounds[place].lowering(-c).map(|end| end * c)).min()
        };
        let total: Option<i128> = same.terms().iter().map(greatest).sum();
        total.is_some_and(|total| total + same.constant() <= 0)
    }
}

/// The sum of an inequality on one place.
fn bound(condition: &Condition) -> Option<&Linear> {
    match condition {
        Condition::Inequality(sum) if matches!(sum.terms(), [(_, 1 | -1)]) => Some(sum),
        _ => None,
    }
}

/// For each of `places` places, the position of the shortest of `equations` that gives its value.
pub(super) fn shortest_equations(places: usize, equations: &[Linear]) -> Vec<Option<usize>> {
    let mut shortest = vec![None; places];
    for (at, equation) in equations.iter().enumerate() {
        for &(place, _) in equation.terms().iter().filter(|term| term.1.abs() == 1) {
            let is_longer = |old: usize| equations[old].terms().len() > equation.terms().len();
            if shortest[place].is_none_or(is_longer) {
                shortest[place] = Some(at);
            }
        }
    }
    shortest
}
