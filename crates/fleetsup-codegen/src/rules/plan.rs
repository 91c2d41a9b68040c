//! What each controller of a program keeps, asks and updates, in no language yet.

use std::collections::BTreeSet;

use fleetsup_automata::LimitError;
use fleetsup_expression::{Expr, Operator};
use fleetsup_runtime::CompileError;
use fleetsup_runtime::program::{Cause, Formula, Move, Name, Program, Verdict};

use super::formula::{magnitude, tidy};
use crate::names::{Identifier, commented, identifiers};

pub(super) struct Plan<'a> {
    pub(super) program: &'a Program,
    integers: Vec<Identifier>,
    definitions: Vec<Identifier>,
    /// The agents' integers that callers hold and pass. Others follow from a move's label.
    pub(super) passed: Vec<usize>,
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
        let mut plan = Self {
            program,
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

    fn unit(&self, name: &str, owner: Option<&str>, id: Identifier) -> Unit {
        let program = self.program;
        let local = program.local(owner).expect("the owner is one of the program's");
        let is_own = |at: usize| {
            let group = program.integers[at].agent.map(|group| &*program.groups[group].name);
            group.is_some() && (owner.is_none() || group == owner)
        };
        // A controller updates its own agents, and only reads those of others.
        let is_updated = |at: usize| {
            program.integers[at].agent.is_none() || is_own(at) && self.passed.contains(&at)
        };
        let mut keeps: BTreeSet<usize> = local
            .keeps
            .iter()
            .chain(self.passed.iter().filter(|&&at| is_own(at)))
            .copied()
            .collect();
        loop {
            let updates = program.moves.iter().flat_map(|step| &step.updates);
            let read = program
                .reads(updates.filter(|u| keeps.contains(&u.0) && is_updated(u.0)).map(|u| &u.1));
            if read.is_subset(&keeps) {
                break;
            }
            keeps.extend(read);
        }
        let step = |(number, step): (usize, &Move)| {
            let mut known = sources(step);
            known.retain(|(at, _)| {
                program.integers[*at].agent.is_some() && !self.passed.contains(at)
            });
            let tidy = |formula: &Formula| tidy(program, formula, &known);
            let is_decided = local.decides.contains(&number);
            let updates = step.updates.iter().filter(|u| keeps.contains(&u.0) && is_updated(u.0));
            let mut updates: Vec<_> = updates.map(|(at, value)| (*at, tidy(value))).collect();
            let is_mine = is_decided || owner.is_none() || updates.iter().any(|u| is_own(u.0));
            let is_asked = |one: &&fleetsup_runtime::program::Condition| match one.verdict {
                Verdict::Violation
                    if one.cause == Cause::Invariant || one.cause == Cause::DeadEnd =>
                {
                    false
                }
                _ => is_mine && program.reads([&tidy(&one.holds)]).is_subset(&keeps),
            };
            let asked = step.conditions.iter().filter(is_asked);
            let mut conditions: Vec<_> =
                asked.map(|one| (tidy(&one.holds), reason(one.cause, &one.name))).collect();
            for (at, value) in &updates {
                let (integer, Some((least, most))) =
                    (&program.integers[*at], program.bounds(value))
                else {
                    continue;
                };
                let ends = [
                    (least < integer.least, Operator::AtLeast, integer.least),
                    (most > integer.greatest, Operator::AtMost, integer.greatest),
                ];
                for (_, operator, end) in ends.into_iter().filter(|end| end.0) {
                    let holds = tidy(&Expr::binary(operator, value.clone(), Expr::Int(end)));
                    if conditions.iter().all(|one| one.0 != holds) {
                        conditions.push((holds, reason(Cause::Range, &integer.name)));
                    }
                }
            }
            conditions.retain(|one| one.0 != Expr::Bool(true));
            if conditions.iter().any(|one| one.0 == Expr::Bool(false)) {
                (conditions, updates) =
                    (vec![(Expr::Bool(false), "it is never allowed".to_owned())], Vec::new());
            }
            updates.retain(|(at, value)| *value != Expr::Name(Name::Integer(*at)));
            let definitions = self.needed(
                conditions.iter().map(|one| &one.0).chain(updates.iter().map(|one| &one.1)),
            );
            let matters = is_decided || !updates.is_empty() || !conditions.is_empty();
            matters.then_some(Step { number, is_decided, definitions, conditions, updates })
        };
        Unit {
            id,
            description: format!("The controller `{}`.", commented(name)),
            fields: keeps
                .iter()
                .copied()
                .filter(|&at| program.integers[at].agent.is_none())
                .collect(),
            steps: program.moves.iter().enumerate().filter_map(step).collect(),
        }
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
fn sources(step: &Move) -> Vec<(usize, i64)> {
    let own = step.conditions.iter().filter(|one| one.cause == Cause::Agent);
    let source = |holds: &Formula| match (holds, holds.operands()) {
        (Expr::Binary(Operator::Equal, _), [Expr::Name(Name::Integer(at)), Expr::Int(value)]) => {
            Some((*at, *value))
        }
        _ => None,
    };
    own.filter_map(|one| source(&one.holds)).collect()
}

fn reason(cause: Cause, name: &str) -> String {
    match cause {
        Cause::Rule => "the rule".to_owned(),
        Cause::Range => format!("the range of `{}`", commented(name)),
        _ => format!("`{}`", commented(name)),
    }
}
