//! Conditions over linear inequalities, without negation.

use super::{Interval, Linear};

/// A set of states.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Condition {
    /// The sum is at most 0.
    Inequality(Linear),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl Interval {
    /// The condition that `sum` is in the interval.
    pub(crate) fn holds_of(self, sum: &Linear) -> Condition {
        let above = self.least.map(|end| sum.times(-1).plus(end));
        let below = self.greatest.map(|end| sum.plus(-end));
        Condition::polyhedron(above.iter().chain(&below))
    }
}

impl Condition {
    pub(crate) const TRUE: Self = Self::All(Vec::new());
    pub(crate) const FALSE: Self = Self::Any(Vec::new());

    /// `sum <= 0`
    pub(crate) fn nonpositive(sum: Linear) -> Self {
        match sum.as_number() {
            Some(..=0) => Self::TRUE,
            Some(_) => Self::FALSE,
            None => Self::Inequality(sum.reduced()),
        }
    }

    /// `sum == 0`
    pub(crate) fn zero(sum: Linear) -> Self {
        Self::all([Self::nonpositive(sum.times(-1)), Self::nonpositive(sum)])
    }

    pub(crate) fn all(items: impl IntoIterator<Item = Self>) -> Self {
        Self::join(items, true)
    }

    pub(crate) fn any(items: impl IntoIterator<Item = Self>) -> Self {
        Self::join(items, false)
    }

    /// The polyhedron in which all of `sums` are at most 0.
    pub(crate) fn polyhedron<'a>(sums: impl IntoIterator<Item = &'a Linear>) -> Self {
        Self::all(sums.into_iter().cloned().map(Self::nonpositive))
    }

    fn join(items: impl IntoIterator<Item = Self>, is_all: bool) -> Self {
        let mut flat = Vec::new();
        for item in items {
            match (item, is_all) {
                (Self::All(inner), true) | (Self::Any(inner), false) => flat.extend(inner),
                (item, _) if item == Self::TRUE || item == Self::FALSE => return item,
                (item, _) => flat.push(item),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match <[Self; 1]>::try_from(flat) {
            Ok([only]) => only,
            Err(flat) if is_all => Self::All(flat),
            Err(flat) => Self::Any(flat),
        }
    }

    /// The same condition with each inequality replaced.
    pub(crate) fn map(&self, replace: &impl Fn(&Linear) -> Self) -> Self {
        match self {
            Self::Inequality(sum) => replace(sum),
            Self::All(items) => Self::all(items.iter().map(|item| item.map(replace))),
            Self::Any(items) => Self::any(items.iter().map(|item| item.map(replace))),
        }
    }

    /// With each place replaced by its entry in `values`.
    pub(crate) fn substitute(&self, values: &[Linear]) -> Self {
        self.map(&|sum| Self::nonpositive(sum.substitute(values)))
    }

    pub(crate) fn negated(&self) -> Self {
        match self {
            Self::Inequality(sum) => Self::Inequality(sum.opposite()),
            Self::All(items) => Self::any(items.iter().map(Self::negated)),
            Self::Any(items) => Self::all(items.iter().map(Self::negated)),
        }
    }

    /// The states in which the condition will hold after `change`.
    pub(crate) fn after(&self, change: &Linear) -> Self {
        self.map(&|sum| Self::Inequality(sum.plus(sum.slope(change))))
    }

    /// Without the inequalities that `bounds` decide.
    pub(crate) fn within(&self, bounds: &[Interval]) -> Self {
        self.map(&|sum| match sum.range(bounds) {
            Interval { greatest: Some(..=0), .. } => Self::TRUE,
            Interval { least: Some(1..), .. } => Self::FALSE,
            _ => Self::Inequality(sum.clone()),
        })
    }

    pub(crate) fn holds(&self, state: &[i128]) -> bool {
        match self {
            Self::Inequality(sum) => sum.value(state) <= 0,
            Self::All(items) => items.iter().all(|item| item.holds(state)),
            Self::Any(items) => items.iter().any(|item| item.holds(state)),
        }
    }

    pub(crate) fn conjuncts(&self) -> &[Self] {
        match self {
            Self::All(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn inequalities(&self) -> Vec<&Linear> {
        match self {
            Self::Inequality(sum) => vec![sum],
            Self::All(all) | Self::Any(all) => all.iter().flat_map(Self::inequalities).collect(),
        }
    }

    /// Whether `change` could lead from outside the set into it.
    pub(crate) fn is_approached_by(&self, change: &Linear) -> bool {
        match self {
            Self::Inequality(sum) => sum.slope(change) < 0,
            Self::All(all) | Self::Any(all) => all.iter().any(|one| one.is_approached_by(change)),
        }
    }

    /// The set as a union of polyhedra, unless that takes more than `most`.
    pub(crate) fn polyhedra(&self, most: usize) -> Option<Vec<Vec<Linear>>> {
        let fitting = |union: Vec<Vec<Linear>>| (union.len() <= most).then_some(union);
        match self {
            Self::Inequality(sum) => Some(vec![vec![sum.clone()]]),
            Self::Any(items) => items.iter().try_fold(Vec::new(), |union, item| {
                fitting([union, item.polyhedra(most)?].concat())
            }),
            Self::All(items) => items.iter().try_fold(vec![Vec::new()], |union, item| {
                let more = item.polyhedra(most)?;
                let meet = |a: &Vec<Linear>| -> Vec<_> {
                    more.iter().map(|b| [&a[..], b].concat()).collect()
                };
                fitting(union.iter().flat_map(meet).collect())
            }),
        }
    }
}
