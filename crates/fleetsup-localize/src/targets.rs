//! The targets of a table's transitions.

use rustc_hash::FxHashMap;

/// A table with more columns has few transitions in each row.
const MOST_DENSE_COLUMNS: usize = 256;

/// Per state and column, a target. It means nothing unless the column is enabled in that state.
#[derive(Clone, Debug)]
pub(crate) enum Targets {
    Dense { columns: usize, cells: Vec<u32> },
    Sparse(FxHashMap<(u32, u32), u32>),
}

impl Targets {
    pub(crate) fn new(states: usize, columns: usize) -> Self {
        match columns {
            ..=MOST_DENSE_COLUMNS => Self::Dense { columns, cells: vec![0; states * columns] },
            _ => Self::Sparse(FxHashMap::default()),
        }
    }

    pub(crate) fn bytes(states: usize, columns: usize, transitions: usize) -> usize {
        match columns {
            ..=MOST_DENSE_COLUMNS => states.saturating_mul(4 * columns),
            _ => transitions.saturating_mul(32),
        }
    }

    #[inline]
    pub(crate) fn get(&self, state: usize, column: usize) -> u32 {
        match self {
            Self::Dense { columns, cells } => cells[state * columns + column],
            Self::Sparse(map) => map[&(state as u32, column as u32)],
        }
    }

    #[inline]
    pub(crate) fn set(&mut self, state: usize, column: usize, target: u32) {
        match self {
            Self::Dense { columns, cells } => cells[state * *columns + column] = target,
            Self::Sparse(map) => _ = map.insert((state as u32, column as u32), target),
        }
    }
}
