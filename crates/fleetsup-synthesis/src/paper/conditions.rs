//! The paper's assumptions and conditions, checked one by one.

use fleetsup_automata::{Budget, Generator, LimitError};
use fleetsup_relabel::{Fleet, Group, Model};
use rustc_hash::FxHashMap;

use super::normality::abnormal_string;
use super::{SIDE_STATES, class, paper, realize};
use crate::centralized::{conflict, uncontrollability, whole_product};
use crate::check::{after, quote};
use crate::counted::Counted;
use crate::counterexample::{find_counterexample, first_violation};
use crate::engine::Role;
use crate::error::attempt;
use crate::{Check, Error, Outcome};

/// What fails, and its witness.
type Failure = Option<(String, Vec<String>)>;

/// What [`conditions`] found.
#[derive(Clone, Debug)]
pub struct Conditions {
    pub(crate) checks: Vec<Check>,
    pub(crate) remarks: Vec<Check>,
}

impl Conditions {
    /// `A1` to `A4`, `normality` and the `two-agent test`; then `safe`, `controllable` and
    /// `nonblocking` for the paper's supervisor on the fleet at hand, which those do not imply. A check
    /// that an earlier failure leaves undefined is absent.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// What is good to know but not required: `scalable` (the templates are of the class for which
    /// Theorem 1 holds), `least restrictive` (Corollary 1) and `controllable specification`
    /// (Corollary 2). One that is too large to decide is absent.
    pub fn remarks(&self) -> &[Check] {
        &self.remarks
    }
}

/// Checks the assumptions (A1) to (A4) of [`paper`], (G,R)-normality and the two-agent test of its
/// Proposition 1, each with a shortest witness where it fails.
///
/// # Errors
/// If the work outgrows `budget`.
#[tracing::instrument(skip_all)]
pub fn conditions(model: &Model, budget: &Budget) -> Result<Conditions, Error> {
    let independent = "agents are nonblocking and share no events";
    let mut checks = vec![
        Check::unless("A1", independent, shared_event(model).or_else(|| blocking_agent(model))),
        Check::unless("A2", "templates share no events", shared_template_event(model)),
    ];
    let alike = "the specification is nonblocking and treats the agents of a group alike";
    let normal = "relabeling adds no string of the plant to the specification";
    let two_agents = Check::unless(
        "two-agent test",
        "one agent is controllable with respect to two",
        two_agent_test(model, budget)?,
    );
    let departures: Vec<String> = model.groups().iter().filter_map(class::departure).collect();
    let mut remarks = vec![match departures.is_empty() {
        true => Check::passed("scalable", "the supervisor is right for every fleet from k up"),
        false => Check::failed("scalable", departures.join("; "), None),
    }];

    let fleet = match model.fleet() {
        Ok(fleet) => fleet,
        Err(asymmetry) => {
            checks.push(Check::failed("A3", asymmetry.to_string(), Some(asymmetry.witness())));
            let abnormal = abnormal_string(model, budget)?;
            let abnormal = abnormal.map(|trace| {
                (
                    format!(
                        "{} breaks the specification, but looks like a string that does not",
                        quote(&trace)
                    ),
                    trace,
                )
            });
            checks.extend([Check::unless("normality", normal, abnormal), two_agents]);
            return Ok(Conditions { checks, remarks });
        }
    };
    let counted = Counted::new(&fleet);
    checks.push(Check::unless("A3", alike, blocking_spec(&fleet, budget)?));
    let lone =
        find_counterexample(&counted.system(&counted.exactly(|_| 1)), budget)?.map(|found| {
            let trace = counted.on_agents(&found.trace);
            (format!("with one agent a group, {}", found.describe(&trace)), trace)
        });
    checks.push(Check::unless("A4", "one agent a group has a supervisor", lone));
    // R⁻¹R(E) = E was just shown, which is more than normality asks.
    checks.extend([Check::passed("normality", normal), two_agents]);

    if shared_event(model).is_none() {
        match paper(&fleet, budget)? {
            Outcome::Solved(solution) => {
                checks.extend(solution.checks);
                remarks.extend(solution.least_restrictive);
            }
            Outcome::Empty(why) | Outcome::Refused(why) => checks.extend(why.checks),
        }
    }
    let needs_control =
        attempt(budget, SIDE_STATES, |budget| uncontrollable_spec(&counted, budget))?;
    let as_it_stands = "the specification needs no further restriction, so k = n gives the least restrictive supervisor";
    remarks.extend(
        needs_control
            .map(|failure| Check::unless("controllable specification", as_it_stands, failure)),
    );
    Ok(Conditions { checks, remarks })
}

/// An event of a single plant that an agent or another single plant has too.
pub(super) fn shared_event(model: &Model) -> Failure {
    shared_template_event(model).or_else(|| {
        let mut events = model
            .plants()
            .iter()
            .flat_map(|plant| plant.alphabet().names().map(move |event| (plant, event)));
        events.find_map(|(plant, event)| {
            let (group, agent, _) = model.find_agent_event(event)?;
            Some(sharing(plant.name(), &model.groups()[group].agent_name(agent), event))
        })
    })
}

/// A single plant is its own template.
fn shared_template_event(model: &Model) -> Failure {
    let mut owners = FxHashMap::default();
    let templates = model.groups().iter().map(Group::template).chain(model.plants());
    let mut events = templates.flat_map(|template| {
        template.alphabet().names().map(move |event| (template.name(), event))
    });
    events.find_map(|(owner, event)| Some(sharing(owners.insert(event, owner)?, owner, event)))
}

fn sharing(first: &str, second: &str, event: &str) -> (String, Vec<String>) {
    (format!("`{first}` and `{second}` share the event `{event}`"), vec![event.to_owned()])
}

fn blocking_agent(model: &Model) -> Failure {
    let blocks = |name: &str, trace: Vec<String>| {
        (format!("{}, `{name}` cannot reach a marked state", after(&trace)), trace)
    };
    let in_group = model.groups().iter().find_map(|group| {
        let template = group.template();
        let coreachable = template.coreachable();
        let (trace, end) = template.shortest_path(|state| !coreachable[state.index()])?;
        // Going backwards picks the right branch where the template is nondeterministic.
        let mut layers = vec![template.initial_states().to_vec()];
        for &event in &trace {
            layers.push(
                layers[layers.len() - 1]
                    .iter()
                    .flat_map(|&state| template.targets(state, event))
                    .collect(),
            );
            layers.last_mut()?.sort_unstable();
            layers.last_mut()?.dedup();
        }
        let (mut state, mut events) = (end, Vec::new());
        for (&event, layer) in trace.iter().zip(&layers).rev() {
            let step = group.moves().iter().find(|m| {
                m.event() == event && m.target() == state && layer.contains(&m.source())
            })?;
            state = step.source();
            events.push(group.agent_event(1, step));
        }
        events.reverse();
        Some(blocks(&group.agent_name(1), events))
    });
    in_group.or_else(|| {
        model.plants().iter().find_map(|plant| {
            Some(blocks(plant.name(), plant.alphabet().spell(&plant.blocking_path()?)))
        })
    })
}

fn blocking_spec(fleet: &Fleet, budget: &Budget) -> Result<Failure, Error> {
    let Some(trace) = conflict(&fleet.specs().iter().collect::<Vec<_>>(), budget)? else {
        return Ok(None);
    };
    let first_agents = |name: String| {
        let own = fleet.find_template_event(&name).and_then(|(group, shared)| {
            fleet.groups()[group].events_of(1).into_iter().find(|&(_, event)| event == shared)
        });
        own.map_or(name, |(own, _)| own)
    };
    let trace: Vec<String> = trace.into_iter().map(first_agents).collect();
    Ok(Some((
        format!("{}, the specifications together cannot reach a marked state", after(&trace)),
        trace,
    )))
}

/// Proposition 1: Lm(Hᵢ) is controllable with respect to R(L(Gᵢ₁ ‖ Gᵢ₂)).
fn two_agent_test(model: &Model, budget: &Budget) -> Result<Failure, Error> {
    for group in model.groups() {
        let (one, two) =
            (group.relabeled_product(1, budget)?.trim(), group.relabeled_product(2, budget)?);
        let Some(trace) = uncontrollability(&[&two], &[&one], budget)? else { continue };
        let alone =
            Model::new("", vec![group.clone()], Vec::new(), &Default::default(), Vec::new());
        let mut pair = alone
            .ok()
            .and_then(|alone| alone.fleet().ok())
            .expect("a valid group is a valid fleet");
        if group.agents() < 2 {
            pair.set_agents(group.name(), 2).map_err(|error| Error::Input(error.to_string()))?;
        }
        let counted = Counted::new(&pair);
        let trace = realize(&counted, &counted.exactly(|_| 2), &trace, budget)?;
        let detail = format!(
            "two agents of `{}` can run {}, whose last event is uncontrollable and beyond what one can do",
            group.name(),
            quote(&trace)
        );
        return Ok(Some((detail, trace)));
    }
    Ok(None)
}

/// The condition of Corollary 2: E ∩ Lm(G) is controllable as it stands.
fn uncontrollable_spec(counted: &Counted<'_>, budget: &Budget) -> Result<Failure, LimitError> {
    let abstraction = counted.exactly(Group::agents);
    let legal: Generator = whole_product(&counted.system(&abstraction), budget)?.trim();
    let mut system = counted.plant(&abstraction);
    system.add(Role::Spec, &legal);
    Ok(first_violation(&system, true, budget)?.map(|found| {
        let trace = counted.on_agents(&found.trace);
        (
            format!(
                "the last event of {} is uncontrollable and leaves the specification",
                quote(&trace)
            ),
            trace,
        )
    }))
}
