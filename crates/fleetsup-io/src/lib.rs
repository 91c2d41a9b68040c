//! Model files, and the automaton formats of other supervisory control tools.
//!
//! | to | call |
//! | --- | --- |
//! | see what a file holds | [`read_with`], [`read_bytes_with`] |
//! | get a checked control problem | [`load_model`], [`Document::into_model`] |
//! | the same, of automata alone | [`read()`], [`read_bytes`], [`load`], [`load_parts`] |
//! | get a stored supervisor | [`Document::into_generator`] |
//! | write | [`write()`], [`write_all`], [`write_document`], [`write_model`], [`to_bytes`] |
//! | compare or review automata as text | [`snapshot()`] |
//! | read any other text | [`read_text`] |
//! | draw | [`picture`] |
//!
//! A [`Format`] is recognized by content. This crate knows nothing of synthesis.
//!
//! ```
//! use fleetsup_io::{Format, LoadOptions, Role, read_bytes, to_bytes};
//!
//! let text = r#"Model(
//!     groups: [Group(
//!         name: "input", agents: 3, initial: "idle", marked: ["idle"], controllable: ["start"],
//!         transitions: [("idle", "start", "busy"), ("busy", "finish", "idle")],
//!     )],
//! )"#;
//! let model = read_bytes("factory.ron", text)?.into_problem(&LoadOptions::default())?.into_model();
//! assert_eq!(model.groups()[0].agents(), 3);
//!
//! let (bytes, notes) = to_bytes(model.groups()[0].template(), Role::Plant, Format::Gen)?;
//! assert!(notes.is_empty(), "nothing was lost");
//! assert_eq!(read_bytes("input.gen", bytes)?.components()[0].counts().controllable, 1);
//!
//! let error = read_bytes("factory.ron", text.replace("agents", "agnets")).unwrap_err();
//! assert_eq!(
//!     error.to_string(),
//!     "factory.ron:3:24: `Group` has no field `agnets`; did you mean `agents`?",
//! );
//! # Ok::<(), fleetsup_io::Error>(())
//! ```
//!
//! # Features
//! All are on by default.
//!
//! | feature | adds |
//! | --- | --- |
//! | `xml` | reading Supremica, Nadzoru, IDES and UltraDES files in XML |
//! | `msgpack` | reading and writing PiTCT files |
//! | `encodings` | reading legacy code pages; UTF-8, UTF-16 and UTF-32 need no feature |

mod cif;
mod component;
mod decode;
mod detect;
mod diagnostic;
mod document;
mod draft;
mod error;
mod faudes;
mod file;
mod format;
mod fsm;
#[cfg(feature = "xml")]
mod ids;
mod inputs;
mod limits;
mod nadzoru;
mod name_file;
mod name_map;
mod native;
mod options;
mod output;
mod percent;
mod problem;
mod read;
mod snapshot;
mod source;
mod stems;
mod supremica;
mod tct;
mod ultrades;
mod wmod;
mod write;
#[cfg(feature = "xml")]
mod xml;

pub use cif::write_supervised_cif;
pub use component::{Component, Counts, Role};
pub use diagnostic::Diagnostic;
pub use document::Document;
pub use error::Error;
pub use file::read_text;
pub use fleetsup_picture as picture;
pub use format::Format;
pub use inputs::protect_inputs;
pub use native::{read_rules, read_rules_bytes, rules_to_json};
pub use options::LoadOptions;
pub use problem::{Problem, load, load_model, load_parts};
pub use read::{read, read_bytes, read_bytes_with, read_with};
pub use snapshot::snapshot;
pub use stems::FileStems;
pub use write::{
    Agents, Written, stop_writing, to_bytes, write, write_all, write_bytes, write_document,
    write_document_within, write_model, write_rules, write_system,
};
