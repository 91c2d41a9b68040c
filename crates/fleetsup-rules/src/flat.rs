//! A system without groups, and the way back to the written one.

use fleetsup_automata::{Budget, EventId};
use fleetsup_model::{Counted, GroupId, Kind, Roster, Rules, System, Violation};
use fleetsup_symbolic::Witness;

use crate::Error;
use crate::counterexample::{Counterexample, Fault};
use crate::counts::Counts;
use crate::net::{Net, Place};
use crate::proof::Failure;

/// Of a longer trace, only the start is listed.
const LONGEST_TRACE: i128 = 5_000_000;
const START_OF_TRACE: usize = 1000;

pub(crate) struct Flat<'a> {
    pub(crate) written: &'a System,
    /// `None` if the written system has no groups.
    pub(crate) counted: Option<Counted>,
    pub(crate) groups: Vec<Counts>,
}

impl<'a> Flat<'a> {
    pub(crate) fn new(written: &'a System, budget: &Budget) -> Result<Self, Error> {
        if written.groups.is_empty() {
            return Ok(Self { written, counted: None, groups: Vec::new() });
        }
        budget.enter("counting the agents");
        let counted = Counted::new(written, budget)?;
        let counts = |(at, group): (usize, &fleetsup_model::Group)| Counts {
            variables: counted.counts(GroupId::new(at)),
            agents: group.agents,
        };
        let groups = written.groups.iter().enumerate().map(counts).collect();
        Ok(Self { written, counted: Some(counted), groups })
    }

    pub(crate) fn system(&self) -> &System {
        self.counted.as_ref().map_or(self.written, Counted::system)
    }

    /// The written event behind `event`.
    pub(crate) fn origin(&self, event: EventId) -> EventId {
        self.counted.as_ref().map_or(event, |counted| counted.origin(event).0)
    }

    pub(crate) fn lift(&self, rules: Rules) -> Rules {
        match &self.counted {
            Some(counted) => counted.lift_rules(&rules),
            None => rules,
        }
    }

    pub(crate) fn lift_violation(&self, violation: Violation) -> Violation {
        self.counted.as_ref().map_or(violation, |counted| counted.lift_violation(violation))
    }

    /// What the symbolic engine found, over real agents.
    pub(crate) fn witnessed(&self, witness: &Witness) -> Counterexample {
        let fault = match witness.fault() {
            fleetsup_symbolic::Fault::Unsafe(violation) => Fault::Breaks(violation),
            fleetsup_symbolic::Fault::Blocking => Fault::Blocks,
            fleetsup_symbolic::Fault::NoStart => Fault::NoStart,
            _ => Fault::Needless,
        };
        let mut found =
            self.counterexample(fault, witness.initial(), witness.steps().iter().cloned());
        let open = self.system().variables.iter().zip(witness.initial());
        let open = open.filter(|(one, _)| one.initial.is_none() && one.kind != Kind::Count);
        let values: Vec<String> = open
            .map(|(one, value)| match one.labels.get(value.abs_diff(one.least) as usize) {
                Some(label) => format!("{} = {label}", one.name()),
                None => format!("{} = {value}", one.name()),
            })
            .collect();
        if !values.is_empty() {
            found.cause += &format!("; the trace starts with {}", values.join(", "));
        }
        found
    }

    /// What a proof found, over real agents.
    pub(crate) fn failed(&self, net: &Net<'_>, failure: &Failure) -> Counterexample {
        let initial: Vec<i64> =
            self.system().variables.iter().filter_map(|one| one.initial).collect();
        let length: i128 = failure.run.iter().map(|(_, times)| times).sum();
        let listed = if length > LONGEST_TRACE { START_OF_TRACE } else { usize::MAX };
        let moves =
            failure.run.iter().flat_map(|&(at, times)| (0..times).map(move |_| &net.moves[at]));
        // To tell which agents act takes only the counts.
        let steps = moves.take(listed).scan(initial.clone(), |state, step| {
            for &(place, by) in step.change.terms() {
                if let Place::Count(id, _) = net.places.all[place] {
                    state[id.index()] += by as i64;
                }
            }
            Some((step.event, state.clone()))
        });
        let mut found = self.counterexample(failure.fault, &initial, steps);
        if length > LONGEST_TRACE {
            found.cause += &format!("; of the {length} events, only the first {listed} are listed");
        }
        if !failure.is_shortest {
            found.cause += "; a shorter trace may exist";
        }
        found
    }

    fn counterexample(
        &self,
        fault: Fault,
        initial: &[i64],
        steps: impl Iterator<Item = (EventId, Vec<i64>)>,
    ) -> Counterexample {
        let (mut roster, mut before) = (self.counted.as_ref().map(Roster::new), initial.to_vec());
        let name = |(event, after): (EventId, Vec<i64>)| {
            let Some(roster) = &mut roster else {
                return self.written.events.name(event).to_owned();
            };
            let agents = roster.choose(event).unwrap_or_default();
            roster.take(event, &agents, &before, &after);
            before = after;
            self.written.agent_event(self.origin(event), &agents)
        };
        let fault = match fault {
            Fault::Breaks(violation) => Fault::Breaks(self.lift_violation(violation)),
            other => other,
        };
        Counterexample::new(self.written, fault, steps.map(name).collect())
    }
}
