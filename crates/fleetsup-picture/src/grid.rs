//! Simulated annealing of states on a grid.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::diagram::Diagram;

/// A column and a row.
pub(super) type Cell = (i32, i32);

const CROSSING: f64 = 0.8;
const THROUGH_STATE: f64 = 2.5;
const SLANT: f64 = 0.25;
const UPRIGHT: f64 = 0.03;
const UNPARALLEL: f64 = 1.0;

pub(super) struct Search {
    pub(super) size: Cell,
    /// The pairs of states that an arrow joins, in either direction.
    pub(super) links: Vec<(usize, usize)>,
    /// Per state, its neighbours.
    pub(super) neighbours: Vec<Vec<usize>>,
    /// Arrows with equal labels, which should be parallel.
    families: Vec<Vec<(usize, usize)>>,
    /// Per state, the family and the position in it of each of its arrows.
    memberships: Vec<Vec<(usize, usize)>>,
    /// Per pair of states, the distance wanted and the weight of that wish.
    springs: Vec<Vec<(f64, f64)>>,
    pub(super) cells: Vec<Cell>,
    /// A generator of our own, since a library's sequence may change with its version.
    random: u64,
}

impl Search {
    pub(super) fn new(diagram: &Diagram, columns: i32) -> Self {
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

    pub(super) fn scatter(&mut self) {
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
    pub(super) fn anneal(&mut self, steps: usize, heat: f64, fine: bool) {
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

    pub(super) fn total(&self) -> f64 {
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
