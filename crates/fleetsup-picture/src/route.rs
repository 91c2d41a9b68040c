//! Curves for arrows: straight where they can be, bent around states and each other elsewhere.

use crate::diagram::{Arrow, Diagram};
use crate::geometry::{Curve, Point, RADIUS, Rect, point};

const BENDS: [f64; 15] = [
    0.0, 13.0, -13.0, 24.0, -24.0, 38.0, -38.0, 54.0, -54.0, 74.0, -74.0, 100.0, -100.0, 135.0,
    -135.0,
];

const SLOPE: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// Where a self-loop may point, best first.
const COMPASS: [Point; 8] = [
    point(0.0, -1.0),
    point(0.0, 1.0),
    point(1.0, 0.0),
    point(-1.0, 0.0),
    point(SLOPE, -SLOPE),
    point(-SLOPE, -SLOPE),
    point(SLOPE, SLOPE),
    point(-SLOPE, SLOPE),
];

/// The cheapest of `options`; the first one among equals.
pub(super) fn cheapest<T>(options: impl Iterator<Item = (f64, T)>) -> T {
    options.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is an option").1
}

/// How far each arrow bends to its left.
pub(super) fn bends(diagram: &Diagram, nodes: &[Rect]) -> Vec<f64> {
    let arrows = &diagram.arrows;
    let is_answered =
        |a: &Arrow| arrows.iter().any(|b| (b.source, b.target) == (a.target, a.source));
    // Two opposite arrows bend alike rather than one staying straight.
    let natural: Vec<f64> = arrows.iter().map(|a| BENDS[usize::from(is_answered(a))]).collect();
    let mut bends = natural.clone();
    let mut curves: Vec<_> = arrows.iter().zip(&bends).map(|(a, &b)| arc(a, nodes, b)).collect();
    for at in (0..2).flat_map(|_| 0..arrows.len()) {
        let arrow = &arrows[at];
        if curves[at].take().is_none() {
            continue;
        }
        let mut best = (f64::INFINITY, 0.0);
        for bend in BENDS {
            let effort = (bend - natural[at]).abs() / 9.0;
            if let Some(curve) = arc(arrow, nodes, bend).filter(|_| effort < best.0) {
                let grazed = |margin| grazed(&curve, arrow, nodes, margin) as f64;
                let cost = effort + 200.0 * grazed(2.0) + 8.0 * grazed(11.0);
                if cost < best.0 {
                    let cost = cost + closeness(&curve, curves.iter().flatten(), 7.0);
                    best = if cost < best.0 { (cost, bend) } else { best };
                }
            }
        }
        bends[at] = best.1;
        curves[at] = arc(arrow, nodes, best.1);
    }
    bends
}

/// The curve of `arrow` from outline to outline; `None` for a self-loop.
pub(super) fn arc(arrow: &Arrow, nodes: &[Rect], bend: f64) -> Option<Curve> {
    let (from, to) = (nodes[arrow.source], nodes[arrow.target]);
    (arrow.source != arrow.target)
        .then(|| clip(&Curve::arc(from.centre, to.centre, bend), from, to))
}

fn clip(curve: &Curve, from: Rect, to: Rect) -> Curve {
    let start = curve.exit(0.0, 0.5, |p| from.clearance(p) < 0.0);
    curve.part(start, curve.exit(1.0, 0.5, |p| to.clearance(p) < 1.0))
}

/// How many states other than its own ends the curve comes within `margin` of.
pub(super) fn grazed(curve: &Curve, arrow: &Arrow, nodes: &[Rect], margin: f64) -> usize {
    let others = (0..nodes.len()).filter(|&at| at != arrow.source && at != arrow.target);
    others.filter(|&at| curve.grazes(nodes[at], margin)).count()
}

/// Grows with the length over which `curve` runs beside others; a plain crossing costs little.
fn closeness<'a>(curve: &Curve, others: impl Iterator<Item = &'a Curve>, distance: f64) -> f64 {
    let near = others.filter(|other| other.bounds.overlaps(curve.bounds.grown(distance)));
    let cost = |other: &Curve| {
        let count = curve.points.iter().filter(|&&p| other.is_within(distance, p)).count();
        (count * count.saturating_sub(1)) as f64 * 0.3 + count.min(1) as f64 * 0.3
    };
    near.map(cost).sum()
}

/// The centre of the half circle of `node` that faces `direction`.
fn cap(node: Rect, direction: Point) -> Point {
    let side = if direction.x == 0.0 { 0.0 } else { direction.x.signum() };
    node.centre + point(side * (node.half.x - RADIUS), 0.0)
}

/// The arrow from nowhere into `node`, from the left unless that side is busy.
pub(super) fn entry(node: Rect, curves: &[Option<Curve>]) -> Curve {
    let option = |(rank, at): (usize, usize)| {
        let (direction, centre) = (COMPASS[at], cap(node, COMPASS[at]));
        let along = |distance| centre + direction * (RADIUS + distance);
        let curve = Curve::arc(along(26.0), along(1.0), 0.0);
        (rank as f64 * 0.1 + closeness(&curve, curves.iter().flatten(), 10.0), curve)
    };
    cheapest([3, 5, 7, 0, 1, 4, 6, 2].into_iter().enumerate().map(option))
}

/// Where the label of a self-loop goes when nothing is in the way.
pub(super) fn beyond(curve: &Curve, t: f64, half: Point) -> Rect {
    let outward = curve.direction(t).left();
    Rect::beside(curve.at(t) + outward * 3.0, outward, half)
}

/// A self-loop on the side where it and its label meet the fewest `curves` and `obstacles`.
pub(super) fn self_loop(arrow: &Arrow, node: Rect, curves: &[&Curve], obstacles: &[Rect]) -> Curve {
    let option = |(rank, direction): (usize, Point)| {
        let centre = cap(node, direction);
        let (out, aside) = (centre + direction * 64.0, direction.left() * 36.0);
        let curve = clip(&Curve::new([centre, out + aside, out - aside, centre]), node, node);
        let label = beyond(&curve, 0.5, arrow.half()).grown(3.0);
        let cost = rank as f64 * 0.1
            + closeness(&curve, curves.iter().copied(), 7.0)
            + 3.0 * curves.iter().filter(|other| other.meets(label)).count() as f64
            + 8.0 * obstacles.iter().filter(|rect| rect.overlaps(label)).count() as f64;
        (cost, curve)
    };
    cheapest(COMPASS.into_iter().enumerate().map(option))
}
