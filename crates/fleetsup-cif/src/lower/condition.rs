//! Invariants, and the conditions for initial and marked states.

use fleetsup_expression::Expr;
use fleetsup_model::{Component, Edge, Formula, Role};

use super::lowering::Lowering;
use crate::error::Result;
use crate::evaluate::{Context, Scalar};
use crate::scope::{Entity, ScopeId, Source};
use crate::syntax::tree::{Invariant, Item, Start, Storage};

impl<'a> Lowering<'a> {
    /// An item that stands outside locations.
    pub(super) fn condition(&mut self, scope: ScopeId, item: &'a Item) -> Result<()> {
        match item {
            Item::Initial(all) => {
                let condition = self.evaluator.condition(Context::of(scope), all)?;
                self.evaluator.parts.initial.push(condition.formula);
            }
            Item::Marked(all) => {
                let condition = self.evaluator.condition(Context::of(scope), all)?;
                self.evaluator.parts.marked.push((None, condition.formula));
            }
            _ => self.constraint(scope, item, &Expr::Bool(true))?,
        }
        Ok(())
    }

    /// Invariants that bind where `within` holds, or equations, which their variables have read.
    pub(super) fn constraint(
        &mut self,
        scope: ScopeId,
        item: &'a Item,
        within: &Formula,
    ) -> Result<()> {
        match item {
            Item::Invariants(all) => {
                all.iter().try_for_each(|one| self.invariant(scope, one, within))
            }
            Item::Equations(all) => all.iter().try_for_each(|(name, _)| {
                if let Some(Entity::Datum(id)) = self.scopes.own(scope, &name.text)
                    && let Source::Declared(Storage::Algebraic, Start::Default) =
                        self.scopes.data[id].source
                {
                    return Ok(());
                }
                let message =
                    format!("`{}` is no `alg` without a value in this component", name.text);
                Err(name.place.error(message))
            }),
            _ => Ok(()),
        }
    }

    fn invariant(
        &mut self,
        scope: ScopeId,
        written: &'a Invariant,
        within: &Formula,
    ) -> Result<()> {
        let role = written.role.ok_or_else(|| {
            written.place.error("an invariant must be a `plant` or a `requirement`")
        })?;
        let own = std::slice::from_ref(&written.condition);
        let own = self.evaluator.condition(Context::of(scope), own)?;
        let condition = Scalar::join(true, [Scalar::condition(within.clone()).not(), own]);
        let name = self.label(scope, written, role);
        let copies = written.events.len() + 4 + name.len() / 16;
        self.evaluator.charge(&condition.clone().into(), written.events.len())?;
        self.evaluator.steps.take(copies).map_err(|error| error.at(written.place))?;
        if written.events.is_empty() {
            let invariant = fleetsup_model::Invariant::new(&name, role, condition.formula);
            self.evaluator.parts.invariants.push(invariant);
            return Ok(());
        }
        let mut component = Component::new(&name, role);
        for event in &written.events {
            component.alphabet.push(self.event(scope, event)?.1);
        }
        component.alphabet.sort_unstable();
        component.alphabet.dedup();
        for &event in &component.alphabet {
            let mut edge = Edge::new(event, None);
            edge.guard = condition.formula.clone();
            component.edges.push(edge);
        }
        self.needs.push(self.evaluator.parts.components.len());
        self.evaluator.parts.components.push(component);
        Ok(())
    }

    /// An invariant without a label is called after its place.
    fn label(&mut self, scope: ScopeId, written: &Invariant, role: Role) -> String {
        let name = match &written.label {
            Some(label) => self.scopes.path(scope, &label.text).join("."),
            None => {
                let kind = if role == Role::Plant { "plant invariant" } else { "requirement" };
                let place = self.files.describe(written.place);
                match self.scopes.all[scope].path.join(".") {
                    top if top.is_empty() => format!("{kind} at {place}"),
                    inner => format!("{kind} of {inner} at {place}"),
                }
            }
        };
        let taken = written.label.as_ref().and_then(|label| self.scopes.own(scope, &label.text));
        let uses = self.labels.entry(name.clone()).or_insert(taken.is_some().into());
        *uses += 1;
        if *uses == 1 { name } else { format!("{name} ({uses})") }
    }

    /// An event in no automaton's alphabet never happens, so no `needs` may offer it.
    pub(super) fn drop_idle_needs(&mut self) {
        let parts = &mut self.evaluator.parts;
        let is_needs = |at: &usize| self.needs.binary_search(at).is_ok();
        let mut used = vec![false; parts.events.len()];
        for (_, component) in parts.components.iter().enumerate().filter(|it| !is_needs(&it.0)) {
            component.alphabet.iter().for_each(|event| used[event.index()] = true);
        }
        for (at, mut component) in std::mem::take(&mut parts.components).into_iter().enumerate() {
            component.alphabet.retain(|event| used[event.index()]);
            component.edges.retain(|edge| used[edge.event.index()]);
            if !(is_needs(&at) && component.alphabet.is_empty()) {
                parts.components.push(component);
            }
        }
    }
}
