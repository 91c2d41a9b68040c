//! Finds each label a place by its arrow, clear of states, other labels and other arrows.

use crate::diagram::{Arrow, Diagram};
use crate::geometry::{Curve, Rect};
use crate::route::{beyond, cheapest};

/// How far along its arrow a label may stand.
const STOPS: [f64; 15] =
    [0.5, 0.45, 0.55, 0.4, 0.6, 0.35, 0.65, 0.3, 0.7, 0.25, 0.75, 0.2, 0.8, 0.15, 0.85];

const OVERLAP: f64 = 1000.0;
const CROSSED: f64 = 30.0;

/// One box per arrow. `curves` begins with those of the arrows.
pub(super) fn place(diagram: &Diagram, nodes: &[Rect], curves: &[Curve]) -> Vec<Rect> {
    let (arrows, busy) = (diagram.arrows.iter().enumerate(), diagram.is_busy());
    let options: Vec<_> =
        arrows.map(|(at, arrow)| options(arrow, at, busy, nodes, curves)).collect();
    let mut labels: Vec<Option<Rect>> = vec![None; options.len()];
    for at in (0..4).flat_map(|_| 0..options.len()) {
        labels[at] = None;
        let cost = |&(cost, rect): &(f64, Rect)| {
            let met = |margin| {
                labels.iter().flatten().filter(|other| other.overlaps(rect.grown(margin))).count()
            };
            (cost + OVERLAP * met(1.0) as f64 + 3.0 * met(7.0) as f64, rect)
        };
        labels[at] = Some(cheapest(options[at].iter().map(cost)));
    }
    labels.into_iter().flatten().collect()
}

/// The places for one label, each with what it costs regardless of other labels.
fn options(
    arrow: &Arrow,
    at: usize,
    busy: bool,
    nodes: &[Rect],
    curves: &[Curve],
) -> Vec<(f64, Rect)> {
    let (curve, half) = (&curves[at], arrow.half());
    // A label on the line cannot be taken for a neighbour's, but it must not hide too much of it.
    let along = curve.direction(0.5);
    let hidden = (half.x / along.x.abs()).min(half.y / along.y.abs());
    let on_line = if busy && hidden < 20.0 { -5.0 } else { 7.0 };
    let mut options = Vec::new();
    for t in STOPS {
        let off_centre = 10.0 * (t - 0.5).abs();
        if arrow.source == arrow.target {
            options.push((off_centre, beyond(curve, t, half)));
            continue;
        }
        let (p, left) = (curve.at(t), curve.direction(t).left());
        options.push((off_centre + on_line, Rect { centre: p, half }));
        for side in [left, left * -1.0] {
            let rect = Rect::beside(p + side * 4.0, side, half);
            let own = if curve.meets(rect) { 9.0 } else { 0.0 };
            options.push((off_centre + own + 0.2 * side.y - 0.1 * side.x, rect));
        }
    }
    for (cost, rect) in &mut options {
        let met = |margin| crossings(rect.grown(margin), at, curves) as f64;
        let covers_head = curves.iter().any(|curve| head(curve).overlaps(*rect));
        let covers_node = nodes.iter().any(|node| node.overlaps(rect.grown(1.0)));
        *cost += CROSSED * met(1.0) + 2.5 * met(9.0);
        *cost += OVERLAP * (f64::from(covers_node) + 0.2 * f64::from(covers_head));
    }
    options
}

fn head(curve: &Curve) -> Rect {
    Rect::around([curve.at(1.0), curve.at(1.0) - curve.direction(1.0) * 9.0].into_iter()).grown(2.0)
}

/// How many curves other than number `own` pass through `rect`.
pub(super) fn crossings(rect: Rect, own: usize, curves: &[Curve]) -> usize {
    curves.iter().enumerate().filter(|&(at, curve)| at != own && curve.meets(rect)).count()
}
