//! What a model in CIF means, word for word, with no code of the reader or the system.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The location and the variable of each automaton in turn, and then the input.
pub(crate) type State = Vec<i64>;

/// The value of an expression in a state, given the value received.
pub(crate) type Meaning = Rc<dyn Fn(&State, i64) -> i64>;

/// The controllable events come first, and the channel last.
pub(crate) const EVENTS: [&str; 5] = ["c", "d", "u", "v", "pass"];
pub(crate) const CHANNEL: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Port {
    Synchronizes,
    Sends,
    Receives,
}

pub(crate) struct Edge {
    pub(crate) ends: [i64; 2],
    pub(crate) event: usize,
    pub(crate) guard: Meaning,
    pub(crate) update: Meaning,
    pub(crate) sent: Meaning,
}

pub(crate) struct Automaton {
    pub(crate) is_plant: bool,
    pub(crate) range: [i64; 2],
    pub(crate) port: Port,
    pub(crate) alphabet: BTreeSet<usize>,
    pub(crate) monitored: BTreeSet<usize>,
    pub(crate) edges: Vec<Edge>,
}

pub(crate) struct Invariant {
    pub(crate) is_plant: bool,
    /// None for a state invariant.
    pub(crate) events: Vec<usize>,
    pub(crate) holds: Meaning,
}

#[derive(Default)]
pub(crate) struct Model {
    /// The values of each place of a state.
    pub(crate) ranges: Vec<[i64; 2]>,
    pub(crate) automata: Vec<Automaton>,
    pub(crate) invariants: Vec<Invariant>,
    pub(crate) initial: Vec<Meaning>,
    pub(crate) marked: Vec<Meaning>,
}

impl Model {
    fn holds(&self, state: &State, is_plant: bool, event: Option<usize>) -> bool {
        let applies = |it: &&Invariant| {
            it.is_plant == is_plant
                && event.map_or(it.events.is_empty(), |e| it.events.contains(&e))
        };
        self.invariants.iter().filter(applies).all(|it| (it.holds)(state, 0) != 0)
    }

    fn enabled(&self, at: usize, state: &State, event: usize) -> Vec<(usize, &Edge)> {
        let fits = |it: &&Edge| {
            it.event == event && it.ends[0] == state[2 * at] && (it.guard)(state, 0) != 0
        };
        self.automata[at].edges.iter().filter(fits).map(|edge| (at, edge)).collect()
    }

    /// Each way in which the plant offers `event`: the next state, or `None` if it is forbidden.
    fn offers(&self, state: &State, event: usize) -> Vec<Option<State>> {
        let all = 0..self.automata.len();
        let with = |port| all.clone().filter(move |&at| self.automata[at].port == port);
        let ends = |port| Vec::from_iter(with(port).flat_map(|at| self.enabled(at, state, event)));
        let (mut choices, mut is_refused) = (Vec::new(), !self.holds(state, false, Some(event)));
        if event == CHANNEL {
            choices.extend([ends(Port::Sends), ends(Port::Receives)]);
        } else if self.automata.iter().all(|it| !it.alphabet.contains(&event)) {
            return Vec::new();
        }
        for (at, automaton) in
            self.automata.iter().enumerate().filter(|it| it.1.alphabet.contains(&event))
        {
            match self.enabled(at, state, event) {
                none if none.is_empty() && automaton.monitored.contains(&event) => {}
                none if none.is_empty() && !automaton.is_plant => is_refused = true,
                edges => choices.push(edges),
            }
        }
        let mut ways = vec![Vec::new(); self.holds(state, true, Some(event)).into()];
        for choice in choices {
            ways = ways
                .iter()
                .flat_map(|way| choice.iter().map(|one| [&way[..], &[*one]].concat()))
                .collect();
        }
        let take = |way: Vec<(usize, &Edge)>| {
            let (mut next, sent) =
                (state.clone(), way.first().map_or(0, |it| (it.1.sent)(state, 0)));
            for (at, edge) in way {
                let (value, [least, greatest]) =
                    ((edge.update)(state, sent), self.automata[at].range);
                if value < least || value > greatest {
                    return Some(None);
                }
                (next[2 * at], next[2 * at + 1]) = (edge.ends[1], value);
            }
            self.holds(&next, true, None).then(|| (!is_refused).then_some(next))
        };
        ways.into_iter().filter_map(take).collect()
    }

    /// The numbers of states and of transitions of the controlled system.
    pub(crate) fn controlled(&self) -> (usize, usize) {
        let mut all = vec![State::new()];
        for &[least, greatest] in &self.ranges {
            all = all
                .iter()
                .flat_map(|it| (least..=greatest).map(|value| [&it[..], &[value]].concat()))
                .collect();
        }
        let meets =
            |conditions: &[Meaning], state: &State| conditions.iter().all(|it| it(state, 0) != 0);
        all.retain(|state| meets(&self.initial, state) && self.holds(state, true, None));
        let (mut steps, mut kept, mut open) = (BTreeMap::new(), BTreeSet::new(), all.clone());
        while let Some(state) = open.pop() {
            if steps.contains_key(&state) {
                continue;
            }
            let offers =
                |event| self.offers(&state, event).into_iter().map(move |next| (event, next));
            let mut own: BTreeSet<_> = (0..EVENTS.len()).flat_map(offers).collect();
            let (input, [least, greatest]) = (state.len() - 1, self.ranges[state.len() - 1]);
            let changes = (least..=greatest).map(|value| [&state[..input], &[value]].concat());
            let changes = changes.filter(|next| *next != state && self.holds(next, true, None));
            own.extend(changes.map(|next| (EVENTS.len(), Some(next))));
            if self.holds(&state, false, None) {
                open.extend(own.iter().flat_map(|(_, next)| next.clone()));
                kept.insert(state.clone());
            }
            steps.insert(state, own);
        }
        let inside = |set: &BTreeSet<State>, next: &Option<State>| {
            next.as_ref().is_some_and(|it| set.contains(it))
        };
        loop {
            let mut safe = kept.clone();
            safe.retain(|state| {
                steps[state].iter().all(|(event, next)| *event < 2 || inside(&kept, next))
            });
            let mut live: BTreeSet<State> =
                safe.extract_if(.., |state| meets(&self.marked, state)).collect();
            while let more = Vec::from_iter(
                safe.extract_if(.., |it| steps[it].iter().any(|step| inside(&live, &step.1))),
            ) && !more.is_empty()
            {
                live.extend(more);
            }
            if std::mem::replace(&mut kept, live) == kept {
                break;
            }
        }
        let (mut reached, mut transitions) = (BTreeSet::new(), 0);
        all.retain(|state| kept.contains(state));
        while let Some(state) = all.pop() {
            if reached.insert(state.clone()) {
                let taken = steps[&state].iter().filter(|(_, next)| inside(&kept, next));
                transitions += taken.clone().count();
                all.extend(taken.flat_map(|(_, next)| next.clone()));
            }
        }
        (reached.len(), transitions)
    }
}
