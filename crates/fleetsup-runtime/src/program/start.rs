//! Values of formulas while a program is made, and the search for an initial state.

use std::collections::BTreeMap;

use fleetsup_automata::Budget;
use fleetsup_expression::ArithmeticError;

use super::bounds::{Range, range};
use super::{Formula, Name, Program};
use crate::CompileError;

impl Program {
    /// Every valuation of `integers`, unless there are more than `most`.
    pub(crate) fn valuations(
        &self,
        integers: &[usize],
        most: usize,
    ) -> Option<Vec<Vec<(usize, i64)>>> {
        let values = |at: usize| self.integers[at].least..=self.integers[at].greatest;
        let size = |all: usize, &at: &usize| all.checked_mul(values(at).size_hint().1?);
        integers.iter().try_fold(1, size).filter(|&size| size <= most)?;
        Some(integers.iter().fold(vec![Vec::new()], |all, &at| {
            let longer = |known: &Vec<_>| -> Vec<_> {
                values(at).map(|one| [known, &[(at, one)][..]].concat()).collect()
            };
            all.iter().flat_map(longer).collect()
        }))
    }

    pub(super) fn at_start(&self, formula: &Formula) -> Result<i64, ArithmeticError> {
        self.value_where(formula, &[])
    }

    /// The value of `formula` where integers have the `known` values, or else their initial ones.
    pub(crate) fn value_where(
        &self,
        formula: &Formula,
        known: &[(usize, i64)],
    ) -> Result<i64, ArithmeticError> {
        let find = |at| known.iter().find(|one| one.0 == at).map(|one| one.1);
        self.evaluate(
            formula,
            &|at| find(at).unwrap_or(self.integers[at].initial),
            &mut BTreeMap::new(),
        )
    }

    pub(crate) fn evaluate(
        &self,
        formula: &Formula,
        integer: &impl Fn(usize) -> i64,
        definitions: &mut BTreeMap<usize, i64>,
    ) -> Result<i64, ArithmeticError> {
        formula.evaluate(&mut |name| match *name {
            Name::Integer(at) => Ok(integer(at)),
            Name::Definition(at) if definitions.contains_key(&at) => Ok(definitions[&at]),
            Name::Definition(at) => {
                let value = self.evaluate(&self.definitions[at].value, integer, definitions)?;
                Ok(*definitions.entry(at).or_insert(value))
            }
            Name::Cell(at) => {
                let column = &self.columns[at];
                Ok(column.cells.get(integer(column.row) as usize).map_or(-1, |&cell| cell.into()))
            }
        })
    }

    /// Sets the free integers to the first initial state, by halving their ranges.
    pub(super) fn choose_start(&mut self, budget: &Budget) -> Result<(), CompileError> {
        let whole = self.integers.iter().map(|one| match one.is_free {
            true => (one.least, one.greatest),
            false => (one.initial, one.initial),
        });
        let mut open: Vec<Vec<Range>> = vec![whole.collect()];
        let read: Vec<Vec<usize>> =
            self.initial.iter().map(|one| self.reads([one]).into_iter().collect()).collect();
        for tried in 0.. {
            budget.check(tried, 0)?;
            let Some(mut ranges) = open.pop() else { break };
            let mut defined: Vec<Option<Range>> = Vec::new();
            let of = |name, defined: &[Option<Range>]| match name {
                Name::Integer(at) => Some(ranges[at]),
                Name::Definition(at) => defined[at],
                Name::Cell(_) => None,
            };
            for definition in &self.definitions {
                defined.push(range(&definition.value, &|name| of(name, &defined)));
            }
            let (mut fails, mut split) = (false, None);
            for (formula, read) in self.initial.iter().zip(&read) {
                let found = range(formula, &|name| of(name, &defined));
                if found.is_none_or(|(least, greatest)| least <= 0 && 0 <= greatest) {
                    let wide = read.iter().copied().find(|&at| ranges[at].0 < ranges[at].1);
                    fails |= found == Some((0, 0)) || wide.is_none();
                    split = split.or(wide);
                }
            }
            match split {
                _ if fails => {}
                Some(at) => {
                    let (least, greatest) = ranges[at];
                    let middle = least + (greatest.abs_diff(least) / 2) as i64;
                    let mut upper = ranges.clone();
                    (ranges[at].1, upper[at].0) = (middle, middle + 1);
                    open.extend([upper, ranges]);
                }
                None => {
                    let integers = self.parts.integers.iter_mut();
                    integers.zip(ranges).for_each(|(integer, (least, _))| integer.initial = least);
                    return Ok(());
                }
            }
        }
        Err(CompileError::Rules("no initial state meets the model and the rules".to_owned()))
    }
}
