//! A closed loop as guarded commands over named integers.
//!
//! This is the one form from which the runtime steps, code is generated and the page is driven. No
//! sum over agents is left in it: each is an integer that the moves keep up to date.

mod assembly;
mod automata;
mod bounds;
mod draft;
mod listing;
mod local;
mod moves;
mod parts;
mod start;

use std::ops::Deref;

use fleetsup_automata::Budget;
use fleetsup_model::{Rules, System};
use fleetsup_relabel::Coverage;

use crate::CompileError;
pub use assembly::Assembly;
pub(crate) use automata::automata;
use bounds::Range;
pub(crate) use bounds::{at_most_zero, conjuncts};
use draft::Draft;
pub use local::Local;
pub use parts::{
    Cause, Column, Condition, Definition, Event, Formula, Group, Integer, Kind, Move, Name, Parts,
    Verdict,
};

/// A plant, its requirements and its supervisor, compiled. Its size does not depend on the number
/// of agents or on any capacity. `Display` lists all of it, in the same way in every release.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    parts: Parts,
    /// The range of each definition.
    ranges: Vec<Option<Range>>,
}

impl Deref for Program {
    type Target = Parts;

    #[inline]
    fn deref(&self) -> &Parts {
        &self.parts
    }
}

impl Program {
    /// Compiles `system` under `rules`, with ranges that hold for the fleets of `correct_for`.
    ///
    /// # Errors
    /// If the rules do not fit the system or admit no initial state, and at a limit: `budget`,
    /// 65,536 moves for one event, or 4,096 kinds of agent in a sum that reads shared variables.
    pub fn new(
        system: &System,
        rules: &Rules,
        correct_for: &Coverage,
        budget: &Budget,
    ) -> Result<Self, CompileError> {
        system.check_rules(rules).map_err(|error| CompileError::Rules(error.to_string()))?;
        let mut draft = Draft::new(system, rules, correct_for, budget)?;
        system.events.ids().try_for_each(|event| draft.add_moves(event))?;
        let mut program = draft.program;
        program.choose_start(budget)?;
        program.narrow_counts();
        Ok(program)
    }

    fn define(&mut self, name: String, value: Formula) -> Formula {
        self.ranges.push(self.bounds(&value));
        self.parts.definitions.push(Definition { name, value });
        Formula::Name(Name::Definition(self.ranges.len() - 1))
    }
}

fn value(integer: usize) -> Formula {
    Formula::Name(Name::Integer(integer))
}

fn is(integer: usize, constant: i64) -> Formula {
    Formula::binary(fleetsup_expression::Operator::Equal, value(integer), Formula::Int(constant))
}
