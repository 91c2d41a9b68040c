//! Writes controllers as Rust, C, IEC 61131-3 Structured Text and PLCopen projects.
//!
//! The code needs no library and no heap. It answers two questions: is this event allowed, and
//! what is the state once it has happened. All controllers of a model share one list of events,
//! numbered like the runtime's moves, in which an event that leaves several template states stands
//! once for each (`mill.pass@rough`). Nothing in it depends on the number of agents.
//!
//! This crate knows nothing of synthesis, and writes no files: it returns their names and contents.
//!
//! ```
//! use fleetsup_automata::Generator;
//! use fleetsup_codegen::{Language, Options, generate};
//! use fleetsup_relabel::{Group, Model, Relabeling};
//!
//! let cycle = |name, start, finish| {
//!     Generator::from_table(name, "0", &["0"], &[start], &[("0", start, "1"), ("1", finish, "0")])
//! };
//! let groups = vec![Group::new("press", 2, &cycle("machine", "start", "finish"))];
//! let model = Model::new("shop", groups, vec![], &Relabeling::default(), vec![]).unwrap();
//! let local = [cycle("press", "press.start", "press.finish")];
//!
//! let files = generate(&model.fleet()?, &local, Language::C, &Options::default())?;
//! let names: Vec<_> = files.iter().map(|file| file.name()).collect();
//! assert_eq!(names, ["shop_events.h", "shop_press.h", "shop_press.c"]);
//! assert!(files[0].contents().contains("SHOP_EVENT_PRESS_START"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod c;
mod names;
mod plcopen;
mod pou;
mod program;
mod rules;
mod rust;
mod scan;
mod st;
mod table;
mod table_scan;

use fleetsup_automata::Generator;
use fleetsup_relabel::{Coverage, Fleet};
pub use fleetsup_runtime::CompileError;

use program::Program;
pub use rules::{generate_rules, rule_controllers};

/// The most states × events that all controllers of one call may have together.
pub const MOST_CELLS: usize = 1 << 24;

/// The longest name of an event, in bytes. C compilers need not accept much longer strings.
pub const MOST_NAME_BYTES: usize = 4000;

/// A language that controllers can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// One module that uses only `core`.
    Rust,
    /// C99: a header of events, and a header and a source file for each controller.
    C,
    /// IEC 61131-3 Structured Text: a file of events, and a function block for each controller.
    StructuredText,
    /// One PLCopen XML project with the same blocks, and a program that does a scan.
    PlcOpen,
}

/// The options of [`generate`] and [`generate_rules`]. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The fleets for which the controllers are proved, to be quoted at the top of each file.
    pub correct_for: Coverage,
    /// Further lines for the top of each file.
    pub remarks: Vec<String>,
    /// Adds each group's template as the controller `GROUP agent`, of which every agent runs its
    /// own. It tells which state an event leaves, and enforces folded specifications.
    /// Under rules, callers then hold and pass each agent's state.
    pub templates: bool,
    /// The [controllers](rule_controllers) that [`generate_rules`] writes; if none, all.
    pub controllers: Vec<String>,
    /// In [`Language::StructuredText`], the file of events is a list of global constants. Some IDEs
    /// take that at the top of a file, where the standard has it only inside a configuration.
    pub globals: bool,
}

/// One generated file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    name: String,
    contents: String,
}

impl SourceFile {
    /// The name: lower-case ASCII letters, digits and underscores, and an extension. Never a path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn contents(&self) -> &str {
        &self.contents
    }
}

/// The source of `controllers`: a supervisor, or local controllers named after their owners.
///
/// Names become identifiers in ASCII; of two that then look alike, the later gets a number. The
/// original always stands beside it in a comment.
///
/// # Errors
/// If a controller is empty or nondeterministic, or has an event that `fleet` lacks; and at once
/// beyond [`MOST_CELLS`] or [`MOST_NAME_BYTES`].
pub fn generate(
    fleet: &Fleet,
    controllers: &[Generator],
    language: Language,
    options: &Options,
) -> Result<Vec<SourceFile>, CompileError> {
    // A scan follows every agent and single plant itself.
    let has_scan = language == Language::PlcOpen;
    let groups = fleet.groups().iter().filter(|_| options.templates || has_scan);
    let plants = fleet.plants().iter().filter(|_| has_scan);
    let plants = plants.map(|plant| plant.clone().named(&format!("{} agent", plant.name())));
    let templates: Vec<Generator> = groups.map(program::template).chain(plants).collect();
    let program = Program::new(fleet, controllers, &templates, options)?;
    Ok(match language {
        Language::Rust => vec![rust::module(&program)],
        Language::C => c::files(&program),
        Language::StructuredText => st::files(&program, options.globals),
        Language::PlcOpen => {
            let scan = table_scan::scan(&program, fleet).program(&program);
            vec![plcopen::project(&program, &st::units(&program), &scan)]
        }
    })
}
