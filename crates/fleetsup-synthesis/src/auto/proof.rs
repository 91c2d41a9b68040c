//! Proves that a supervisor made for endless pools does not block with real fleets.
//!
//! Safety and controllability carry over to every fleet, so nonblocking is all that is left. Each
//! test here is one linear pass over a finite graph and speaks for infinitely many fleets.
//!
//! A group is *homing* if its initial state is marked and every agent in the pool can return there
//! silently. Its resting agents may then all be taken to be at home, and a fleet of at least n can
//! start one more whenever fewer than n are active.
//!
//! Any other group is followed through a *crew* that is larger than the most agents ever active.
//! The crew is shuffled at will among the pool's states, and must always be able to reach marked
//! states by real moves alone. A larger fleet is then brought to marked states crew by crew.

use std::borrow::Cow;

use fleetsup_automata::{Budget, EventId, Generator, LimitError, StateId, Transition};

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

/// What an event does to the pool of a group that has one.
#[derive(Clone, Copy)]
struct Effect {
    group: usize,
    from_pool: bool,
    to_pool: bool,
    /// Whether an agent at home can get to the move's source silently.
    from_home: bool,
}

pub(super) struct Prover<'a> {
    counted: &'a Counted<'a>,
    abstraction: &'a [Abstraction],
    supervisor: &'a Generator,
    effects: Vec<Option<Effect>>,
    /// Per group, whether it has a pool and is not homing.
    pub(super) needs_crew: Vec<bool>,
    /// Per state of the supervisor and group, how many agents are active.
    activity: Vec<u32>,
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
        let mut needs_crew = vec![false; abstraction.len()];
        for (group, abstraction) in
            abstraction.iter().enumerate().filter(|(_, abstraction)| abstraction.agents.is_none())
        {
            let (moves, template) =
                (Moves::new(counted, group), counted.fleet.groups()[group].template());
            let is_home_marked =
                template.initial().is_some_and(|initial| template.is_marked(initial));
            needs_crew[group] =
                !is_home_marked || moves.homing(&abstraction.pool) != abstraction.pool;
            let near_home = moves.roaming(moves.only_initial(), &abstraction.pool);
            for (event, step) in counted.moves(group) {
                let (from_pool, to_pool) =
                    (abstraction.rests(step.source()), abstraction.rests(step.target()));
                effects[event.index()] = Some(Effect {
                    group,
                    from_pool,
                    to_pool,
                    from_home: near_home[step.source().index()],
                });
            }
        }
        let activity = activity(supervisor, &effects, abstraction.len());
        let peak = |group| {
            activity.iter().skip(group).step_by(abstraction.len()).copied().max().unwrap_or(0)
        };
        let peaks = (0..abstraction.len()).map(peak).collect();
        let most_states = most_states.max(supervisor.num_states().saturating_mul(8));
        Self {
            counted,
            abstraction,
            supervisor,
            effects,
            needs_crew,
            activity,
            peaks,
            most_states,
            budget,
        }
    }

    /// About how long one test takes, in transitions looked at.
    pub(super) fn cost(&self, sizes: &[Size]) -> usize {
        let crews =
            (0..sizes.len()).filter(|&group| self.needs_crew[group]).map(|group| {
                match sizes[group] {
                    Size::AtLeast(agents) | Size::Exactly(agents) => 4 * agents as usize,
                }
            });
        crews.fold(self.supervisor.num_transitions() + 200, usize::saturating_mul)
    }

    /// Whether the closed loop is shown not to block for all fleets of these sizes. A group that
    /// needs a crew may be `AtLeast` only above its peak.
    pub(super) fn is_nonblocking(&self, sizes: &[Size]) -> Result<bool, LimitError> {
        self.budget.check(0, 0)?;
        let (graph, activity) = if self.needs_crew.contains(&true) {
            let Some(graph) =
                attempt(self.budget, self.most_states, |budget| self.with_crews(sizes, budget))?
            else {
                return Ok(false);
            };
            let activity = activity(&graph, &self.effects, sizes.len());
            (Cow::Owned(graph), Cow::Owned(activity))
        } else {
            (Cow::Borrowed(self.supervisor), Cow::Borrowed(&self.activity))
        };

        // The move of a homing group that needs a resting agent, and how many are active before it.
        let draws = |state: usize, t: &Transition| {
            let effect = (*self.effects.get(t.event().index())?)
                .filter(|e| e.from_pool && !self.needs_crew[e.group])?;
            Some((effect, activity[state * sizes.len() + effect.group]))
        };
        let may_happen = |state, t: &Transition| {
            draws(state, t).is_none_or(
                |(effect, active)| !matches!(sizes[effect.group], Size::Exactly(n) if active >= n),
            )
        };
        let can_be_made = |state, t: &Transition| match draws(state, t) {
            Some((effect, active)) => {
                effect.from_home
                    && matches!(sizes[effect.group], Size::AtLeast(n) | Size::Exactly(n) if active < n)
            }
            None => t.event().index() < self.effects.len(),
        };
        let safe = coreachable(&graph, can_be_made);
        Ok(!safe.contains(&false)
            || spread(&graph, |state, t| may_happen(state, t))
                .iter()
                .all(|&(state, _)| safe[state]))
    }

    /// The supervisor with the crews' resting agents counted. Shuffles come after all real events.
    fn with_crews(&self, sizes: &[Size], budget: &Budget) -> Result<Generator, LimitError> {
        let mut alphabet = self.counted.alphabet.clone();
        let mut counters = Vec::new();
        for group in (0..sizes.len()).filter(|&group| self.needs_crew[group]) {
            let (Size::AtLeast(crew) | Size::Exactly(crew)) = sizes[group];
            let states = self.counted.fleet.groups()[group].template().states();
            let pool: Vec<StateId> =
                states.filter(|&state| self.abstraction[group].rests(state)).collect();
            let first = counters.len();
            counters
                .extend(pool.iter().map(|&state| self.counted.occupancy(group, state, crew, crew)));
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

/// Per state and group, the number of agents outside the pool.
fn activity(graph: &Generator, effects: &[Option<Effect>], groups: usize) -> Vec<u32> {
    let mut activity = vec![0; graph.num_states() * groups];
    for (state, arrival) in spread(graph, |_, _| true) {
        let Some((source, event)) = arrival else { continue };
        activity.copy_within(source * groups..(source + 1) * groups, state * groups);
        if let Some(Some(effect)) = effects.get(event.index()) {
            let active = &mut activity[state * groups + effect.group];
            *active = *active + u32::from(effect.from_pool) - u32::from(effect.to_pool);
        }
    }
    activity
}

/// The states that `usable` transitions reach, each after the state and event that it comes from.
fn spread(
    graph: &Generator,
    usable: impl Fn(usize, &Transition) -> bool,
) -> Vec<(usize, Option<(usize, EventId)>)> {
    let mut seen = vec![false; graph.num_states()];
    seen[0] = true;
    let mut order = vec![(0, None)];
    let mut next = 0;
    while let Some(&(state, _)) = order.get(next) {
        for t in graph.row(StateId::new(state)) {
            if usable(state, t) && !std::mem::replace(&mut seen[t.target().index()], true) {
                order.push((t.target().index(), Some((state, t.event()))));
            }
        }
        next += 1;
    }
    order
}
