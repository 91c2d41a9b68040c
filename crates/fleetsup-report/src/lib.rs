//! One HTML page that explains a supervisor and lets the reader step through the closed loop.
//!
//! The page loads nothing, so it works offline and can be sent as a single file. Its size does not
//! grow with the number of agents. This crate knows nothing of synthesis: it shows what it is told.
//!
//! ```
//! use fleetsup_automata::Generator;
//! use fleetsup_relabel::{Coverage, Group, Model, Relabeling, Sizes};
//! use fleetsup_report::Report;
//!
//! let cycle = |name, start, finish| {
//!     Generator::from_table(name, "0", &["0"], &[start], &[("0", start, "1"), ("1", finish, "0")])
//! };
//! let groups = vec![Group::new("press", 1_000_000, &cycle("machine", "start", "finish"))];
//! let specs = vec![cycle("one at a time", "press.start", "press.finish")];
//! let fleet = Model::new("shop", groups, vec![], &Relabeling::default(), specs).unwrap().fleet()?;
//! let supervisor = cycle("supervisor", "press.start", "press.finish");
//! let correct_for: Coverage = [("press".to_owned(), Sizes::new(1, None))].into_iter().collect();
//!
//! let page = Report::solved(&fleet, &supervisor, &correct_for)
//!     .with_summary("Safe, controllable and nonblocking for every fleet.")
//!     .html();
//! assert!(page.contains("1 or more") && page.len() < 50_000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cards;
mod frame;
mod html;
mod page;
mod program;
mod rules;
mod simulation;

use fleetsup_automata::Generator;
use fleetsup_relabel::{Coverage, Fleet, Model};
use fleetsup_runtime::LateReports;
pub use rules::RulesReport;

/// An automaton with more states than this is shown as a table instead of a picture.
pub const MOST_DRAWN_STATES: usize = 40;

/// The tables of one page hold at most this many states, events and transitions. An automaton that
/// no longer fits is shown by its size alone.
pub const MOST_TABLE_ENTRIES: usize = 20_000;

/// The simulation holds at most this many states and transitions. It leaves out a supervisor that
/// does not fit if there are local controllers, and is itself left out if the rest does not fit.
pub const MOST_SIMULATED: usize = 200_000;

/// How many agents of each group the reader can move. The others rest in their initial state.
pub const MOST_AGENTS: u32 = 32;

/// What a page is to say. In every sentence, text between backticks is set as a name.
#[derive(Clone, Debug)]
pub struct Report<'a> {
    model: &'a Model,
    solution: Option<Solution<'a>>,
    maximal_for: Option<&'a Coverage>,
    local: Vec<&'a Generator>,
    method: Option<&'a str>,
    summary: Vec<&'a str>,
    notes: Vec<&'a str>,
    checks: Vec<Check<'a>>,
    late_reports: Option<&'a LateReports>,
}

#[derive(Clone, Copy, Debug)]
struct Solution<'a> {
    fleet: &'a Fleet,
    supervisor: &'a Generator,
    correct_for: &'a Coverage,
}

#[derive(Clone, Debug)]
struct Check<'a> {
    name: &'a str,
    holds: bool,
    is_required: bool,
    witness: Option<&'a [String]>,
    detail: &'a str,
}

impl<'a> Report<'a> {
    /// The report on `supervisor`, which is deterministic and over the events of `fleet`.
    pub fn solved(fleet: &'a Fleet, supervisor: &'a Generator, correct_for: &'a Coverage) -> Self {
        let solution = Some(Solution { fleet, supervisor, correct_for });
        Self { solution, ..Self::unsolved(fleet) }
    }

    /// The report on a model without a supervisor. The simulation then runs the plant against its
    /// specifications.
    pub fn unsolved(model: &'a Model) -> Self {
        Self {
            model,
            solution: None,
            maximal_for: None,
            local: Vec::new(),
            method: None,
            summary: Vec::new(),
            notes: Vec::new(),
            checks: Vec::new(),
            late_reports: None,
        }
    }

    /// Names the method of synthesis.
    #[must_use]
    pub fn with_method(self, method: &'a str) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Sets the fleets for which the supervisor is proved maximally permissive.
    #[must_use]
    pub fn with_maximal_for(self, maximal_for: Option<&'a Coverage>) -> Self {
        Self { maximal_for, ..self }
    }

    /// Lists the events that are unsafe to report late.
    #[must_use]
    pub fn with_late_reports(self, found: Option<&'a LateReports>) -> Self {
        Self { late_reports: found, ..self }
    }

    /// Adds a local controller, which is deterministic and named after its group or single plant.
    #[must_use]
    pub fn with_local(mut self, controller: &'a Generator) -> Self {
        self.local.push(controller);
        self
    }

    /// Adds a sentence at the top: what is guaranteed, or why there is no supervisor.
    #[must_use]
    pub fn with_summary(mut self, sentence: &'a str) -> Self {
        self.summary.push(sentence);
        self
    }

    /// Adds a remark below the summary.
    #[must_use]
    pub fn with_note(mut self, sentence: &'a str) -> Self {
        self.notes.push(sentence);
        self
    }

    /// Adds a check. The reader can replay its `witness`, a trace of agents' events.
    #[must_use]
    pub fn with_check(
        mut self,
        name: &'a str,
        holds: bool,
        witness: Option<&'a [String]>,
        detail: &'a str,
    ) -> Self {
        self.checks.push(Check { name, holds, is_required: true, witness, detail });
        self
    }

    /// As [`with_check`](Self::with_check), for a property that a correct supervisor may lack,
    /// such as being maximally permissive.
    #[must_use]
    pub fn with_optional_check(
        mut self,
        name: &'a str,
        holds: bool,
        witness: Option<&'a [String]>,
        detail: &'a str,
    ) -> Self {
        self.checks.push(Check { name, holds, is_required: false, witness, detail });
        self
    }

    /// The page, the same bytes on every run.
    pub fn html(&self) -> String {
        page::render(self)
    }
}
