//! Moore's refinement on hashes: a few parallel passes that tell most states apart.
//!
//! Invariant: a signature depends on nothing but the state's future, so equivalent states share it.
//! A collision can only leave a block too large, which the caller finds out.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Blocks, STATES_PER_TASK};
use crate::{Budget, Generator, LimitError, StateId, Transition};

/// Counting the blocks costs about as much as this many passes.
const PASSES_PER_COUNT: usize = 4;

/// The low bits of a signature, which no pass changes: whether the state is marked or forbidden.
const KIND: u64 = 0b11;

/// Blocks of states that look alike, refined for as long as that makes quick progress; `None` once
/// all states are told apart.
pub(super) fn blocks(generator: &Generator, budget: &Budget) -> Result<Option<Blocks>, LimitError> {
    let states = generator.num_states();
    budget.check(states, states * 16)?;
    let mut signatures: Vec<u64> = generator.marked.iter().map(|&marked| marked.into()).collect();
    generator.forbidden.iter().for_each(|state| signatures[state.index()] = 0b10);
    let weights: Vec<u64> = (1..=generator.alphabet.len() as u64).map(|n| mix(n) | 1).collect();
    let mut next = Vec::new();
    let mut before = 1;
    loop {
        for _ in 0..PASSES_PER_COUNT {
            budget.check(states, 0)?;
            let look_ahead =
                |state| look_ahead(generator, StateId::new(state), &signatures, &weights);
            (0..states)
                .into_par_iter()
                .with_min_len(STATES_PER_TASK)
                .map(look_ahead)
                .collect_into_vec(&mut next);
            std::mem::swap(&mut signatures, &mut next);
        }
        next.copy_from_slice(&signatures);
        next.par_sort_unstable();
        let count = next.chunk_by(|a, b| a == b).count();
        if count == states {
            return Ok(None);
        }
        // In a long chain each pass parts only a few states, and Hopcroft's algorithm does better.
        if count < 2 * before && 2 * (states - count) > states - before {
            drop(next);
            budget.check(states, states * 12 + count * 40)?;
            return Ok(Some(number(&signatures)));
        }
        before = count;
    }
}

/// The signature of `state` one event further. Each event has an odd weight, and no factor is zero.
#[inline]
fn look_ahead(generator: &Generator, state: StateId, signatures: &[u64], weights: &[u64]) -> u64 {
    let own = signatures[state.index()];
    let weighted = |t: &Transition| {
        (signatures[t.target().index()] | 0b100).wrapping_mul(weights[t.event().index()])
    };
    mix(generator.row(state).iter().map(weighted).fold(own, u64::wrapping_add)) << 2 | own & KIND
}

fn mix(value: u64) -> u64 {
    let product = u128::from(value) * 0x9e37_79b9_7f4a_7c15;
    ((product >> 64) as u64 ^ product as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29)
}

fn number(signatures: &[u64]) -> Blocks {
    let mut numbers = FxHashMap::default();
    let number = |&signature| {
        let fresh = numbers.len() as u32;
        *numbers.entry(signature).or_insert(fresh)
    };
    let of = signatures.iter().map(number).collect();
    Blocks { of, count: numbers.len() }
}
