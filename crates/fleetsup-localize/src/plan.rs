//! How much work and memory the searches for some owners get.

use fleetsup_automata::Budget;

use crate::scope::Scope;
use crate::table::Size;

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

pub(crate) struct Plan {
    /// The steps that one search may take.
    pub(crate) steps: usize,
    pub(crate) tries_reverse: bool,
    /// How many searches fit the memory budget at once.
    pub(crate) at_once: usize,
}

impl Plan {
    /// For `scopes`, which are what is left of all owners after `depth` halvings, and so get that
    /// share. `None` if a table of this `size` is too large for them.
    pub(crate) fn new(
        size: Size,
        scopes: &[Scope<'_>],
        depth: u32,
        budget: &Budget,
    ) -> Option<Self> {
        let searches = scopes.iter().filter(|scope| scope.has_decisions).count().max(1);
        let all_bytes = (size.bytes() as u64).saturating_mul((searches as u64) << depth);
        if all_bytes > MOST_BYTES {
            return None;
        }
        let held = |at_once: usize| {
            let search = size.bytes().saturating_add(BYTES_PER_STATE * size.states);
            search.saturating_mul(at_once + 1).saturating_add(4 * size.states * searches)
        };
        let at_once = (1..=scopes.len()).rev().find(|&n| budget.admit(0, held(n)).is_ok())?;
        let own_steps = STEPS_PER_TRANSITION * (size.states + size.transitions) * size.words();
        let steps = (SHARED_STEPS >> depth) / searches + own_steps;
        Some(Self { steps, tries_reverse: all_bytes <= FEW_BYTES, at_once })
    }
}
