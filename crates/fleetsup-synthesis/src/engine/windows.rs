//! Solves the neighbourhood of each specification first, and keeps the result as a guard.
//!
//! A window is a few components. Within it, everything outside is taken to allow all, and an event
//! counts as uncontrollable only if no plant outside could prevent it. Every state of the whole
//! supervisor is then also kept by the window's, so a state that the window loses need not be visited.
//!
//! Invariant: guards add no bits to a key, and remove only what the fixed point would remove.

use std::collections::BTreeSet;

use fleetsup_automata::{Budget, LimitError};
use rayon::prelude::*;

use super::layout::{Field, WindowGuard};
use super::mask::{self, Mask};
use super::network::Network;
use super::system::{Behaviour, Role, System};

/// A guard has 2^bits masks, and should stay in the cache.
const MOST_WINDOW_BITS: u32 = 18;
const MOST_GUARD_BYTES: usize = 64 << 20;
/// Choosing windows is cubic in the number of components.
const MOST_COMPONENTS: usize = 256;

type Window = BTreeSet<usize>;

#[tracing::instrument(level = "debug", name = "windows", skip_all)]
pub(super) fn add_guards(
    system: &System<'_>,
    network: &mut Network,
    budget: &Budget,
) -> Result<(), LimitError> {
    let components = &system.components;
    let total = system.bits();
    // Beyond a cutoff every state is coreachable, which a window could not see.
    let has_cutoff = components.iter().any(|component| component.role == Role::Cutoff);
    if components.len() > MOST_COMPONENTS || has_cutoff {
        return Ok(());
    }
    let mut bytes = 0;
    let mut windows = choose(system, total);
    windows.retain(|window| {
        bytes += (network.mask_words() * 8) << bits(system, window);
        bytes <= MOST_GUARD_BYTES
    });
    let guards: Vec<_> =
        windows.par_iter().map(|window| guard(system, network, window, budget)).collect();
    for guard in guards {
        match guard {
            // A window may be larger than the part of it that the whole system reaches.
            Err(LimitError::States(_) | LimitError::Memory(_)) => {}
            other => network.windows.extend(other?),
        }
    }
    Ok(())
}

fn bits(system: &System<'_>, window: &Window) -> u32 {
    window.iter().map(|&at| system.components[at].bits()).sum()
}

/// Each specification with its plants, grown by the neighbours that add the fewest bits until it
/// has half those of the system: about the square root of its states.
fn choose(system: &System<'_>, total: u32) -> Vec<Window> {
    let events: Vec<BTreeSet<_>> =
        system.components.iter().map(|c| c.events().into_iter().collect()).collect();
    let with_role = |role| (0..events.len()).filter(move |&at| system.components[at].role == role);
    let touching = |spec: usize| {
        let plants =
            with_role(Role::Plant).filter(|&plant| !events[plant].is_disjoint(&events[spec]));
        plants.chain([spec]).collect::<Window>()
    };
    let seeds: Vec<Window> = with_role(Role::Spec).map(touching).collect();
    let most = MOST_WINDOW_BITS.min(total / 2);

    let mut windows: Vec<Window> = Vec::new();
    for seed in seeds.iter().filter(|seed| bits(system, seed) <= MOST_WINDOW_BITS.min(total - 4)) {
        let mut window = seed.clone();
        loop {
            let neighbours = seeds
                .iter()
                .filter(|other| !other.is_disjoint(&window) && !other.is_subset(&window));
            let cheapest = neighbours.min_by_key(|other| bits(system, &(*other - &window)));
            match cheapest.map(|other| other | &window).filter(|grown| bits(system, grown) <= most)
            {
                Some(grown) => window = grown,
                None => break,
            }
        }
        if !windows.iter().any(|other| window.is_subset(other)) {
            windows.retain(|other| !other.is_subset(&window));
            windows.push(window);
        }
    }
    windows
}

/// The window's supervisor as a table, unless it removes nothing.
fn guard(
    system: &System<'_>,
    network: &Network,
    window: &Window,
    budget: &Budget,
) -> Result<Option<WindowGuard>, LimitError> {
    let mut members: Vec<usize> = window.iter().copied().collect();
    members.sort_by_key(|&at| (network.field(at).word, network.field(at).shift));
    let mut local = system.only(&members);
    // What keeps a counter within its bits may lie outside the window.
    for component in &mut local.components {
        if let Behaviour::Counter(counter) = &mut component.behaviour {
            counter.saturates = true;
        }
    }
    let mut foreign = vec![true; network.events];
    for (at, component) in system.components.iter().enumerate() {
        for event in component.events() {
            foreign[event.index()] &= !window.contains(&at);
            local.uncontrollable[event.index()] &=
                window.contains(&at) || component.role != Role::Plant;
        }
    }
    local.blocked.iter_mut().zip(&foreign).for_each(|(blocked, foreign)| *blocked |= foreign);
    let solved = super::solve(&local, Network::new(&local, budget)?, budget)?;
    if solved.graph.num_states() == solved.explored {
        return Ok(None);
    }

    let free = Mask::new(network.events, |bit| foreign.get(bit) != Some(&false)).words;
    let mut masks = vec![0; free.len() << bits(system, window)];
    for state in 0..solved.graph.num_states() {
        let fields = (0..members.len()).rev().map(|at| solved.network.field(at));
        let index = fields
            .fold(0, |index, field| index << field.bits | field.read(solved.graph.key(state)));
        let allowed = &mut masks[index * free.len()..][..free.len()];
        allowed.copy_from_slice(&free);
        solved.graph.row(state).iter().for_each(|t| mask::set(allowed, t.event().index(), true));
    }

    let mut runs: Vec<Field> = Vec::new();
    for field in members.iter().map(|&at| network.field(at)).filter(|field| field.bits > 0) {
        match runs.last_mut() {
            Some(run) if run.word == field.word && run.shift + run.bits == field.shift => {
                run.bits += field.bits
            }
            _ => runs.push(field),
        }
    }
    Ok(Some(WindowGuard { runs, masks }))
}
