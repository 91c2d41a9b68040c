//! A run that shows a failure.

use fleetsup_model::{Kind, System, Violation};

/// What a supervisor must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Property {
    /// No invariant is broken.
    Safe,
    /// No uncontrollable event is forbidden.
    Controllable,
    /// A marked state can always be reached.
    Nonblocking,
    /// No supervisor with the other properties allows more.
    Maximal,
}

impl Property {
    /// The name, as reports have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Safe => "safe",
            Self::Controllable => "controllable",
            Self::Nonblocking => "nonblocking",
            Self::Maximal => "maximal",
        }
    }
}

/// What is wrong at the end of a run.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Breaks(Violation),
    Blocks,
    /// No initial state is admitted.
    NoStart,
    /// The last event, or else the initial state, is refused without need.
    Needless,
}

/// A run over real agents, and what is wrong at its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    property: Property,
    trace: Vec<String>,
    pub(crate) cause: String,
}

impl Counterexample {
    pub(crate) fn new(system: &System, fault: Fault, trace: Vec<String>) -> Self {
        let forbidden = |why| {
            (Property::Controllable, format!("the last event cannot be prevented, but {why}"))
        };
        let (property, cause) = match fault {
            Fault::Breaks(broken @ Violation::Invariant(_)) => {
                (Property::Safe, format!("the invariant `{}` is broken", name(system, broken)))
            }
            Fault::Breaks(Violation::Range(id)) => {
                let variable = system.variable(id);
                let what =
                    if variable.kind == Kind::Counter { "the counter" } else { "the variable" };
                let (name, least, greatest) = (variable.name(), variable.least, variable.greatest);
                forbidden(format!("takes {what} `{name}` out of its range {least} to {greatest}"))
            }
            Fault::Breaks(broken) => forbidden(format!("`{}` forbids it", name(system, broken))),
            Fault::Blocks => (Property::Nonblocking, "no marked state can be reached".to_owned()),
            Fault::NoStart => {
                (Property::Nonblocking, "the rules admit no initial state".to_owned())
            }
            Fault::Needless => {
                let what = if trace.is_empty() { "an initial state" } else { "the last event" };
                (
                    Property::Maximal,
                    format!("the rules refuse {what}, which the best supervisor allows"),
                )
            }
        };
        Self { property, trace, cause }
    }

    /// The property that fails.
    pub fn property(&self) -> Property {
        self.property
    }

    /// The agents' events. An event that is forbidden or refused is the last. No shorter trace shows
    /// the failure, unless the [cause](Self::cause) says otherwise.
    pub fn trace(&self) -> &[String] {
        &self.trace
    }

    /// What is wrong at the end of the trace, in words.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The same run, with other names for its events.
    #[must_use]
    pub fn renamed(self, rename: impl FnMut(String) -> String) -> Self {
        Self { trace: self.trace.into_iter().map(rename).collect(), ..self }
    }
}

/// The specification, counter or invariant that is broken.
pub(crate) fn name(system: &System, violation: Violation) -> String {
    match violation {
        Violation::Refused(at) => system.components[at].name.clone(),
        Violation::Range(id) => system.variable(id).name(),
        Violation::Invariant(at) => system.invariants[at].name.clone(),
        _ => "a requirement".to_owned(),
    }
}
