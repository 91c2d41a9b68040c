//! Proves that a supervisor made for endless pools does not block with real fleets.
//!
//! Safety and controllability carry over to every fleet, so nonblocking is all that is left. Each
//! test here is one linear pass over a finite graph and speaks for infinitely many fleets.
//!
//! A group is *returning* if its initial state is marked and every agent in the pool can return there
//! silently. Its resting agents may then all be taken to be there, and a fleet of at least n can
//! start one more whenever fewer than n are active.
//!
//! Any other group is followed through a *subfleet* that is larger than the most agents ever active.
//! The subfleet is shuffled at will among the pool's states, and must always be able to reach marked
//! states by real moves alone. A larger fleet is then brought to marked states one subfleet at a time.
//!
//! Several such groups are first tested one by one, each without moving a resting agent of the others.
//! If their marked states all lie in their pools, a marked state leaves none of their agents active,
//! so a group that has been brought to marked states stays there while the next one is.

use std::borrow::Cow;

use fleetsup_automata::{Budget, EventId, Generator, LimitError, StateId, Transition};

use super::activity::{Activity, Effect, spanning_tree};
use super::pools::Moves;
use crate::centralized::whole_product;
use crate::counted::{Abstraction, Counted};
use crate::engine::{Role, System, coreachable};
use crate::error::attempt;

/// The sizes of one group that a test speaks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Size {
    AtLeast(u32),
    Exactly(u32),
}

pub(super) struct Prover<'a> {
    counted: &'a Counted<'a>,
    abstraction: &'a [Abstraction],
    supervisor: &'a Generator,
    effects: Vec<Option<Effect>>,
    /// Per group, whether it has a pool and is not returning.
    pub(super) needs_subfleet: Vec<bool>,
    activity: Activity,
    /// Per group, the most agents ever active.
    pub(super) peaks: Vec<u32>,
    most_states: usize,
    budget: &'a Budget,
}

impl<'a> Prover<'a> {
    /// `supervisor` is as the engine left it, so that its states still determine the counts.
    pub(super) fn new(
        counted: &'a Counted<'a>,
        abstraction: &'a [Abstraction],
        supervisor: &'a Generator,
        most_states: usize,
        budget: &'a Budget,
    ) -> Self {
        let mut effects = vec![None; counted.alphabet.len()];
        let mut needs_subfleet = vec![false; abstraction.len()];
        for (group, abstraction) in
            abstraction.iter().enumerate().filter(|(_, abstraction)| abstraction.agents.is_none())
        {
            let (moves, template) =
                (Moves::new(counted, group), counted.fleet.groups()[group].template());
            let is_initial_marked =
                template.initial().is_some_and(|initial| template.is_marked(initial));
            needs_subfleet[group] =
                !is_initial_marked || moves.returning(&abstraction.pool) != abstraction.pool;
            let near_initial = moves.reached_silently(moves.only_initial(), &abstraction.pool);
            for (event, step) in counted.moves(group) {
                let (from_pool, to_pool) =
                    (abstraction.rests(step.source()), abstraction.rests(step.target()));
                effects[event.index()] = Some(Effect {
                    group,
                    from_pool,
                    to_pool,
                    from_initial: near_initial[step.source().index()],
                });
            }
        }
        let activity = Activity::new(supervisor, &effects);
        let peaks = activity.peaks(abstraction.len());
        let most_states = most_states.max(supervisor.num_states().saturating_mul(8));
        Self {
            counted,
            abstraction,
            supervisor,
            effects,
            needs_subfleet,
            activity,
            peaks,
            most_states,
            budget,
        }
    }

    /// About how long one test takes, in transitions looked at.
    pub(super) fn cost(&self, sizes: &[Size]) -> usize {
        let subfleets = (0..sizes.len()).filter(|&group| self.needs_subfleet[group]).map(|group| {
            match sizes[group] {
                Size::AtLeast(agents) | Size::Exactly(agents) => 4 * agents as usize,
            }
        });
        subfleets.fold(self.supervisor.num_transitions() + 200, usize::saturating_mul)
    }

    /// Whether the closed loop is shown not to block for all fleets of these sizes. A group that
    /// needs a subfleet may be `AtLeast` only above its peak.
    pub(super) fn is_nonblocking(&self, sizes: &[Size]) -> Result<bool, LimitError> {
        let groups = (0..sizes.len()).filter(|&group| self.needs_subfleet[group]);
        let rests_when_marked = |group: usize| {
            let template = self.counted.fleet.groups()[group].template();
            template.states().all(|it| self.abstraction[group].rests(it) || !template.is_marked(it))
        };
        let mut each_holds = groups.clone().count() > 1 && groups.clone().all(rests_when_marked);
        for group in groups {
            let alone = Vec::from_iter((0..sizes.len()).map(|other| other == group));
            each_holds = each_holds && self.reaches_marked(sizes, &alone)?;
        }
        Ok(each_holds || self.reaches_marked(sizes, &self.needs_subfleet)?)
    }

    /// The test in which the groups that are `followed` have their subfleets.
    fn reaches_marked(&self, sizes: &[Size], followed: &[bool]) -> Result<bool, LimitError> {
        self.budget.check(0, 0)?;
        let (graph, activity) = if followed.contains(&true) {
            let Some(graph) = attempt(self.budget, self.most_states, |budget| {
                self.with_subfleets(sizes, followed, budget)
            })?
            else {
                return Ok(false);
            };
            let activity = Activity::new(&graph, &self.effects);
            (Cow::Owned(graph), Cow::Owned(activity))
        } else {
            (Cow::Borrowed(self.supervisor), Cow::Borrowed(&self.activity))
        };

        // The move of another group that needs a resting agent, and how many are active before it.
        let draws = |state: usize, t: &Transition| {
            let effect = (*self.effects.get(t.event().index())?)
                .filter(|e| e.from_pool && !followed[e.group])?;
            Some((effect, activity.of(state, effect.group)))
        };
        let may_happen = |state, t: &Transition| {
            draws(state, t).is_none_or(
                |(effect, active)| !matches!(sizes[effect.group], Size::Exactly(n) if active >= n),
            )
        };
        let can_be_made = |state, t: &Transition| match draws(state, t) {
            Some((effect, active)) => {
                effect.from_initial
                    && !self.needs_subfleet[effect.group]
                    && matches!(sizes[effect.group], Size::AtLeast(n) | Size::Exactly(n) if active < n)
            }
            None => t.event().index() < self.effects.len(),
        };
        let safe = coreachable(&graph, can_be_made);
        Ok(!safe.contains(&false)
            || spanning_tree(&graph, may_happen).iter().all(|&(state, _)| safe[state]))
    }

    /// The supervisor with the subfleets' resting agents counted. Shuffles come after all real events.
    fn with_subfleets(
        &self,
        sizes: &[Size],
        followed: &[bool],
        budget: &Budget,
    ) -> Result<Generator, LimitError> {
        let mut alphabet = self.counted.alphabet.clone();
        let mut counters = Vec::new();
        for group in (0..sizes.len()).filter(|&group| followed[group]) {
            let (Size::AtLeast(subfleet) | Size::Exactly(subfleet)) = sizes[group];
            let states = self.counted.fleet.groups()[group].template().states();
            let pool: Vec<StateId> =
                states.filter(|&state| self.abstraction[group].rests(state)).collect();
            let first = counters.len();
            counters.extend(
                pool.iter().map(|&state| self.counted.occupancy(group, state, subfleet, subfleet)),
            );
            if matches!(sizes[group], Size::AtLeast(_)) && pool.len() > 1 {
                for at in 0..pool.len() {
                    let shuffle = fresh_event(&mut alphabet);
                    counters[first + at].takes.push(shuffle);
                    counters[first + (at + 1) % pool.len()].gives.push(shuffle);
                }
            }
        }
        let mut system = System::new(&alphabet);
        system.add(Role::Plant, self.supervisor);
        counters.into_iter().for_each(|counter| system.add_counter(Role::Plant, "", counter));
        whole_product(&system, budget)
    }
}

fn fresh_event(alphabet: &mut fleetsup_automata::Alphabet) -> EventId {
    let name = (alphabet.len()..)
        .map(|number| number.to_string())
        .find(|name| alphabet.id(name).is_none());
    alphabet.insert(&name.expect("the numbers never end"), true)
}
