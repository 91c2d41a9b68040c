//! What to compute, and for which fleet.

use std::fmt;
use std::str::FromStr;

use fleetsup_automata::Budget;
use fleetsup_synthesis::Search;

use crate::Error;

/// A way to compute the supervisor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best supervisor that can be proved: see [`synthesis::auto`](crate::synthesis::auto).
    #[default]
    Auto,
    /// The procedure of Liu, Cai and Li: see [`synthesis::paper`](crate::synthesis::paper).
    Paper,
    /// The best supervisor of this fleet alone: see [`synthesis::exact`](crate::synthesis::exact).
    Exact,
    /// The textbook's, over separate agents: see [`synthesis::monolithic`](crate::synthesis::monolithic).
    Monolithic,
    /// One supervisor for each specification: see [`Project::modular`](crate::Project::modular).
    Modular,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::Paper, Self::Exact, Self::Monolithic, Self::Modular];

    /// The name that [`FromStr`] takes and [`Display`](fmt::Display) gives.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Paper => "paper",
            Self::Exact => "exact",
            Self::Monolithic => "monolithic",
            Self::Modular => "modular",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|method| method.name()).collect();
            Error::Input(format!(
                "there is no method `{name}`; the methods are {}",
                names.join(", ")
            ))
        })
    }
}

/// The options of [`synthesize`](crate::synthesize). Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// Sizes of groups, in place of the model's.
    pub agents: Vec<(String, u32)>,
    /// How many agents of a group may work at once, in place of the model's `parallel`.
    pub parallel: Vec<(String, u32)>,
    /// Leaves agents apart that have specifications of their own, instead of
    /// [folding](crate::Grouping::folded) those into a template.
    pub no_folding: bool,
    /// Looks for no groups among separate plants. Declared groups stay.
    pub no_groups: bool,
    /// Whether to compute local controllers; by default, under every method but the monolithic
    /// and the modular.
    pub local: Option<bool>,
    /// Whether to compute a reduced supervisor too.
    pub reduce: bool,
    /// How long [`Method::Auto`] looks for k.
    pub search: Search,
    /// The limits of each step.
    pub budget: Budget,
    /// Plants that only hold a count or a guard of an unfolded system, and get no local controller.
    pub(crate) helpers: Vec<String>,
}
