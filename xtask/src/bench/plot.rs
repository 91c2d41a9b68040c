//! The plot of time against fleet size. It has no background, and its colours are of middle
//! brightness, so it reads on light and dark pages alike.

use super::table::count;

pub(super) const PEER: &str = "libFAUDES";

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 380.0;
/// The edges of the plotted area.
const LEFT: f64 = 64.0;
const RIGHT: f64 = 660.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 328.0;

const INK: &str = "#768390";
const COLOURS: [&str; 4] = ["#1f9d55", "#3b82f6", "#c77700", "#e5484d"];
/// The marks of the time axis, a power of ten apart.
const TIMES: [&str; 6] = ["1 ms", "10 ms", "0.1 s", "1 s", "10 s", "100 s"];
const LEAST_SECONDS: f64 = 1e-3;
/// The fleet axis runs from 1 to this power of ten.
const DECADES: u32 = 6;

pub(super) struct Series {
    pub(super) name: &'static str,
    /// Machines and seconds.
    pub(super) points: Vec<(f64, f64)>,
}

/// Both axes are logarithmic.
pub(super) fn time_against_fleet(series: &[Series]) -> String {
    let title = "Time to compute the small factory's supervisor";
    let mut lines = vec![
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" \
             viewBox=\"0 0 {WIDTH} {HEIGHT}\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"14\" fill=\"{INK}\" role=\"img\">"
        ),
        format!("<title>{title}</title>"),
        text((LEFT, 22.0), "font-size=\"16\" font-weight=\"bold\"", title),
        text(((LEFT + RIGHT) / 2.0, HEIGHT - 8.0), "text-anchor=\"middle\"", "machines"),
    ];
    lines.extend(axes());
    lines.extend(series.iter().zip(COLOURS).flat_map(|(series, colour)| curve(series, colour)));
    lines.join("\n") + "\n</svg>\n"
}

fn place((machines, seconds): (f64, f64)) -> (f64, f64) {
    let across = machines.log10() / f64::from(DECADES);
    let up = (seconds / LEAST_SECONDS).log10().max(0.0) / (TIMES.len() - 1) as f64;
    (LEFT + across * (RIGHT - LEFT), BOTTOM - up * (BOTTOM - TOP))
}

fn axes() -> Vec<String> {
    let rule = |path: String| format!("<path d=\"{path}\" stroke=\"{INK}\" opacity=\"0.3\"/>");
    let mut parts = Vec::new();
    for (power, label) in (0..).zip(TIMES) {
        let (_, y) = place((1.0, LEAST_SECONDS * 10_f64.powi(power)));
        parts.push(rule(format!("M{LEFT} {y:.1}H{RIGHT}")));
        parts.push(text((LEFT - 8.0, y + 5.0), "text-anchor=\"end\"", label));
    }
    for machines in (0..=DECADES).map(|power| 10_u32.pow(power)) {
        let (x, _) = place((machines.into(), 1.0));
        parts.push(rule(format!("M{x:.1} {BOTTOM}v6")));
        parts.push(text((x, BOTTOM + 22.0), "text-anchor=\"middle\"", &count(machines.into())));
    }
    parts
}

/// The line, its dots, and its name at its end.
fn curve(series: &Series, colour: &str) -> Vec<String> {
    let points: Vec<(f64, f64)> = series.points.iter().copied().map(place).collect();
    let Some(&(x, y)) = points.last() else { return Vec::new() };
    let path: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    let mut parts = vec![format!(
        "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2.5\"/>",
        path.join(" ")
    )];
    let dot =
        |(x, y): &_| format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.5\" fill=\"{colour}\"/>");
    parts.extend(points.iter().map(dot));
    // The peer stops at a smaller fleet than any method, so the room is on its left.
    let (x, anchor) = if series.name == PEER { (x - 10.0, "end") } else { (x + 10.0, "start") };
    let style = format!("fill=\"{colour}\" font-weight=\"bold\" text-anchor=\"{anchor}\"");
    parts.push(text((x, y + 5.0), &style, series.name));
    parts
}

fn text((x, y): (f64, f64), attributes: &str, words: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{words}</text>")
}
