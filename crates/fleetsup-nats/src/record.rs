//! The messages of a stream, one JSON object each.
//!
//! In format 1 every record is a fact: it was published on the condition that the record which it
//! names as `after` was the last. Format 2 writes only the opening that way. Its other records are
//! requests, published without a condition and judged by whoever reads them. A stream that was
//! opened in format 1 stays in it, for the sake of agents that know no other, until its first request.

use std::collections::BTreeMap;

use ring::rand::{SystemRandom, generate};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::fingerprint::hexadecimal;
use crate::queue::Queue;

/// The version of this format, which the first record states.
pub(crate) const FORMAT: u32 = 2;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Record {
    /// Random, so that its writer knows it again.
    pub(crate) id: String,
    /// For a fact, the id of the record before.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) after: Option<String>,
    /// Random for each attachment of a process.
    pub(crate) writer: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) basis: Option<Basis>,
    #[serde(flatten)]
    pub(crate) body: Body,
}

/// What the writer of a request knew.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Basis {
    /// The id of the opening, so that a request for another run means nothing in this one.
    pub(crate) run: String,
    /// The sequence and id of the last record that the writer had read, so that a history that was
    /// rewritten does not go unnoticed.
    pub(crate) read: (u64, String),
    /// The sequence of the latest snapshot that is known to be right, or 0.
    pub(crate) snapshot: u64,
    /// Rises with each request of the writer. A copy, or one that was overtaken, is void.
    pub(crate) turn: u64,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Body {
    /// The first record, and only that.
    Open {
        format: u32,
        model: String,
        fingerprint: String,
    },
    /// The writer speaks for the agent from here on, so whatever its predecessor still has under
    /// way is void. A request is void itself if another writer has attached since its basis.
    Attach {
        agent: String,
        operator: bool,
    },
    /// The agent's event number `number`, counted from 1.
    Event {
        agent: String,
        event: String,
        number: u64,
        /// The other agents of a handshake.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        with: Vec<String>,
        /// The ticket of an agent that has not come for its turn.
        #[serde(skip_serializing_if = "Option::is_none")]
        overtakes: Option<u64>,
    },
    /// As a request, it attaches too, whatever the verdict.
    Join {
        agent: String,
    },
    Leave {
        agent: String,
    },
    /// The agent leaves the queue, and its requests that are still under way are void.
    Withdraw {
        agent: String,
    },
    /// The first request of a stream that was opened in format 1.
    Upgrade,
    /// What the records up to the basis add up to.
    Snapshot {
        state: State,
    },
}

/// All that the verdict on a request depends on.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct State {
    pub(crate) closed_loop: Vec<i64>,
    pub(crate) accounts: BTreeMap<String, Account>,
    pub(crate) queue: Queue,
}

/// What the stream says of one agent.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Account {
    /// The writer that speaks for it.
    pub(crate) holder: String,
    /// The sequence at which that writer attached.
    pub(crate) since: u64,
    /// The turn of its last request.
    pub(crate) turn: u64,
    pub(crate) taken: u64,
    /// The last of those events, and its partners.
    pub(crate) last: Option<(String, Vec<String>)>,
}

impl Record {
    pub(crate) fn parse(payload: &[u8]) -> Result<Self, String> {
        serde_json::from_slice(payload)
            .map_err(|error| format!("it is no fleetsup record: {error}"))
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("a record is plain data")
    }
}

/// 96 bits from the system: machines that boot alike must still draw different ids.
pub(crate) fn random_id() -> Result<String, Error> {
    let bytes = generate::<[u8; 12]>(&SystemRandom::new())
        .map_err(|_| Error::Setup("the system gives no random numbers".to_owned()))?;
    Ok(hexadecimal(&bytes.expose()))
}
