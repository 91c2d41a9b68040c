//! Turns a proof into the claims and notes of a solution.

use fleetsup_automata::{Budget, Generator, LimitError, excess};
use fleetsup_relabel::{Group, Sizes};
use indexmap::IndexMap;

use super::cutoff::{Stop, upper_bound};
use super::pools::{Pools, given_bound};
use super::proof::Size;
use crate::Solution;
use crate::check::listed;
use crate::counted::{Abstraction, Cap, Counted};
use crate::exact::minimized;
use crate::solution::{coverage, exactly};

/// A supervisor over split events that does not block for fleets of these sizes.
pub(super) struct Proved<'a> {
    pub(super) counted: &'a Counted<'a>,
    pub(super) abstraction: &'a [Abstraction],
    pub(super) supervisor: Generator,
    pub(super) sizes: Vec<Size>,
    pub(super) peaks: Vec<u32>,
    /// What stopped the search for k, if that made a group get a bound.
    pub(super) stop: Option<Stop>,
}

impl Proved<'_> {
    /// The supervisor allows all that the best one of any fleet does, unless a bound stops it, and
    /// a bound k stops nothing in a fleet of at most k. So there, to be correct is to be maximal.
    pub(super) fn into_solution(
        self,
        states: usize,
        budget: &Budget,
    ) -> Result<Solution, LimitError> {
        let fleet = self.counted.fleet;
        let bounds_matter = self.bounds_matter(states, budget)?;
        let correct: Vec<Sizes> = (self.sizes.iter())
            .map(|&size| match size {
                Size::AtLeast(least) => Sizes::new(least, None),
                Size::Exactly(agents) => exactly(agents),
            })
            .collect();
        let maximal = correct.iter().zip(self.abstraction).map(|(&sizes, abstraction)| {
            match abstraction.cap {
                Cap::Bound(k) if bounds_matter => (sizes.least() <= k)
                    .then(|| Sizes::new(sizes.least(), sizes.greatest().or(Some(k)))),
                _ => Some(sizes),
            }
        });
        let maximal: Option<Vec<Sizes>> = maximal.collect();

        let mut parallel = IndexMap::new();
        let mut notes = Vec::new();
        for (at, (group, abstraction)) in fleet.groups().iter().zip(self.abstraction).enumerate() {
            let counts_all_at_work = abstraction.pool.iter().filter(|&&rests| rests).count() == 1;
            let k = match (abstraction.cap, abstraction.agents) {
                (Cap::Bound(k), _) => Some(k),
                (_, Some(agents)) => Some(agents),
                _ => counts_all_at_work.then(|| self.peaks[at].max(1)),
            };
            let is_bound = matches!(abstraction.cap, Cap::Bound(_));
            parallel.extend(k.map(|k| (group.name().to_owned(), (k, is_bound))));
            notes.extend(self.note_on_size(at, group));
            notes.extend(note_on_bound(group, abstraction).filter(|_| bounds_matter));
        }
        let warning = bounds_matter.then(|| self.warning(states)).flatten();
        let (minimal, note) = minimized(fleet, &self.supervisor, budget)?;
        notes.extend(note);
        Ok(Solution {
            fleet: fleet.clone(),
            supervisor: minimal.unwrap_or(self.supervisor),
            abstraction: self.abstraction.iter().zip(&self.peaks).map(up_to_peak).collect(),
            keys: None,
            relabeled_plants: Vec::new(),
            correct_for: coverage(fleet, correct),
            maximal_for: maximal.map(|sizes| coverage(fleet, sizes)),
            parallel,
            checks: Vec::new(),
            least_restrictive: None,
            warnings: Vec::from_iter(warning),
            notes,
        })
    }

    /// False only if it is shown that lifting all bounds would allow nothing more.
    fn bounds_matter(&self, states: usize, budget: &Budget) -> Result<bool, LimitError> {
        if !self.abstraction.iter().any(|abstraction| matches!(abstraction.cap, Cap::Bound(_))) {
            return Ok(false);
        }
        let lift = |(abstraction, &peak): (&Abstraction, &u32)| match (
            abstraction.agents,
            abstraction.cap,
        ) {
            (Some(_), _) | (_, Cap::None) => Abstraction { cap: Cap::None, ..abstraction.clone() },
            _ => Abstraction { cap: Cap::Cutoff(peak.saturating_add(2)), ..abstraction.clone() },
        };
        let lifted: Vec<Abstraction> = self.abstraction.iter().zip(&self.peaks).map(lift).collect();
        let Some(best) = upper_bound(self.counted, &lifted, states, budget)? else {
            return Ok(true);
        };
        Ok(excess(&best, &self.supervisor, budget)?.is_some())
    }

    /// What the fleet at hand loses by the bounds that the search chose.
    fn warning(&self, states: usize) -> Option<String> {
        let idle = |(group, abstraction): (&Group, &Abstraction)| {
            let Cap::Bound(k) = abstraction.cap else { return None };
            let (name, agents) = (group.name(), group.agents());
            (k < agents && given_bound(group) != Some(k))
                .then(|| format!("{} of the {agents} agents of `{name}`", agents - k))
        };
        let groups = self.counted.fleet.groups().iter().zip(self.abstraction);
        let idle: Vec<String> = groups.filter_map(idle).collect();
        let cause = match self.stop.unwrap_or(Stop::Attempt) {
            Stop::Attempt => format!(
                "ran out of its budget of {states} states an attempt; the option `search-states`"
            ),
            Stop::Cutoff(k) => format!("reached its limit of k = {k}; the option `search-states`"),
            Stop::States(states) => {
                format!("reached the limit of {states} states; the option `max-states`")
            }
            Stop::Memory(bytes) => {
                format!("reached the memory limit of {} MiB; the option `max-memory`", bytes >> 20)
            }
        };
        (!idle.is_empty()).then(|| {
            format!(
                "The supervisor may fall short of maximal: it leaves at least {} idle at any time. \
                 The search for k {cause} raises that.",
                idle.join(" and ")
            )
        })
    }

    fn note_on_size(&self, at: usize, group: &Group) -> Option<String> {
        let name = group.name();
        match (self.sizes[at], self.abstraction[at].agents) {
            (Size::Exactly(_), None) => Some(format!(
                "Other sizes of `{name}` near this one could not be proved not to block."
            )),
            (Size::Exactly(_), Some(_)) if Pools::new(self.counted, at).choices.is_none() => {
                Some(format!(
                    "Agents of `{name}` can affect a specification without any controllable event, so their number matters: \
                 they are counted exactly, and nothing scalable was found for them."
                ))
            }
            _ => None,
        }
    }
}

/// The same count, with a cutoff that the supervisor does not pass.
fn up_to_peak((abstraction, &peak): (&Abstraction, &u32)) -> Abstraction {
    match abstraction.cap {
        Cap::Cutoff(_) => Abstraction { cap: Cap::Cutoff(peak), ..abstraction.clone() },
        _ => abstraction.clone(),
    }
}

fn note_on_bound(group: &Group, abstraction: &Abstraction) -> Option<String> {
    let Cap::Bound(k) = abstraction.cap else { return None };
    let (name, template) = (group.name(), group.template());
    let resting = listed(
        template
            .states()
            .filter(|&state| abstraction.rests(state))
            .map(|state| template.state_name(state)),
    );
    let origin = match given_bound(group) {
        Some(given) if given == k => "as `parallel` asks",
        _ if k == group.agents() => {
            "which is all of this fleet; no supervisor was proved for this fleet and all larger ones without a bound"
        }
        _ => "since the search ended before it found a number that is always enough",
    };
    let agents = if k == 1 { "agent" } else { "agents" };
    Some(format!("At most {k} {agents} of `{name}` may be outside {resting} at once, {origin}."))
}
