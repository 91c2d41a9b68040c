//! Why a supervisor disables an event.

use fleetsup_automata::LimitError;
use fleetsup_model::{Model, Rules, System};
use fleetsup_relabel::Fleet;
use fleetsup_runtime::{ClosedLoop, Deployment, Entry, Reason};
use fleetsup_synthesis::{Answer, Ruling};

use crate::unfolding::Unfolding;
use crate::{Error, Options, Project, Supervision, Supervisor, Synthesis, find_groups};

/// The most states of one automaton that is unfolded just to give the reason behind a rule.
const MOST_UNFOLDED: usize = 200_000;

impl Project {
    /// Finds the supervisor and, if there is one, says what it makes of `event` after `trace`. An
    /// entry of `trace` is an event, or several with blanks or commas between them. An event that
    /// names no agent is that of the first who can take it.
    ///
    /// # Errors
    /// As for [`supervise`](Self::supervise), and if the closed loop cannot run `trace`.
    pub fn explain(
        &self,
        form: &Supervision,
        trace: &[impl AsRef<str>],
        event: &str,
        options: &Options,
    ) -> Result<(Supervisor, Option<Answer>), Error> {
        let options = &Options { local: Some(false), reduce: false, ..options.clone() };
        if !form.is_rules(self.model()) {
            let result = self.synthesize(options)?;
            let answer = under_table(&result, trace, event, options)?;
            return Ok((Supervisor::Table(Box::new(result)), answer));
        }
        let supervisor = self.supervise(form, options)?;
        let answer = match supervisor.deploy(&options.budget)? {
            Some(deployment) => {
                Some(self.under_rules(&supervisor, &deployment, trace, event, options)?)
            }
            None => None,
        };
        Ok((supervisor, answer))
    }

    /// The closed loop says whether the event is held back, and the model's automata say why.
    fn under_rules(
        &self,
        supervisor: &Supervisor,
        deployment: &Deployment,
        trace: &[impl AsRef<str>],
        event: &str,
        options: &Options,
    ) -> Result<Answer, Error> {
        let (system, rules, is_maximal) = rules_of(supervisor).expect("rules were deployed");
        let (mut run, mut taken) = (ClosedLoop::new(deployment), Vec::new());
        let is_entry = |text: &str| {
            written_event(system, text).is_some()
                || matches!(Entry::parse(text, deployment), Entry::Start(_))
        };
        for name in events(trace, is_entry) {
            let name = run.with_agents(&name);
            run.apply(&Entry::parse(&name, deployment))
                .map_err(|why| Error::Input(why.about("in the trace").to_string()))?;
            taken.push(name);
        }
        let event = run.with_agents(event);
        let Err(refusal) = run.check(&Entry::Event(event.clone())) else {
            return Ok(Answer::allowed(&event));
        };
        match refusal.reason() {
            Reason::Unknown => return Err(Error::Input(refusal.to_string())),
            Reason::Impossible => return Ok(Answer::new(Ruling::Impossible, refusal.to_string())),
            _ => {}
        }
        let written = written_event(system, &event);
        let rule = written.and_then(|id| rules.rules.get(&id));
        Ok(match self.harm(&taken, &event, options)? {
            Some(mut answer) if answer.ruling() == Ruling::Unsafe => {
                let text = rule.map(|rule| system.print(rule, &rules.definitions));
                text.into_iter().for_each(|text| answer.add(&format!("Its rule is `{text}`")));
                answer
            }
            Some(answer) if answer.ruling() == Ruling::Allowed => {
                Answer::new(Ruling::Disabled, format!("{refusal}, although it would be safe"))
            }
            _ if is_maximal => {
                let mut answer = Answer::new(Ruling::Unsafe, refusal.to_string());
                if let (Supervisor::Derived(result), Some(id)) = (supervisor, written) {
                    let own =
                        result.lines().iter().filter(|it| it.event() == system.events.name(id));
                    own.for_each(|it| answer.add(&format!("Its rule is there {}", it.purpose())));
                }
                answer
            }
            _ => Answer::new(Ruling::Disabled, refusal.to_string()),
        })
    }

    /// What `event` leads to, whatever the supervisor; `None` if the model has no small automata.
    fn harm(
        &self,
        trace: &[String],
        event: &str,
        options: &Options,
    ) -> Result<Option<Answer>, Error> {
        let budget = &options.budget;
        let of_fleet = |fleet: &Fleet, trace: &[String], event: &str| {
            Answer::of_fleet(fleet, trace, event, budget)
        };
        let ask = || match self.model() {
            Model::Automata(model) => {
                Ok(Some(of_fleet(find_groups(model, options)?.fleet(), trace, event)?))
            }
            Model::System(system) => {
                let small = budget.clone().with_states(budget.states().min(MOST_UNFOLDED));
                let small = Options { budget: small, ..options.clone() };
                let (unfolding, rest) = Unfolding::new(system, false, &small)?;
                let found = find_groups(unfolding.unfolded.model(), &rest)?;
                let ask = |trace: &[String], event: &str| of_fleet(found.fleet(), trace, event);
                unfolding.explain(trace, event, ask).map(Some)
            }
            _ => Ok(None),
        };
        match ask() {
            Err(Error::Input(_) | Error::Limit(LimitError::States(_) | LimitError::Count(..))) => {
                Ok(None)
            }
            other => other,
        }
    }
}

/// The rules with their system, and whether they are maximally permissive.
fn rules_of(supervisor: &Supervisor) -> Option<(&System, &Rules, bool)> {
    match supervisor {
        Supervisor::Derived(result) => Some((result.system(), result.rules()?, true)),
        Supervisor::Given(given) => Some((&given.system, &given.rules, given.verdict.maximal())),
        Supervisor::Table(_) => None,
    }
}

fn written_event(system: &System, name: &str) -> Option<fleetsup_automata::EventId> {
    system.events.id(name).or_else(|| Some(system.find_agent_event(name)?.0))
}

fn under_table(
    result: &Synthesis,
    trace: &[impl AsRef<str>],
    event: &str,
    options: &Options,
) -> Result<Option<Answer>, Error> {
    let Some(solution) = result.solution() else { return Ok(None) };
    let (fleet, unfolding) = (solution.fleet(), result.unfolding.as_deref());
    let trace = events(trace, |name| {
        fleet.find_agent_event(name).is_some()
            || fleet.find_template_event(name).is_some()
            || fleet.split_alphabet().id(name).is_some()
            || unfolding.is_some_and(|it| written_event(it.counted.written(), name).is_some())
    });
    let ask = |trace: &[String], event: &str| solution.explain(trace, event, &options.budget);
    Ok(Some(match unfolding {
        Some(unfolding) => unfolding.explain(&trace, event, ask)?,
        None => ask(&trace, event)?,
    }))
}

/// An event's own name may hold blanks or commas, and is then an entry of its own.
fn events(entries: &[impl AsRef<str>], is_event: impl Fn(&str) -> bool) -> Vec<String> {
    let mut events = Vec::new();
    for entry in entries.iter().map(AsRef::as_ref) {
        let is_whole = is_event(entry);
        let words = entry.split(|c: char| !is_whole && (c.is_whitespace() || c == ','));
        events.extend(words.filter(|word| !word.is_empty()).map(str::to_owned));
    }
    events
}
