//! Writes a laid-out diagram, with its legend, as SVG.

use crate::diagram::{Arrow, Diagram, INK, Line, Node, UNCONTROLLABLE};
use crate::geometry::{Curve, Point, Rect, point};
use crate::layout::Layout;
use crate::text::{FONT_SIZE, LINE_HEIGHT, escape, width, wrap};

const MARGIN: f64 = 14.0;
const HEAD: f64 = 9.0;
const GREY: &str = "#566070";

/// The length of the sample arrow in a legend, with the gap after it.
const SAMPLE: f64 = 36.0;

pub(super) fn render(diagram: &Diagram, layout: &Layout) -> String {
    let bounds = layout.bounds();
    let [low, high] = bounds.corners();
    let mut canvas = Canvas::default();
    for (at, curve) in layout.curves.iter().enumerate() {
        let arrow = diagram.arrows.get(at);
        canvas.arrow(curve, arrow.map_or(INK, Arrow::colour), arrow.is_some_and(Arrow::is_dashed));
    }
    for (arrow, &rect) in diagram.arrows.iter().zip(&layout.labels) {
        canvas.label(arrow, rect, layout.curves.iter().any(|curve| curve.meets(rect)));
    }
    for (index, (node, &rect)) in diagram.nodes.iter().zip(&layout.nodes).enumerate() {
        canvas.node(index, node, rect);
    }

    let room = (high.x - low.x).max(300.0);
    let gap = if diagram.nodes.is_empty() { 0.0 } else { 16.0 };
    let mut legend =
        Legend { canvas, origin: point(low.x, high.y + gap), room, used: point(0.0, 0.0) };
    legend.explain(diagram);
    let end = legend.origin + legend.used;
    let end = if legend.used.y > 0.0 { point(end.x.max(high.x), end.y) } else { high };

    let (x, y) = ((low.x - MARGIN).floor() as i64, (low.y - MARGIN).floor() as i64);
    let (w, h) = ((end.x + MARGIN).ceil() as i64 - x, (end.y + MARGIN).ceil() as i64 - y);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{w}\" height=\"{h}\" \
         viewBox=\"{x} {y} {w} {h}\" role=\"img\" font-size=\"{FONT_SIZE}\" \
         font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\">\n\
         <title>{}</title>\n\
         <rect x=\"{x}\" y=\"{y}\" width=\"{w}\" height=\"{h}\" fill=\"#fff\"/>\n{}</svg>\n",
        escape(&diagram.title),
        legend.canvas.body,
    )
}

/// To a tenth of a pixel, and never `-0`.
fn round(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

fn pair(p: Point) -> String {
    format!("{},{}", round(p.x), round(p.y))
}

fn frame(rect: Rect) -> String {
    let (corner, size) = (rect.centre - rect.half, rect.half * 2.0);
    let [x, y, w, h] = [corner.x, corner.y, size.x, size.y].map(round);
    format!(r#"x="{x}" y="{y}" width="{w}" height="{h}""#)
}

#[derive(Default)]
struct Canvas {
    body: String,
}

impl Canvas {
    fn put(&mut self, element: &str) {
        self.body.extend([element, "\n"]);
    }

    fn arrow(&mut self, curve: &Curve, colour: &str, dashed: bool) {
        let tip = curve.at(1.0);
        let shaft = curve.part(0.0, curve.exit(1.0, 0.3, |p| (p - tip).length() < HEAD - 2.0));
        let [a, b, c, d] = shaft.controls.map(pair);
        let dashes = if dashed { r#" stroke-dasharray="5 3""# } else { "" };
        self.put(&format!(
            r#"<path d="M{a} C{b} {c} {d}" fill="none" stroke="{colour}" stroke-width="1.2"{dashes}/>"#
        ));
        let back = (shaft.at(1.0) - tip).unit();
        let (base, wing) = (tip + back * HEAD, back.left() * 3.6);
        let corners = [tip, base + wing, base - back * 2.0, base - wing].map(pair).join(" ");
        self.put(&format!(r#"<polygon points="{corners}" fill="{colour}"/>"#));
    }

    /// One line whose middle is at the height of `at`.
    fn text(&mut self, at: Point, text: &str, colour: &str, italic: bool) {
        let (x, y) = (round(at.x), round(at.y + 0.33 * FONT_SIZE));
        let style = if italic { r#" font-style="italic""# } else { "" };
        let text = escape(text);
        self.put(&format!(r#"<text x="{x}" y="{y}" fill="{colour}"{style}>{text}</text>"#));
    }

    fn label(&mut self, arrow: &Arrow, rect: Rect, covers_line: bool) {
        let (source, target) = (arrow.source, arrow.target);
        self.put(&format!(
            r#"<g class="label" data-source="{source}" data-target="{target}" text-anchor="middle">"#
        ));
        if covers_line {
            self.put(&format!(r##"<rect {} rx="4" fill="#fff"/>"##, frame(rect)));
        }
        for (row, line) in arrow.lines.iter().enumerate() {
            let down = (row as f64 + 0.5) * LINE_HEIGHT - rect.half.y;
            self.text(rect.centre + point(0.0, down), &line.text, line.colour, !line.controllable);
        }
        self.put("</g>");
    }

    fn node(&mut self, index: usize, node: &Node, rect: Rect) {
        self.put(&format!(r#"<g class="state" data-state="{index}" text-anchor="middle">"#));
        for outline in std::iter::once(rect).chain(node.marked.then(|| rect.grown(-3.2))) {
            let (frame, radius) = (frame(outline), round(outline.half.y));
            self.put(&format!(
                r##"<rect {frame} rx="{radius}" fill="#f4f6fa" stroke="{INK}" stroke-width="1.2"/>"##
            ));
        }
        self.text(rect.centre, &node.text, INK, false);
        self.put("</g>");
    }
}

/// The part below the drawing, filled from the top.
struct Legend {
    canvas: Canvas,
    origin: Point,
    room: f64,
    /// The width and height taken so far.
    used: Point,
}

/// A line of the legend, perhaps after a sample arrow in the style of a [`Line`].
type Entry<'a> = (Option<&'a Line>, String);

impl Legend {
    fn explain(&mut self, diagram: &Diagram) {
        let keys =
            diagram.keys.iter().map(|(key, names)| (Some(key), format!("{}: {names}", key.text)));
        self.table(keys.collect());
        let names = diagram.state_names.iter().enumerate();
        self.table(names.map(|(number, name)| (None, format!("{number}: {name}"))).collect());

        let kind =
            |text: &str, controllable, colour| Line { text: text.to_owned(), controllable, colour };
        let (solid, dashed) = if diagram.keys.is_empty() && !diagram.is_busy() {
            (INK, UNCONTROLLABLE)
        } else {
            (GREY, GREY)
        };
        let kinds = [kind("controllable", true, solid), kind("uncontrollable", false, dashed)];
        if diagram.arrows.iter().flat_map(|arrow| &arrow.lines).any(|line| !line.controllable) {
            self.table(kinds.iter().map(|kind| (Some(kind), kind.text.clone())).collect());
        }
        diagram.notes.iter().for_each(|note| self.table(vec![(None, note.clone())]));
    }

    /// Sets the entries in as many columns as fit.
    fn table(&mut self, entries: Vec<Entry>) {
        let indent = |sample: Option<&Line>| if sample.is_some() { SAMPLE } else { 0.0 };
        let widths = entries.iter().map(|(sample, text)| indent(*sample) + width(text));
        let column = widths.fold(0.0, f64::max).min(self.room) + 20.0;
        for row in entries.chunks((((self.room + 20.0) / column) as usize).max(1)) {
            let mut height = 0.0_f64;
            for (at, (sample, text)) in row.iter().enumerate() {
                let start = point(at as f64 * column, self.used.y + LINE_HEIGHT / 2.0);
                if let Some(line) = sample {
                    let from = self.origin + start;
                    let curve = Curve::arc(from, from + point(SAMPLE - 6.0, 0.0), 0.0);
                    self.canvas.arrow(&curve, line.colour, !line.controllable);
                }
                let (colour, italic) =
                    sample.map_or((GREY, false), |l| (l.colour, !l.controllable));
                for (down, line) in wrap(text, self.room - indent(*sample)).iter().enumerate() {
                    let at = start + point(indent(*sample), down as f64 * LINE_HEIGHT);
                    self.canvas.text(self.origin + at, line.trim_end(), colour, italic);
                    self.used.x = self.used.x.max(at.x + width(line));
                    height = height.max((down + 1) as f64 * LINE_HEIGHT);
                }
            }
            self.used.y += height + 4.0;
        }
    }
}
