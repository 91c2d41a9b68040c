//! Orders variables so that those which are used together lie close together.
//!
//! The cost of an order is the weighted sum of the spans of the *nets*, the sets of variables used together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How far sifting moves a variable, and how many nets it may look at in all.
const REACH: usize = 24;
const MOST_SIFTING: usize = 3_000_000;
const FORCE_ROUNDS: usize = 30;

/// Variables in ascending order, and the weight of their span.
type Net = (Vec<usize>, usize);

/// How much the span of a net counts.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Weights {
    /// As often as the net is used.
    Uses,
    /// Once.
    Equal,
    /// As often as it is used, divided by its size, so that a long guard parts no close variables.
    Shared,
}

/// Each of `nets` once, with its weight.
pub(super) fn weighted(nets: &[Vec<usize>], weights: Weights) -> Vec<Net> {
    let mut nets: Vec<_> = nets.iter().filter(|net| net.len() > 1).collect();
    nets.sort_unstable();
    let weigh = |same: &[&Vec<usize>]| match weights {
        Weights::Uses => same.len(),
        Weights::Equal => 1,
        Weights::Shared => same.len() * (1 + 4096 / (same[0].len() - 1)),
    };
    nets.chunk_by(|a, b| a == b).map(|same| (same[0].clone(), weigh(same))).collect()
}

pub(super) struct Netlist {
    nets: Vec<Vec<usize>>,
    weights: Vec<usize>,
    /// For each variable, the nets that have it.
    pins: Vec<Vec<usize>>,
}

impl Netlist {
    pub(super) fn new(variables: usize, nets: Vec<Net>) -> Self {
        let (nets, weights): (Vec<_>, _) = nets.into_iter().unzip();
        let mut pins = vec![Vec::new(); variables];
        for (at, net) in nets.iter().enumerate() {
            net.iter().for_each(|&variable| pins[variable].push(at));
        }
        Self { nets, weights, pins }
    }

    /// The best order found, from the top.
    pub(super) fn order(&self) -> Vec<usize> {
        let written: Vec<usize> = (0..self.pins.len()).collect();
        let first = self.grown(&written);
        let second = self.grown(&first.iter().rev().copied().collect::<Vec<_>>());
        let starts = [written, first, second];
        let improved = starts.into_iter().map(|order| self.sifted(self.forced(order)));
        let mut best = improved.min_by_key(|order| self.cost(order)).unwrap_or_default();
        // Saturation does best when events start low.
        let spans = self.spans(&positions(&best, best.len()));
        let (tops, bottoms): (usize, usize) =
            (spans.iter().map(|span| span.0).sum(), spans.iter().map(|span| span.1).sum());
        if tops + bottoms < spans.len() * best.len().saturating_sub(1) {
            best.reverse();
        }
        best
    }

    fn spans(&self, positions: &[usize]) -> Vec<(usize, usize)> {
        let span = |net: &Vec<usize>| {
            let each = net.iter().map(|&variable| positions[variable]);
            each.fold((usize::MAX, 0), |(top, bottom), at| (top.min(at), bottom.max(at)))
        };
        self.nets.iter().map(span).collect()
    }

    fn cost(&self, order: &[usize]) -> usize {
        let spans = self.spans(&positions(order, order.len()));
        spans.iter().zip(&self.weights).map(|((top, bottom), weight)| (bottom - top) * weight).sum()
    }

    /// Takes next the variable that leaves the fewest nets open, and the first of `seeds` if none is.
    fn grown(&self, seeds: &[usize]) -> Vec<usize> {
        let mut missing: Vec<usize> = self.nets.iter().map(Vec::len).collect();
        // The nets that a variable would open, less those that it would close.
        let weight = |&net: &usize| self.weights[net] as isize;
        let mut opens: Vec<isize> =
            self.pins.iter().map(|nets| nets.iter().map(weight).sum()).collect();
        let (mut is_placed, mut order) = (vec![false; seeds.len()], Vec::new());
        for &seed in seeds {
            let mut frontier = BinaryHeap::from([Reverse((0, 0, seed))]);
            while let Some(Reverse((.., variable))) = frontier.pop() {
                if std::mem::replace(&mut is_placed[variable], true) {
                    continue;
                }
                order.push(variable);
                for &net in &self.pins[variable] {
                    missing[net] -= 1;
                    let is_new = missing[net] + 1 == self.nets[net].len();
                    let gain = isize::from(is_new) + isize::from(missing[net] == 1);
                    for &other in self.nets[net].iter().take_while(|_| gain > 0) {
                        opens[other] -= gain * weight(&net);
                        frontier.push(Reverse((opens[other], order.len(), other)));
                    }
                }
            }
        }
        order
    }

    /// FORCE (Aloul, Markov and Sakallah, 2003): each variable moves to the centre of its nets.
    fn forced(&self, mut order: Vec<usize>) -> Vec<usize> {
        let mut best = (self.cost(&order), order.clone());
        for _ in 0..FORCE_ROUNDS {
            let places: Vec<f64> =
                positions(&order, order.len()).into_iter().map(|at| at as f64).collect();
            let mean = |of: &[usize], values: &[f64]| {
                of.iter().map(|&at| values[at]).sum::<f64>() / of.len() as f64
            };
            let centres: Vec<f64> = self.nets.iter().map(|net| mean(net, &places)).collect();
            let pull = |(nets, &place): (&Vec<usize>, &f64)| {
                let add = |(sum, all), &net: &usize| {
                    (sum + centres[net] * self.weights[net] as f64, all + self.weights[net])
                };
                let (sum, all) = nets.iter().fold((0.0, 0), add);
                if all == 0 { place } else { sum / all as f64 }
            };
            let pulls: Vec<f64> = self.pins.iter().zip(&places).map(pull).collect();
            order.sort_by(|&a, &b| pulls[a].total_cmp(&pulls[b]));
            let cost = self.cost(&order);
            if cost < best.0 {
                best = (cost, order.clone());
            }
        }
        best.1
    }

    /// Moves each variable to its best place nearby, until none moves.
    fn sifted(&self, order: Vec<usize>) -> Vec<usize> {
        let positions = positions(&order, order.len());
        let spans = self.spans(&positions);
        let mut line = Line { netlist: self, order, positions, spans, work: 0 };
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            for variable in 0..self.pins.len() {
                if line.work > MOST_SIFTING {
                    return line.order;
                }
                has_moved |= line.sift(variable);
            }
        }
        line.order
    }
}

/// Where each of so many `variables` stands in `order`.
pub(super) fn positions(order: &[usize], variables: usize) -> Vec<usize> {
    let mut positions = vec![0; variables];
    order.iter().enumerate().for_each(|(at, &variable)| positions[variable] = at);
    positions
}

struct Line<'a> {
    netlist: &'a Netlist,
    order: Vec<usize>,
    positions: Vec<usize>,
    spans: Vec<(usize, usize)>,
    work: usize,
}

impl Line<'_> {
    fn sift(&mut self, variable: usize) -> bool {
        let home = self.positions[variable];
        let (mut change, mut best) = (0, (0, home));
        for goal in [home.saturating_sub(REACH), (home + REACH).min(self.order.len() - 1)] {
            while self.positions[variable] != goal {
                change += self.step(variable, goal);
                if change < best.0 {
                    best = (change, self.positions[variable]);
                }
            }
        }
        while self.positions[variable] != best.1 {
            self.step(variable, best.1);
        }
        best.1 != home
    }

    /// Moves `variable` one place toward `goal`, and returns the change in cost.
    fn step(&mut self, variable: usize, goal: usize) -> isize {
        let from = self.positions[variable];
        let to = if goal > from { from + 1 } else { from - 1 };
        let other = self.order[to];
        let mut change = 0;
        for (mover, stayer, from, to) in [(variable, other, from, to), (other, variable, to, from)]
        {
            let pins = &self.netlist.pins;
            self.work += pins[mover].len() + 1;
            for &net in &pins[mover] {
                let span = &mut self.spans[net];
                if (span.0 == from || span.1 == from) && pins[stayer].binary_search(&net).is_err() {
                    let before = span.1 - span.0;
                    *(if span.0 == from { &mut span.0 } else { &mut span.1 }) = to;
                    let longer = (span.1 - span.0) as isize - before as isize;
                    change += longer * self.netlist.weights[net] as isize;
                }
            }
            self.positions[mover] = to;
        }
        self.order.swap(from, to);
        change
    }
}
