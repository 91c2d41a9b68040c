//! Which places stand for the variables of a system.

use fleetsup_expression::Expr;
use fleetsup_model::{Formula, Kind, System, Term, VariableId};
use fleetsup_relabel::Sizes;

use crate::arithmetic::{Interval, Linear};
use crate::counts::Counts;

/// The most values of a variable that gets a place for each.
const MOST_VALUES: i64 = 64;
/// Beyond this, the linear programs take longer than the symbolic engine is likely to.
const MOST_PLACES: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// The value of a variable that is not a count.
    Value(VariableId),
    /// How many agents of the group at this position are in a state.
    Count(VariableId, usize),
    /// 1 if the variable has the value, otherwise 0.
    Is(VariableId, i64),
    /// The size of the group at this position.
    Size(usize),
}

/// The places of the variables, in their order, and then the sizes.
pub(crate) struct Places {
    pub(crate) all: Vec<Place>,
    /// The initial state of the fleet at hand.
    pub(crate) start: Vec<i128>,
    /// For every fleet, but with no bounds on the sizes.
    pub(super) bounds: Vec<Interval>,
    /// For each variable, its first place.
    first: Vec<usize>,
    /// For each group, the place in which its agents start.
    pub(crate) resting: Vec<usize>,
}

impl Places {
    pub(super) fn new(system: &System, groups: &[Counts]) -> Option<Self> {
        (system.variables.len() <= MOST_PLACES).then_some(())?;
        let mut is_set = vec![false; system.variables.len()];
        for component in &system.components {
            let updates = component.edges.iter().flat_map(|edge| &edge.updates);
            let set = updates.filter(|(id, value)| !is_shift(*id, value)).map(|update| update.0);
            set.chain(component.location).for_each(|id| is_set[id.index()] = true);
        }
        let (all, start, bounds, first, resting) = Default::default();
        let mut places = Self { all, start, bounds, first, resting };
        for (at, variable) in system.variables.iter().enumerate() {
            let (id, initial) = (VariableId::new(at), variable.initial?);
            let (least, greatest) = (variable.least, variable.greatest);
            places.first.push(places.all.len());
            if variable.kind == Kind::Count {
                let group = groups.iter().position(|group| group.variables.contains(&id));
                let group = group.filter(|_| !is_set[at])?;
                places.push(Place::Count(id, group), initial, Interval::NATURAL);
            } else if is_set[at] {
                (greatest.checked_sub(least)? < MOST_VALUES).then_some(())?;
                for value in least..=greatest {
                    let start = i64::from(value == initial);
                    places.push(Place::Is(id, value), start, Interval::between(0, 1));
                }
            } else {
                [least, greatest].iter().all(|&end| Linear::number(end).is_small()).then_some(())?;
                places.push(Place::Value(id), initial, Interval::between(least, greatest));
            }
        }
        for (at, group) in groups.iter().enumerate() {
            places.resting.push(places.of(group.variables[0]));
            places.push(Place::Size(at), group.agents.into(), Interval::NATURAL);
        }
        (places.all.len() <= MOST_PLACES).then_some(places)
    }

    fn push(&mut self, place: Place, start: i64, range: Interval) {
        self.all.push(place);
        self.start.push(start.into());
        self.bounds.push(range);
    }

    /// The place of `variable`, or the first of them.
    pub(crate) fn of(&self, variable: VariableId) -> usize {
        self.first[variable.index()]
    }

    pub(crate) fn size(&self, group: usize) -> usize {
        self.all.len() - self.resting.len() + group
    }

    /// Each value of `variable` with its place, if it has a place for each; otherwise nothing.
    pub(crate) fn values(&self, variable: VariableId) -> Vec<(i64, usize)> {
        let own = |at| match self.all[at] {
            Place::Is(id, value) if id == variable => Some((value, at)),
            _ => None,
        };
        (self.of(variable)..self.all.len()).map_while(own).collect()
    }

    /// Those of the fleet at hand.
    pub(crate) fn sizes(&self) -> Vec<Sizes> {
        let exactly = |agents| Sizes::new(agents, Some(agents));
        self.resting
            .iter()
            .map(|&at| exactly(self.start[at].try_into().unwrap_or(u32::MAX)))
            .collect()
    }

    /// The bounds of the places in the fleets with these `sizes`.
    pub(crate) fn bounds(&self, sizes: &[Sizes]) -> Vec<Interval> {
        let mut bounds = self.bounds.clone();
        for (group, sizes) in sizes.iter().enumerate() {
            let (least, greatest) = (Some(sizes.least().into()), sizes.greatest().map(i128::from));
            bounds[self.size(group)] = Interval { least, greatest };
        }
        bounds
    }

    /// What each place holds at the start, in terms of the sizes.
    pub(super) fn initial(&self) -> Vec<Linear> {
        let mut initial: Vec<Linear> = self.start.iter().copied().map(Linear::number).collect();
        for (group, &resting) in self.resting.iter().enumerate() {
            initial[resting] = Linear::place(self.size(group));
            initial[self.size(group)] = initial[resting].clone();
        }
        initial
    }
}

/// Whether `value` is `variable` plus constants.
fn is_shift(variable: VariableId, value: &Formula) -> bool {
    let is_constant = |term: &Formula| {
        let mut is_constant = true;
        term.for_each_name(&mut |name| is_constant &= matches!(name, Term::Definition(_)));
        is_constant
    };
    match value {
        Expr::Sum(terms) => {
            let mut varying = terms.iter().filter(|term| !is_constant(term));
            varying.next().is_some_and(|term| is_shift(variable, term)) && varying.next().is_none()
        }
        _ => *value == variable.value(),
    }
}
