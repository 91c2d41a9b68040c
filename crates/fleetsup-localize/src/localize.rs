//! Localization and reduction: one control cover for each scope.

use fleetsup_automata::{Budget, Generator, LimitError, product};

use crate::equivalence::discrepancy_in_scopes;
use crate::scope::Scope;
use crate::{Controller, Decisions, Error, Owner, halves};

/// One controller for each of `owners`, in their order and under their names.
///
/// With the plant, the controllers have the closed and marked languages that the supervisor has
/// with it. Each by itself decides its owner's controllable events, so an event of two owners is
/// decided by both. In the closed loop it refuses no other event that the plant can take, unless
/// it is a [copy](crate::Search::Skipped) of the supervisor. Its alphabet is the events that it decides
/// and the ones that change its state.
///
/// Marking is shared: where the supervisor withholds it, at least one controller is unmarked. An
/// owner with no controllable event gets one state, unless that is so for all of them and marking
/// needs more. An empty supervisor gives empty controllers.
///
/// This is the localization of Cai and Wonham (*Supervisor Localization*, 2016), except that events
/// are hidden before pairs of states are tried, and that not every controller repeats the marking.
/// Controllers are small but not the smallest. The work is bounded by a count of steps, so the
/// result is the same on every machine; [`Controller::search`] says whether the bound was met.
///
/// # Errors
/// If the supervisor disables an event that is uncontrollable or has no owner, if it withholds
/// marking and there is no owner, or if the work outgrows `budget`.
pub fn localize(
    decisions: &Decisions<'_>,
    owners: &[Owner],
    budget: &Budget,
) -> Result<Vec<Controller>, Error> {
    let _span = tracing::info_span!("localize", owners = owners.len()).entered();
    let supervisor = decisions.supervisor();
    let scopes = Scope::of_all(decisions, owners)?;
    let controllers: Vec<Controller> = match halves::covers(decisions, &scopes, budget)? {
        Some(covers) => (scopes.iter().zip(covers))
            .map(|(scope, cover)| scope.controller(supervisor, cover))
            .collect(),
        None if scopes.is_empty() => Vec::new(),
        None => return Ok(copies(supervisor, &scopes, budget)?),
    };

    let generators: Vec<_> = controllers.iter().map(Controller::generator).collect();
    let decided: Vec<_> = scopes.iter().map(|scope| scope.decided.as_slice()).collect();
    match discrepancy_in_scopes(decisions, &generators, &decided, budget)? {
        Some(found) => Err(Error::NotEquivalent(found)),
        None => Ok(controllers),
    }
}

/// A small supervisor, under the same name, that has with the plant the closed and marked
/// languages that the given one has with it. Its alphabet is the controllable events and those that
/// change its state.
///
/// This is the reduction of Su and Wonham (*Supervisor reduction for discrete-event systems*,
/// 2004), computed as [`localize`] for one owner of every event.
///
/// # Errors
/// If the supervisor disables an uncontrollable event, or the work outgrows `budget`.
pub fn reduce(decisions: &Decisions<'_>, budget: &Budget) -> Result<Controller, Error> {
    let owner = Owner::from(decisions.supervisor());
    Ok(localize(decisions, &[owner], budget)?.remove(0))
}

/// trim(`controller` ‖ `plant`) under the controller's name, over the union of their alphabets.
///
/// This is step (Q2) of Liu, Cai and Li (arXiv 1704.08858). A controller relies on the plant not
/// to do what it cannot, but a fleet can do more than the k agents of a group that the supervisor
/// was computed for. The product makes the controller hold its group to `plant`, which must be
/// the relabeled product M of those k agents; the paper's H, one agent, is right only for k = 1.
///
/// # Errors
/// If the product outgrows `budget`.
pub fn confine(
    controller: &Generator,
    plant: &Generator,
    budget: &Budget,
) -> Result<Generator, LimitError> {
    Ok(product(&[controller, plant], budget)?.trim().named(controller.name()))
}

/// The supervisor itself for each owner that has something to decide. That needs no check.
fn copies(
    supervisor: &Generator,
    scopes: &[Scope<'_>],
    budget: &Budget,
) -> Result<Vec<Controller>, LimitError> {
    let copies = scopes.iter().filter(|scope| scope.has_decisions).count();
    // They share their transitions here, but not in files or in whatever runs them.
    budget.check(supervisor.num_states(), supervisor.bytes().saturating_mul(copies))?;
    let controller = |scope: &Scope<'_>| match scope.has_decisions {
        true => scope.copy_of(supervisor),
        false => scope.controller(supervisor, None),
    };
    Ok(scopes.iter().map(controller).collect())
}
