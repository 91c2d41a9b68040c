//! The closed loop of given supervisors and a counted fleet, searched for faults.
//!
//! This is a plain search that shares none of the reasoning of synthesis.

use std::ops::ControlFlow;

use fleetsup_automata::{Budget, EventId, Generator, LimitError};

use crate::Check;
use crate::check::after;
use crate::counted::{Abstraction, Counted};
use crate::counterexample::refusal;
use crate::engine::{Mask, Network, Role, System, Walk, walk};

/// A wrong supervisor may let a huge fleet run wild, so the search soon ends once it is known wrong.
const STATES_AFTER_A_FAULT: usize = 200_000;

/// Each check's name, and what it says if it holds.
pub(crate) const SAFE: (&str, &str) = ("safe", "no specification is ever broken");
pub(crate) const CONTROLLABLE: (&str, &str) =
    ("controllable", "no uncontrollable event is ever disabled");
pub(crate) const NONBLOCKING: (&str, &str) =
    ("nonblocking", "a marked state can always be reached");

pub(crate) struct ClosedLoop {
    /// Safe, controllable and nonblocking; a search cut short leaves out those it did not decide.
    pub(crate) checks: Vec<Check>,
    /// The closed loop over split events, if all checks hold.
    pub(crate) behaviour: Option<Generator>,
}

/// Where each kind of fault first shows: a state of the search, and an event.
#[derive(Default)]
struct Faults {
    unsafe_event: Option<(usize, EventId)>,
    /// A state of the search, and the component that is in a forbidden state there.
    forbidden: Option<(usize, usize)>,
    uncontrollable: Option<(usize, EventId)>,
    undecided_by_owner: Option<(usize, EventId)>,
}

/// Runs `supervisors`, which are over split events, together. If `deciders` is given, it lists for
/// each event the supervisors that must each be able to disable it alone.
pub(crate) fn closed_loop(
    counted: &Counted<'_>,
    abstraction: &[Abstraction],
    supervisors: &[Generator],
    deciders: Option<&[Vec<usize>]>,
    budget: &Budget,
) -> Result<ClosedLoop, LimitError> {
    if let Some(empty) = supervisors.iter().find(|supervisor| supervisor.initial().is_none()) {
        let detail = format!("`{}` is empty: it has no initial state", empty.name());
        return Ok(ClosedLoop {
            checks: vec![Check::failed("nonblocking", detail, Some(Vec::new()))],
            behaviour: None,
        });
    }
    let mut system = counted.system(abstraction);
    let first = system.components().len();
    supervisors.iter().for_each(|supervisor| system.add(Role::Supervisor, supervisor));
    let network = Network::new(&system, budget)?;

    let (mut legal, mut enabled) = (Mask::default(), Mask::default());
    let (mut faults, mut stop) = (Faults::default(), usize::MAX);
    let components = system.components();
    let watched: Vec<usize> =
        (0..first).filter(|&at| components[at].has_forbidden_state()).collect();
    let walked = walk(&network, budget, |state, key, follow| {
        let is_forbidden =
            |&&at: &&usize| components[at].forbidden_state(network.value(at, key)).is_some();
        if let Some(&at) = watched.iter().find(is_forbidden) {
            faults.forbidden.get_or_insert((state, at));
            stop = stop.min(state + STATES_AFTER_A_FAULT.min(budget.states() / 64));
        }
        network.allowed(Role::Plant, key, follow);
        network.allowed(Role::Spec, key, &mut legal);
        network.allowed(Role::Supervisor, key, &mut enabled);
        for event in network.events_in(follow) {
            let is_overruled = |own: &[usize]| {
                own.is_empty() || own.iter().any(|&at| network.allows(first + at, key, event))
            };
            let fault = match (enabled.contains(event), counted.alphabet.is_controllable(event)) {
                (true, _) if !legal.contains(event) => &mut faults.unsafe_event,
                (false, false) => &mut faults.uncontrollable,
                (false, true) if deciders.is_some_and(|all| is_overruled(&all[event.index()])) => {
                    &mut faults.undecided_by_owner
                }
                _ => continue,
            };
            fault.get_or_insert((state, event));
            stop = stop.min(state + STATES_AFTER_A_FAULT.min(budget.states() / 64));
        }
        follow.intersect(&legal);
        follow.intersect(&enabled);
        if state < stop { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;

    let mut checks = faults.checks(counted, &system, &network, &walked, deciders.is_some());
    if !walked.is_complete {
        checks.retain(|check| !check.holds());
        return Ok(ClosedLoop { checks, behaviour: None });
    }
    let behaviour = walked.graph.into_generator("closed loop", &counted.alphabet);
    let blocked =
        if behaviour.initial().is_some() { behaviour.blocking_path() } else { Some(Vec::new()) };
    let blocked = blocked.map(|trace| counted.on_agents(&trace));
    let failure =
        blocked.map(|trace| (format!("{}, no marked state can be reached", after(&trace)), trace));
    checks.insert(2, Check::unless(NONBLOCKING.0, NONBLOCKING.1, failure));
    let behaviour = checks.iter().all(Check::holds).then_some(behaviour);
    Ok(ClosedLoop { checks, behaviour })
}

impl Faults {
    fn checks(
        &self,
        counted: &Counted<'_>,
        system: &System<'_>,
        network: &Network,
        walked: &Walk,
        is_local: bool,
    ) -> Vec<Check> {
        let failure = |fault: Option<(usize, EventId)>, what: &dyn Fn(&str) -> String| {
            let (state, event) = fault?;
            let trace = counted.on_agents(&[walked.trace(state), vec![event]].concat());
            let (event, before) = trace.split_last()?;
            Some((format!("{}, {}", after(before), what(event)), trace))
        };
        let broken = self
            .unsafe_event
            .and_then(|(state, event)| refusal(system, network, walked.graph.key(state), event));
        let (spec, spec_state) = broken.unwrap_or_default();
        let allows = |event: &str| {
            format!(
                "`{event}` is allowed, but specification `{spec}` forbids it in its state `{spec_state}`"
            )
        };
        let forbids = |event: &str| {
            format!("the uncontrollable `{event}` can happen, but the supervisor forbids it")
        };
        let overruled =
            |event: &str| format!("`{event}` is disabled by another controller but not by its own");
        let entered = self.forbidden.and_then(|(state, at)| {
            let (part, trace) = (&system.components()[at], counted.on_agents(&walked.trace(state)));
            let name = part.forbidden_state(network.value(at, walked.graph.key(state)))?;
            let detail =
                format!("{}, `{}` is in its forbidden state `{name}`", after(&trace), part.name);
            Some((detail, trace))
        });
        let unsafe_traces = failure(self.unsafe_event, &allows).into_iter().chain(entered);
        let mut checks = vec![
            Check::unless(SAFE.0, SAFE.1, unsafe_traces.min_by_key(|(_, trace)| trace.len())),
            Check::unless(CONTROLLABLE.0, CONTROLLABLE.1, failure(self.uncontrollable, &forbids)),
        ];
        if is_local {
            let failure = failure(self.undecided_by_owner, &overruled);
            checks.push(Check::unless(
                "local",
                "each controller alone decides its own events",
                failure,
            ));
        }
        checks
    }
}
