//! Picks from a program what one controller keeps, asks and updates.

use std::collections::BTreeSet;

use fleetsup_expression::{Expr, Operator};
use fleetsup_runtime::program::{Cause, Condition, Formula, Integer, Move, Name, Verdict};

use super::formula::{has_value, tidy};
use super::plan::{Plan, Step, Unit, sources};
use crate::names::{Identifier, commented};

impl Plan<'_> {
    pub(super) fn unit(&self, name: &str, owner: Option<&str>, id: Identifier) -> Unit {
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
        if self.follows_plant && owner.is_none() {
            let all = program.moves.iter().flat_map(|step| &step.conditions);
            let possible = all.filter(|one| one.verdict == Verdict::Impossible);
            keeps.extend(program.reads(possible.map(|one| &one.holds)));
        }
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
            let is_decided = local.decides.contains(&number);
            let updates = step.updates.iter().filter(|u| keeps.contains(&u.0) && is_updated(u.0));
            let updates: Vec<_> = updates.collect();
            let is_mine = is_decided || owner.is_none() || updates.iter().any(|u| is_own(u.0));
            // The rules alone see to the invariants.
            let is_asked = |one: &&Condition| {
                is_mine
                    && !matches!((one.verdict, one.cause), (Verdict::Violation, Cause::Invariant))
            };
            let asked: Vec<_> = step.conditions.iter().filter(is_asked).collect();
            let step = Step { number, is_decided, ..self.step(step, &asked, &updates, &keeps) };
            (is_decided || !step.updates.is_empty() || !step.conditions.is_empty()).then_some(step)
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

    /// `step` for a controller that `keeps` some integers: the conditions that it can ask, and its
    /// `updates`, with what keeps these in range and all formulas from dividing by 0.
    fn step(
        &self,
        step: &Move,
        asked: &[&Condition],
        updates: &[&(usize, Formula)],
        keeps: &BTreeSet<usize>,
    ) -> Step {
        let (program, mut known) = (self.program, sources(step));
        known.retain(|(at, _)| program.integers[*at].agent.is_some() && !self.passed.contains(at));
        let tidy = |formula: &Formula| tidy(program, formula, &known);
        let mut conditions: Vec<(Formula, String)> = Vec::new();
        let mut ask = |holds: &Formula, why: String| {
            let holds = tidy(holds);
            let is_new = holds != Expr::Bool(true) && conditions.iter().all(|one| one.0 != holds);
            if is_new && program.reads([&holds]).is_subset(keeps) {
                conditions.push((holds, why));
            }
        };
        let no_zero = || "no division by zero".to_owned();
        for one in asked {
            ask(&has_value(&one.holds, &self.defined), no_zero());
            ask(&one.holds, reason(one.cause, &one.name));
        }
        for (at, value) in updates {
            ask(&has_value(value, &self.defined), no_zero());
            let Integer { name, least, greatest, .. } = &program.integers[*at];
            for (operator, end) in [(Operator::AtLeast, *least), (Operator::AtMost, *greatest)] {
                let holds = Expr::binary(operator, value.clone(), Expr::Int(end));
                ask(&holds, reason(Cause::Range, name));
            }
        }
        let mut updates: Vec<_> = updates.iter().map(|(at, value)| (*at, tidy(value))).collect();
        updates.retain(|(at, value)| *value != Expr::Name(Name::Integer(*at)));
        if conditions.iter().any(|one| one.0 == Expr::Bool(false)) {
            conditions = vec![(Expr::Bool(false), "it is never allowed".to_owned())];
            updates.clear();
        }
        let formulas = conditions.iter().map(|one| &one.0).chain(updates.iter().map(|one| &one.1));
        let definitions = self.needed(formulas);
        Step { number: 0, is_decided: false, definitions, conditions, updates }
    }
}

fn reason(cause: Cause, name: &str) -> String {
    match cause {
        Cause::Rule => "the rule".to_owned(),
        Cause::Range => format!("the range of `{}`", commented(name)),
        _ => format!("`{}`", commented(name)),
    }
}
