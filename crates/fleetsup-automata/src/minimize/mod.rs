//! Minimization by partition refinement.

mod hopcroft;
mod signature;

use rayon::prelude::*;

use crate::{Budget, Generator, LimitError, StateId, Transition};

/// Less is not worth handing to another thread.
const STATES_PER_TASK: usize = 4096;

/// A partition of the states that keeps equivalent ones together, and parts marked, forbidden and
/// other ones.
struct Blocks {
    /// Per state, its block; every number below `count` occurs.
    of: Vec<u32>,
    count: usize,
}

impl Blocks {
    fn representatives(&self) -> Vec<StateId> {
        let mut members = vec![StateId::new(0); self.count];
        for (state, &block) in self.of.iter().enumerate() {
            members[block as usize] = StateId::new(state);
        }
        members
    }

    /// The transitions of `state`, with blocks for targets.
    fn row(&self, generator: &Generator, state: StateId) -> impl Iterator<Item = Transition> {
        let row = generator.row(state).iter();
        row.map(|t| Transition::new(t.event(), self.block(t.target())))
    }

    fn block(&self, state: StateId) -> StateId {
        StateId::new(self.of[state.index()] as usize)
    }

    /// Whether the states of each block move alike, and so are equivalent.
    fn is_stable(&self, generator: &Generator) -> bool {
        let members = self.representatives();
        self.of.par_iter().enumerate().with_min_len(STATES_PER_TASK).all(|(state, &block)| {
            let (state, member) = (StateId::new(state), members[block as usize]);
            state == member || self.row(generator, state).eq(self.row(generator, member))
        })
    }

    fn quotient(&self, generator: &Generator) -> Generator {
        let (mut offsets, mut transitions, mut marked) = (vec![0], Vec::new(), Vec::new());
        for member in self.representatives() {
            transitions.extend(self.row(generator, member));
            offsets.push(transitions.len());
            marked.push(generator.is_marked(member));
        }
        let alphabet = generator.alphabet.clone();
        let mut quotient =
            Generator::from_rows(&generator.name, alphabet, offsets, transitions, marked);
        quotient.initial = generator.initial().map(|state| self.block(state)).into_iter().collect();
        quotient.forbidden = generator.forbidden.iter().map(|&state| self.block(state)).collect();
        quotient.forbidden.dedup();
        quotient
    }
}

impl Generator {
    /// The smallest deterministic generator with the same closed and marked languages and the same
    /// alphabet, numbered as by [`canonical`](Self::canonical). [Forbidden](Self::with_forbidden)
    /// states of a deterministic one merge only with each other, and stay forbidden.
    ///
    /// A few parallel passes of Moore's algorithm settle most products, and Hopcroft's does the
    /// rest: O(m log n) for m transitions and n states, after any subset construction.
    ///
    /// # Errors
    /// If the work outgrows `budget`.
    pub fn minimize(&self, budget: &Budget) -> Result<Self, LimitError> {
        if self.nondeterminism().is_some() {
            return self.determinize(budget)?.minimize(budget);
        }
        self.merge_equivalent(budget)?.as_ref().unwrap_or(self).canonical(budget)
    }

    /// A deterministic generator with its equivalent states merged, in any numbering; `None` if no
    /// two are. For a large one this is much less work than [`minimize`](Self::minimize).
    ///
    /// # Errors
    /// If the work outgrows `budget`.
    #[doc(hidden)]
    pub fn merge_equivalent(&self, budget: &Budget) -> Result<Option<Self>, LimitError> {
        let Some(mut blocks) = signature::blocks(self, budget)? else { return Ok(None) };
        if !blocks.is_stable(self) {
            blocks = hopcroft::refine(self, blocks, budget)?;
        }
        if blocks.count == self.num_states() {
            return Ok(None);
        }
        budget.check(self.num_states(), self.bytes() / self.num_states() * blocks.count * 2)?;
        Ok(Some(blocks.quotient(self)))
    }
}
