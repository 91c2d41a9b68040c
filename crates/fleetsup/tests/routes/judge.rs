//! Supervisory control by its definitions, over separate agents. It uses nothing of fleetsup.

use std::collections::{BTreeMap, BTreeSet};

/// A deterministic automaton whose initial state is 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Automaton {
    pub(crate) name: String,
    pub(crate) events: BTreeSet<String>,
    pub(crate) controllable: BTreeSet<String>,
    pub(crate) marked: BTreeSet<usize>,
    pub(crate) moves: BTreeMap<(usize, String), usize>,
}

impl Automaton {
    /// Every event gives way to its `copies`.
    pub(crate) fn renamed(&self, name: &str, copies: impl Fn(&str) -> Vec<String>) -> Self {
        let moves = self.moves.iter().flat_map(|((source, event), &target)| {
            copies(event).into_iter().map(move |copy| ((*source, copy), target))
        });
        Self {
            name: name.to_owned(),
            events: self.events.iter().flat_map(|event| copies(event)).collect(),
            controllable: self.controllable.iter().flat_map(|event| copies(event)).collect(),
            marked: self.marked.clone(),
            moves: moves.collect(),
        }
    }
}

fn step(all: &[Automaton], states: &[usize], event: &str) -> Option<Vec<usize>> {
    let next = |(one, &state): (&Automaton, &usize)| {
        if !one.events.contains(event) {
            return Some(state);
        }
        one.moves.get(&(state, event.to_owned())).copied()
    };
    all.iter().zip(states).map(next).collect()
}

fn is_marked(all: &[Automaton], states: &[usize]) -> bool {
    all.iter().zip(states).all(|(one, state)| one.marked.contains(state))
}

/// A state of a product.
#[derive(Default)]
pub(crate) struct Node {
    is_marked: bool,
    pub(crate) next: BTreeMap<String, usize>,
    /// What the plants can do here and the other automata refuse.
    pub(crate) refused: BTreeSet<String>,
}

/// The reachable part of `plants` × `others`.
fn product(plants: &[Automaton], others: &[Automaton]) -> Vec<Node> {
    let events: BTreeSet<&String> = plants.iter().flat_map(|plant| &plant.events).collect();
    let mut states = vec![(vec![0; plants.len()], vec![0; others.len()])];
    let mut numbers = BTreeMap::from([(states[0].clone(), 0)]);
    let mut nodes = Vec::new();
    while let Some((plant, other)) = states.get(nodes.len()).cloned() {
        let is_marked = is_marked(plants, &plant) && is_marked(others, &other);
        let mut node = Node { is_marked, ..Node::default() };
        for &event in &events {
            let Some(plant) = step(plants, &plant, event) else { continue };
            let Some(other) = step(others, &other, event) else {
                node.refused.insert(event.clone());
                continue;
            };
            let number = *numbers.entry((plant, other)).or_insert_with_key(|state| {
                states.push(state.clone());
                states.len() - 1
            });
            node.next.insert(event.clone(), number);
        }
        nodes.push(node);
    }
    nodes
}

/// The nodes from which a marked one can be reached without leaving `within`.
fn coreachable(nodes: &[Node], within: &[bool]) -> Vec<bool> {
    let mut found = vec![false; nodes.len()];
    loop {
        let before = found.clone();
        for (at, node) in nodes.iter().enumerate().rev() {
            found[at] = within[at] && (node.is_marked || node.next.values().any(|&to| found[to]));
        }
        if found == before {
            return found;
        }
    }
}

/// What some controllers make of the plants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Wrong,
    Correct,
    Maximal,
}

/// A control problem and its solution.
pub(crate) struct Judge {
    plants: Vec<Automaton>,
    specs: Vec<Automaton>,
    /// Plants × specifications.
    pub(crate) nodes: Vec<Node>,
    /// The nodes that the supremal supervisor keeps.
    pub(crate) kept: Vec<bool>,
}

impl Judge {
    pub(crate) fn new(plants: Vec<Automaton>, specs: Vec<Automaton>) -> Self {
        let nodes = product(&plants, &specs);
        let mut judge = Self { plants, specs, kept: vec![true; nodes.len()], nodes };
        loop {
            let can_stay = |(node, &kept): (&Node, &bool)| {
                let lost = node.next.iter().filter(|(_, to)| !judge.kept[**to]).map(|(e, _)| e);
                kept && lost.chain(&node.refused).all(|event| judge.is_controllable(event))
            };
            let staying: Vec<bool> = judge.nodes.iter().zip(&judge.kept).map(can_stay).collect();
            let kept = coreachable(&judge.nodes, &staying);
            if kept == judge.kept {
                return judge;
            }
            judge.kept = kept;
        }
    }

    fn is_controllable(&self, event: &str) -> bool {
        self.plants.iter().any(|plant| plant.controllable.contains(event))
    }

    pub(crate) fn events(&self) -> impl Iterator<Item = &String> {
        self.plants.iter().flat_map(|plant| &plant.events)
    }

    /// The length of a shortest trace after which the plants block under `supervisors`.
    pub(crate) fn shortest_conflict(&self, supervisors: &[Automaton]) -> Option<usize> {
        let nodes = product(&self.plants, supervisors);
        let can_finish = coreachable(&nodes, &vec![true; nodes.len()]);
        let mut reached = BTreeSet::from([0]);
        (0..nodes.len()).filter(|_| can_finish.contains(&false)).find(|_| {
            let is_lost = reached.iter().any(|&at| !can_finish[at]);
            reached = reached.iter().flat_map(|&at| nodes[at].next.values().copied()).collect();
            is_lost
        })
    }

    /// The specifications mark the closed loop, but only `controllers` may restrict it.
    pub(crate) fn verdict(&self, controllers: &[Automaton]) -> Verdict {
        let closed = product(&self.plants, controllers);
        let marked = product(&self.plants, &[controllers, &self.specs].concat());
        let is_controllable =
            closed.iter().flat_map(|node| &node.refused).all(|event| self.is_controllable(event));
        let is_nonblocking = !coreachable(&marked, &vec![true; marked.len()]).contains(&false);

        let (mut seen, mut open) = (BTreeSet::from([(0, 0)]), vec![(0, 0)]);
        let mut is_maximal = true;
        while let Some((here, best)) = open.pop() {
            let (here, best): (&Node, &Node) = (&closed[here], &self.nodes[best]);
            is_maximal &=
                best.next.iter().all(|(e, &to)| !self.kept[to] || here.next.contains_key(e));
            for (event, &to) in &here.next {
                let Some(&best) = best.next.get(event) else { return Verdict::Wrong };
                if seen.insert((to, best)) {
                    open.push((to, best));
                }
            }
        }
        match (is_controllable && is_nonblocking, is_maximal) {
            (false, _) => Verdict::Wrong,
            (true, false) => Verdict::Correct,
            (true, true) => Verdict::Maximal,
        }
    }
}
