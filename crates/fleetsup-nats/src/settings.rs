//! What a stream must be set to, and what the broker says that it holds.

use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::Error;

/// Consumers beyond two for each starting agent: for those that join, and for operators.
const SPARE_CONSUMERS: u64 = 1000;

/// The broker's account of a stream. The settings stay JSON, so that an update keeps those that
/// the client library does not know.
#[derive(Debug, Deserialize)]
pub(crate) struct Info {
    pub(crate) config: Map<String, Value>,
    pub(crate) state: Contents,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(crate) struct Contents {
    messages: u64,
    pub(crate) first_seq: u64,
    pub(crate) last_seq: u64,
}

impl Contents {
    /// Whether every record that the stream ever took is still there.
    pub(crate) fn is_whole(self) -> bool {
        self.messages == self.last_seq
    }
}

/// The settings of a new stream, which keeps every record, on disk.
pub(crate) fn new(name: &str, subject: &str, replicas: usize) -> Value {
    json!({
        "name": name, "subjects": [subject], "num_replicas": replicas, "storage": "file",
        "retention": "limits", "discard": "new", "deny_delete": true, "deny_purge": true,
    })
}

/// Each process holds one consumer, and one that has ended holds it for a few seconds more.
pub(crate) fn consumers_for(agents: u64) -> u64 {
    (2 * agents + SPARE_CONSUMERS).min(i32::MAX as u64)
}

impl Info {
    /// A limit, or 0 if it is not set.
    pub(crate) fn number(&self, setting: &str) -> u64 {
        self.config.get(setting).and_then(Value::as_u64).unwrap_or(0)
    }

    fn is_on(&self, setting: &str) -> bool {
        match self.config.get(setting) {
            None | Some(Value::Null) => false,
            Some(Value::Bool(is_on)) => *is_on,
            Some(Value::Number(_)) => self.number(setting) > 0,
            Some(Value::Array(list)) => !list.is_empty(),
            Some(_) => true,
        }
    }

    /// The settings under which a run is not safe, each with its value and what it does.
    pub(crate) fn hazards(&self) -> Vec<String> {
        let is = |setting, value: &str| self.config.get(setting).is_some_and(|set| set == value);
        // Otherwise a full stream refuses the next record, which loses none.
        let drops_old = !is("discard", "new");
        let drops_old_of_subject = drops_old || !self.is_on("discard_new_per_subject");
        let checks = [
            ("retention", !is("retention", "limits"), "removes records that were read"),
            ("storage", !is("storage", "file"), "loses records in a restart"),
            ("persist_mode", is("persist_mode", "async"), "acknowledges records unwritten"),
            ("max_age", true, "removes old records"),
            ("max_msgs", drops_old, "removes old records"),
            ("max_bytes", drops_old, "removes old records"),
            ("max_msgs_per_subject", drops_old_of_subject, "removes old records"),
            ("allow_msg_ttl", true, "lets records expire"),
            ("allow_rollup_hdrs", true, "lets one record remove all others"),
            ("no_ack", true, "hides whether a record was stored"),
            ("first_seq", self.number("first_seq") > 1, "leaves out the first record"),
            ("mirror", true, "takes records from another stream"),
            ("sources", true, "takes records from another stream"),
        ];
        let found =
            checks.into_iter().filter(|&(setting, is_bad, _)| is_bad && self.is_on(setting));
        found.map(|(name, _, harm)| format!("`{name}: {}` {harm}", self.config[name])).collect()
    }

    pub(crate) fn check(&self, name: &str) -> Result<(), Error> {
        match self.hazards().join("; ") {
            hazards if hazards.is_empty() => Ok(()),
            hazards => Err(Error::Setup(format!(
                "stream `{name}` may not keep its records: {hazards}. Change its settings, or \
                 open a stream of another name"
            ))),
        }
    }
}
