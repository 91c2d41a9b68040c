//! One cover for each scope, in parallel, and the sharing of marking among them.
//!
//! Covers are first made for disabling alone, each marked wherever one of its states is. Mostly
//! that settles marking too, since a controller that tracks a buffer also knows when it is empty.
//! Only the states that all of them still mark wrongly are then given to somebody.

use fleetsup_automata::{Budget, LimitError};
use rayon::prelude::*;

use crate::Decisions;
use crate::cover::{self, Cover};
use crate::scope::Scope;
use crate::table::Table;
use crate::work::Work;

/// The steps that the searches for all owners may take together, some tenths of a second.
const SHARED_STEPS: usize = 1 << 26;
/// The further steps that each may take per state and transition, enough to hide events.
const STEPS_PER_TRANSITION: usize = 4;
/// Above so many bytes in the tables of all owners, no search begins.
const MOST_BYTES: u64 = 4 << 30;
/// Up to so many, each search also tries the events in reverse.
const FEW_BYTES: u64 = 16 << 20;
/// What a search holds per state beside its table.
const BYTES_PER_STATE: usize = 48;

/// A cover for each scope; `None` for one that needs no state.
type Covers = Vec<Option<Cover>>;

/// Covers that together make every decision; `None` if the supervisor is empty or too large.
pub(crate) fn covers(
    decisions: &Decisions<'_>,
    scopes: &[Scope<'_>],
    budget: &Budget,
) -> Result<Option<Covers>, LimitError> {
    let Some(covering) = Covering::new(decisions, scopes, budget) else { return Ok(None) };
    budget.check(covering.base.num_states(), 0)?;
    let marking = covering.base.marking();
    let withheld: Vec<usize> = (0..covering.base.num_states())
        .filter(|&state| covering.base.is_denied(state, marking))
        .collect();
    let alone = if scopes.len() == 1 { withheld.as_slice() } else { &[] };
    let mut covers = covering
        .each(|_, scope| scope.is_busy.then(|| covering.search(scope, alone)).transpose())?;
    let current: Vec<Option<&Cover>> = covers.iter().map(Option::as_ref).collect();
    if !marked_by_all(&current, &withheld).is_empty() {
        let changes = covering.share_marking(&current, &withheld)?;
        covers.iter_mut().zip(changes).for_each(|(cover, new)| *cover = new.or(cover.take()));
    }
    Ok(Some(covers))
}

fn marked_by_all(covers: &[Option<&Cover>], states: &[usize]) -> Vec<usize> {
    states.iter().copied().filter(|&s| covers.iter().flatten().all(|c| c.marks(s))).collect()
}

/// `covers` with those of `changes` in their places.
fn changed<'a>(covers: &[Option<&'a Cover>], changes: &'a Covers) -> Vec<Option<&'a Cover>> {
    covers.iter().zip(changes).map(|(&old, new)| new.as_ref().or(old)).collect()
}

struct Covering<'a> {
    /// The supervisor with every decision.
    base: Table,
    scopes: &'a [Scope<'a>],
    /// The steps that one search may take.
    steps: usize,
    tries_reverse: bool,
    /// How many searches fit the memory budget at once.
    at_once: usize,
    budget: &'a Budget,
}

impl<'a> Covering<'a> {
    fn new(decisions: &Decisions<'_>, scopes: &'a [Scope<'a>], budget: &'a Budget) -> Option<Self> {
        let supervisor = decisions.supervisor();
        let states = supervisor.num_states();
        let busy = scopes.iter().filter(|scope| scope.is_busy).count();
        let bytes = Table::bytes(states, supervisor.alphabet().len() + 1);
        let all_bytes = (bytes as u64).saturating_mul(busy as u64);
        if busy == 0 || all_bytes > MOST_BYTES {
            return None;
        }
        let held = |searches: usize| {
            let search = bytes.saturating_add(BYTES_PER_STATE * states);
            search.saturating_mul(searches + 1).saturating_add(4 * states * busy)
        };
        let at_once = (1..=scopes.len()).rev().find(|&n| budget.admit(0, held(n)).is_ok())?;
        let base = Table::new(decisions, supervisor.initial()?);
        let size = (states + supervisor.num_transitions()) * base.words;
        let steps = SHARED_STEPS / busy + STEPS_PER_TRANSITION * size;
        Some(Self { base, scopes, steps, tries_reverse: all_bytes <= FEW_BYTES, at_once, budget })
    }

    fn each(
        &self,
        job: impl Fn(usize, &Scope<'_>) -> Result<Option<Cover>, LimitError> + Sync,
    ) -> Result<Covers, LimitError> {
        let mut covers = Vec::new();
        for batch in self.scopes.chunks(self.at_once) {
            let jobs =
                batch.par_iter().enumerate().map(|(at, scope)| job(covers.len() + at, scope));
            covers.append(&mut jobs.collect::<Result<Covers, LimitError>>()?);
        }
        Ok(covers)
    }

    /// The best cover found that decides `scope` and is unmarked in the states `withheld`.
    fn search(&self, scope: &Scope<'_>, withheld: &[usize]) -> Result<Cover, LimitError> {
        let events = 0..self.base.marking();
        let mut work = Work::new(self.steps, self.budget);
        let mut search = |order: Vec<usize>| {
            let mut table = self.base.with_scope(&scope.decided);
            withheld.iter().for_each(|&state| table.deny(state, events.end));
            cover::search(table, &order, &mut work)
        };
        let mut best = search(scope.hiding_order(events.clone()))?;
        if self.tries_reverse && best.finished && best.table.num_states() > 2 {
            let other = search(scope.hiding_order(events.clone().rev()))?;
            let cost = |Cover { table, .. }: &Cover| {
                let messages = events.clone().filter(|&e| !scope.owns(e) && table.moves(e));
                (messages.count(), table.num_states())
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
        let is_seen = |event| scope.owns(event) || cover.is_some_and(|c| c.table.moves(event));
        let unseen: Vec<usize> = (0..self.base.marking()).filter(|&e| !is_seen(e)).collect();
        let mut work = Work::new(self.steps, self.budget);
        let view = cover::project(self.base.with_scope(&scope.decided), &unseen, &mut work)?;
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
