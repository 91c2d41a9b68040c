//! Why a state is lost: the path that cannot be prevented, and the specifications at fault.

use std::ops::ControlFlow;

use fleetsup_automata::{Budget, EventId, LimitError};

use crate::Check;
use crate::check::{after, listed};
use crate::engine::{self, Mask, Network, Role, Status, System, walk};
use crate::error::attempt;

/// Why a method has no supervisor to give.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub(crate) message: String,
    pub(crate) specs: Vec<String>,
    pub(crate) checks: Vec<Check>,
}

impl Explanation {
    /// The cause, in a sentence or two.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The specifications at fault; none if they are not the cause.
    pub fn specs(&self) -> &[String] {
        &self.specs
    }

    /// The properties that were checked; those that fail have a shortest witness.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }
}

/// A trace that cannot be prevented, and what is wrong at its end.
pub(crate) struct Counterexample {
    pub(crate) trace: Vec<EventId>,
    pub(crate) specs: Vec<String>,
    /// The state in which the one specification refuses the last event; `None` if the trace blocks.
    pub(crate) refused_in: Option<String>,
    /// What the description must add about the blame.
    caveat: &'static str,
    /// Whether some agents' own specifications were taken as part of the plant.
    is_folded: bool,
}

impl Counterexample {
    /// What happens, given the trace in the names to show.
    pub(crate) fn describe(&self, trace: &[String]) -> String {
        let specs = listed(&self.specs);
        if let (Some(state), Some((event, before))) = (&self.refused_in, trace.split_last()) {
            let unavoidable = if before.is_empty() { "" } else { ", which cannot be prevented" };
            return format!(
                "{}{unavoidable}, the uncontrollable `{event}` can happen, and specification {specs} forbids it in its state `{state}`",
                after(before)
            );
        }
        let place = if trace.is_empty() {
            after(trace)
        } else {
            format!("{}, which cannot be prevented", after(trace))
        };
        let caveat = self.caveat;
        match self.specs.len() {
            0 if self.is_folded => format!(
                "{place}, the agents cannot be sure to reach a marked state within their own specifications"
            ),
            0 => format!(
                "{place}, the plant cannot be sure to reach a marked state, whatever the specifications"
            ),
            1 => format!(
                "{place}, no marked state can be reached safely under specification {specs}{caveat}"
            ),
            _ => format!(
                "{place}, no marked state can be reached safely under specifications {specs} together{caveat}"
            ),
        }
    }

    /// The explanation of an empty supervisor, whose message starts with `lead`.
    pub(crate) fn explain(self, lead: &str, trace: Vec<String>) -> Explanation {
        let detail = self.describe(&trace);
        let name = if self.refused_in.is_some() { "controllable" } else { "nonblocking" };
        Explanation {
            message: format!("{lead}: {detail}"),
            specs: self.specs,
            checks: vec![Check::failed(name, detail, Some(trace))],
        }
    }
}

/// Why the supremal supervisor of `system` is empty; `None` if it is not.
pub(crate) fn find_counterexample(
    system: &System<'_>,
    budget: &Budget,
) -> Result<Option<Counterexample>, LimitError> {
    let network = Network::new(system, budget)?;
    if network.start().is_none() {
        return blocking(system, Vec::new(), 0, budget).map(Some);
    }
    if let Some(violation) = first_violation(system, false, budget)? {
        return Ok(Some(violation));
    }
    let graph = engine::explore(&network, budget)?;
    let statuses = engine::prune(&graph, network.uncontrollable(), budget)?;
    if statuses[0] == Status::Kept {
        return Ok(None);
    }
    let alphabet = system.alphabet;
    let forced: Vec<_> = alphabet
        .ids()
        .map(|e| if alphabet.is_controllable(e) { vec![] } else { vec![e] })
        .collect();
    let forced = graph.into_generator("", alphabet).substitute(alphabet.clone(), &forced);
    let (trace, _) = forced
        .shortest_path(|state| statuses[state.index()] == Status::Blocking)
        .expect("a lost state that is forced into no violation is forced into blocking");
    blocking(system, trace, statuses.len(), budget).map(Some)
}

/// A shortest trace that ends in an uncontrollable event which a specification refuses. The events
/// before it are all uncontrollable, unless `any_prefix`.
pub(crate) fn first_violation(
    system: &System<'_>,
    any_prefix: bool,
    budget: &Budget,
) -> Result<Option<Counterexample>, LimitError> {
    let network = Network::new(system, budget)?;
    let (mut legal, mut found) = (Mask::default(), None);
    let walked = walk(&network, budget, |state, key, follow| {
        network.allowed(Role::Plant, key, follow);
        network.allowed(Role::Spec, key, &mut legal);
        let is_violation =
            |&event: &EventId| !legal.contains(event) && network.uncontrollable().contains(event);
        found = network.events_in(follow).find(is_violation).map(|event| (state, event));
        follow.intersect(if any_prefix { &legal } else { network.uncontrollable() });
        if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok(found.and_then(|(state, event)| {
        let (spec, refused_in) = refusal(system, &network, walked.graph.key(state), event)?;
        Some(Counterexample {
            trace: [walked.trace(state), vec![event]].concat(),
            specs: vec![spec],
            refused_in: Some(refused_in),
            caveat: "",
            is_folded: false,
        })
    }))
}

/// The first specification that refuses `event` in `key`, and the name of its state.
pub(crate) fn refusal(
    system: &System<'_>,
    network: &Network,
    key: &[u64],
    event: EventId,
) -> Option<(String, String)> {
    let mut components = system.components().iter().enumerate();
    let (at, spec) =
        components.find(|&(at, c)| c.role == Role::Spec && !network.allows(at, key, event))?;
    Some((spec.name.to_owned(), spec.state_name(network.value(at, key))))
}

/// Blames the specifications that remain when each is dropped that the loss does not need.
fn blocking(
    system: &System<'_>,
    trace: Vec<EventId>,
    explored: usize,
    budget: &Budget,
) -> Result<Counterexample, LimitError> {
    let is_empty = |part: &System<'_>| {
        let solved = attempt(budget, 4 * explored + 100_000, |b| engine::supremal(part, b))?;
        Ok::<_, LimitError>(solved.map(|solved| solved.graph.num_states() == 0))
    };
    let is_folded = |part: &System<'_>| part.components().iter().any(|one| one.is_folded());
    let mut found =
        Counterexample { trace, specs: Vec::new(), refused_in: None, caveat: "", is_folded: false };
    for part in system.independent_plants() {
        if is_empty(&part)? == Some(true) {
            return Ok(Counterexample { is_folded: is_folded(&part), ..found });
        }
    }
    let components = system.components();
    let is_spec = |&at: &usize| components[at].role == Role::Spec;
    let mut needed: Vec<usize> = (0..components.len()).collect();
    for spec in (0..components.len()).rev().filter(is_spec) {
        let others: Vec<usize> = needed.iter().copied().filter(|&at| at != spec).collect();
        match is_empty(&system.only(&others))? {
            Some(true) => needed = others,
            Some(false) => {}
            None => found.caveat = " (the search was too large to show that all this is needed)",
        }
    }
    let specs = needed.into_iter().filter(is_spec).map(|at| components[at].name.to_owned());
    Ok(Counterexample { specs: specs.collect(), is_folded: is_folded(system), ..found })
}
