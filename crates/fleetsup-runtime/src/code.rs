//! Guarded commands over integers, as borrowed slices.

use core::fmt;

use crate::MoveId;

/// One node of a formula. Operands stand side by side in the same slice; a node holds the position
/// of the first, and their number if that varies. A condition is 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Op {
    /// A number.
    Int(i64),
    /// The integer at this position in the state.
    Integer(u32),
    /// The node at this position, which is one of the definitions and is evaluated once.
    Definition(u32),
    /// The cell of this column, in the row that the integer at the second position holds.
    Cell(u32, u32),
    /// `not a`
    Not(u32),
    /// `-a`
    Negate(u32),
    /// `a and b and …`
    And(u32, u32),
    /// `a or b or …`
    Or(u32, u32),
    /// `a + b + …`
    Sum(u32, u32),
    /// A comparison, with its values where `a` is less than, equal to and greater than `b`.
    Compare(u32, [bool; 3]),
    /// `a * b`
    Times(u32),
    /// `a / b`, rounded toward zero.
    Divide(u32),
    /// `a % b`
    Remainder(u32),
    /// `min(a, b)`
    Min(u32),
    /// `max(a, b)`
    Max(u32),
    /// `if(c, a, b)`
    If(u32),
    /// An update: its operand, and the position of the integer that takes the value.
    Assign(u32, u32),
}

/// Where the nodes of one move are: its conditions, and straight after them its updates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Command {
    first: u32,
    conditions: u32,
    updates: u32,
}

impl Command {
    /// From the node `first` on, so many conditions and then so many [`Op::Assign`].
    pub const fn new(first: u32, conditions: u32, updates: u32) -> Self {
        Self { first, conditions, updates }
    }
}

/// A formula overflows, divides by zero, or points outside a slice. The state has not changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NoValue;

impl fmt::Display for NoValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a formula overflows or divides by zero")
    }
}

impl core::error::Error for NoValue {}

/// Rules, ready to step a state that the caller keeps. A step reads just its own move's nodes.
///
/// ```
/// use fleetsup_runtime::{Code, Command, MoveId, Op};
///
/// // When `busy < 2`: `busy := busy + 1`.
/// const OPS: &[Op] = &[
///     Op::Compare(2, [true, false, false]), Op::Assign(4, 0),
///     Op::Integer(0), Op::Int(2), Op::Sum(5, 2), Op::Integer(0), Op::Int(1),
/// ];
/// const CODE: Code = Code::new(OPS, 0, &[Command::new(0, 1, 1)], &[]);
///
/// let (start, mut state, mut scratch) = (MoveId::new(0), [0], [0; 2]);
/// while CODE.obstacle(start, &state, &mut scratch)?.is_none() {
///     CODE.apply(start, &mut state, &mut scratch)?;
/// }
/// assert_eq!(state, [2]);
/// # Ok::<(), fleetsup_runtime::NoValue>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Code<'a, C = &'a [i32]> {
    ops: &'a [Op],
    definitions: usize,
    commands: &'a [Command],
    columns: &'a [C],
}

impl<'a, C: AsRef<[i32]>> Code<'a, C> {
    /// The first `definitions` of `ops` are definitions, and there is a command for each move.
    /// No node may be among its own operands, at any depth.
    pub const fn new(
        ops: &'a [Op],
        definitions: usize,
        commands: &'a [Command],
        columns: &'a [C],
    ) -> Self {
        Self { ops, definitions, commands, columns }
    }

    /// How many words of scratch the other methods need. They start as zeros.
    pub fn scratch(&self) -> usize {
        let updates = self.commands.iter().map(|command| command.updates as usize).max();
        1 + 2 * self.definitions + updates.unwrap_or(0)
    }

    /// The position of the first condition of `step` that fails in `state`.
    ///
    /// # Errors
    /// If one before it has no value.
    #[inline]
    pub fn obstacle(
        &self,
        step: MoveId,
        state: &[i64],
        scratch: &mut [i64],
    ) -> Result<Option<usize>, NoValue> {
        self.first_failure(step, 0..usize::MAX, state, scratch)
    }

    #[inline]
    pub(crate) fn first_failure(
        &self,
        step: MoveId,
        among: core::ops::Range<usize>,
        state: &[i64],
        scratch: &mut [i64],
    ) -> Result<Option<usize>, NoValue> {
        let command = self.commands.get(step.index()).ok_or(NoValue)?;
        *scratch.first_mut().ok_or(NoValue)? += 1;
        for at in among.start..among.end.min(command.conditions as usize) {
            if self.value(command.first as usize + at, state, scratch).ok_or(NoValue)? == 0 {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// Makes the updates of `step`, all or none. It asks no condition.
    ///
    /// # Errors
    /// If one has no value.
    #[inline]
    pub fn apply(
        &self,
        step: MoveId,
        state: &mut [i64],
        scratch: &mut [i64],
    ) -> Result<(), NoValue> {
        let updates = self.prepare(step, state, scratch).ok_or(NoValue)?;
        for (update, &new) in updates.iter().zip(&scratch[1 + 2 * self.definitions..]) {
            if let Op::Assign(_, integer) = *update {
                state[integer as usize] = new;
            }
        }
        Ok(())
    }

    /// Puts the new values after the definitions in `scratch`.
    #[inline]
    pub(crate) fn prepare(
        &self,
        step: MoveId,
        state: &[i64],
        scratch: &mut [i64],
    ) -> Option<&'a [Op]> {
        let command = self.commands.get(step.index())?;
        let first = command.first as usize + command.conditions as usize;
        let updates = self.ops.get(first..)?.get(..command.updates as usize)?;
        *scratch.first_mut()? += 1;
        for (at, update) in updates.iter().enumerate() {
            let Op::Assign(operand, integer) = *update else { return None };
            state.get(integer as usize)?;
            let new = self.value(operand as usize, state, scratch)?;
            *scratch.get_mut(1 + 2 * self.definitions + at)? = new;
        }
        Some(updates)
    }

    /// Most nodes are leaves, which need no call.
    #[inline(always)]
    fn value(&self, at: usize, state: &[i64], scratch: &mut [i64]) -> Option<i64> {
        match self.ops.get(at)? {
            Op::Int(value) => Some(*value),
            Op::Integer(at) => state.get(*at as usize).copied(),
            Op::Cell(column, row) => {
                let row = usize::try_from(*state.get(*row as usize)?).ok()?;
                self.columns.get(*column as usize)?.as_ref().get(row).map(|&cell| cell.into())
            }
            op => self.compound(op, state, scratch),
        }
    }

    /// `scratch` begins with the number of the question, then has for each definition the number
    /// of the question that last asked for it, and its value then.
    fn compound(&self, op: &Op, state: &[i64], scratch: &mut [i64]) -> Option<i64> {
        let mut of = |first: u32, at: u32| self.value(first as usize + at as usize, state, scratch);
        match *op {
            Op::Compare(a, values) => {
                Some(values[(of(a, 0)?.cmp(&of(a, 1)?) as i8 + 1) as usize].into())
            }
            Op::Sum(a, count) => (0..count).try_fold(0_i64, |sum, at| sum.checked_add(of(a, at)?)),
            Op::Not(a) => Some((of(a, 0)? == 0).into()),
            Op::Negate(a) => of(a, 0)?.checked_neg(),
            Op::And(a, count) | Op::Or(a, count) => {
                let decisive = matches!(op, Op::Or(..));
                for at in 0..count {
                    if (of(a, at)? != 0) == decisive {
                        return Some(decisive.into());
                    }
                }
                Some((!decisive).into())
            }
            Op::Times(a) => of(a, 0)?.checked_mul(of(a, 1)?),
            Op::Divide(a) => of(a, 0)?.checked_div(of(a, 1)?),
            Op::Remainder(a) => of(a, 0)?.checked_rem(of(a, 1)?),
            Op::Min(a) => Some(of(a, 0)?.min(of(a, 1)?)),
            Op::Max(a) => Some(of(a, 0)?.max(of(a, 1)?)),
            Op::If(a) => of(a, 0).and_then(|test| of(a, if test != 0 { 1 } else { 2 })),
            Op::Definition(at) => {
                let place = 1 + 2 * Some(at as usize).filter(|&at| at < self.definitions)?;
                if *scratch.get(place)? != scratch[0] {
                    let value = self.value(at as usize, state, scratch)?;
                    *scratch.get_mut(place + 1)? = value;
                    scratch[place] = scratch[0];
                }
                scratch.get(place + 1).copied()
            }
            Op::Int(_) | Op::Integer(_) | Op::Cell(..) | Op::Assign(..) => None,
        }
    }
}
