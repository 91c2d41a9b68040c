//! The check for control equivalence. It reads controllers as plain generators, and shares nothing
//! with the search that made them.

use fleetsup_automata::{Budget, EventId, Generator, LimitError, StateId};

use crate::Decisions;
use crate::discrepancy::{Discrepancy, Fault};
use crate::walk::Walk;
use fleetsup_automata::internal::bits;

/// A shortest string after which `controllers`, in product, decide otherwise than the supervisor.
/// `None` proves control equivalence: with the plant they have the closed and marked languages
/// that the supervisor has with it.
///
/// The converse holds when the supervisor tracks the plant, as a synthesized one does: it stays
/// within the plant's languages, and each of its states stands for one plant state. Otherwise the
/// discrepancy may be one that the plant hides. An event outside the supervisor's alphabet may
/// happen at any time, so a controller that ever blocks one is at fault.
///
/// The time is linear in the transitions of the product of supervisor and controllers.
///
/// # Errors
/// If that product outgrows `budget`.
pub fn discrepancy(
    decisions: &Decisions<'_>,
    controllers: &[&Generator],
    budget: &Budget,
) -> Result<Option<Discrepancy>, LimitError> {
    discrepancy_in_scopes(decisions, controllers, &[], budget)
}

/// As [`discrepancy`], and controller i must by itself disable the events of the set `scopes[i]`.
pub(crate) fn discrepancy_in_scopes(
    decisions: &Decisions<'_>,
    controllers: &[&Generator],
    scopes: &[&[u64]],
    budget: &Budget,
) -> Result<Option<Discrepancy>, LimitError> {
    let _span = tracing::info_span!("control equivalence").entered();
    let supervisor = decisions.supervisor();
    if supervisor.initial().is_none() != controllers.iter().any(|c| c.initial().is_none()) {
        return Ok(Some(Discrepancy { trace: Vec::new(), fault: Fault::Emptiness }));
    }
    // With many owners, most have nothing to decide and a controller that does nothing.
    let disabled = decisions.ever_disabled_set();
    let matters = |&at: &usize| {
        let scope = scopes.get(at).copied().unwrap_or_default();
        !is_neutral(controllers[at]) || bits::first_common(scope, &disabled).is_some()
    };
    let kept: Vec<usize> = (0..controllers.len()).filter(matters).collect();
    let scopes: Vec<&[u64]> = kept.iter().filter_map(|&at| scopes.get(at).copied()).collect();
    let controllers: Vec<&Generator> = kept.iter().map(|&at| controllers[at]).collect();
    let mut walk = Walk::new(supervisor, &controllers, budget)?;
    let events = supervisor.alphabet().len();
    let all = bits::set_of(events, 0..events);
    let mut allowed = all.clone();
    while let Some(state) = walk.advance()? {
        allowed.copy_from_slice(&all);
        walk.keep_allowed(&mut allowed);
        for (controller, scope) in scopes.iter().enumerate() {
            let decided = scope.iter().zip(walk.allowed_by(controller)).map(|(a, b)| a & b);
            let disabled = decided.zip(decisions.disabled_set(state)).map(|(a, b)| a & b);
            allowed.iter_mut().zip(disabled).for_each(|(a, b)| *a |= b);
        }
        if let Some(fault) = fault(decisions, state, &allowed, &walk) {
            return Ok(Some(Discrepancy { trace: walk.trace(), fault }));
        }
    }
    Ok(None)
}

/// Whether `controller` allows and marks every string.
fn is_neutral(controller: &Generator) -> bool {
    let is_free = |only| {
        controller.is_marked(only) && controller.row(only).len() == controller.alphabet().len()
    };
    controller.num_states() == 1 && controller.initial().is_some_and(is_free)
}

fn fault(
    decisions: &Decisions<'_>,
    state: StateId,
    allowed: &[u64],
    walk: &Walk<'_>,
) -> Option<Fault> {
    let supervisor = decisions.supervisor();
    let name = |event| supervisor.alphabet().name(event).to_owned();
    let mut enabled = supervisor.row(state).iter().map(|t| t.event());
    if supervisor.is_marked(state) && !walk.is_marked() {
        Some(Fault::Unmarks)
    } else if decisions.withholds_marking(state) && walk.is_marked() {
        Some(Fault::Marks)
    } else if let Some(event) = enabled.find(|event| !bits::contains(allowed, event.index())) {
        Some(Fault::Blocks(name(event)))
    } else if let Some(event) = bits::first_common(allowed, decisions.disabled_set(state)) {
        Some(Fault::Allows(name(EventId::new(event))))
    } else {
        walk.blocked_unseen_event().map(|event| Fault::Blocks(event.to_owned()))
    }
}
