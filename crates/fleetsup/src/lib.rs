//! Supervisors and local controllers for fleets of similar agents, whatever their number.
//!
//! [`synthesize()`] does the whole job: it finds the groups, computes a supervisor, says for which
//! fleets it is proved right, and gives each group a local controller. The layers below are
//! re-exported as modules, and each is a crate that can be used alone. This crate has no algorithms
//! of its own.
//!
//! ```
//! use fleetsup::io::{LoadOptions, read_bytes};
//! use fleetsup::{Options, synthesize};
//!
//! let text = r#"Model(
//!     groups: [Group(
//!         name: "press", agents: 1000000, initial: "idle", marked: ["idle"], controllable: ["start"],
//!         transitions: [("idle", "start", "busy"), ("busy", "finish", "idle")],
//!     )],
//!     specs: [Automaton(
//!         name: "power", initial: "free", marked: ["free"],
//!         transitions: [("free", "press.start", "taken"), ("taken", "press.finish", "free")],
//!     )],
//! )"#;
//! let model = read_bytes("shop.ron", text)?.into_problem(&LoadOptions::default())?.into_model();
//!
//! let result = synthesize(&model, &Options::default())?;
//! assert_eq!(result.solution().unwrap().supervisor().num_states(), 2);
//! assert_eq!(result.local()[0].generator().name(), "press");
//! assert_eq!(
//!     result.guarantee(),
//!     ["Safe, controllable, nonblocking and maximally permissive for every fleet."],
//! );
//! # Ok::<(), fleetsup::Error>(())
//! ```
//!
//! # Features
//! | feature | default | adds |
//! | --- | --- | --- |
//! | `cli` | yes | the `fleetsup` command, and `formats`; a library user turns it off |
//! | `formats` | with `cli` | the file formats and encodings that need a library: see [`io`] |

mod check;
mod controllers;
mod deploy;
mod error;
mod explain;
mod extended;
mod grouping;
mod guarantee;
mod instances;
mod modular;
mod options;
mod project;
mod rules;
mod save;
mod synthesize;
mod unfolding;
mod verify;

pub use fleetsup_automata as automata;
pub use fleetsup_expression as expression;
pub use fleetsup_io as io;
pub use fleetsup_localize as localize;
pub use fleetsup_model as model;
pub use fleetsup_relabel as relabel;
pub use fleetsup_synthesis as synthesis;

pub use check::Assumptions;
pub use controllers::Local;
pub use deploy::*;
pub use error::Error;
pub use grouping::{Grouping, find_groups};
pub use modular::{Modular, Module};
pub use options::{Method, Options};
pub use project::Project;
pub use rules::*;
pub use save::{SaveOptions, leftovers};
pub use synthesize::{Synthesis, synthesize};
pub use verify::{Controllers, verify};
