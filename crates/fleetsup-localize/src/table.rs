//! A controller in the making, as a table with gaps.
//!
//! Each state says of each column that it is *enabled*, *disabled* or neither. The columns are some
//! of the supervisor's events and one more for marking, which is a self-loop where it is enabled.
//! State 0 is initial and every state is reachable.

use fleetsup_automata::internal::bits::{self, BitRows};
use fleetsup_automata::{Alphabet, EventId, Generator, StateId, Transition};

use crate::Decisions;
use crate::targets::Targets;

/// What one state says of 64 columns. No column is in both sets.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ControlData {
    pub(crate) enabled: u64,
    pub(crate) disabled: u64,
}

impl ControlData {
    #[inline]
    pub(crate) fn contradicts(self, other: Self) -> bool {
        (self.enabled & other.disabled) | (self.disabled & other.enabled) != 0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// The event of each column but the last, ascending.
    pub(crate) events: Vec<EventId>,
    /// Entries of `data` per state.
    pub(crate) words: usize,
    pub(crate) data: Vec<ControlData>,
    pub(crate) targets: Targets,
}

impl Table {
    /// The reachable part of the supervisor with every decision, numbered breadth first so that
    /// the supervisor's own numbering has no say in any result.
    pub(crate) fn new(decisions: &Decisions<'_>, initial: StateId) -> Self {
        let supervisor = decisions.supervisor();
        let mut table = Self::blank(supervisor.num_states(), supervisor.alphabet().ids().collect());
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
                table.data[at * table.words + word].disabled = disabled;
            }
            if supervisor.is_marked(state) {
                table.enable(at, table.marking(), at as u32);
            } else if decisions.withholds_marking(state) {
                table.disable(at, table.marking());
            }
            at += 1;
        }
        table.data.truncate(at * table.words);
        table
    }

    /// States that say nothing.
    pub(crate) fn blank(states: usize, events: Vec<EventId>) -> Self {
        let (words, targets) =
            (bits::words_for(events.len() + 1), Targets::new(states, events.len() + 1));
        Self { events, words, data: vec![ControlData::default(); states * words], targets }
    }

    pub(crate) fn num_states(&self) -> usize {
        self.data.len() / self.words
    }

    /// The column that stands for marking; those below it are events.
    pub(crate) fn marking(&self) -> usize {
        self.events.len()
    }

    #[inline]
    pub(crate) fn row(&self, state: usize) -> &[ControlData] {
        &self.data[state * self.words..][..self.words]
    }

    /// The enabled columns of `state` with their targets.
    pub(crate) fn transitions(&self, state: usize) -> impl Iterator<Item = (usize, u32)> {
        let columns = bits::members(self.row(state).iter().map(|word| word.enabled));
        columns.map(move |column| (column, self.targets.get(state, column)))
    }

    #[inline]
    pub(crate) fn target(&self, state: usize, column: usize) -> Option<u32> {
        let enabled = self.row(state)[column / 64].enabled >> (column % 64) & 1;
        (enabled == 1).then(|| self.targets.get(state, column))
    }

    #[inline]
    pub(crate) fn is_disabled(&self, state: usize, column: usize) -> bool {
        self.row(state)[column / 64].disabled >> (column % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn enable(&mut self, state: usize, column: usize, target: u32) {
        self.data[state * self.words + column / 64].enabled |= 1 << (column % 64);
        self.targets.set(state, column, target);
    }

    #[inline]
    pub(crate) fn disable(&mut self, state: usize, column: usize) {
        self.data[state * self.words + column / 64].disabled |= 1 << (column % 64);
    }

    /// Per column, the states that enable it.
    pub(crate) fn sources(&self) -> BitRows {
        let mut sources = BitRows::new(self.marking() + 1, self.num_states());
        for state in 0..self.num_states() {
            let columns = bits::members(self.row(state).iter().map(|word| word.enabled));
            columns.for_each(|column| bits::insert(sources.row_mut(column), state));
        }
        sources
    }

    /// The set of the columns of `events`, which must all have one.
    fn columns_of(&self, events: &[EventId]) -> Vec<u64> {
        let column = |event| self.events.binary_search(event).expect("a decided event stays");
        bits::set_of(self.marking() + 1, events.iter().map(column))
    }

    /// A copy that disables only the events `decided`.
    pub(crate) fn deciding(&self, decided: &[EventId]) -> Self {
        let (mut table, kept) = (self.clone(), self.columns_of(decided));
        table
            .data
            .iter_mut()
            .zip(kept.iter().cycle())
            .for_each(|(data, kept)| data.disabled &= kept);
        table
    }

    /// The columns of the events `decided` and of those that ever change the state, ascending.
    pub(crate) fn needed_columns(&self, decided: &[EventId]) -> Vec<usize> {
        let mut needed = self.columns_of(decided);
        for state in 0..self.num_states() {
            let moves = self.transitions(state).filter(|&(_, target)| target as usize != state);
            moves.for_each(|(column, _)| bits::insert(&mut needed, column));
        }
        bits::members(needed).collect()
    }

    /// The same with just the [needed columns](Self::needed_columns) and marking.
    pub(crate) fn narrowed(&self, decided: &[EventId]) -> Self {
        let (needed, mut place) = (self.needed_columns(decided), vec![None; self.marking() + 1]);
        needed
            .iter()
            .chain([&self.marking()])
            .zip(0..)
            .for_each(|(&old, new)| place[old] = Some(new));
        let events = needed.iter().map(|&column| self.events[column]).collect();
        let mut table = Self::blank(self.num_states(), events);
        for state in 0..self.num_states() {
            for (column, target) in self.transitions(state) {
                place[column].inspect(|&column| table.enable(state, column, target));
            }
            let disabled = bits::members(self.row(state).iter().map(|word| word.disabled));
            disabled.filter_map(|column| place[column]).for_each(|new| table.disable(state, new));
        }
        table
    }

    /// The generator over the events `decided` and those that change the state. It leaves other
    /// controllable events to their owners, by self-loops.
    pub(crate) fn to_generator(
        &self,
        name: &str,
        events: &Alphabet,
        decided: &[EventId],
    ) -> Generator {
        let mut alphabet = Alphabet::new();
        let adopt = |column: usize| {
            let event = self.events[column];
            let is_for_others =
                events.is_controllable(event) && decided.binary_search(&event).is_err();
            (column, alphabet.adopt(events, event), is_for_others)
        };
        let kept: Vec<_> = self.needed_columns(decided).into_iter().map(adopt).collect();
        let (mut offsets, mut transitions, mut marked) = (vec![0], Vec::new(), Vec::new());
        for state in 0..self.num_states() {
            transitions.extend(kept.iter().filter_map(|&(column, event, is_for_others)| {
                let target = self.target(state, column).or(is_for_others.then_some(state as u32))?;
                Some(Transition::new(event, StateId::new(target as usize)))
            }));
            offsets.push(transitions.len());
            marked.push(self.target(state, self.marking()).is_some());
        }
        Generator::from_rows(name, alphabet, offsets, transitions, marked)
    }
}

/// How large a table is, or would be.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) states: usize,
    pub(crate) events: usize,
    pub(crate) transitions: usize,
}

impl Size {
    pub(crate) fn of(table: &Table) -> Self {
        let transitions = table.data.iter().map(|word| word.enabled.count_ones() as usize).sum();
        Self { states: table.num_states(), events: table.events.len(), transitions }
    }

    pub(crate) fn words(self) -> usize {
        bits::words_for(self.events + 1)
    }

    pub(crate) fn bytes(self) -> usize {
        let targets = Targets::bytes(self.states, self.events + 1, self.transitions);
        self.states.saturating_mul(16 * self.words()).saturating_add(targets)
    }
}
