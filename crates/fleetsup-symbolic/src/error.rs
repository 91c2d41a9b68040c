//! Why the engine gives no answer.

use fleetsup_automata::LimitError;

/// Why the engine gives no answer. That no supervisor exists is an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The system has groups.
    #[error("groups must be counted or separated before the system is solved")]
    Groups,
    /// The variable of this name has too wide a range.
    #[error("`{0}` has more than 2^30 values, which is the most that decision diagrams take")]
    Range(String),
    /// A product has a factor that is far outside 64 bits.
    #[error("a variable is multiplied by more than 2^72")]
    Factor,
    /// A formula has no value in a state that can be reached.
    #[error("{place} overflows or divides by zero, for example where {state}")]
    #[non_exhaustive]
    Arithmetic {
        /// Whose formula it is.
        place: String,
        /// The values that matter.
        state: String,
    },
    /// Rules failed their own check, which is a fault of this crate.
    #[error("internal error: the rule found for {0} is wrong, and is withheld")]
    Unsound(String),
}
