//! The numbers that a TCT file lists, on their way to a component.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use fleetsup_automata::StateId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{self, Entry, Table};
use crate::diagnostic::listed;
use crate::draft::Draft;
use crate::file::Neighbours;
use crate::source::Source;
use crate::{Component, Diagnostic, Document, Error, Format, Role, inputs, limits};

pub(super) struct Listing {
    pub(super) name: String,
    pub(super) marked: Vec<bool>,
    pub(super) are_all_marked: bool,
    pub(super) vocal: Vec<StateId>,
    transitions: Vec<(StateId, u32, StateId)>,
    /// Where each event first stands.
    events: FxHashMap<u32, usize>,
}

impl Listing {
    /// Starts with the count of states that stands at `at`.
    pub(super) fn new(source: &Source, at: usize, count: i64) -> Result<Self, Error> {
        let count = u64::try_from(count)
            .map_err(|_| source.error(at, format!("{count} is not a number of states")))?;
        Ok(Self {
            name: String::new(),
            marked: vec![false; limits::admit_states(source, at, count)?],
            are_all_marked: false,
            vocal: Vec::new(),
            transitions: Vec::new(),
            events: FxHashMap::default(),
        })
    }

    pub(super) fn state(&self, number: i64) -> Result<StateId, String> {
        let count = self.marked.len();
        let state = usize::try_from(number).ok().filter(|&state| state < count);
        state.map(StateId::new).ok_or_else(|| {
            format!("there is no state {number}: the file declares {count}, numbered from 0")
        })
    }

    /// Adds a transition whose event stands at `at`.
    pub(super) fn add(
        &mut self,
        at: usize,
        (source, event, target): (StateId, i64, StateId),
    ) -> Result<(), String> {
        let event = u32::try_from(event).map_err(|_| format!("{event} is not an event number"))?;
        self.events.entry(event).or_insert(at);
        self.transitions.push((source, event, target));
        Ok(())
    }

    pub(super) fn into_document(
        mut self,
        source: &Arc<Source>,
        format: Format,
        neighbours: Neighbours,
    ) -> Result<Document, Error> {
        let mut warnings = Vec::new();
        if !self.vocal.is_empty() {
            let states = listed(self.vocal.iter().map(|state| state.index()));
            warnings.push(source.remark(format!("the vocal outputs of {states} are ignored")));
        }
        let path = table::path_for(source.path());
        let has_table = neighbours == Neighbours::Read && path.is_file();
        let table =
            if has_table { self.table(source, &path, &mut warnings)? } else { Table::default() };
        self.drop_holder(&table);
        let component = self.into_component(source, &table)?;
        Ok(Document { warnings, ..Document::new(source, format, vec![component]) })
    }

    /// The name table at `path`; an empty one if it has outlived the file.
    fn table(
        &self,
        source: &Source,
        path: &Path,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Table, Error> {
        inputs::remember(path);
        let (mut table, shown) = (Table::read(path)?, path.display());
        warnings.extend(table.assumed.take());
        if table.size.is_some_and(|size| size != (self.marked.len(), self.transitions.len())) {
            warnings.push(source.remark(format!(
                "the name table {shown} is ignored, since the automaton has changed; to use it all \
                 the same, delete its `size` line"
            )));
            return Ok(Table::default());
        }
        let mut unnamed: BTreeSet<u32> = self.events.keys().copied().collect();
        table.entries.iter().for_each(|entry| _ = unnamed.remove(&entry.number));
        if !unnamed.is_empty() {
            let events = listed(unnamed);
            warnings
                .push(source.remark(format!("the name table {shown} has no name for {events}")));
        }
        Ok(table)
    }

    /// Removes the last state if it only holds the blocked events for TCT.
    fn drop_holder(&mut self, table: &Table) {
        let blocked = table.entries.iter().filter(|entry| entry.is_blocked);
        let blocked: FxHashSet<u32> = blocked.map(|entry| entry.number).collect();
        let [_, .., false] = self.marked[..] else { return };
        let last = StateId::new(self.marked.len() - 1);
        let mut touching =
            self.transitions.iter().filter(|t| t.0 == last || t.2 == last).peekable();
        if touching.peek().is_some() && touching.all(|t| t.0 == t.2 && blocked.contains(&t.1)) {
            self.transitions.retain(|t| t.0 != last);
            self.marked.pop();
        }
    }

    fn into_component(self, source: &Arc<Source>, table: &Table) -> Result<Component, Error> {
        let entries: FxHashMap<u32, &Entry> = table.entries.iter().map(|e| (e.number, e)).collect();
        let blocked = table.entries.iter().filter(|e| e.is_blocked).map(|entry| entry.number);
        let mut numbers: Vec<u32> = self.events.keys().copied().chain(blocked).collect();
        numbers.sort_unstable();
        numbers.dedup();

        let mut draft = Draft::new(source, 0, &self.name);
        let mut ids = FxHashMap::default();
        for &number in &numbers {
            let entry = entries.get(&number);
            let name = entry.map_or_else(|| number.to_string(), |entry| entry.name.clone());
            let event = draft.event(&name, self.events.get(&number).copied().unwrap_or_default());
            if event.index() != ids.len() {
                let message = format!("two events are called `{name}`");
                return Err(Error::in_file(&table::path_for(source.path()), message));
            }
            draft.set_flags(event, number % 2 == 1, entry.is_none_or(|e| e.is_observable));
            ids.insert(number, event);
        }
        for is_marked in self.marked {
            let state = draft.builder.add_state();
            if state.index() == 0 {
                draft.builder.set_initial(state);
            }
            if is_marked || self.are_all_marked {
                draft.builder.set_marked(state);
            }
        }
        for (source, event, target) in self.transitions {
            draft.builder.add_transition(source, ids[&event], target);
        }
        Ok(Component { numbers, is_tct: true, ..draft.finish(Role::Unknown) })
    }
}
