//! What one owner's controller needs of a program.

use std::collections::BTreeSet;

use super::{Formula, Name, Program, Verdict};

/// The part of a [`Program`] that a local controller runs. Each list is ascending.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Local {
    /// The integers that its decisions read, and those that their updates read.
    pub keeps: Vec<usize>,
    /// The controllable moves that it must be asked about.
    pub decides: Vec<usize>,
    /// The moves that change an integer which it keeps.
    pub follows: Vec<usize>,
    /// The events of others that change a shared integer which it keeps.
    pub listens_to: Vec<usize>,
}

impl Program {
    /// The controller of the group or single plant `owner`, or for `None` the one that decides
    /// everything. `None` if there is no such owner.
    pub fn local(&self, owner: Option<&str>) -> Option<Local> {
        let group = self.groups.iter().position(|group| Some(&*group.name) == owner);
        let plant = self.plants.iter().position(|plant| Some(&**plant) == owner);
        if owner.is_some() && group.or(plant).is_none() {
            return None;
        }
        let is_own = |event: usize| {
            let event = &self.events[event];
            owner.is_none()
                || group.is_some_and(|at| event.groups.contains(&at))
                || plant.is_some_and(|at| event.plants.contains(&at))
        };
        let moves = || (0..self.moves.len()).map(|at| (at, &self.moves[at]));
        let decided = moves().filter(|(_, m)| is_own(m.event) && self.events[m.event].controllable);
        let decides: Vec<usize> = decided.map(|(at, _)| at).collect();
        let conditions = decides.iter().flat_map(|&at| &self.moves[at].conditions);
        let asked = conditions.filter(|one| one.verdict != Verdict::Violation);
        let keeps = self.needed_for(self.reads(asked.map(|one| &one.holds)));
        let (mut follows, mut listens_to) = (Vec::new(), BTreeSet::new());
        for (at, step) in moves() {
            let mut kept = step.updates.iter().filter(|(at, _)| keeps.contains(at)).peekable();
            follows.extend(kept.peek().map(|_| at));
            if !is_own(step.event) && kept.any(|(at, _)| self.integers[*at].agent.is_none()) {
                listens_to.insert(step.event);
            }
        }
        let (keeps, listens_to) = (keeps.into_iter().collect(), listens_to.into_iter().collect());
        Some(Local { keeps, decides, follows, listens_to })
    }

    /// `integers`, with all that is needed to keep them up to date.
    pub(crate) fn needed_for(&self, mut integers: BTreeSet<usize>) -> BTreeSet<usize> {
        loop {
            let updates = self.moves.iter().flat_map(|step| &step.updates);
            let read = self.reads(updates.filter(|(at, _)| integers.contains(at)).map(|u| &u.1));
            if read.is_subset(&integers) {
                return integers;
            }
            integers.extend(read);
        }
    }

    /// The integers that `formulas` read, also through definitions.
    pub fn reads<'a>(&'a self, formulas: impl IntoIterator<Item = &'a Formula>) -> BTreeSet<usize> {
        let mut open: Vec<&Formula> = formulas.into_iter().collect();
        let (mut integers, mut seen) = (BTreeSet::new(), BTreeSet::new());
        while let Some(formula) = open.pop() {
            formula.for_each_name(&mut |name| match *name {
                Name::Integer(at) => _ = integers.insert(at),
                Name::Cell(at) => _ = integers.insert(self.columns[at].row),
                Name::Definition(at) => {
                    open.extend(seen.insert(at).then(|| &self.definitions[at].value))
                }
            });
        }
        integers
    }
}
