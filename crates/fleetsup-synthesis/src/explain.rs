//! Why a supervisor disables an event at the end of a trace.

use std::collections::BTreeSet;

use fleetsup_automata::{Budget, EventId};
use fleetsup_relabel::{Fleet, Group, Roster, nearest};

use crate::check::{after, listed};
use crate::counted::Counted;
use crate::counterexample::{find_counterexample, refusal};
use crate::engine::{Mask, Network, Role};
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

impl Ruling {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Allowed => "allowed",
            Self::Impossible => "impossible",
            Self::Unsafe => "unsafe",
            Self::Bounded => "bounded",
            Self::Disabled => "disabled",
        }
    }
}

/// The answer of [`Solution::explain`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub(crate) ruling: Ruling,
    pub(crate) message: String,
    pub(crate) specs: Vec<String>,
    pub(crate) witness: Option<Vec<String>>,
}

#[doc(hidden)]
impl Answer {
    pub fn new(ruling: Ruling, message: String) -> Self {
        Self { ruling, message, specs: Vec::new(), witness: None }
    }

    pub fn allowed(event: &str) -> Self {
        Self::new(Ruling::Allowed, format!("`{event}` is allowed here"))
    }

    pub fn impossible(event: &str) -> Self {
        let message = format!("`{event}` cannot happen here: the plant is in no state for it");
        Self::new(Ruling::Impossible, message)
    }

    /// What an agent's `event` after `trace` is to `fleet`, whatever the supervisor: unsafe,
    /// impossible, allowed, or disabled if the search is too large.
    pub fn of_fleet(
        fleet: &Fleet,
        trace: &[String],
        event: &str,
        budget: &Budget,
    ) -> Result<Self, Error> {
        judge(fleet, trace, event, SEARCH_STATES, budget)
    }

    pub fn add(&mut self, sentence: &str) {
        self.message = format!("{}. {sentence}", self.message);
    }
}

impl Answer {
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
        let mut run = Run::new(&counted, &network).expect("a solution has an initial state");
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
                return Ok(Answer::allowed(&own));
            }
            Some((_, own)) => vec![own],
            None => stopped_by_own_specs(&self.fleet, &run.trace, event),
        };
        let states = SEARCH_STATES + 32 * self.supervisor.num_states();
        for own in meant {
            let answer = judge(&self.fleet, &run.trace, &own, states, budget)?;
            match answer.ruling {
                Ruling::Impossible => {}
                Ruling::Unsafe => return Ok(answer),
                _ => return Ok(self.blame_bounds(&own, answer)),
            }
        }
        Ok(Answer::impossible(event))
    }

    /// The answer for a disabled event in which `found` shows no harm.
    fn blame_bounds(&self, event: &str, found: Answer) -> Answer {
        let imposed = self.parallel.iter().filter(|(_, (_, imposed))| *imposed);
        let bounds: Vec<_> = imposed.map(|(name, (k, _))| format!("{name}={k}")).collect();
        let verdict = match found.ruling {
            Ruling::Allowed => "it would be safe in this fleet",
            _ if bounds.is_empty() => return found,
            _ => "no harm in it was found",
        };
        if bounds.is_empty() {
            return Answer::new(
                Ruling::Disabled,
                format!("`{event}` is disabled, although {verdict}"),
            );
        }
        let cause = match self.relabeled_plants() {
            [] => "it needs more agents at work than the bound k allows",
            _ => "the paper's method sees only template events of k agents a group",
        };
        let bounds = listed(bounds);
        let message = format!(
            "`{event}` is disabled: {verdict}, but {cause} ({bounds}); raise it with `parallel`"
        );
        Answer::new(Ruling::Bounded, message)
    }
}

/// See [`Answer::of_fleet`]. The agents concerned are set apart, so that what they can do differs
/// from what their own specifications allow.
fn judge(
    fleet: &Fleet,
    trace: &[String],
    event: &str,
    states: usize,
    budget: &Budget,
) -> Result<Answer, Error> {
    let fleet = fleet.set_apart(|group| {
        let mut agents = movers(group, trace);
        if agents.len() > MOST_BYSTANDERS {
            agents.clear();
        }
        agents.into_iter().chain(group.find_agent_event(event).map(|(agent, _)| agent))
    })?;
    let counted = Counted::new(&fleet);
    let system = counted.system(&counted.exactly(Group::agents));
    let network = Network::new(&system, budget)?;
    let Some(mut run) = Run::new(&counted, &network) else { return Ok(Answer::impossible(event)) };
    for name in trace {
        match run.choose(name)? {
            Some((step, own)) if run.allows(Role::Spec, step) => run.take(step, own),
            _ => return Ok(Answer::impossible(event)),
        }
    }
    let Some((step, event)) = run.choose(event)? else { return Ok(Answer::impossible(event)) };
    let harmful = |cause: String, specs, witness| {
        let message = format!("`{event}` is disabled: {cause}");
        Ok(Answer { ruling: Ruling::Unsafe, message, specs, witness: Some(witness) })
    };
    if let Some((spec, state)) = refusal(&system, &network, &run.key, step) {
        let cause = format!("specification `{spec}` forbids it in its state `{state}`");
        return harmful(cause, vec![spec], [run.trace, vec![event.clone()]].concat());
    }
    run.take(step, event.clone());
    let problem = system.started_at((0..).map(|component| network.value(component, &run.key)));
    let found = match attempt(budget, states, |budget| find_counterexample(&problem, budget))? {
        Some(Some(found)) => found,
        Some(None) => return Ok(Answer::allowed(&event)),
        None => {
            let cause = format!("finding the reason would take more than {states} states");
            return Ok(Answer::new(Ruling::Disabled, format!("`{event}` is disabled; {cause}")));
        }
    };
    let further = found.trace.iter().map(|&step| run.roster.assign(counted.alphabet.name(step)));
    let further: Vec<String> = further.collect();
    let harm = found.describe(&further);
    let harm = harm.strip_prefix("at the start, ").unwrap_or(&harm);
    harmful(format!("if it happened, then {harm}"), found.specs, [run.trace, further].concat())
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
    fn new(counted: &'a Counted<'a>, network: &'a Network) -> Option<Self> {
        let key = network.start()?.to_vec();
        Some(Self { counted, network, roster: Roster::new(counted.fleet), key, trace: Vec::new() })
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
