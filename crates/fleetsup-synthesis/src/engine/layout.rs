//! Where the state of each component, or of a window, lies in a key.

use super::system::{Role, System};

/// Where some bits lie in a key.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub(super) word: u32,
    pub(super) shift: u32,
    pub(super) bits: u32,
}

impl Field {
    #[inline(always)]
    pub(super) fn read(self, key: &[u64]) -> usize {
        let word = if key.len() == 1 { key[0] } else { key[self.word as usize] };
        (word >> self.shift & ((1 << self.bits) - 1)) as usize
    }
}

/// Gives each component its field. A specification lies next to the plants that it is the first to
/// touch, so that a window covers few runs of bits.
pub(super) fn lay_out(system: &System<'_>) -> Vec<Field> {
    let count = system.components.len();
    let mut first_spec = vec![count; system.alphabet.len()];
    for (at, spec) in
        system.components.iter().enumerate().rev().filter(|(_, c)| c.role == Role::Spec)
    {
        spec.events().iter().for_each(|event| first_spec[event.index()] = at);
    }
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_cached_key(|&at| match &system.components[at] {
        spec if spec.role == Role::Spec => at,
        other => {
            other.events().iter().map(|event| first_spec[event.index()]).min().unwrap_or(count)
        }
    });

    let mut fields = vec![Field { word: 0, shift: 0, bits: 0 }; count];
    let (mut word, mut shift) = (0, 0);
    for at in order {
        let bits = system.components[at].bits();
        if bits == 0 {
            continue;
        }
        if shift + bits > u64::BITS {
            (word, shift) = (word + 1, 0);
        }
        fields[at] = Field { word, shift, bits };
        shift += bits;
    }
    fields
}

/// The supervisor of a few components: one mask for each value of their joined fields.
#[derive(Debug)]
pub(super) struct WindowGuard {
    pub(super) runs: Vec<Field>,
    pub(super) masks: Vec<u64>,
}

impl WindowGuard {
    /// The joined fields of `key`.
    #[inline(always)]
    pub(super) fn index(&self, key: &[u64]) -> usize {
        self.runs.iter().rev().fold(0, |index, run| index << run.bits | run.read(key))
    }

    /// What it allows at `index`, as a mask of `words` words.
    #[inline(always)]
    pub(super) fn allowed(&self, index: usize, words: usize) -> &[u64] {
        &self.masks[index * words..][..words]
    }
}
