//! A small diagram that separates two sets, and that diagram as a formula. This always succeeds,
//! and its size grows with the diagram, not with its paths.

use rustc_hash::FxHashMap;

use super::circuit::{Gate, Junction};
use super::decision::Decision;
use super::writer::Writer;
use crate::diagram::{Diagrams, Level, Node, Values};

/// How many earlier nodes of a level are tried before a new one is made.
const MOST_CANDIDATES: usize = 200;
const STEPS_PER_NODE: u64 = 100;

#[derive(Default)]
pub(super) struct Separators {
    known: FxHashMap<Decision, Node>,
    by_level: FxHashMap<Level, Vec<Node>>,
    gates: FxHashMap<Node, Gate>,
}

impl Separators {
    /// A set that holds the enabled states and none of the disabled ones. The search for a small one
    /// ends after `most` steps.
    pub(super) fn separate(&mut self, sets: &mut Diagrams, decision: Decision, most: u64) -> Node {
        let plain = [decision.enabled, sets.not(decision.disabled)];
        let (size, plain) = plain
            .map(|set| (sets.nodes(set).len(), set))
            .into_iter()
            .fold((usize::MAX, Node::EMPTY), Ord::min);
        let steps = most.min(STEPS_PER_NODE * (size as u64 + 10));
        let small = sets.attempt(steps, |sets| self.node(sets, decision));
        small.filter(|&small| sets.nodes(small).len() <= size).unwrap_or(plain)
    }

    fn node(&mut self, sets: &mut Diagrams, decision: Decision) -> Node {
        let Decision { enabled, disabled } = decision;
        if disabled == Node::EMPTY {
            return Node::FULL;
        } else if enabled == Node::EMPTY || sets.spend() {
            return Node::EMPTY;
        } else if let Some(&known) = self.known.get(&decision) {
            return known;
        }
        let level = sets.level(enabled).min(sets.level(disabled));
        let earlier = self.by_level.get(&level).into_iter().flatten().rev().take(MOST_CANDIDATES);
        let fits = |&node: &Node| decision.is_met_by(sets, node);
        let node = earlier.copied().find(fits).unwrap_or_else(|| {
            let node = self.branch(sets, decision, level);
            self.by_level
                .entry(level)
                .or_default()
                .extend((!sets.meter.has_stopped()).then_some(node));
            node
        });
        if !sets.meter.has_stopped() {
            self.known.insert(decision, node);
        }
        node
    }

    /// Values whose decisions do not contradict each other get one child.
    fn branch(&mut self, sets: &mut Diagrams, decision: Decision, level: Level) -> Node {
        let (mut classes, mut runs) = (Vec::<Decision>::new(), Vec::new());
        for (end, enabled, disabled) in
            Vec::from_iter(sets.paired(decision.enabled, decision.disabled, level))
        {
            // The latest class first, so that free values prolong the run before them.
            let last = runs.last().map(|run: &(u32, usize)| run.1);
            let agrees = |&at: &usize| {
                !sets.meets(classes[at].enabled, disabled)
                    && !sets.meets(classes[at].disabled, enabled)
            };
            let at = last.into_iter().chain(0..classes.len()).find(agrees).unwrap_or(classes.len());
            match classes.get_mut(at) {
                Some(class) => {
                    class.enabled = sets.or(class.enabled, enabled);
                    class.disabled = sets.or(class.disabled, disabled);
                }
                None => classes.push(Decision { enabled, disabled }),
            }
            runs.push((end, at));
        }
        let children: Vec<Node> = classes.into_iter().map(|class| self.node(sets, class)).collect();
        let opened = sets.open();
        runs.into_iter().for_each(|(end, at)| sets.push(opened, end, children[at]));
        sets.close(opened, level)
    }

    /// A formula for just the states of `set`.
    pub(super) fn gate(&mut self, writer: &mut Writer<'_>, set: Node) -> Gate {
        if let Node::EMPTY | Node::FULL = set {
            return if set == Node::FULL { Gate::TRUE } else { Gate::FALSE };
        } else if let Some(&known) = self.gates.get(&set) {
            return known;
        }
        let (level, runs) = (writer.sets.level(set), writer.sets.children(set).collect::<Vec<_>>());
        let mut cases = Vec::new();
        for (at, &(_, child)) in runs.iter().enumerate() {
            if child == Node::EMPTY
                || runs[..at].iter().any(|run| run.1 == child)
                || writer.sets.spend()
            {
                continue;
            }
            // The case may also hold for values whose child admits more.
            let (mut wanted, mut avoided) = (Values::new(), Values::new());
            for (values, other) in runs.iter().cloned() {
                if other == child {
                    wanted.push(values);
                } else if !writer.sets.is_subset(child, other) {
                    avoided.push(values);
                }
            }
            let parts = vec![writer.atom(level, &wanted, &avoided).0, self.gate(writer, child)];
            cases.push(writer.circuit.join(Junction::And, parts));
        }
        let gate = writer.circuit.join(Junction::Or, cases);
        self.gates.insert(set, gate);
        gate
    }
}
