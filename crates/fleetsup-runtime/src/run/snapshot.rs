//! The state of a closed loop as numbers, to start from it elsewhere.
//!
//! The states of a table are numbered breadth first, with events in the order of their names. So
//! the numbers do not depend on whether a controller was synthesized or read from a file.

use fleetsup_automata::Generator;

use super::pool::RESTING;
use super::{ClosedLoop, Deployment, Reason, Refusal};
use crate::program::automata;

/// The reachable states of `generator`, in the order that snapshots number them.
fn canonical(generator: &Generator) -> Vec<i64> {
    let mut events: Vec<_> = generator.alphabet().ids().collect();
    events.sort_by_key(|&event| generator.alphabet().name(event));
    let mut order = Vec::from_iter(generator.initial());
    let mut is_found = vec![false; generator.num_states()];
    order.iter().for_each(|state| is_found[state.index()] = true);
    let mut next = 0;
    while let Some(&state) = order.get(next) {
        let targets = events.iter().flat_map(|&event| generator.targets(state, event));
        order.extend(targets.filter(|to| !std::mem::replace(&mut is_found[to.index()], true)));
        next += 1;
    }
    order.iter().map(|state| state.index() as i64).collect()
}

/// Under tables, the order of each integer's values.
fn orders(deployment: &Deployment) -> Vec<Vec<i64>> {
    let all = automata(deployment.fleet(), deployment.controllers());
    all.filter(|_| !deployment.has_rules()).map(canonical).collect()
}

impl ClosedLoop<'_> {
    /// The state of a loop that was made by [`new`](Self::new). Loops that took the same entries
    /// give the same numbers.
    pub fn snapshot(&self) -> Vec<i64> {
        let (program, orders) = (&self.deployment.program, orders(self.deployment));
        let word = |(&at, &value): (&usize, &i64)| {
            let place = orders.get(at).and_then(|order| order.iter().position(|&one| one == value));
            place.map_or(value, |place| place as i64)
        };
        let mut words = Vec::new();
        for (pool, group) in self.pools.iter().zip(&program.groups) {
            let (members, active) = (pool.members(), pool.active_agents());
            words.extend([pool.needed.into(), members.len() as i64, active.len() as i64]);
            words
                .extend(members.into_iter().flat_map(|(first, last)| [first, last]).map(i64::from));
            for agent in active {
                let state = pool.state(agent).expect("it is in the group");
                words.push(agent.into());
                words.extend(group.integers.iter().zip(pool.values(state)).map(word));
            }
        }
        let shared = (0..program.integers.len()).filter(|&at| program.integers[at].agent.is_none());
        words.extend(shared.map(|at| word((&at, &self.registers.values[at]))));
        words.extend(self.start.iter().map(|&(_, value)| value));
        words.extend((!self.start.is_empty()).then_some(i64::from(self.has_begun)));
        words
    }

    /// Goes to the state of a [`snapshot`](Self::snapshot) of the same deployment.
    ///
    /// # Errors
    /// If `words` are no such snapshot. Nothing changes then.
    pub fn restore(&mut self, words: &[i64]) -> Result<(), Refusal> {
        let whole =
            Self::new(self.deployment).restored(words).filter(|run| run.snapshot() == words);
        *self = whole
            .ok_or_else(|| Refusal::new(Reason::Unknown, "the snapshot is malformed".into()))?;
        Ok(())
    }

    fn restored(mut self, words: &[i64]) -> Option<Self> {
        let (program, orders) = (&self.deployment.program, orders(self.deployment));
        let value = |at: usize, word: Option<i64>| match orders.get(at) {
            Some(order) => order.get(usize::try_from(word?).ok()?).copied(),
            None => word.filter(|w| {
                (program.integers[at].least..=program.integers[at].greatest).contains(w)
            }),
        };
        let small = |word: Option<i64>| u32::try_from(word?).ok();
        let mut words = words.iter().copied();
        for (pool, group) in self.pools.iter_mut().zip(&program.groups) {
            let [needed, ranges, active] = [(); 3].map(|()| small(words.next()));
            pool.remove_resting(pool.size());
            let mut end = 0;
            for _ in 0..ranges? {
                let (first, last) = (small(words.next())?, small(words.next())?);
                (end < first && first <= last).then(|| pool.add(first..=last))?;
                end = last;
            }
            for _ in 0..active? {
                let agent = small(words.next())?;
                let values: Option<Vec<i64>> =
                    group.integers.iter().map(|&at| value(at, words.next())).collect();
                let state = pool.number(&values?);
                (pool.state(agent)? == RESTING).then(|| pool.shift(agent, RESTING, state))?;
            }
            pool.needed = needed?;
        }
        for at in (0..program.integers.len()).filter(|&at| program.integers[at].agent.is_none()) {
            self.registers.values[at] = value(at, words.next())?;
        }
        for (at, start) in &mut self.start {
            *start = value(*at, words.next())?;
        }
        self.has_begun = words.next() == Some(1);
        self.review_all();
        Some(self)
    }
}
