//! The explorer of a synchronous product, which visits its states without building it.

use smallvec::{SmallVec, smallvec};

use super::search::BreadthFirst;
use crate::{Alphabet, Budget, EventId, Generator, LimitError, StateId};

/// The states of all parts, as bit fields.
type Tuple = SmallVec<[u64; 2]>;

/// What the search holds for a state, beside the words of its tuple.
const BYTES_PER_STATE: usize = 56;
const STATES_PER_CHECK: usize = 256;

/// A generator whose state is some bits of one word of a tuple.
#[derive(Debug)]
struct Part<'a> {
    generator: &'a Generator,
    word: usize,
    shift: u32,
    mask: u64,
}

impl Part<'_> {
    #[inline]
    fn get(&self, tuple: &[u64]) -> StateId {
        StateId::new((tuple[self.word] >> self.shift & self.mask) as usize)
    }

    #[inline]
    fn set(&self, tuple: &mut [u64], state: StateId) {
        let others = tuple[self.word] & !(self.mask << self.shift);
        tuple[self.word] = others | (state.index() as u64) << self.shift;
    }

    /// Puts each of `choices`, of which there is one at least, into each of `tuples`.
    #[inline]
    fn branch(
        &self,
        tuples: &mut Vec<Tuple>,
        mut choices: impl Iterator<Item = StateId>,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let (first, second) = (choices.next(), choices.next());
        if let (Some(only), None) = (first, second) {
            tuples.iter_mut().for_each(|tuple| self.set(tuple, only));
            return Ok(());
        }
        let choices: Vec<StateId> = first.into_iter().chain(second).chain(choices).collect();
        let count = tuples.len().saturating_mul(choices.len());
        budget.admit(count, count.saturating_mul(tuples.first().map_or(0, bytes)))?;
        for mut tuple in std::mem::take(tuples) {
            for &choice in &choices {
                self.set(&mut tuple, choice);
                tuples.push(tuple.clone());
            }
        }
        Ok(())
    }
}

fn bytes(tuple: &Tuple) -> usize {
    BYTES_PER_STATE + 8 * tuple.len()
}

/// A breadth-first search of the product of generators, which may be nondeterministic. It stands at
/// the state that [`advance`](Self::advance) last returned, and goes on along the events that the
/// caller [`follow`](Self::follow)s. Parts go by their positions.
#[derive(Debug)]
pub struct Product<'a> {
    parts: Vec<Part<'a>>,
    alphabet: Alphabet,
    /// Per event, the parts that have it, with their own ids for it.
    takers: Vec<Vec<(usize, EventId)>>,
    search: BreadthFirst<Tuple>,
    present: Tuple,
    /// Kept from step to step for its buffer.
    successors: Vec<Tuple>,
    budget: &'a Budget,
}

impl<'a> Product<'a> {
    /// A search from the initial states.
    ///
    /// # Errors
    /// If those outgrow `budget`.
    pub fn new(generators: &[&'a Generator], budget: &'a Budget) -> Result<Self, LimitError> {
        let mut alphabet = Alphabet::new();
        let takers = synchronize(&mut alphabet, generators.iter().map(|one| one.alphabet()));
        let (mut parts, mut used) = (Vec::new(), 0_usize);
        for &generator in generators {
            let width = generator.num_states().next_power_of_two().trailing_zeros().max(1) as usize;
            if used % 64 + width > 64 {
                used = used.next_multiple_of(64);
            }
            let (word, shift, mask) = (used / 64, (used % 64) as u32, (1 << width) - 1);
            parts.push(Part { generator, word, shift, mask });
            used += width;
        }
        let present: Tuple = smallvec![0; used.div_ceil(64)];
        let mut starts = vec![present.clone()];
        for part in &parts {
            part.branch(&mut starts, part.generator.initial_states().iter().copied(), budget)?;
        }
        let (search, successors) = (BreadthFirst::new(starts), Vec::new());
        Ok(Self { parts, alphabet, takers, search, present, successors, budget })
    }

    /// The union of the alphabets. The events of the first part keep their ids.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The number of states found so far.
    pub fn num_states(&self) -> usize {
        self.search.states().len()
    }

    /// Moves to the next state, and returns its number.
    ///
    /// # Errors
    /// If the states found outgrow the budget.
    pub fn advance(&mut self) -> Result<Option<StateId>, LimitError> {
        let (found, next) = (self.num_states(), self.search.advance());
        self.budget.admit(found, 0)?;
        let Some((number, tuple)) = next else { return Ok(None) };
        if number.index().is_multiple_of(STATES_PER_CHECK) {
            self.budget.check(found, found.saturating_mul(bytes(&tuple)))?;
        }
        self.present = tuple;
        Ok(Some(number))
    }

    /// The state of one part.
    #[inline]
    pub fn state(&self, part: usize) -> StateId {
        self.parts[part].get(&self.present)
    }

    /// Whether every part from position `first` on is in a marked state.
    pub fn is_marked_from(&self, first: usize) -> bool {
        self.parts[first..].iter().all(|part| part.generator.is_marked(part.get(&self.present)))
    }

    /// Whether every part from position `first` on that has `event` can take it.
    #[inline]
    pub fn is_allowed_from(&self, first: usize, event: EventId) -> bool {
        let mut takers = self.takers[event.index()].iter().filter(|&&(at, _)| at >= first);
        takers.all(|&(at, own)| self.parts[at].generator.step(self.state(at), own).is_some())
    }

    /// Takes `event`, and calls `reached` with the number of each state that it leads to. Returns
    /// false if some part refuses it.
    ///
    /// # Errors
    /// If those states outgrow the budget.
    #[inline]
    pub fn follow(
        &mut self,
        event: EventId,
        mut reached: impl FnMut(StateId),
    ) -> Result<bool, LimitError> {
        self.successors.clear();
        for &(at, own) in &self.takers[event.index()] {
            let part = &self.parts[at];
            let mut targets = part.generator.targets(part.get(&self.present), own).peekable();
            if targets.peek().is_none() {
                return Ok(false);
            } else if self.successors.is_empty() {
                self.successors.push(Tuple::from_slice(&self.present));
            }
            part.branch(&mut self.successors, targets, self.budget)?;
        }
        self.successors.drain(..).for_each(|tuple| reached(self.search.reach(event, tuple)));
        Ok(true)
    }

    /// The names of a shortest string that leads here.
    pub fn trace(&self) -> Vec<String> {
        self.alphabet.spell(&self.search.trace())
    }
}

/// Adds the events of `parts` to `joint`. Returns for each event of `joint` the positions of the
/// parts that synchronize on it, with their own ids for it.
pub fn synchronize<'a>(
    joint: &mut Alphabet,
    parts: impl IntoIterator<Item = &'a Alphabet>,
) -> Vec<Vec<(usize, EventId)>> {
    let mut takers = vec![Vec::new(); joint.len()];
    for (position, part) in parts.into_iter().enumerate() {
        for own in part.ids() {
            let event = joint.adopt(part, own);
            takers.resize(joint.len(), Vec::new());
            takers[event.index()].push((position, own));
        }
    }
    takers
}
