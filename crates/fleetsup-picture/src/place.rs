//! Gives each state a cell of a grid.
//!
//! Supervisors are mostly products of small cycles and counters. On a grid, with arrows of one
//! event drawn parallel, that structure shows; a layered drawing hides it behind long back edges.

use std::collections::BTreeSet;

use crate::diagram::Diagram;
use crate::grid::{Cell, Search};

/// Roughly how many tests of one link against another the whole search may take.
const EFFORT: usize = 60_000_000;

/// A cell for each node, at most `columns` across unless the arrows need more room.
pub(super) fn place(diagram: &Diagram, columns: i32) -> Vec<Cell> {
    let states = diagram.nodes.len();
    if states < 2 {
        return vec![(0, 0); states];
    }
    let mut search = Search::new(diagram, columns);
    let links = search.links.len();
    let initial = diagram.nodes.iter().position(|node| node.initial).unwrap_or(0);
    if let Some(cells) = chain(&search.neighbours, initial, search.size.0) {
        return cells;
    }
    let steps = (states * states * 40).min(30_000);
    let step_cost = (8 * links / states + 2) * (links + states);
    let attempts = (EFFORT / (steps * step_cost)).clamp(1, 12);
    let steps = steps.min(2 * EFFORT / step_cost);
    let attempt = |_| {
        search.scatter();
        search.anneal(states * 500, 4.0, false);
        search.anneal(steps, 2.2, true);
        (search.total(), search.cells.clone())
    };
    let best = (0..attempts).map(attempt).min_by(|a, b| a.0.total_cmp(&b.0));
    orient(best.expect("there is an attempt").1, initial, columns)
}

/// States that form one chain from `first`, as a buffer's do, wind to and fro in even rows.
fn chain(neighbours: &[Vec<usize>], first: usize, columns: i32) -> Option<Vec<Cell>> {
    let states = neighbours.len();
    let width = states.div_ceil(states.div_ceil(columns as usize));
    let (mut cells, mut previous, mut state) = (vec![(0, 0); states], first, first);
    for position in 1..states {
        let mut onward = neighbours[state].iter().filter(|&&next| next != previous);
        let (Some(&next), None) = (onward.next(), onward.next()) else { return None };
        let (row, column) = (position / width, position % width);
        let column = if row % 2 == 0 { column } else { width - 1 - column };
        cells[next] = (column as i32, row as i32);
        (previous, state) = (state, next);
    }
    Some(cells)
}

/// Turns the drawing so that it is wide rather than tall and starts at the top left, and closes
/// the rows and columns that are empty.
fn orient(cells: Vec<Cell>, initial: usize, columns: i32) -> Vec<Cell> {
    let axis = |values: Vec<i32>| {
        let used: BTreeSet<i32> = values.iter().copied().collect();
        let last = used.len() as i32 - 1;
        let ranks: Vec<i32> = values.iter().map(|v| used.range(..v).count() as i32).collect();
        let flip = 2 * ranks[initial] > last;
        (ranks.iter().map(|&rank| if flip { last - rank } else { rank }).collect::<Vec<_>>(), last)
    };
    let (xs, ys) = cells.into_iter().unzip();
    let ((xs, width), (ys, height)) = (axis(xs), axis(ys));
    let (xs, ys) = if height > width && height <= columns { (ys, xs) } else { (xs, ys) };
    xs.into_iter().zip(ys).collect()
}
