//! The check for control equivalence. It reads controllers as plain generators, and shares nothing
//! with the search that made them.

use std::borrow::Cow;

use fleetsup_automata::internal::{Product, bits};
use fleetsup_automata::{Budget, EventId, Generator, LimitError, StateId};

use crate::Decisions;
use crate::discrepancy::{Discrepancy, Fault};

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

/// As [`discrepancy`], and controller i must by itself disable the events `scopes[i]`.
pub(crate) fn discrepancy_in_scopes(
    decisions: &Decisions<'_>,
    controllers: &[&Generator],
    scopes: &[&[EventId]],
    budget: &Budget,
) -> Result<Option<Discrepancy>, LimitError> {
    let _span = tracing::info_span!("control equivalence").entered();
    let supervisor = decisions.supervisor();
    if supervisor.initial().is_none() != controllers.iter().any(|c| c.initial().is_none()) {
        return Ok(Some(Discrepancy { trace: Vec::new(), fault: Fault::Emptiness }));
    }
    let (disabled, mut parts) = (decisions.ever_disabled_set(), vec![Cow::Borrowed(supervisor)]);
    let mut kept_scopes = Vec::new();
    for (at, &controller) in controllers.iter().enumerate() {
        let scope = scopes.get(at).copied().unwrap_or_default();
        // With many owners, most have nothing to decide and a controller that does nothing.
        if !is_neutral(controller) || scope.iter().any(|e| bits::contains(&disabled, e.index())) {
            parts.push(controller.deterministic(budget)?);
            kept_scopes.push(scope);
        }
    }
    let mut deciders = vec![Vec::new(); supervisor.alphabet().len()];
    for (part, scope) in (1..).zip(kept_scopes) {
        let generator = &*parts[part];
        for &event in scope {
            let own = generator.alphabet().id(supervisor.alphabet().name(event));
            deciders[event.index()].push(Decider { part, generator, own, refused_in: None });
        }
    }
    let mut product = Product::new(&Vec::from_iter(parts.iter().map(|part| &**part)), budget)?;
    while product.advance()?.is_some() {
        if let Some(fault) = step(&mut product, decisions, &mut deciders)? {
            return Ok(Some(Discrepancy { trace: product.trace(), fault }));
        }
    }
    Ok(None)
}

/// A part of the product that must disable an event by itself, and its own id for that event.
#[derive(Clone)]
struct Decider<'a> {
    part: usize,
    generator: &'a Generator,
    own: Option<EventId>,
    /// Among many parts, each mostly stays where it was.
    refused_in: Option<StateId>,
}

impl Decider<'_> {
    #[inline]
    fn refuses(&mut self, product: &Product<'_>) -> bool {
        let state = product.state(self.part);
        let refuses = self.refused_in == Some(state)
            || self.own.is_some_and(|own| self.generator.step(state, own).is_none());
        self.refused_in = refuses.then_some(state);
        refuses
    }
}

/// Whether `controller` allows and marks every string.
fn is_neutral(controller: &Generator) -> bool {
    let is_free = |only| {
        controller.is_marked(only) && controller.row(only).len() == controller.alphabet().len()
    };
    controller.num_states() == 1 && controller.initial().is_some_and(is_free)
}

/// Follows every event from the present state, unless there is a fault. Part 0 is the supervisor,
/// and `deciders` goes by its events.
fn step(
    product: &mut Product<'_>,
    decisions: &Decisions<'_>,
    deciders: &mut [Vec<Decider<'_>>],
) -> Result<Option<Fault>, LimitError> {
    let (supervisor, state) = (decisions.supervisor(), product.state(0));
    if supervisor.is_marked(state) && !product.is_marked_from(1) {
        return Ok(Some(Fault::Unmarks));
    } else if decisions.withholds_marking(state) && product.is_marked_from(1) {
        return Ok(Some(Fault::Marks));
    }
    let unseen = (supervisor.alphabet().len()..product.alphabet().len()).map(EventId::new);
    for event in supervisor.row(state).iter().map(|t| t.event()).chain(unseen) {
        if !product.follow(event, drop)? {
            return Ok(Some(Fault::Blocks(product.alphabet().name(event).to_owned())));
        }
    }
    let is_allowed = |&event: &EventId| match deciders[event.index()].as_mut_slice() {
        [] => product.is_allowed_from(1, event),
        all => !all.iter_mut().all(|decider| decider.refuses(product)),
    };
    let allowed = decisions.disabled(state).find(is_allowed);
    Ok(allowed.map(|event| Fault::Allows(supervisor.alphabet().name(event).to_owned())))
}
