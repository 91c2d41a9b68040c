//! Gives everything its place, and spreads the states until nothing overlaps.

use crate::diagram::Diagram;
use crate::geometry::{Curve, Point, Rect, point};
use crate::grid::Cell;
use crate::place::place;
use crate::{labels, route};

/// The width that a picture should keep to, so that its text stays legible on a page.
const PAGE: f64 = 960.0;

/// Each round spreads the states by this factor.
const GROWTH: f64 = 1.14;
const ROUNDS: usize = 30;

pub(super) struct Layout {
    pub(super) nodes: Vec<Rect>,
    /// One per arrow, then one into each initial state.
    pub(super) curves: Vec<Curve>,
    pub(super) labels: Vec<Rect>,
}

pub(super) fn arrange(diagram: &Diagram) -> Layout {
    let pitch = pitch(diagram);
    let cells = place(diagram, ((PAGE / pitch.x) as i32 + 1).clamp(4, 12));
    let bends = route::bends(diagram, &nodes(diagram, &cells, pitch));
    let mut scale = 1.0;
    let mut best: Option<(f64, Layout)> = None;
    for round in 0..ROUNDS {
        let layout = Layout::new(diagram, nodes(diagram, &cells, pitch * scale), &bends, scale);
        let (overlaps, crossed) = (layout.overlaps(diagram), layout.crossed_labels());
        // Overlaps must go at any price; a line through a label is worth only a little room.
        let cost = 1e3 * overlaps as f64 + 40.0 * crossed + round as f64;
        if best.as_ref().is_none_or(|(least, _)| cost < *least) {
            best = Some((cost, layout));
        }
        if best.as_ref().is_some_and(|(least, _)| *least < 1e3 && (crossed == 0.0 || round >= 3)) {
            break;
        }
        scale *= GROWTH;
    }
    best.expect("there is a round").1
}

/// The distance between columns and between rows that leaves room for the largest label.
fn pitch(diagram: &Diagram) -> Point {
    let label = diagram
        .between_states()
        .map(|arrow| arrow.half())
        .fold(Point::default(), |most, half| point(most.x.max(half.x), most.y.max(half.y)));
    let node = diagram.nodes.iter().map(|node| node.half().x).fold(0.0, f64::max);
    let across = (2.0 * (node + label.x) + 26.0).max(2.0 * node + 64.0);
    let aspect = if diagram.is_busy() { 0.9 } else { 0.68 };
    point(across, (2.0 * label.y + 70.0).max(aspect * across))
}

fn nodes(diagram: &Diagram, cells: &[Cell], pitch: Point) -> Vec<Rect> {
    let centre =
        |&(x, y): &Cell| point(f64::from(x) * pitch.x.round(), f64::from(y) * pitch.y.round());
    let placed = diagram.nodes.iter().zip(cells.iter().map(centre));
    placed.map(|(node, centre)| Rect { centre, half: node.half() }).collect()
}

impl Layout {
    fn new(diagram: &Diagram, nodes: Vec<Rect>, bends: &[f64], scale: f64) -> Self {
        let arcs = diagram.arrows.iter().zip(bends);
        let mut curves: Vec<_> =
            arcs.map(|(a, bend)| route::arc(a, &nodes, bend * scale)).collect();
        for (_, &rect) in diagram.nodes.iter().zip(&nodes).filter(|(node, _)| node.initial) {
            curves.push(Some(route::entry(rect, &curves)));
        }
        let mut obstacles = nodes.clone();
        for (at, arrow) in diagram.arrows.iter().enumerate().filter(|(_, a)| a.source == a.target) {
            let others: Vec<&Curve> = curves.iter().flatten().collect();
            let curve = route::self_loop(arrow, nodes[arrow.source], &others, &obstacles);
            obstacles.push(route::beyond(&curve, 0.5, arrow.half()));
            curves[at] = Some(curve);
        }
        let curves: Vec<Curve> = curves.into_iter().flatten().collect();
        Self { labels: labels::place(diagram, &nodes, &curves), nodes, curves }
    }

    /// Labels on labels, labels on states, and arrows through states.
    fn overlaps(&self, diagram: &Diagram) -> usize {
        let faults = |(at, arrow)| {
            let others = self.labels[..at].iter().chain(&self.nodes);
            others.filter(|other| other.overlaps(self.labels[at])).count()
                + route::grazed(&self.curves[at], arrow, &self.nodes, 1.0)
        };
        diagram.arrows.iter().enumerate().map(faults).sum()
    }

    /// The share of labels that another arrow runs through.
    fn crossed_labels(&self) -> f64 {
        let is_crossed = |&at: &usize| labels::crossings(self.labels[at], at, &self.curves) > 0;
        (0..self.labels.len()).filter(is_crossed).count() as f64 / self.labels.len().max(1) as f64
    }

    pub(super) fn bounds(&self) -> Rect {
        let curves = self.curves.iter().map(|curve| &curve.bounds);
        Rect::around(self.nodes.iter().chain(&self.labels).chain(curves).flat_map(|r| r.corners()))
    }
}
