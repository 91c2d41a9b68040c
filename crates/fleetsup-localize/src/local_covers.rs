//! One cover for each scope, in parallel, and the sharing of marking among them.
//!
//! Covers are first made for disabling alone, each marked wherever one of its states is. Mostly
//! that settles marking too, since a controller that tracks a buffer also knows when it is empty.
//! Only the states that all of them still mark wrongly are then given to somebody.

use fleetsup_automata::{Budget, LimitError};
use rayon::prelude::*;

use crate::cover::{self, Cover};
use crate::plan::Plan;
use crate::scope::Scope;
use crate::table::Table;
use crate::work::Work;

/// A cover for each scope; `None` for one that needs no state.
pub(crate) type Covers = Vec<Option<Cover>>;

fn marked_by_all(covers: &[Option<&Cover>], states: &[usize]) -> Vec<usize> {
    states.iter().copied().filter(|&s| covers.iter().flatten().all(|c| c.marks(s))).collect()
}

/// `covers` with those of `changes` in their places.
fn changed<'a>(covers: &[Option<&'a Cover>], changes: &'a Covers) -> Vec<Option<&'a Cover>> {
    covers.iter().zip(changes).map(|(&old, new)| new.as_ref().or(old)).collect()
}

pub(crate) struct Covering<'a> {
    /// The supervisor with every decision.
    base: Table,
    /// The states of `base` that must be unmarked.
    withheld: Vec<usize>,
    scopes: &'a [Scope<'a>],
    plan: Plan,
    budget: &'a Budget,
}

impl<'a> Covering<'a> {
    pub(crate) fn new(
        base: Table,
        scopes: &'a [Scope<'a>],
        plan: Plan,
        budget: &'a Budget,
    ) -> Self {
        let is_withheld = |&state: &usize| base.is_disabled(state, base.marking());
        let withheld = (0..base.num_states()).filter(is_withheld).collect();
        Self { base, withheld, scopes, plan, budget }
    }

    /// Covers that together make every decision.
    pub(crate) fn covers(&self) -> Result<Covers, LimitError> {
        self.budget.check(self.base.num_states(), 0)?;
        let alone = if self.scopes.len() == 1 { self.withheld.as_slice() } else { &[] };
        let mut covers = self
            .each(|_, scope| scope.has_decisions.then(|| self.search(scope, alone)).transpose())?;
        let current: Vec<Option<&Cover>> = covers.iter().map(Option::as_ref).collect();
        if !marked_by_all(&current, &self.withheld).is_empty() {
            let changes = self.share_marking(&current, &self.withheld)?;
            covers.iter_mut().zip(changes).for_each(|(cover, new)| *cover = new.or(cover.take()));
        }
        Ok(covers)
    }

    /// The covers as supervisors, to be localized in turn. Where marking is withheld, the first
    /// cover that is unmarked there must stay so.
    pub(crate) fn into_tables(self) -> Result<Vec<Option<Table>>, LimitError> {
        let (covers, mut open) = (self.covers()?, self.withheld);
        let table = |(cover, scope): (Option<Cover>, &Scope<'_>)| {
            let cover = cover?;
            let mut table = cover.table.narrowed(&scope.decided);
            for state in open.extract_if(.., |&mut state| !cover.marks(state)) {
                table.disable(cover.cell[state] as usize, table.marking());
            }
            Some(table)
        };
        Ok(covers.into_iter().zip(self.scopes).map(table).collect())
    }

    fn each(
        &self,
        job: impl Fn(usize, &Scope<'_>) -> Result<Option<Cover>, LimitError> + Sync,
    ) -> Result<Covers, LimitError> {
        let mut covers = Vec::new();
        for batch in self.scopes.chunks(self.plan.at_once) {
            let jobs =
                batch.par_iter().enumerate().map(|(at, scope)| job(covers.len() + at, scope));
            covers.append(&mut jobs.collect::<Result<Covers, LimitError>>()?);
        }
        Ok(covers)
    }

    /// The best cover found that decides `scope` and is unmarked in the states `withheld`.
    fn search(&self, scope: &Scope<'_>, withheld: &[usize]) -> Result<Cover, LimitError> {
        let (columns, events) = (0..self.base.marking(), &self.base.events);
        let is_foreign = |&column: &usize| !scope.owns(events[column]);
        let mut work = Work::new(self.plan.steps, self.budget);
        let table = || {
            let mut table = self.base.deciding(&scope.decided);
            withheld.iter().for_each(|&state| table.disable(state, columns.end));
            table
        };
        if scope.is_joint {
            // Any further merge could keep one of its owners from hiding an event.
            return cover::project(
                table(),
                &Vec::from_iter(columns.clone().filter(is_foreign)),
                &mut work,
            );
        }
        let mut search = |mut order: Vec<usize>| {
            order.sort_by_key(|&column| scope.hiding_rank(events[column]));
            cover::search(table(), &order, &mut work)
        };
        let mut best = search(columns.clone().collect())?;
        if self.plan.tries_reverse && best.finished && best.table.num_states() > 2 {
            let other = search(columns.clone().rev().collect())?;
            let cost = |Cover { table, .. }: &Cover| {
                (
                    table.needed_columns(&[]).into_iter().filter(is_foreign).count(),
                    table.num_states(),
                )
            };
            if other.finished && cost(&other) < cost(&best) {
                best = other;
            }
        }
        let (states, steps) = (best.table.num_states(), work.done());
        tracing::debug!(states, steps, finished = best.finished, "control cover");
        Ok(best)
    }

    /// The covers to replace so that all of `withheld` is unmarked by some cover: by one owner, or
    /// first by each as far as it sees, whichever takes fewer states.
    fn share_marking(
        &self,
        covers: &[Option<&Cover>],
        withheld: &[usize],
    ) -> Result<Covers, LimitError> {
        let by_one =
            self.leave_rest_to_one(covers, covers.iter().map(|_| None).collect(), withheld)?;
        let open = marked_by_all(covers, withheld);
        let seen =
            self.each(|at, scope| self.withhold_what_it_sees(scope, covers[at], &open, withheld))?;
        if seen.iter().all(Option::is_none) {
            return Ok(by_one);
        }
        let by_each = self.leave_rest_to_one(covers, seen, withheld)?;
        let size = |changes: &Covers| -> usize {
            changed(covers, changes).iter().map(|c| c.map_or(1, |c| c.table.num_states())).sum()
        };
        Ok(if size(&by_each) < size(&by_one) { by_each } else { by_one })
    }

    /// A new cover that also unmarks the states of `withheld` that the owner can tell with no
    /// further message; `None` if none of `open` is among them.
    fn withhold_what_it_sees(
        &self,
        scope: &Scope<'_>,
        cover: Option<&Cover>,
        open: &[usize],
        withheld: &[usize],
    ) -> Result<Option<Cover>, LimitError> {
        if !scope.may_withhold {
            return Ok(None);
        }
        let seen = cover.map_or(Vec::new(), |cover| cover.table.needed_columns(&[]));
        let is_unseen = |column: &usize| {
            !scope.owns(self.base.events[*column]) && seen.binary_search(column).is_err()
        };
        let unseen: Vec<usize> = (0..self.base.marking()).filter(is_unseen).collect();
        let mut work = Work::new(self.plan.steps, self.budget);
        let view = cover::project(self.base.deciding(&scope.decided), &unseen, &mut work)?;
        if open.iter().all(|&state| view.marks(state)) {
            return Ok(None);
        }
        let told: Vec<usize> = withheld.iter().copied().filter(|&s| !view.marks(s)).collect();
        self.search(scope, &told).map(Some)
    }

    /// Adds to `changes` a cover for what is still open, from the owner that unmarks most already.
    fn leave_rest_to_one(
        &self,
        covers: &[Option<&Cover>],
        mut changes: Covers,
        withheld: &[usize],
    ) -> Result<Covers, LimitError> {
        let mut covers = changed(covers, &changes);
        let candidates = (0..covers.len()).filter(|&at| self.scopes[at].may_withhold);
        if !marked_by_all(&covers, withheld).is_empty()
            && let Some(at) =
                candidates.min_by_key(|&at| marked_by_all(&covers[at..=at], withheld).len())
        {
            covers[at] = None;
            let rest = marked_by_all(&covers, withheld);
            changes[at] = Some(self.search(&self.scopes[at], &rest)?);
        }
        Ok(changes)
    }
}
