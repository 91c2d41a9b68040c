//! Why a supervisor disables an event at the end of a trace.

use std::collections::BTreeSet;

use fleetsup_automata::{Budget, EventId};
use fleetsup_relabel::{Fleet, Group, Roster, nearest};

use crate::check::{after, listed};
use crate::counted::Counted;
use crate::counterexample::{find_counterexample, refusal};
use crate::engine::{Mask, Network, Role, System};
use crate::error::attempt;
use crate::{Error, Solution};

/// The most states explored for one answer, beyond a multiple of the supervisor's own.
const SEARCH_STATES: usize = 1_000_000;

/// The most agents of a trace whose own specifications are examined beside the one in question.
const MOST_BYSTANDERS: usize = 3;

/// What becomes of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ruling {
    /// The plant can take it and the supervisor allows it.
    Allowed,
    /// The plant cannot take it.
    Impossible,
    /// It is disabled, since it breaks a specification at once or leads where that cannot be
    /// prevented, or where the system blocks.
    Unsafe,
    /// It is disabled only because of a bound k.
    Bounded,
    /// It is disabled, and the search for the reason was too large.
    Disabled,
}

/// The answer of [`Solution::explain`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub(crate) ruling: Ruling,
    pub(crate) message: String,
    pub(crate) specs: Vec<String>,
    pub(crate) witness: Option<Vec<String>>,
}

impl Answer {
    fn new(ruling: Ruling, message: String) -> Self {
        Self { ruling, message, specs: Vec::new(), witness: None }
    }

    /// What becomes of the event.
    pub fn ruling(&self) -> Ruling {
        self.ruling
    }

    /// The reason, in words.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The specifications that the event would break.
    pub fn specs(&self) -> &[String] {
        &self.specs
    }

    /// The trace, the event, and a shortest continuation that cannot be prevented and shows the harm.
    pub fn witness(&self) -> Option<&[String]> {
        self.witness.as_deref()
    }
}

impl Solution {
    /// Says whether `event` is allowed after `trace` in the fleet at hand, and if not, why: the
    /// specification that it would break and how, or the bound k.
    ///
    /// Events are agents' events. A template event stands for the first agent that can take it.
    ///
    /// # Errors
    /// If an event is unknown or ambiguous, `trace` is not one of the closed loop, or `budget` runs out.
    pub fn explain(&self, trace: &[String], event: &str, budget: &Budget) -> Result<Answer, Error> {
        budget.enter("explaining");
        let counted = Counted::new(&self.fleet);
        let supervisor = self.fleet.split(&self.supervisor);
        let mut system = counted.system(&counted.exactly(Group::agents));
        system.add(Role::Supervisor, &supervisor);
        let network = Network::new(&system, budget)?;
        let mut run = Run::new(&counted, &network);
        for name in trace {
            let fault = match run.choose(name)? {
                Some((step, own)) if run.allows(Role::Supervisor, step) => {
                    run.take(step, own);
                    continue;
                }
                Some(_) => "is disabled",
                None => "cannot happen",
            };
            return Err(Error::Input(format!(
                "the trace is not one of the closed loop: {}, `{name}` {fault}",
                after(&run.trace)
            )));
        }
        let meant = match run.choose(event)? {
            Some((step, own)) if run.allows(Role::Supervisor, step) => {
                return Ok(Answer::new(Ruling::Allowed, format!("`{own}` is allowed here")));
            }
            Some((_, own)) => vec![own],
            None => stopped_by_own_specs(&self.fleet, &run.trace, event),
        };
        for own in meant {
            if let Some(answer) = self.reason_against(&run.trace, own, budget)? {
                return Ok(answer);
            }
        }
        let message = format!("`{event}` cannot happen here: the plant is in no state for it");
        Ok(Answer::new(Ruling::Impossible, message))
    }

    /// Why `own` is not taken after `trace`; `None` if the plant cannot take it. The agents concerned
    /// are set apart, so that what they can do differs from what their own specifications allow.
    fn reason_against(
        &self,
        trace: &[String],
        own: String,
        budget: &Budget,
    ) -> Result<Option<Answer>, Error> {
        let fleet = self.fleet.set_apart(|group| {
            let mut agents = movers(group, trace);
            if agents.len() > MOST_BYSTANDERS {
                agents.clear();
            }
            agents.into_iter().chain(group.find_agent_event(&own).map(|(agent, _)| agent))
        })?;
        let counted = Counted::new(&fleet);
        let system = counted.system(&counted.exactly(Group::agents));
        let network = Network::new(&system, budget)?;
        let mut run = Run::new(&counted, &network);
        for name in trace {
            let (step, name) = run.choose(name)?.expect("the closed loop has taken it");
            run.take(step, name);
        }
        let Some((step, own)) = run.choose(&own)? else { return Ok(None) };
        if let Some((spec, state)) = refusal(&system, &network, &run.key, step) {
            let message = format!(
                "`{own}` is disabled: specification `{spec}` forbids it in its state `{state}`"
            );
            run.trace.push(own);
            let witness = Some(run.trace);
            return Ok(Some(Answer {
                ruling: Ruling::Unsafe,
                message,
                specs: vec![spec],
                witness,
            }));
        }
        run.take(step, own.clone());
        self.look_ahead(run, system, &own, budget).map(Some)
    }

    /// The reason against an event that no specification refuses outright, once `run` has taken it.
    fn look_ahead(
        &self,
        mut run: Run<'_>,
        problem: System<'_>,
        event: &str,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        let problem =
            problem.started_at((0..).map(|component| run.network.value(component, &run.key)));
        let states = SEARCH_STATES + 32 * self.supervisor.num_states();
        let searched = attempt(budget, states, |budget| find_counterexample(&problem, budget))?;
        if let Some(Some(found)) = searched {
            let further: Vec<String> = found
                .trace
                .iter()
                .map(|&e| run.roster.assign(run.counted.alphabet.name(e)))
                .collect();
            let harm = found.describe(&further);
            let harm = harm.strip_prefix("at the start, ").unwrap_or(&harm);
            let message = format!("`{event}` is disabled: if it happened, then {harm}");
            return Ok(Answer {
                ruling: Ruling::Unsafe,
                message,
                specs: found.specs,
                witness: Some([run.trace, further].concat()),
            });
        }
        let bounds: Vec<_> = self
            .parallel
            .iter()
            .filter(|(.., imposed)| *imposed)
            .map(|(name, k, _)| format!("{name}={k}"))
            .collect();
        if bounds.is_empty() {
            return Ok(Answer::new(
                Ruling::Disabled,
                format!(
                    "`{event}` is disabled; finding the reason would take more than {states} states"
                ),
            ));
        }
        let verdict = if searched.is_some() {
            "it would be safe in this fleet, but"
        } else {
            "no harm in it was found, but"
        };
        let cause = match self.relabeled_plants() {
            [] => "it needs more agents at work than the bound k allows",
            _ => "the paper's method sees only template events of k agents a group",
        };
        let message = format!(
            "`{event}` is disabled: {verdict} {cause} ({}); raise it with `parallel`",
            listed(bounds)
        );
        Ok(Answer::new(Ruling::Bounded, message))
    }
}

/// What `event` can mean, as agents' events, where a specification of an agent's own may be all
/// that stops it. Agents that have not moved are alike, so the first stands for them.
fn stopped_by_own_specs(fleet: &Fleet, trace: &[String], event: &str) -> Vec<String> {
    let has_specs = |at: usize| !fleet.groups()[at].specs().is_empty();
    if let Some((at, ..)) = fleet.find_agent_event(event) {
        return has_specs(at).then(|| event.to_owned()).into_iter().collect();
    }
    let Some((at, shared)) = fleet.find_template_event(event).filter(|&(at, _)| has_specs(at))
    else {
        return Vec::new();
    };
    let group = &fleet.groups()[at];
    let mut agents = movers(group, trace);
    agents.extend((1..=group.agents()).find(|agent| !agents.contains(agent)));
    let events = agents.into_iter().flat_map(|agent| group.events_of(agent));
    events.filter(|&(_, event)| event == shared).map(|(own, _)| own).collect()
}

/// The agents of `group` that take part in `trace`.
fn movers(group: &Group, trace: &[String]) -> BTreeSet<u32> {
    trace.iter().filter_map(|name| Some(group.find_agent_event(name)?.0)).collect()
}

/// The fleet at hand, followed along a trace both as counts and as real agents.
struct Run<'a> {
    counted: &'a Counted<'a>,
    network: &'a Network,
    roster: Roster<'a>,
    key: Vec<u64>,
    trace: Vec<String>,
}

impl<'a> Run<'a> {
    fn new(counted: &'a Counted<'a>, network: &'a Network) -> Self {
        let key = network.start().expect("a solution has an initial state").to_vec();
        Self { counted, network, roster: Roster::new(counted.fleet), key, trace: Vec::new() }
    }

    fn allows(&self, role: Role, event: EventId) -> bool {
        let mut allowed = Mask::default();
        self.network.allowed(role, &self.key, &mut allowed);
        allowed.contains(event)
    }

    /// The split event that `name` means now and the agent's event for it, with the agent moved;
    /// `None` if the plant cannot take it.
    fn choose(&mut self, name: &str) -> Result<Option<(EventId, String)>, Error> {
        let (fleet, alphabet) = (self.counted.fleet, &self.counted.alphabet);
        if fleet.find_agent_event(name).is_some() {
            let event = self.roster.follow(name).and_then(|step| alphabet.id(step.label()));
            return Ok(event
                .filter(|&event| self.allows(Role::Plant, event))
                .map(|event| (event, name.to_owned())));
        }
        let meant: Vec<EventId> = match (alphabet.id(name), fleet.find_template_event(name)) {
            (Some(event), _) => vec![event],
            (None, Some((group, shared))) => self
                .counted
                .moves(group)
                .filter(|(_, step)| step.event() == shared)
                .map(|(e, _)| e)
                .collect(),
            (None, None) => return Err(self.unknown(name)),
        };
        let possible: Vec<EventId> =
            meant.into_iter().filter(|&event| self.allows(Role::Plant, event)).collect();
        match possible[..] {
            [] => Ok(None),
            [event] => Ok(Some((event, self.roster.assign(alphabet.name(event))))),
            _ => Err(Error::Input(format!(
                "{}, `{name}` could mean {}; write one of these, or an agent's event",
                after(&self.trace),
                listed(alphabet.spell(&possible))
            ))),
        }
    }

    fn unknown(&self, name: &str) -> Error {
        let agents = self
            .counted
            .fleet
            .groups()
            .iter()
            .flat_map(|group| (1..=group.agents().min(9)).flat_map(|j| group.events_of(j)));
        let known: Vec<String> = self
            .counted
            .alphabet
            .names()
            .map(str::to_owned)
            .chain(agents.map(|(own, _)| own))
            .collect();
        let hint = nearest(name, known.iter().map(String::as_str))
            .map(|near| format!("; did you mean `{near}`?"));
        Error::Input(format!("the fleet has no event `{name}`{}", hint.unwrap_or_default()))
    }

    fn take(&mut self, event: EventId, name: String) {
        self.network.step(&self.key.clone(), event, &mut self.key);
        self.trace.push(name);
    }
}
