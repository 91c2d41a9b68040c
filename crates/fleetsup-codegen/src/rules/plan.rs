//! What each controller of a program keeps, asks and updates, in no language yet.

use std::collections::BTreeSet;

use fleetsup_automata::LimitError;
use fleetsup_expression::{Expr, Operator};
use fleetsup_runtime::CompileError;
use fleetsup_runtime::program::{Cause, Formula, Move, Name, Program};

use super::formula::{has_value, magnitude, tidy};
use crate::names::{Identifier, commented, identifiers};

pub(super) struct Plan<'a> {
    pub(super) program: &'a Program,
    integers: Vec<Identifier>,
    definitions: Vec<Identifier>,
    /// For each definition, the condition that it divides by no 0.
    pub(super) defined: Vec<Formula>,
    /// The agents' integers that callers hold and pass. Others follow from a move's label.
    pub(super) passed: Vec<usize>,
    /// Whether the supervisor also follows all that tells which events are possible.
    pub(super) follows_plant: bool,
    pub(super) units: Vec<Unit>,
    /// The width of the one signed type, which holds every intermediate result.
    pub(super) bits: u32,
}

/// One controller.
pub(super) struct Unit {
    pub(super) id: Identifier,
    pub(super) description: String,
    /// The shared integers that it keeps.
    pub(super) fields: Vec<usize>,
    /// The moves that concern it.
    pub(super) steps: Vec<Step>,
}

pub(super) struct Step {
    pub(super) number: usize,
    pub(super) is_decided: bool,
    /// The definitions that it needs, in order.
    pub(super) definitions: Vec<(usize, Formula)>,
    /// What must hold, and why. They keep every update in its range.
    pub(super) conditions: Vec<(Formula, String)>,
    pub(super) updates: Vec<(usize, Formula)>,
}

impl<'a> Plan<'a> {
    /// `owners` has each controller's name, with its group or single plant unless it decides all.
    pub(super) fn new(
        program: &'a Program,
        owners: &[(String, Option<&str>)],
        passes_all: bool,
    ) -> Result<Self, CompileError> {
        let is_implied = |group: usize| {
            let mut moves =
                program.moves.iter().filter(|m| program.events[m.event].groups.contains(&group));
            let own = &program.groups[group].integers;
            !passes_all
                && moves.all(|step| own.iter().all(|at| sources(step).iter().any(|s| s.0 == *at)))
                && !program
                    .definitions
                    .iter()
                    .any(|one| own.iter().any(|at| program.reads([&one.value]).contains(at)))
        };
        let groups = program.groups.iter().enumerate().filter(|&(at, _)| !is_implied(at));
        let mut defined = Vec::new();
        for one in &program.definitions {
            defined.push(tidy(program, &has_value(&one.value, &defined), &[]));
        }
        let mut plan = Self {
            program,
            defined,
            follows_plant: passes_all,
            integers: identifiers(program.integers.iter().map(|one| &*one.name), ""),
            definitions: identifiers(program.definitions.iter().map(|one| &*one.name), ""),
            passed: groups.flat_map(|(_, group)| group.integers.clone()).collect(),
            units: Vec::new(),
            bits: 0,
        };
        let ids = identifiers(owners.iter().map(|(name, _)| &**name), "events");
        plan.units =
            owners.iter().zip(ids).map(|((name, owner), id)| plan.unit(name, *owner, id)).collect();
        let steps = plan.units.iter().flat_map(|unit| &unit.steps);
        let formulas = steps.flat_map(|step| {
            let values = step.definitions.iter().chain(&step.updates).map(|one| &one.1);
            values.chain(step.conditions.iter().map(|one| &one.0))
        });
        let held = plan.units.iter().flat_map(|unit| &unit.fields).chain(&plan.passed);
        let held = held.map(|&at| magnitude(program, &Expr::Name(Name::Integer(at))));
        let most =
            formulas.map(|formula| magnitude(program, formula)).chain(held).max().unwrap_or(0);
        let bits = [16, 32, 64].into_iter().find(|bits| most < 1 << (bits - 1));
        plan.bits =
            bits.ok_or(LimitError::Count(64, "bits in the arithmetic of generated code"))?;
        Ok(plan)
    }

    /// The definitions that `formulas` read, each after those that it reads.
    pub(super) fn needed<'f>(
        &self,
        formulas: impl Iterator<Item = &'f Formula>,
    ) -> Vec<(usize, Formula)> {
        let note = |formula: &Formula, open: &mut BTreeSet<usize>| {
            formula.for_each_name(&mut |name| {
                if let Name::Definition(at) = name {
                    open.insert(*at);
                }
            });
        };
        let (mut open, mut found) = (BTreeSet::new(), Vec::new());
        formulas.for_each(|formula| note(formula, &mut open));
        while let Some(at) = open.pop_last() {
            let value = tidy(self.program, &self.program.definitions[at].value, &[]);
            note(&value, &mut open);
            found.push((at, value));
        }
        found.reverse();
        found
    }

    /// The prefixes keep a name from being a keyword.
    pub(super) fn integer(&self, at: usize) -> String {
        format!("v_{}", self.integers[at].snake())
    }

    pub(super) fn definition(&self, at: usize) -> String {
        format!("d_{}", self.definitions[at].snake())
    }

    /// `name`, after `own` if the controller holds it and after `acting` if the agent does.
    pub(super) fn spell(&self, name: Name, own: &str, acting: &str) -> String {
        match name {
            Name::Integer(at) if self.passed.contains(&at) => {
                format!("{acting}{}", self.integer(at))
            }
            Name::Integer(at) => format!("{own}{}", self.integer(at)),
            Name::Definition(at) => self.definition(at),
            other => unreachable!("rules have no {other:?}"),
        }
    }

    /// What the integer `at` is, for a comment.
    pub(super) fn describe(&self, at: usize) -> String {
        let integer = &self.program.integers[at];
        let mut text =
            format!("`{}`, {} to {}", commented(&integer.name), integer.least, integer.greatest);
        let labels = (integer.least..).zip(&integer.labels).take(16);
        text.extend(labels.map(|(value, label)| format!(", {value} is `{}`", commented(label))));
        if let Some((group, each)) = integer.per_agent.filter(|one| one.1 != 0) {
            let group = &self.program.groups[group];
            text += &format!(
                "; add {each} for each agent of `{}` beyond {}",
                commented(&group.name),
                group.agents
            );
        }
        text
    }
}

/// The states from which `step` is taken.
pub(super) fn sources(step: &Move) -> Vec<(usize, i64)> {
    let own = step.conditions.iter().filter(|one| one.cause == Cause::Agent);
    let source = |holds: &Formula| match (holds, holds.operands()) {
        (Expr::Binary(Operator::Equal, _), [Expr::Name(Name::Integer(at)), Expr::Int(value)]) => {
            Some((*at, *value))
        }
        _ => None,
    };
    own.filter_map(|one| source(&one.holds)).collect()
}
