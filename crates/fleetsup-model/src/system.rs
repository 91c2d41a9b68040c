//! Parts that are checked to fit together.

use std::ops::Deref;
use std::sync::Arc;

use fleetsup_automata::EventId;

use crate::check::{check_parts, check_rules};
use crate::{Definition, Edge, Formula, GroupId, ParseError, Parts, Rules, Scope, SystemError};

/// A plant with its requirements: the one meaning that every reader gives and every engine takes.
#[derive(Clone, Debug, Eq)]
pub struct System {
    parts: Parts,
    /// Per event, each component that has it, with the positions of its edges for it.
    takers: Vec<Vec<(usize, Vec<usize>)>>,
    /// Per event, the groups of those components.
    acting: Vec<Vec<GroupId>>,
    /// What it was lowered from. That has the constants, and the groups even if all agents are apart.
    pub(crate) source: Option<Arc<crate::fields::Model>>,
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts
    }
}

impl Deref for System {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.parts
    }
}

impl System {
    /// Checks that `parts` fit together: every id is known and every value in its range, an event
    /// has one writer for each variable, a definition uses only earlier ones, and an agent's
    /// variable is used only where that agent acts or is summed over.
    ///
    /// # Errors
    /// The first fault found.
    pub fn new(parts: Parts) -> Result<Self, SystemError> {
        let acting = check_parts(&parts)?;
        let mut takers: Vec<Vec<(usize, Vec<usize>)>> = vec![Vec::new(); parts.events.len()];
        for (at, component) in parts.components.iter().enumerate() {
            for event in &component.alphabet {
                let list = &mut takers[event.index()];
                if list.last().is_none_or(|last| last.0 != at) {
                    list.push((at, Vec::new()));
                }
            }
            for (position, edge) in component.edges.iter().enumerate() {
                let taker = takers[edge.event.index()].last_mut();
                taker.expect("the event is in the alphabet").1.push(position);
            }
        }
        Ok(Self { parts, takers, acting, source: None })
    }

    /// The parts, to change them and check them again.
    pub fn into_parts(self) -> Parts {
        self.parts
    }

    /// The position of each component that has `event`, with its edges for it.
    pub fn takers(
        &self,
        event: EventId,
    ) -> impl Iterator<Item = (usize, impl Iterator<Item = &Edge> + Clone)> + Clone {
        self.takers[event.index()].iter().map(|(at, edges)| {
            (*at, edges.iter().map(|&edge| &self.parts.components[*at].edges[edge]))
        })
    }

    /// The groups of which one agent takes `event`, in ascending order.
    pub fn groups_of(&self, event: EventId) -> &[GroupId] {
        &self.acting[event.index()]
    }

    /// The group called `name`.
    pub fn find_group(&self, name: &str) -> Option<GroupId> {
        self.groups.iter().position(|group| group.name == name).map(GroupId::new)
    }

    /// Checks `rules` as [`new`](Self::new) checks parts, and that their events are controllable.
    ///
    /// # Errors
    /// The first fault found.
    pub fn check_rules(&self, rules: &Rules) -> Result<(), SystemError> {
        check_rules(&self.parts, &self.acting, rules)
    }

    /// The system's names with those of `more`, which continues its definitions.
    pub fn scope<'a>(&'a self, more: &'a [Definition]) -> Scope<'a> {
        Scope::new(&self.parts, more)
    }

    /// Reads one formula; see [`Scope::parse`].
    ///
    /// # Errors
    /// Faults of syntax, and names that are unknown or ambiguous.
    pub fn parse(&self, text: &str, more: &[Definition]) -> Result<Formula, ParseError> {
        self.scope(more).parse(text)
    }

    /// Prints one formula; see [`Scope::print`].
    pub fn print(&self, formula: &Formula, more: &[Definition]) -> String {
        self.scope(more).print(formula)
    }
}
