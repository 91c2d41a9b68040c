//! A controller in the making, as a dense table with gaps.
//!
//! Each state says of each column that it is *enabled*, *denied* or neither. The columns are the
//! supervisor's events and one more for marking, which is a self-loop where it is enabled. State 0
//! is initial and every state is reachable.

use fleetsup_automata::{Alphabet, EventId, Generator, StateId, Transition};

use crate::Decisions;
use fleetsup_automata::internal::bits;

/// What one state says of 64 columns. No column is in both sets.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Verdicts {
    pub(crate) enabled: u64,
    pub(crate) denied: u64,
}

impl Verdicts {
    #[inline]
    pub(crate) fn contradicts(self, other: Self) -> bool {
        (self.enabled & other.denied) | (self.denied & other.enabled) != 0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) columns: usize,
    /// Entries of `verdicts` per state.
    pub(crate) words: usize,
    pub(crate) verdicts: Vec<Verdicts>,
    /// Per state and column, the target. It means nothing unless the column is enabled.
    pub(crate) targets: Vec<u32>,
}

impl Table {
    /// The reachable part of the supervisor with every decision, numbered breadth first so that
    /// the supervisor's own numbering has no say in any result.
    pub(crate) fn new(decisions: &Decisions<'_>, initial: StateId) -> Self {
        let supervisor = decisions.supervisor();
        let marking = supervisor.alphabet().len();
        let mut table = Self::blank(supervisor.num_states(), marking + 1);
        let mut number = vec![u32::MAX; supervisor.num_states()];
        number[initial.index()] = 0;
        let (mut order, mut at) = (vec![initial], 0);
        while let Some(&state) = order.get(at) {
            for t in supervisor.row(state) {
                let target = &mut number[t.target().index()];
                if *target == u32::MAX {
                    *target = order.len() as u32;
                    order.push(t.target());
                }
                table.enable(at, t.event().index(), *target);
            }
            for (word, &disabled) in decisions.disabled_set(state).iter().enumerate() {
                table.verdicts[at * table.words + word].denied = disabled;
            }
            if supervisor.is_marked(state) {
                table.enable(at, marking, at as u32);
            } else if decisions.withholds_marking(state) {
                table.deny(at, marking);
            }
            at += 1;
        }
        table.verdicts.truncate(at * table.words);
        table.targets.truncate(at * table.columns);
        table
    }

    /// States that say nothing.
    pub(crate) fn blank(states: usize, columns: usize) -> Self {
        let words = bits::words_for(columns);
        let verdicts = vec![Verdicts::default(); states * words];
        Self { columns, words, verdicts, targets: vec![0; states * columns] }
    }

    /// The memory that a table of this size takes.
    pub(crate) fn bytes(states: usize, columns: usize) -> usize {
        states.saturating_mul(4 * columns + 16 * bits::words_for(columns))
    }

    pub(crate) fn num_states(&self) -> usize {
        self.verdicts.len() / self.words
    }

    /// The column that stands for marking; those below it are events.
    pub(crate) fn marking(&self) -> usize {
        self.columns - 1
    }

    #[inline]
    pub(crate) fn row(&self, state: usize) -> &[Verdicts] {
        &self.verdicts[state * self.words..][..self.words]
    }

    #[inline]
    pub(crate) fn target(&self, state: usize, column: usize) -> Option<u32> {
        let enabled = self.verdicts[state * self.words + column / 64].enabled >> (column % 64) & 1;
        (enabled == 1).then(|| self.targets[state * self.columns + column])
    }

    #[inline]
    pub(crate) fn is_denied(&self, state: usize, column: usize) -> bool {
        self.verdicts[state * self.words + column / 64].denied >> (column % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn enable(&mut self, state: usize, column: usize, target: u32) {
        self.verdicts[state * self.words + column / 64].enabled |= 1 << (column % 64);
        self.targets[state * self.columns + column] = target;
    }

    #[inline]
    pub(crate) fn deny(&mut self, state: usize, column: usize) {
        self.verdicts[state * self.words + column / 64].denied |= 1 << (column % 64);
    }

    /// A copy that denies only the columns of the set `scope`.
    pub(crate) fn with_scope(&self, scope: &[u64]) -> Self {
        let narrow = |(v, scope): (&Verdicts, &u64)| Verdicts { denied: v.denied & scope, ..*v };
        let verdicts = self.verdicts.iter().zip(scope.iter().cycle()).map(narrow).collect();
        Self { verdicts, targets: self.targets.clone(), ..*self }
    }

    /// Whether `column` ever changes the state.
    pub(crate) fn moves(&self, column: usize) -> bool {
        (0..self.num_states()).any(|s| self.target(s, column).is_some_and(|t| t as usize != s))
    }

    /// The generator over the events of the set `scope` and those that change the state. It leaves
    /// other controllable events to their owners, by self-loops.
    pub(crate) fn to_generator(&self, name: &str, events: &Alphabet, scope: &[u64]) -> Generator {
        let mut alphabet = Alphabet::new();
        let kept: Vec<(usize, EventId)> = (events.ids())
            .filter(|event| bits::contains(scope, event.index()) || self.moves(event.index()))
            .map(|event| (event.index(), alphabet.adopt(events, event)))
            .collect();
        let (mut offsets, mut transitions, mut marked) = (vec![0], Vec::new(), Vec::new());
        for state in 0..self.num_states() {
            transitions.extend(kept.iter().filter_map(|&(column, event)| {
                let is_for_others =
                    alphabet.is_controllable(event) && !bits::contains(scope, column);
                let target = self.target(state, column).or(is_for_others.then_some(state as u32))?;
                Some(Transition::new(event, StateId::new(target as usize)))
            }));
            offsets.push(transitions.len());
            marked.push(self.target(state, self.marking()).is_some());
        }
        Generator::from_rows(name, alphabet, offsets, transitions, marked)
    }
}
