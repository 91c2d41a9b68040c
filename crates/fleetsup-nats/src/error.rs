//! What can go wrong.

use fleetsup_runtime::Refusal;

/// Why a request failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The closed loop does not take the step. Nothing was published for it.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// The event's number is neither the agent's next nor a repetition of its last event.
    #[error("event number {given} is out of turn: the agent has taken {taken} events")]
    #[non_exhaustive]
    OutOfTurn {
        /// The number that was given.
        given: u64,
        /// How many events the stream holds of this agent.
        taken: u64,
    },
    /// The agent of this name has not joined, or has left.
    #[error("`{0}` is not in the fleet")]
    Absent(String),
    /// The handshake of this name was reported without the agents that took part.
    #[error("`{0}` is an uncontrollable handshake: name the other agents that took part")]
    NoPartners(String),
    /// Another process, or an operator, now speaks for the agent of this name.
    #[error("another process or an operator has taken over `{0}`")]
    Displaced(String),
    /// The options are wrong, the stream's settings can lose records, or the broker refused the
    /// connection or a request.
    #[error("{0}")]
    Setup(String),
    /// The broker stayed away for too long. A record that was under way may be in the stream.
    #[error("the broker did not answer in time: {0}")]
    Unavailable(String),
    /// In a stream of format 1, another record came first for as long as patience lasted.
    #[error("other agents' records came first every time, as they may in a stream of format 1")]
    Starved,
    /// The stream of this name has not been opened.
    #[error("stream `{0}` has not been opened")]
    NotOpen(String),
    /// The stream is for other controllers, another model or another starting fleet.
    #[error(
        "the stream was opened for other controllers, another model or another starting fleet: \
         it is for `{model}` with fingerprint {theirs:.12}, and these have {ours:.12}"
    )]
    #[non_exhaustive]
    Mismatch {
        /// The name of the stream's model.
        model: String,
        /// The stream's [`fingerprint`](crate::fingerprint()).
        theirs: String,
        /// The deployment's.
        ours: String,
    },
    /// The stream has lost a record, or holds one that should not be there.
    #[error("record {sequence} of the stream is wrong: {cause}")]
    #[non_exhaustive]
    Corrupt {
        /// The record's place in the stream, from 1.
        sequence: u64,
        /// What is wrong with it.
        cause: String,
    },
    /// Reading requests or writing replies failed.
    #[error("cannot talk to the program behind the agent: {0}")]
    Io(#[from] std::io::Error),
}

impl Error {
    pub(crate) fn lost(sequence: u64) -> Self {
        Self::Corrupt { sequence, cause: "the broker has lost it".to_owned() }
    }
}
