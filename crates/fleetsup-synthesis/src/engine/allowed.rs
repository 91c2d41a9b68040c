//! What the components allow: for each state of each, a mask of events.
//!
//! A component stores only the words of a mask in which its own events lie, and the last word, which
//! has the bit for "marked". All other words are full. So memory is linear in the components.

use std::ops::Range;

use fleetsup_automata::{EventId, StateId};

use super::layout::Field;
use super::mask::{self, Mask};
use super::system::{Behaviour, Component, Role, System};

/// Masks of up to so many words are stored whole, and every component is looked at in every state.
const FEW_WORDS: usize = 4;

/// Rows of `Allowed::rows`, one for each value of a field. Values above `last` share its row, which
/// is all that a counter needs.
#[derive(Clone, Debug)]
struct Rows {
    field: Field,
    last: u32,
    start: usize,
    /// The words that a row holds before the last one.
    span: Range<usize>,
}

impl Rows {
    #[inline(always)]
    fn row<'a>(&self, rows: &'a [u64], key: &[u64], width: usize) -> &'a [u64] {
        &rows[self.start + self.field.read(key).min(self.last as usize) * width..][..width]
    }

    fn restrict(&self, rows: &[u64], key: &[u64], allowed: &mut [u64]) {
        let row = self.row(rows, key, self.span.len() + 1);
        mask::intersect(&mut allowed[self.span.clone()], row);
        allowed[allowed.len() - 1] &= row[self.span.len()];
    }
}

/// The components of one role in one word of a key. In a large system most words are as they were
/// at the start, and one row then answers for all their components.
#[derive(Debug)]
struct Word {
    position: usize,
    at_start: u64,
    members: Range<usize>,
    together: Rows,
}

#[derive(Debug)]
pub(super) struct Allowed {
    events: usize,
    rows: Vec<u64>,
    by_component: Vec<Rows>,
    /// In the order of their words.
    by_role: [Vec<Rows>; 4],
    /// Only for masks of more than `FEW_WORDS`.
    words: [Vec<Word>; 4],
}

impl Allowed {
    /// The memory that it takes for `system`.
    pub(super) fn bytes(system: &System<'_>) -> usize {
        let bytes = |one: &Component<'_>| {
            (last_row(one) as usize + 1)
                .saturating_mul(8 * span(one, system.alphabet.len()).len() + 8)
        };
        system.components.iter().map(bytes).fold(0, usize::saturating_add)
    }

    pub(super) fn new(
        components: &[(&Component<'_>, Field)],
        events: usize,
        start: &[u64],
    ) -> Self {
        let (rows, by_component, by_role, words) = Default::default();
        let mut allowed = Self { events, rows, by_component, by_role, words };
        components.iter().for_each(|&(component, field)| allowed.add(component, field));
        if events / 64 >= FEW_WORDS {
            (0..allowed.by_role.len()).for_each(|role| allowed.gather_words(role, start));
        }
        allowed
    }

    fn add(&mut self, component: &Component<'_>, field: Field) {
        let (span, last) = (span(component, self.events), last_row(component));
        let rows = Rows { field, last, start: self.rows.len(), span };
        let place = |bit| place(&rows.span, self.events, bit).expect("the span has its events");
        let mut free = vec![u64::MAX; rows.span.len() + 1];
        if let Behaviour::Table(_, own) = &component.behaviour {
            own.iter().for_each(|event| mask::set(&mut free, place(event.index()), false));
        }
        for value in 0..=last {
            let at = self.rows.len();
            self.rows.extend(&free);
            let mut set = |bit, holds| mask::set(&mut self.rows[at..], place(bit), holds);
            match &component.behaviour {
                Behaviour::Table(generator, _) if generator.num_states() == 0 => {}
                Behaviour::Table(generator, own) => {
                    let state = StateId::new(value as usize);
                    set(self.events, generator.is_marked(state));
                    generator
                        .row(state)
                        .iter()
                        .for_each(|t| set(own[t.event().index()].index(), true));
                }
                Behaviour::Counter(counter) => {
                    set(self.events, value == 0 || !counter.must_empty);
                    let below = counter.takes.iter().chain(&counter.needs).filter(|_| value == 0);
                    let above = counter.gives.iter().filter(|_| counter.saturates && value == last);
                    below.chain(above).for_each(|event| set(event.index(), false));
                }
            }
        }
        self.by_role[component.role as usize].push(rows.clone());
        self.by_component.push(rows);
    }

    fn gather_words(&mut self, role: usize, start: &[u64]) {
        let (all, mut first) = (&mut self.by_role[role], 0);
        all.sort_by_key(|rows| rows.field.word);
        for members in all.chunk_by(|a, b| a.field.word == b.field.word) {
            let mut mask = Mask::full(self.events).words;
            members.iter().for_each(|rows| rows.restrict(&self.rows, start, &mut mask));
            let spans = members.iter().map(|rows| rows.span.clone());
            let span = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
            let (field, position) = (members[0].field, members[0].field.word as usize);
            let together = Rows { field, last: 0, start: self.rows.len(), span: span.clone() };
            self.rows.extend(mask[span].iter().chain(mask.last()));
            let members = first..first + members.len();
            first = members.end;
            self.words[role].push(Word { position, at_start: start[position], members, together });
        }
    }

    pub(super) fn field(&self, component: usize) -> Field {
        self.by_component[component].field
    }

    pub(super) fn allows(&self, component: usize, key: &[u64], event: EventId) -> bool {
        let rows = &self.by_component[component];
        place(&rows.span, self.events, event.index())
            .is_none_or(|bit| mask::get(rows.row(&self.rows, key, rows.span.len() + 1), bit))
    }

    /// Takes out of `allowed` what some component of `role` refuses.
    #[inline(always)]
    pub(super) fn restrict(&self, role: Role, key: &[u64], allowed: &mut [u64]) {
        let (all, width) = (&self.by_role[role as usize], allowed.len());
        if width <= FEW_WORDS {
            return all
                .iter()
                .for_each(|rows| mask::intersect(allowed, rows.row(&self.rows, key, width)));
        }
        for word in &self.words[role as usize] {
            let all = match key[word.position] == word.at_start {
                true => std::slice::from_ref(&word.together),
                false => &all[word.members.clone()],
            };
            all.iter().for_each(|rows| rows.restrict(&self.rows, key, allowed));
        }
    }
}

fn last_row(component: &Component<'_>) -> u32 {
    match &component.behaviour {
        Behaviour::Counter(counter) if !counter.saturates => 1,
        _ => component.most(),
    }
}

fn span(component: &Component<'_>, events: usize) -> Range<usize> {
    let last = events / 64;
    if last < FEW_WORDS {
        return 0..last;
    }
    let own = component.events();
    let words = || own.iter().map(|event| event.index() / 64).filter(|&word| word < last);
    words().min().unwrap_or(last)..words().max().map_or(last, |word| word + 1)
}

/// Where `bit` of a whole mask lies in a row, if the row holds its word.
fn place(span: &Range<usize>, events: usize, bit: usize) -> Option<usize> {
    match bit / 64 {
        word if word == events / 64 => Some(64 * span.len() + bit % 64),
        word => span.contains(&word).then(|| bit - 64 * span.start),
    }
}
