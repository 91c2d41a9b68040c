//! The storage behind a [`Code`].

use fleetsup_expression::{Expr, Operator};

use super::{Column, Formula, Name, Program};
use crate::{Code, Command, Op};

/// A [`Program`] as the nodes and commands that run without `std`.
#[derive(Clone, Debug)]
pub struct Assembly {
    ops: Vec<Op>,
    commands: Vec<Command>,
}

impl AsRef<[i32]> for Column {
    fn as_ref(&self) -> &[i32] {
        &self.cells
    }
}

impl Assembly {
    /// Conditions, integers and moves keep their positions.
    pub fn new(program: &Program) -> Self {
        Self::keeping(program, |_| true)
    }

    /// Only some integers are kept up to date, and a condition on any other holds.
    pub(crate) fn keeping(program: &Program, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut all = Self { ops: Vec::new(), commands: Vec::new() };
        let is_whole = (0..program.integers.len()).all(&is_kept);
        all.place(program, &program.definitions.iter().map(|one| &one.value).collect::<Vec<_>>());
        for step in &program.moves {
            let updates: Vec<_> = step.updates.iter().filter(|(at, _)| is_kept(*at)).collect();
            let (first, conditions) = (all.ops.len(), step.conditions.len());
            all.ops.resize(first + conditions + updates.len(), Op::Int(1));
            for (at, one) in (first..).zip(&step.conditions) {
                if is_whole || program.reads([&one.holds]).into_iter().all(&is_kept) {
                    all.ops[at] = all.node(program, &one.holds);
                }
            }
            for (at, (integer, new)) in (first + conditions..).zip(&updates) {
                all.ops[at] = Op::Assign(all.place(program, &[new]), *integer as u32);
            }
            all.commands.push(Command::new(first as u32, conditions as u32, updates.len() as u32));
        }
        all
    }

    /// The code. `program` is the one given to [`new`](Self::new).
    #[inline]
    pub fn code<'a>(&'a self, program: &'a Program) -> Code<'a, Column> {
        Code::new(&self.ops, program.definitions.len(), &self.commands, &program.columns)
    }

    /// Puts `formulas` side by side, and returns where they begin.
    fn place(&mut self, program: &Program, formulas: &[&Formula]) -> u32 {
        let first = self.ops.len();
        self.ops.resize(first + formulas.len(), Op::Int(0));
        for (at, formula) in (first..).zip(formulas) {
            self.ops[at] = self.node(program, formula);
        }
        first as u32
    }

    fn node(&mut self, program: &Program, formula: &Formula) -> Op {
        let operands: Vec<&Formula> = formula.operands().iter().collect();
        let (first, count) = (self.place(program, &operands), operands.len() as u32);
        match *formula {
            Expr::Int(value) => Op::Int(value),
            Expr::Bool(value) => Op::Int(value.into()),
            Expr::Name(Name::Integer(at)) => Op::Integer(at as u32),
            Expr::Name(Name::Definition(at)) => Op::Definition(at as u32),
            Expr::Name(Name::Cell(at)) => Op::Cell(at as u32, program.columns[at].row as u32),
            Expr::Not(_) => Op::Not(first),
            Expr::Negate(_) => Op::Negate(first),
            Expr::And(_) => Op::And(first, count),
            Expr::Or(_) => Op::Or(first, count),
            Expr::Sum(_) => Op::Sum(first, count),
            Expr::If(_) => Op::If(first),
            Expr::Binary(Operator::Times, _) => Op::Times(first),
            Expr::Binary(Operator::Divide, _) => Op::Divide(first),
            Expr::Binary(Operator::Remainder, _) => Op::Remainder(first),
            Expr::Binary(Operator::Min, _) => Op::Min(first),
            Expr::Binary(Operator::Max, _) => Op::Max(first),
            Expr::Binary(operator, _) if operator.is_comparison() => {
                Op::Compare(first, [-1, 0, 1].map(|a| operator.apply(a, 0) == Ok(1)))
            }
            // A form that is newer than this crate has no value, rather than a wrong one.
            _ => Op::Integer(u32::MAX),
        }
    }
}
