//! What the records of a stream add up to. It knows nothing of the broker.

use std::collections::BTreeMap;

use fleetsup_runtime::{ClosedLoop, Entry};

use crate::Error;
use crate::record::{Body, FORMAT, Record};

/// What the stream says of one agent.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    /// The writer that speaks for it.
    pub(crate) holder: String,
    pub(crate) taken: u64,
    pub(crate) last_event: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Ledger<'a> {
    pub(crate) run: ClosedLoop<'a>,
    pub(crate) accounts: BTreeMap<String, Account>,
    /// How many records have been entered, which is the sequence of the last.
    pub(crate) records: u64,
    pub(crate) last_id: String,
    fingerprint: String,
}

impl<'a> Ledger<'a> {
    pub(crate) fn new(run: ClosedLoop<'a>, fingerprint: &str) -> Self {
        let fingerprint = fingerprint.to_owned();
        Self { run, accounts: BTreeMap::new(), records: 0, last_id: String::new(), fingerprint }
    }

    pub(crate) fn is_holder(&self, agent: &str, writer: &str) -> bool {
        self.accounts.get(agent).is_some_and(|account| account.holder == writer)
    }

    pub(crate) fn taken(&self, agent: &str) -> u64 {
        self.accounts.get(agent).map_or(0, |account| account.taken)
    }

    /// Enters the next record, and returns what happened in the closed loop, if anything.
    /// A record that is wrong changes nothing.
    pub(crate) fn enter(&mut self, payload: &[u8]) -> Result<Option<Entry>, Error> {
        let sequence = self.records + 1;
        let corrupt = |cause| Error::Corrupt { sequence, cause };
        let Record { id, after, writer, body } = serde_json::from_slice(payload)
            .map_err(|error| corrupt(format!("it is no fleetsup record: {error}")))?;
        if after != self.last_id {
            return Err(corrupt("it was written after another record than the one before".into()));
        }
        let entry = match body {
            Body::Open { format, model, fingerprint } if sequence == 1 => {
                self.check_opening(format, model, fingerprint)?;
                None
            }
            _ if sequence == 1 => return Err(corrupt("it does not open the stream".to_owned())),
            body => self.book(writer, body).map_err(corrupt)?,
        };
        (self.records, self.last_id) = (sequence, id);
        Ok(entry)
    }

    fn check_opening(&self, format: u32, model: String, theirs: String) -> Result<(), Error> {
        if format != FORMAT {
            let message = format!("the stream has format {format}; this version reads {FORMAT}");
            return Err(Error::Setup(message));
        }
        if theirs != self.fingerprint {
            return Err(Error::Mismatch { model, theirs, ours: self.fingerprint.clone() });
        }
        Ok(())
    }

    fn book(&mut self, writer: String, body: Body) -> Result<Option<Entry>, String> {
        let entry = match &body {
            Body::Open { .. } => return Err("it opens the stream again".to_owned()),
            Body::Attach { agent, .. } => {
                self.accounts.entry(agent.clone()).or_default().holder = writer;
                return Ok(None);
            }
            Body::Event { agent, .. } | Body::Leave { agent }
                if !self.is_holder(agent, &writer) =>
            {
                return Err(format!("its writer does not speak for `{agent}`"));
            }
            Body::Event { agent, number, .. } if *number != self.taken(agent) + 1 => {
                let taken = self.taken(agent);
                return Err(format!("it is event {number} of `{agent}`, which has taken {taken}"));
            }
            Body::Event { agent, event, .. } => {
                self.run.event_of(agent, event).map_err(|refusal| refusal.to_string())?
            }
            Body::Join { agent } => Entry::Join(agent.clone()),
            Body::Leave { agent } => Entry::Leave(agent.clone()),
        };
        self.run.apply(&entry).map_err(|refusal| refusal.to_string())?;
        if let Body::Event { agent, event, number } = body {
            let account = self.accounts.entry(agent).or_default();
            (account.taken, account.last_event) = (number, Some(event));
        }
        Ok(Some(entry))
    }
}
