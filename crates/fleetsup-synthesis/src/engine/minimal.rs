//! Shows from its components that a supervisor is minimal, which spares minimizing it.
//!
//! Let each event of a component leave just one of its states, as in most machines, apart from events
//! that never move it. Two equivalent states of the supervisor then agree on that component
//! if any such event lies ahead: the first one tells its state. If that holds for every component
//! and state, no two states are equivalent.

use fleetsup_automata::EventId;

use super::graph::Graph;
use super::system::{Behaviour, Component, System};

/// What lies ahead of a state is mostly known after two.
const MOST_SWEEPS: usize = 8;

/// True only if no two states of `graph`, a part of the product of `system`, are equivalent.
#[tracing::instrument(level = "debug", skip_all)]
pub(crate) fn is_minimal(system: &System<'_>, graph: &Graph) -> bool {
    let (mut told, mut all) = (vec![0_u64; system.alphabet.len()], 0);
    for (position, component) in system.components.iter().filter(|one| one.bits() > 0).enumerate() {
        let (Some(events), Some(bit)) = (telling(component), 1_u64.checked_shl(position as u32))
        else {
            return false;
        };
        events.into_iter().for_each(|event| told[event.index()] |= bit);
        all |= bit;
    }
    // Per state, the components that are known to have such an event ahead.
    let mut ahead = vec![0; graph.num_states()];
    (0..MOST_SWEEPS).any(|_| {
        let mut is_complete = true;
        for state in (0..graph.num_states()).rev() {
            for t in graph.row(state) {
                if ahead[state] == all {
                    break;
                }
                ahead[state] |= told[t.event().index()] | ahead[t.target().index()];
            }
            is_complete &= ahead[state] == all;
        }
        is_complete
    })
}

/// The events that tell the state of `component`; `None` if some other event changes it.
fn telling(component: &Component<'_>) -> Option<Vec<EventId>> {
    let Behaviour::Table(generator, own) = &component.behaviour else { return None };
    let (mut sources, mut moves) = (vec![0_usize; own.len()], vec![false; own.len()]);
    for (source, event, target) in generator.transitions() {
        sources[event.index()] += 1;
        moves[event.index()] |= source != target;
    }
    let tells = |&event: &usize| sources[event] == 1;
    let is_told = (0..own.len()).all(|event| tells(&event) || !moves[event]);
    is_told.then(|| (0..own.len()).filter(tells).map(|event| own[event]).collect())
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use fleetsup_automata::{Budget, Builder, Generator, StateId};

    use crate::centralized::{joint_alphabet, system};
    use crate::engine;

    /// Mostly each event is on one transition, and sometimes on a second.
    fn random_part(rng: &mut Rng) -> Generator {
        let mut builder = Builder::new("part");
        let states: Vec<StateId> = (0..rng.usize(1..4)).map(|_| builder.add_state()).collect();
        builder.set_initial(states[0]);
        states.iter().for_each(|&state| builder.set_marked(state));
        for name in (0..8).filter(|_| rng.bool()).collect::<Vec<u8>>() {
            let event = builder.alphabet_mut().insert(&name.to_string(), true);
            let first = rng.usize(..states.len());
            for &source in states[first..].iter().take(1 + rng.usize(..8) / 7) {
                builder.add_transition(source, event, states[rng.usize(..states.len())]);
            }
        }
        builder.build()
    }

    #[test]
    fn what_is_called_minimal_has_no_equivalent_states() {
        let (budget, mut shown, mut larger) = (Budget::default(), 0, 0);
        for seed in 0..4000 {
            let rng = &mut Rng::with_seed(seed);
            let parts = [random_part(rng), random_part(rng)];
            let alphabet = joint_alphabet(parts.iter()).unwrap();
            let system = system(&alphabet, &[&parts[0]], &[&parts[1]]);
            let graph = engine::supremal(&system, &budget).unwrap().graph;
            let (is_minimal, states) = (super::is_minimal(&system, &graph), graph.num_states());
            let least = graph.into_generator("", &alphabet).minimize(&budget).unwrap().num_states();
            assert!(!is_minimal || least == states, "seed {seed}");
            shown += usize::from(is_minimal && states > 2);
            larger += usize::from(least < states);
        }
        assert!(shown > 30 && larger > 30, "{shown} are shown minimal and {larger} are not so");
    }
}
