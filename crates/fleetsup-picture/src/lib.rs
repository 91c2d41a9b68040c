//! Pictures of generators: SVG that needs no outside program, and DOT for Graphviz.
//!
//! An initial state has an arrow from nowhere and a marked state a double outline. Uncontrollable
//! events are in italics, and an arrow that carries no others is dashed. All transitions from one
//! state to another share an arrow, on which `input[1–3].start` stands for three agents' events.
//! Blocked events, which are in the alphabet but on no transition, are listed below the picture.
//!
//! ```
//! use fleetsup_automata::Generator;
//! use fleetsup_picture as picture;
//!
//! let machine = Generator::from_table(
//!     "machine", "idle", &["idle"], &["start"],
//!     &[("idle", "start", "busy"), ("busy", "finish", "idle")],
//! );
//! assert!(picture::svg(&machine)?.contains(">finish<"));
//! assert!(picture::dot(&machine).starts_with("digraph"));
//! # Ok::<(), fleetsup_automata::LimitError>(())
//! ```

mod diagram;
mod dot;
mod geometry;
mod grid;
mod labels;
mod layout;
mod place;
mod route;
mod svg;
mod text;

use fleetsup_automata::{Generator, LimitError};

use diagram::Diagram;

/// The most states that [`svg`] draws.
pub const MOST_STATES: usize = 100;

/// The most arrows that [`svg`] draws. Transitions with the same source and target count once.
pub const MOST_ARROWS: usize = 300;

/// The most events that a generator may have for [`svg`].
pub const MOST_EVENTS: usize = 2000;

/// The picture as an SVG document, the same bytes on every run and platform.
///
/// Where names would crowd the picture, it shows short keys and explains them in a legend. The
/// document has no ids, styles or scripts, so any number of them can stand in one HTML page. Each
/// state is a group `<g class="state" data-state="N">`, with N its [index].
///
/// [index]: fleetsup_automata::StateId::index
///
/// # Errors
/// At once, if the generator exceeds [`MOST_STATES`], [`MOST_ARROWS`] or [`MOST_EVENTS`].
pub fn svg(generator: &Generator) -> Result<String, LimitError> {
    if generator.num_states() > MOST_STATES {
        return Err(LimitError::Count(MOST_STATES, "states in a picture"));
    }
    if generator.alphabet().len() > MOST_EVENTS {
        return Err(LimitError::Count(MOST_EVENTS, "events in a picture"));
    }
    let bundles: Vec<_> = diagram::bundles(generator).take(MOST_ARROWS + 1).collect();
    if bundles.len() > MOST_ARROWS {
        return Err(LimitError::Count(MOST_ARROWS, "arrows in a picture"));
    }
    let diagram = Diagram::new(generator, &bundles);
    Ok(svg::render(&diagram, &layout::arrange(&diagram)))
}

/// The picture in the DOT language, for a generator of any size. State N is the node `sN`.
pub fn dot(generator: &Generator) -> String {
    dot::render(generator)
}
