//! Which agents need no counting.
//!
//! A *pool* is a set of template states, the initial one among them, that is taken to hold endlessly
//! many agents in each state. It is *admissible* if every uncontrollable move from it is silent and
//! stays in it. Agents in such a pool can do no harm unless the supervisor lets them, so not
//! counting them loses no safety. It may only hide blocking, which `proof` then rules out.

use fleetsup_automata::StateId;
use fleetsup_relabel::Group;

use crate::counted::Counted;

/// The admissible pools of one group that are worth trying.
pub(crate) struct Pools {
    /// The least pool that uncontrollable moves do not leave. It may be inadmissible.
    pub(crate) least: Vec<bool>,
    /// From the likeliest to the last resort; `None` if no pool is admissible.
    pub(crate) choices: Option<[Vec<bool>; CHOICES]>,
}

pub(crate) const CHOICES: usize = 4;

impl Pools {
    pub(crate) fn new(counted: &Counted<'_>, group: usize) -> Self {
        let moves = Moves::new(counted, group);
        let least = moves.with_uncontrollable(moves.only_initial());
        let greatest = moves.greatest_pool(counted.fleet.groups()[group].template().reachable());
        if !greatest[moves.initial] {
            return Self { least, choices: None };
        }
        // The states that silently return to the initial one; then also those that it silently reaches.
        let returning = moves.with_uncontrollable(moves.returning(&greatest));
        let silent =
            moves.with_uncontrollable(moves.reached_silently(returning.clone(), &greatest));
        let is_free = returning == greatest
            && moves.all.iter().all(|m| m.silent || m.source == moves.initial);
        let plain = if is_free { returning.clone() } else { least.clone() };
        Self { least, choices: Some([returning, silent, greatest, plain]) }
    }
}

struct Step {
    source: usize,
    target: usize,
    controllable: bool,
    silent: bool,
}

/// A template's moves, reduced to what decides about pools.
pub(super) struct Moves {
    all: Vec<Step>,
    states: usize,
    initial: usize,
}

impl Moves {
    pub(super) fn new(counted: &Counted<'_>, group: usize) -> Self {
        let template = counted.fleet.groups()[group].template();
        let all = counted.moves(group).map(|(event, step)| Step {
            source: step.source().index(),
            target: step.target().index(),
            controllable: counted.alphabet.is_controllable(event),
            silent: counted.is_silent(event),
        });
        Self {
            all: all.collect(),
            states: template.num_states(),
            initial: template.initial().map_or(0, StateId::index),
        }
    }

    pub(super) fn only_initial(&self) -> Vec<bool> {
        (0..self.states).map(|state| state == self.initial).collect()
    }

    /// The states of `within` that reach the initial state by silent moves inside it.
    pub(super) fn returning(&self, within: &[bool]) -> Vec<bool> {
        self.spread(self.only_initial(), |m| {
            (m.silent && within[m.source]).then_some((m.target, m.source))
        })
    }

    /// `from`, and the states of `within` that silent moves inside it lead to from there.
    pub(super) fn reached_silently(&self, from: Vec<bool>, within: &[bool]) -> Vec<bool> {
        self.spread(from, |m| (m.silent && within[m.target]).then_some((m.source, m.target)))
    }

    fn with_uncontrollable(&self, states: Vec<bool>) -> Vec<bool> {
        self.spread(states, |m| (!m.controllable).then_some((m.source, m.target)))
    }

    fn greatest_pool(&self, reachable: Vec<bool>) -> Vec<bool> {
        let mut harmful = vec![false; self.states];
        self.all
            .iter()
            .filter(|m| !m.controllable && !m.silent)
            .for_each(|m| harmful[m.source] = true);
        let harmful = self.spread(harmful, |m| (!m.controllable).then_some((m.target, m.source)));
        reachable
            .into_iter()
            .zip(harmful)
            .map(|(reachable, harmful)| reachable && !harmful)
            .collect()
    }

    /// Closes `states` under the links (from, to) that `link` makes of the moves.
    fn spread(
        &self,
        mut states: Vec<bool>,
        link: impl Fn(&Step) -> Option<(usize, usize)>,
    ) -> Vec<bool> {
        let mut links = vec![Vec::new(); self.states];
        self.all.iter().filter_map(link).for_each(|(from, to)| links[from].push(to));
        let mut stack: Vec<usize> = (0..self.states).filter(|&state| states[state]).collect();
        while let Some(state) = stack.pop() {
            stack.extend(
                links[state].iter().filter(|&&to| !std::mem::replace(&mut states[to], true)),
            );
        }
        states
    }
}

/// The bound that the model gives a group.
pub(super) fn given_bound(group: &Group) -> Option<u32> {
    group.parallel().map(|k| k.saturating_mul(group.subgroups()))
}
