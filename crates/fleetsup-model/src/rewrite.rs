//! Small steps that the writers of other tools' languages take on parts.

use fleetsup_expression::Expr;

use crate::{Component, Edge, Formula, Parts, VariableId};

impl Component {
    /// The condition that it can take `edge`.
    pub fn enabled(&self, edge: &Edge) -> Formula {
        let there = self.location.zip(edge.locations).map(|(id, (from, _))| id.is(from));
        Expr::all(there.into_iter().chain([edge.guard.clone()]))
    }

    /// The variable of each update on its edges.
    pub fn assigned(&self) -> impl Iterator<Item = VariableId> {
        self.edges.iter().flat_map(|edge| &edge.updates).map(|(id, _)| *id)
    }

    /// Makes its location one more variable that its edges read and assign.
    pub fn drop_location(&mut self) {
        let Some(id) = self.location else { return };
        for at in 0..self.edges.len() {
            let guard = self.enabled(&self.edges[at]);
            let edge = &mut self.edges[at];
            edge.guard = guard;
            edge.updates.extend(edge.locations.take().map(|(_, to)| (id, Expr::Int(to))));
        }
        self.location = None;
    }
}

impl Parts {
    /// Every definition, guard, new value and condition.
    pub fn formulas_mut(&mut self) -> impl Iterator<Item = &mut Formula> {
        let edges = self.components.iter_mut().flat_map(|component| &mut component.edges);
        let on_edges = edges.flat_map(|Edge { guard, updates, .. }| {
            updates.iter_mut().map(|(_, value)| value).chain([guard])
        });
        let named = self.definitions.iter_mut().map(|it| &mut it.value);
        let invariants = self.invariants.iter_mut().map(|it| &mut it.condition);
        let marked = self.marked.iter_mut().map(|(_, condition)| condition);
        named.chain(on_edges).chain(invariants).chain(&mut self.initial).chain(marked)
    }
}
