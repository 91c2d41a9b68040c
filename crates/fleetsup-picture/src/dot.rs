//! Writes a generator in the DOT language, with the conventions of the SVG pictures.

use fleetsup_automata::Generator;

use crate::diagram::{Arrow, Line, blocked, bundles, spell};
use crate::text::{escape, visible, wrap};

const PREAMBLE: &str = r##"  graph [rankdir=LR, bgcolor=white, fontname=Helvetica, fontsize=11];
  node [shape=ellipse, width=0.45, height=0.45, margin=0.04, style=filled, fillcolor="#f4f6fa", fontname=Helvetica, fontsize=11];
  edge [arrowsize=0.7, fontname=Helvetica, fontsize=11];
"##;

pub(super) fn render(generator: &Generator) -> String {
    let name = visible(generator.name()).replace('\\', r"\\").replace('"', r#"\""#);
    let mut out = format!("digraph \"{name}\" {{\n{PREAMBLE}");
    if let Some(note) = blocked(generator) {
        let lines: Vec<String> = wrap(&note, 500.0).iter().map(|line| markup(line)).collect();
        out += &format!("  label=<{}>;\n", lines.join("<br/>"));
    }
    for state in generator.states() {
        let label = markup(&visible(&generator.state_name(state)));
        let outline = if generator.is_marked(state) { ", peripheries=2" } else { "" };
        out += &format!("  s{} [label=<{label}>{outline}];\n", state.index());
    }
    for state in generator.initial_states().iter().map(|state| state.index()) {
        out +=
            &format!("  i{state} [shape=point, style=invis, width=0];\n  i{state} -> s{state};\n");
    }
    for bundle in bundles(generator) {
        let (source, target) = (bundle.source.index(), bundle.target.index());
        let arrow = Arrow { source, target, lines: spell(generator.alphabet(), &bundle.events) };
        let label = arrow.lines.iter().map(styled).collect::<Vec<_>>().join("<br/>");
        let style = match arrow.is_dashed() {
            true => format!(", style=dashed, color=\"{0}\", fontcolor=\"{0}\"", arrow.colour()),
            false => String::new(),
        };
        out += &format!("  s{source} -> s{target} [label=<{label}>{style}];\n");
    }
    out + "}\n"
}

/// Graphviz expands `\N` and its like even in markup.
fn markup(text: &str) -> String {
    escape(text).replace('\\', r"\\")
}

fn styled(line: &Line) -> String {
    if line.controllable { markup(&line.text) } else { format!("<i>{}</i>", markup(&line.text)) }
}
