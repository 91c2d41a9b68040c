//! What lowering keeps.

use std::collections::BTreeMap;

use fleetsup_automata::EventId;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::evaluate::Evaluator;
use crate::files::Files;
use crate::scope::{ScopeId, Scopes};
use crate::syntax::tree::{Edge, Name, Usage};

pub(super) struct Lowering<'a> {
    pub(super) files: &'a Files,
    pub(super) scopes: &'a Scopes<'a>,
    pub(super) evaluator: Evaluator<'a>,
    /// The id of each declared event that is controllable or uncontrollable.
    pub(super) events: Vec<Option<EventId>>,
    /// For each channel in use, the edges that send or receive.
    pub(super) channels: BTreeMap<usize, Vec<Port<'a>>>,
    /// The components that stand for a `needs`.
    pub(super) needs: Vec<usize>,
    /// How often each name was given to an invariant.
    pub(super) labels: FxHashMap<String, usize>,
}

/// An edge of an automaton, for one of its events.
#[derive(Clone, Copy)]
pub(super) struct Port<'a> {
    pub(super) scope: ScopeId,
    pub(super) component: usize,
    pub(super) source: usize,
    pub(super) edge: &'a Edge,
    pub(super) name: &'a Name,
    pub(super) usage: &'a Usage,
}

impl Lowering<'_> {
    /// The position of the declared event that `name` stands for, and its id.
    pub(super) fn event(&mut self, scope: ScopeId, name: &Name) -> Result<(usize, EventId)> {
        self.evaluator.steps.take(2).map_err(|error| error.at(name.place))?;
        let declared = self.scopes.event(scope, name)?;
        let id = self.events[declared].ok_or_else(|| {
            let name = self.scopes.events[declared].name;
            name.place.error(format!("`{}` must be `controllable` or `uncontrollable`", name.text))
        })?;
        Ok((declared, id))
    }
}
