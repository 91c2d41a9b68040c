//! Linear sums over numbered places.

use num_integer::Integer;

/// Within these, the product of a coefficient with any number at hand fits 128 bits with room.
const GREATEST_COEFFICIENT: i128 = 1 << 32;
const GREATEST_CONSTANT: i128 = 1 << 62;

/// The integers between two ends, either of which may be missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Interval {
    pub(crate) least: Option<i128>,
    pub(crate) greatest: Option<i128>,
}

impl Interval {
    pub(crate) const ALL: Self = Self { least: None, greatest: None };
    pub(crate) const NATURAL: Self = Self { least: Some(0), greatest: None };

    pub(crate) fn between(least: impl Into<i128>, greatest: impl Into<i128>) -> Self {
        Self { least: Some(least.into()), greatest: Some(greatest.into()) }
    }

    /// The end at which a term with `coefficient` is least.
    pub(crate) fn lowering(self, coefficient: i128) -> Option<i128> {
        if coefficient > 0 { self.least } else { self.greatest }
    }
}

/// A constant plus multiples of places. The terms are sorted by place, and none is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Linear {
    terms: Vec<(usize, i128)>,
    constant: i128,
}

impl Linear {
    pub(crate) fn new(terms: impl IntoIterator<Item = (usize, i128)>, constant: i128) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_unstable();
        terms.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            kept.1 += if is_same { next.1 } else { 0 };
            is_same
        });
        terms.retain(|term| term.1 != 0);
        Self { terms, constant }
    }

    pub(crate) fn number(constant: impl Into<i128>) -> Self {
        Self::new([], constant.into())
    }

    pub(crate) fn place(place: usize) -> Self {
        Self::new([(place, 1)], 0)
    }

    pub(crate) fn terms(&self) -> &[(usize, i128)] {
        &self.terms
    }

    pub(crate) fn constant(&self) -> i128 {
        self.constant
    }

    pub(crate) fn as_number(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(crate) fn coefficient(&self, place: usize) -> i128 {
        self.terms.binary_search_by_key(&place, |term| term.0).map_or(0, |at| self.terms[at].1)
    }

    /// Whether arithmetic on it is sure not to overflow.
    pub(crate) fn is_small(&self) -> bool {
        self.constant.abs() <= GREATEST_CONSTANT
            && self.terms.iter().all(|term| term.1.abs() <= GREATEST_COEFFICIENT)
    }

    /// `self + factor * other`
    pub(crate) fn add(&self, factor: i128, other: &Self) -> Self {
        let scaled = other.terms.iter().map(|&(place, c)| (place, c * factor));
        Self::new(self.terms.iter().copied().chain(scaled), self.constant + factor * other.constant)
    }

    pub(crate) fn times(&self, factor: i128) -> Self {
        Self::default().add(factor, self)
    }

    pub(crate) fn plus(&self, constant: i128) -> Self {
        Self { terms: self.terms.clone(), constant: self.constant + constant }
    }

    /// How much the sum grows when the places change by the terms of `change`.
    pub(crate) fn slope(&self, change: &Self) -> i128 {
        change.terms.iter().map(|&(place, step)| self.coefficient(place) * step).sum()
    }

    pub(crate) fn value(&self, state: &[i128]) -> i128 {
        self.constant + self.terms.iter().map(|&(place, c)| c * state[place]).sum::<i128>()
    }

    /// `state` after a change by the terms.
    pub(crate) fn added_to(&self, state: &[i128]) -> Vec<i128> {
        let mut state = state.to_vec();
        self.terms.iter().for_each(|&(place, c)| state[place] += c);
        state
    }

    /// With each place replaced by its entry in `values`.
    pub(crate) fn substitute(&self, values: &[Self]) -> Self {
        let start = Self::number(self.constant);
        self.terms.iter().fold(start, |sum, &(place, c)| sum.add(c, &values[place]))
    }

    /// The values that the sum takes while each place is within `bounds`.
    pub(crate) fn range(&self, bounds: &[Interval]) -> Interval {
        let end = |sign: i128| {
            self.terms.iter().try_fold(self.constant, |sum, &(place, c)| {
                sum.checked_add(c.checked_mul(bounds[place].lowering(sign * c)?)?)
            })
        };
        Interval { least: end(1), greatest: end(-1) }
    }

    /// Divided by the coefficients' common divisor, so that it is at most 0 at the same integers.
    pub(crate) fn reduced(mut self) -> Self {
        let divisor = self.terms.iter().fold(0, |divisor, term| term.1.gcd(&divisor));
        if divisor > 1 {
            self.terms.iter_mut().for_each(|term| term.1 /= divisor);
            self.constant = Integer::div_ceil(&self.constant, &divisor);
        }
        self
    }

    /// The sum that is at most 0 exactly where this one is not.
    pub(crate) fn opposite(&self) -> Self {
        self.times(-1).plus(1)
    }
}
