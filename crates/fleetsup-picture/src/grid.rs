//! Puts states on a grid by simulated annealing.
//!
//! Supervisors are mostly products of small cycles and counters. On a grid, with arrows of one
//! event drawn parallel, that structure shows; a layered drawing hides it behind long back edges.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::diagram::Diagram;

/// A column and a row.
pub(super) type Cell = (i32, i32);

const CROSSING: f64 = 0.8;
const THROUGH_STATE: f64 = 2.5;
const SLANT: f64 = 0.25;
const UPRIGHT: f64 = 0.03;
const UNPARALLEL: f64 = 1.0;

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

struct Search {
    size: Cell,
    /// The pairs of states that an arrow joins, in either direction.
    links: Vec<(usize, usize)>,
    /// Per state, its neighbours.
    neighbours: Vec<Vec<usize>>,
    /// Arrows with equal labels, which should be parallel.
    families: Vec<Vec<(usize, usize)>>,
    /// Per state, the family and the position in it of each of its arrows.
    memberships: Vec<Vec<(usize, usize)>>,
    /// Per pair of states, the distance wanted and the weight of that wish.
    springs: Vec<Vec<(f64, f64)>>,
    cells: Vec<Cell>,
    /// A generator of our own, since a library's sequence may change with its version.
    random: u64,
}

impl Search {
    fn new(diagram: &Diagram, columns: i32) -> Self {
        let states = diagram.nodes.len();
        let mut links = BTreeSet::new();
        let mut families: BTreeMap<Vec<&str>, Vec<(usize, usize)>> = BTreeMap::new();
        for arrow in diagram.between_states() {
            links.insert((arrow.source.min(arrow.target), arrow.source.max(arrow.target)));
            let label = arrow.lines.iter().map(|line| line.text.as_str()).collect();
            families.entry(label).or_default().push((arrow.source, arrow.target));
        }
        let mut neighbours = vec![Vec::new(); states];
        for &(a, b) in &links {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let families: Vec<_> = families.into_values().collect();
        let mut memberships = vec![Vec::new(); states];
        for (family, arrows) in families.iter().enumerate() {
            for (at, &(source, target)) in arrows.iter().enumerate() {
                memberships[source].push((family, at));
                memberships[target].push((family, at));
            }
        }
        // Where states have many neighbours, arrows need empty cells to pass through.
        let stretch = (1.3 * links.len() as f64 / states as f64 - 1.2).clamp(1.05, 2.7);
        let columns = columns.max((stretch * (states as f64).sqrt() * 1.2) as i32);
        Self {
            size: (columns, columns.max(3 * states as i32 / columns)),
            links: links.into_iter().collect(),
            springs: (0..states).map(|state| springs(&neighbours, state, stretch)).collect(),
            neighbours,
            families,
            memberships,
            cells: Vec::new(),
            random: 0x9e37_79b9_7f4a_7c15,
        }
    }

    fn below(&mut self, bound: i32) -> i32 {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 7;
        self.random ^= self.random << 17;
        ((self.random >> 32) % bound as u64) as i32
    }

    fn scatter(&mut self) {
        self.cells.clear();
        while self.cells.len() < self.neighbours.len() {
            let cell = (self.below(self.size.0), self.below(self.size.1));
            if !self.cells.contains(&cell) {
                self.cells.push(cell);
            }
        }
    }

    /// Moves one state at a time, swapping with any that is in the way. A move may cost up to a
    /// random share of the heat, which falls to nothing. A rough pass minds distances only.
    fn anneal(&mut self, steps: usize, heat: f64, fine: bool) {
        for step in 0..steps {
            let state = self.below(self.cells.len() as i32) as usize;
            let (from, to) = (self.cells[state], self.destination(state));
            if from == to {
                continue;
            }
            let other = self.cells.iter().position(|&cell| cell == to);
            let moved = || std::iter::once(state).chain(other);
            let left = 1.0 - step as f64 / steps as f64;
            let allowance = heat * left * left * f64::from(self.below(1000)) / 1000.0;
            let cost = |search: &Self| moved().map(|s| search.cost(s, fine)).sum::<f64>();
            let before = cost(self);
            moved().zip([to, from]).for_each(|(s, cell)| self.cells[s] = cell);
            if cost(self) > before + allowance {
                moved().zip([from, to]).for_each(|(s, cell)| self.cells[s] = cell);
            }
        }
    }

    /// A cell near the state or near one of its neighbours.
    fn destination(&mut self, state: usize) -> Cell {
        let pick = self.below(2 * self.neighbours[state].len() as i32 + 1) as usize;
        let (x, y) = self.cells[*self.neighbours[state].get(pick).unwrap_or(&state)];
        let reach = 1 + self.below(3) / 2;
        let (dx, dy) = (self.below(2 * reach + 1) - reach, self.below(2 * reach + 1) - reach);
        ((x + dx).clamp(0, self.size.0 - 1), (y + dy).clamp(0, self.size.1 - 1))
    }

    fn total(&self) -> f64 {
        (0..self.cells.len()).map(|state| self.cost(state, true)).sum()
    }

    /// Every cost that depends on where `state` is.
    fn cost(&self, state: usize, fine: bool) -> f64 {
        let here = self.cells[state];
        let strain = |(&cell, &(wanted, weight)): (&Cell, &(f64, f64))| {
            let step = between(here, cell);
            let error = f64::from(dot(step, step)).sqrt() - wanted;
            weight * error * error
        };
        let strain: f64 = self.cells.iter().zip(&self.springs[state]).map(strain).sum();
        if fine { strain + self.clutter(state) + self.disorder(state) } else { strain }
    }

    fn clutter(&self, state: usize) -> f64 {
        let here = self.cells[state];
        let ends = || self.links.iter().map(|&(a, b)| (self.cells[a], self.cells[b]));
        let mut cost = THROUGH_STATE * ends().filter(|&(a, b)| lies_on(here, a, b)).count() as f64;
        for there in self.neighbours[state].iter().map(|&other| self.cells[other]) {
            let passed = self.cells.iter().filter(|&&cell| lies_on(cell, here, there)).count();
            let crossed =
                ends().filter(|&(a, b)| parts(here, there, a, b) && parts(a, b, here, there));
            cost += THROUGH_STATE * passed as f64 + CROSSING * crossed.count() as f64;
            cost += match between(here, there) {
                (_, 0) => 0.0,
                (0, _) => UPRIGHT,
                _ => SLANT,
            };
        }
        cost
    }

    fn disorder(&self, state: usize) -> f64 {
        let step =
            |&(source, target): &(usize, usize)| between(self.cells[source], self.cells[target]);
        let share = |&(family, at): &(usize, usize)| {
            let arrows = &self.families[family];
            let own = step(&arrows[at]);
            arrows.iter().filter(|&arrow| step(arrow) != own).count() as f64 / arrows.len() as f64
        };
        UNPARALLEL * self.memberships[state].iter().map(share).sum::<f64>()
    }
}

/// States should be as far apart as the shortest path between them; near ones matter most.
fn springs(neighbours: &[Vec<usize>], from: usize, stretch: f64) -> Vec<(f64, f64)> {
    let mut hops = vec![None; neighbours.len()];
    hops[from] = Some(0.0);
    let mut queue = VecDeque::from([(from, 0.0)]);
    while let Some((state, distance)) = queue.pop_front() {
        for &next in &neighbours[state] {
            if hops[next].is_none() {
                hops[next] = Some(distance + 1.0);
                queue.push_back((next, distance + 1.0));
            }
        }
    }
    let spring = |hops: Option<f64>| match hops {
        None => (2.0, 0.02),
        Some(0.0) => (0.0, 0.0),
        Some(hops) => (stretch * (0.85 * hops + 0.15), 1.0 / (hops * hops * stretch)),
    };
    hops.into_iter().map(spring).collect()
}

fn between(from: Cell, to: Cell) -> Cell {
    (to.0 - from.0, to.1 - from.1)
}

fn dot(a: Cell, b: Cell) -> i32 {
    a.0 * b.0 + a.1 * b.1
}

fn side(a: Cell, b: Cell, p: Cell) -> i32 {
    (b.0 - a.0) * (p.1 - a.1) - (b.1 - a.1) * (p.0 - a.0)
}

/// Whether `c` and `d` are on opposite sides of the line through `a` and `b`.
fn parts(a: Cell, b: Cell, c: Cell, d: Cell) -> bool {
    side(a, b, c) * side(a, b, d) < 0
}

/// Whether `p` is between `a` and `b`, within a third of a cell of the line.
fn lies_on(p: Cell, a: Cell, b: Cell) -> bool {
    let (along, aside) = (between(a, b), side(a, b, p));
    9 * aside * aside < dot(along, along) && dot(between(p, a), between(p, b)) < 0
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
