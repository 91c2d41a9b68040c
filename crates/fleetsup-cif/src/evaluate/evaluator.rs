//! What evaluation keeps, and its limits.

use std::collections::BTreeMap;

use fleetsup_expression::Expr;
use fleetsup_model::{Formula, Parts, VariableId};

use super::value::Value;
use crate::error::{Error, Result};
use crate::limits::{DEPTH, Steps};
use crate::scope::{ScopeId, Scopes};

pub(crate) struct Evaluator<'a> {
    pub(crate) scopes: &'a Scopes<'a>,
    pub(crate) steps: Steps,
    /// Gains a definition for each constant and algebraic variable at its first use.
    pub(crate) parts: Parts,
    /// The variable of each automaton whose locations have names.
    pub(crate) locations: Vec<Option<VariableId>>,
    /// The variable of each datum that is part of the state.
    pub(crate) variables: Vec<Option<VariableId>>,
    pub(super) values: Vec<Memo<'a>>,
    /// New values for constants, and whether each was used.
    pub(super) overrides: BTreeMap<&'a str, (i64, bool)>,
    depth: usize,
}

#[derive(Clone)]
pub(super) enum Memo<'a> {
    Unknown,
    /// A use in this state closes a circle.
    Underway,
    Known(Value<'a>),
}

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(crate) struct Context<'c, 'a> {
    pub(crate) scope: ScopeId,
    /// The parameters and variables of a function.
    pub(super) locals: &'c [(&'a str, Value<'a>)],
    /// The value of `?`.
    pub(crate) received: Option<&'c Value<'a>>,
}

impl Context<'_, '_> {
    pub(crate) fn of(scope: ScopeId) -> Self {
        Self { scope, locals: &[], received: None }
    }
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(
        scopes: &'a Scopes<'a>,
        steps: Steps,
        constants: &'a BTreeMap<String, i64>,
    ) -> Self {
        Self {
            scopes,
            steps,
            parts: Parts::default(),
            locations: vec![None; scopes.all.len()],
            variables: vec![None; scopes.data.len()],
            values: vec![Memo::Unknown; scopes.data.len()],
            overrides: constants.iter().map(|(name, value)| (&**name, (*value, false))).collect(),
            depth: 0,
        }
    }

    /// Runs `inner` one level further down.
    pub(super) fn deeper<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.steps.take(1)?;
        if self.depth == DEPTH {
            return Err(too_deep());
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    /// Pays for `copies` of `value`.
    pub(crate) fn charge(&mut self, value: &Value<'a>, copies: usize) -> Result<()> {
        let (size, depth) = value.measure();
        if depth > DEPTH { Err(too_deep()) } else { self.steps.take(size.saturating_mul(copies)) }
    }

    /// The condition that `automaton` is in the location at this position.
    pub(crate) fn is_at(&self, automaton: ScopeId, location: usize) -> Formula {
        match self.locations[automaton] {
            Some(id) if self.parts.variable(id).greatest > 0 => id.is(location as i64),
            _ => Expr::Bool(true),
        }
    }
}

fn too_deep() -> Error {
    Error::limit(DEPTH, "operations, calls or parameters inside each other")
}
