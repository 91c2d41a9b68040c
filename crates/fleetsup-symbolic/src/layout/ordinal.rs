//! Finds the automata that count, as a buffer with the states `empty`, `half` and `full` does.

use fleetsup_model::System;
use rustc_hash::FxHashMap;

/// For each variable, whether it is the state of such an automaton: each event moves it by a fixed
/// number of states, and some event does so from several.
pub(super) fn ordinal_variables(system: &System) -> Vec<bool> {
    let mut is_ordinal = vec![false; system.variables.len()];
    for component in &system.components {
        let Some(id) = component.location else { continue };
        let (mut moves, mut is_repeated) = (FxHashMap::default(), false);
        let mut edges =
            component.edges.iter().filter_map(|edge| Some((edge.event, edge.locations?)));
        let is_uniform = edges.all(|(event, (from, to))| {
            let (first, by) = *moves.entry(event).or_insert((from, to.saturating_sub(from)));
            is_repeated |= first != from && by != 0;
            by == to.saturating_sub(from)
        });
        is_ordinal[id.index()] = is_uniform && is_repeated;
    }
    is_ordinal
}
