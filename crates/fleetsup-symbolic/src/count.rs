//! Exact numbers of states.

use fleetsup_model::VariableId;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::diagram::{Diagrams, Level, Node};
use crate::layout::Layout;

pub(crate) fn states(sets: &Diagrams, set: Node) -> BigUint {
    let skipped = |count: &BigUint, from: Level, node: Node| {
        (from..sets.level(node)).fold(count.clone(), |count, level| count * sets.size(level))
    };
    let mut counts =
        FxHashMap::from_iter([(Node::EMPTY, BigUint::ZERO), (Node::FULL, 1_u32.into())]);
    for node in sets.nodes(set) {
        let children = sets.children(node).filter(|run| run.1 != Node::EMPTY);
        let each = children.map(|(values, child)| {
            skipped(&counts[&child], sets.level(node) + 1, child) * values.len()
        });
        counts.insert(node, each.sum());
    }
    skipped(&counts[&set], 0, set)
}

/// As [`states`], where a state stands for every way to share out the agents of each group among
/// its counts.
pub(crate) fn states_apart(
    sets: &mut Diagrams,
    layout: &Layout,
    set: Node,
    groups: &[Vec<VariableId>],
) -> BigUint {
    let Some(point) = sets.example(set) else { return BigUint::ZERO };
    let mut group_of = vec![None; sets.bottom() as usize];
    let (mut agents, mut last_levels) = (Vec::new(), Vec::new());
    for (at, counts) in groups.iter().enumerate() {
        let levels = counts.iter().filter_map(|&id| layout.level(id));
        levels.clone().for_each(|level| group_of[level as usize] = Some(at));
        last_levels.push(levels.max());
        agents.push(counts.iter().map(|&id| layout.value(id).at(&point)).sum::<i128>() as u32);
    }
    // By the agents of each group that are not yet placed: the ways to reach each node.
    type Ways = FxHashMap<Vec<u32>, FxHashMap<Node, BigUint>>;
    let mut ways = Ways::from_iter([(agents, FxHashMap::from_iter([(set, 1_u32.into())]))]);
    for level in 0..sets.bottom() {
        let least = layout.value(layout.variables[level as usize]).constant as u32;
        let (mut next, mut bytes) = (Ways::default(), 0);
        for (mut left, nodes) in ways {
            let Some(group) = group_of[level as usize] else {
                let next = next.entry(left).or_default();
                for (node, count) in nodes {
                    for (values, child) in runs(sets, node, level) {
                        *next.entry(child).or_default() += &count * values.len();
                    }
                    sets.spend();
                }
                continue;
            };
            let (free, mut binomial) = (left[group], BigUint::from(1_u32));
            // By the agents placed here. The binomial is the same for all, so it is applied last.
            let mut placed: Vec<FxHashMap<Node, BigUint>> = Vec::new();
            for (node, count) in nodes {
                for (values, child) in runs(sets, node, level) {
                    for here in values.start + least..(values.end + least).min(free + 1) {
                        placed.resize_with(placed.len().max(here as usize + 1), FxHashMap::default);
                        *placed[here as usize].entry(child).or_default() += &count;
                        sets.meter.charge(1);
                    }
                }
                if sets.spend() {
                    return BigUint::ZERO;
                }
            }
            for (here, nodes) in (0..).zip(placed) {
                left[group] = if last_levels[group] == Some(level) { 0 } else { free - here };
                let next = next.entry(left.clone()).or_default();
                for (node, count) in nodes {
                    let sum = next.entry(node).or_insert_with(|| {
                        let size = 64 + (count.bits() + binomial.bits()) as usize / 8;
                        bytes += size;
                        sets.hold(size);
                        BigUint::ZERO
                    });
                    *sum += count * &binomial;
                }
                binomial = binomial * (free - here) / (here + 1);
                sets.spend();
            }
        }
        sets.release(bytes);
        ways = next;
    }
    ways.into_values().flat_map(FxHashMap::into_values).sum()
}

/// The runs of values of `level` that lead on from `node`.
fn runs(sets: &Diagrams, node: Node, level: Level) -> Vec<(std::ops::Range<u32>, Node)> {
    if sets.level(node) == level {
        sets.children(node).filter(|run| run.1 != Node::EMPTY).collect()
    } else {
        vec![(0..sets.size(level), node)]
    }
}
