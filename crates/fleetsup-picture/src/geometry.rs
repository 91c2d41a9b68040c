//! Points, boxes and curves. Only operations that IEEE 754 defines exactly are used (no
//! trigonometry), so that every platform computes the same picture.

use std::ops::{Add, Mul, Sub};

/// Half the height of a state.
pub(super) const RADIUS: f64 = 18.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    pub(super) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(super) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub(super) fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-9))
    }

    /// A quarter turn to the left, as seen on the page.
    pub(super) fn left(self) -> Self {
        point(self.y, -self.x)
    }

    /// The square of the distance to the segment from `a` to `b`.
    pub(super) fn squared_distance(self, a: Self, b: Self) -> f64 {
        let along = b - a;
        let t = ((self - a).dot(along) / along.dot(along).max(1e-9)).clamp(0.0, 1.0);
        let away = self - (a + along * t);
        away.dot(away)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rect {
    pub(super) centre: Point,
    /// Half the width and half the height.
    pub(super) half: Point,
}

impl Rect {
    /// The smallest box that holds the points.
    pub(super) fn around(mut points: impl Iterator<Item = Point>) -> Self {
        let first = points.next().unwrap_or_default();
        let (low, high) = points.fold((first, first), |(low, high), p| {
            (point(low.x.min(p.x), low.y.min(p.y)), point(high.x.max(p.x), high.y.max(p.y)))
        });
        Self { centre: (low + high) * 0.5, half: (high - low) * 0.5 }
    }

    /// The box of size 2·`half` that just touches `at`, on the side that `direction` points to.
    pub(super) fn beside(at: Point, direction: Point, half: Point) -> Self {
        // A box beside a slanted line touches it with a corner, and slides to the middle of a side
        // as the line gets level or upright.
        let lean = |component: f64| (component * 3.0).clamp(-1.0, 1.0);
        Self { centre: at + point(half.x * lean(direction.x), half.y * lean(direction.y)), half }
    }

    pub(super) fn corners(self) -> [Point; 2] {
        [self.centre - self.half, self.centre + self.half]
    }

    pub(super) fn grown(self, margin: f64) -> Self {
        Self { half: self.half + point(margin, margin), ..self }
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        let (apart, reach) = (self.centre - other.centre, self.half + other.half);
        apart.x.abs() < reach.x && apart.y.abs() < reach.y
    }

    fn meets_segment(self, a: Point, b: Point) -> bool {
        let normal = (b - a).left();
        let reach = normal.x.abs() * self.half.x + normal.y.abs() * self.half.y;
        (self.centre - a).dot(normal).abs() <= reach
            && self.overlaps(Self::around([a, b].into_iter()))
    }

    /// How far `p` is outside the state that fills this box, whose ends are half circles.
    pub(super) fn clearance(self, p: Point) -> f64 {
        let apart = p - self.centre;
        point((apart.x.abs() - (self.half.x - RADIUS)).max(0.0), apart.y).length() - RADIUS
    }
}

const SEGMENTS: usize = 14;

/// A cubic Bézier curve, with a polyline that stands in for it in tests of distance.
#[derive(Clone, Debug)]
pub(super) struct Curve {
    pub(super) controls: [Point; 4],
    pub(super) points: [Point; SEGMENTS + 1],
    pub(super) bounds: Rect,
}

impl Curve {
    pub(super) fn new(controls: [Point; 4]) -> Self {
        let points = std::array::from_fn(|i| {
            let t = i as f64 / SEGMENTS as f64;
            blossom(controls, [t; 3])
        });
        Self { controls, points, bounds: Rect::around(points.into_iter()) }
    }

    /// From `from` to `to`, with its middle `bend` to the left of the straight line.
    pub(super) fn arc(from: Point, to: Point, bend: f64) -> Self {
        let aside = (to - from).unit().left() * (bend * 4.0 / 3.0);
        let third = (to - from) * 0.3;
        Self::new([from, from + third + aside, to - third + aside, to])
    }

    pub(super) fn at(&self, t: f64) -> Point {
        blossom(self.controls, [t; 3])
    }

    pub(super) fn direction(&self, t: f64) -> Point {
        (blossom(self.controls, [t, t, 1.0]) - blossom(self.controls, [t, t, 0.0])).unit()
    }

    pub(super) fn part(&self, from: f64, to: f64) -> Self {
        let controls = [[from; 3], [from, from, to], [from, to, to], [to; 3]];
        Self::new(controls.map(|ts| blossom(self.controls, ts)))
    }

    /// Where, between `inside` and `outside`, the curve leaves the region `contains`.
    pub(super) fn exit(
        &self,
        mut inside: f64,
        mut outside: f64,
        contains: impl Fn(Point) -> bool,
    ) -> f64 {
        for _ in 0..12 {
            let middle = (inside + outside) / 2.0;
            *(if contains(self.at(middle)) { &mut inside } else { &mut outside }) = middle;
        }
        outside
    }

    pub(super) fn meets(&self, rect: Rect) -> bool {
        self.bounds.overlaps(rect)
            && self.points.windows(2).any(|ends| rect.meets_segment(ends[0], ends[1]))
    }

    pub(super) fn is_within(&self, distance: f64, p: Point) -> bool {
        let is_near = |ends: &[Point]| p.squared_distance(ends[0], ends[1]) < distance * distance;
        self.bounds.overlaps(Rect { centre: p, half: point(distance, distance) })
            && self.points.windows(2).any(is_near)
    }

    /// Whether the curve comes within `margin` of the state that fills `node`.
    pub(super) fn grazes(&self, node: Rect, margin: f64) -> bool {
        let core = node.half.x - RADIUS;
        let is_near = |side| self.is_within(RADIUS + margin, node.centre + point(core * side, 0.0));
        self.bounds.overlaps(node.grown(margin))
            && [0.0, -1.0, 1.0, -0.5, 0.5].into_iter().any(is_near)
    }
}

/// De Casteljau's construction with its own parameter in each round.
fn blossom([a, b, c, d]: [Point; 4], [r, s, t]: [f64; 3]) -> Point {
    let mix = |p: Point, q: Point, t: f64| p + (q - p) * t;
    let (a, b, c) = (mix(a, b, r), mix(b, c, r), mix(c, d, r));
    mix(mix(a, b, s), mix(b, c, s), t)
}
