//! Reads a stream into a ledger, and adds to it on the condition of having read it all.

use async_nats::jetstream::Message;
use fleetsup_runtime::{ClosedLoop, Entry};
use tokio::time::timeout;

use crate::feed::Feed;
use crate::ledger::Ledger;
use crate::record::{Body, Record, random_id};
use crate::{Error, Stream};

pub(crate) struct Follower<'a> {
    pub(crate) ledger: Ledger<'a>,
    pub(crate) writer: String,
    feed: Feed,
}

impl<'a> Follower<'a> {
    pub(crate) fn new(stream: &Stream<'a>, run: ClosedLoop<'a>) -> Result<Self, Error> {
        Ok(Self {
            ledger: Ledger::new(run, &stream.fingerprint),
            writer: random_id()?,
            feed: Feed::new(stream.link.clone()),
        })
    }

    /// Waits, however long, for one more record. Dropping the future loses nothing.
    pub(crate) async fn follow(&mut self) -> Result<Option<Entry>, Error> {
        let message = self.feed.next(&self.ledger).await?;
        self.enter(&message)
    }

    /// Reads a record that the broker is known to have.
    pub(crate) async fn read(&mut self) -> Result<Option<Entry>, Error> {
        let sequence = self.ledger.records + 1;
        let late = |_| Error::Unavailable(format!("record {sequence} did not arrive"));
        timeout(self.feed.link.patience, self.follow()).await.map_err(late)?
    }

    /// The sequence of the stream's last record.
    pub(crate) async fn end(&mut self) -> Result<u64, Error> {
        self.feed.end(self.ledger.records).await
    }

    /// Reads everything that was published before this call.
    pub(crate) async fn catch_up(&mut self) -> Result<(), Error> {
        let end = self.end().await?;
        while self.ledger.records < end {
            self.read().await?;
        }
        Ok(())
    }

    /// Publishes what `decide` makes of the ledger, asking it again whenever another writer was
    /// first. On `Ok`, the record is in the stream once and is the ledger's last, or `decide` found
    /// that none is needed. Its refusals may rest on a ledger that is behind.
    pub(crate) async fn commit(
        &mut self,
        mut decide: impl FnMut(&mut Ledger<'a>) -> Result<Option<Body>, Error>,
    ) -> Result<(), Error> {
        loop {
            while let Some(message) = self.feed.ready(&self.ledger)? {
                self.enter(&message)?;
            }
            let Some(body) = decide(&mut self.ledger)? else { return Ok(()) };
            let (after, writer) = (self.ledger.last_id.clone(), self.writer.clone());
            let record = Record { id: random_id()?, after, writer, body };
            let payload = serde_json::to_vec(&record).expect("a record is plain data");
            self.feed.link.offer(self.ledger.records, &payload).await?;
            self.read().await?;
            if self.ledger.last_id == record.id {
                return Ok(());
            }
        }
    }

    fn enter(&mut self, message: &Message) -> Result<Option<Entry>, Error> {
        // After a wrong record the ledger stays where it is, and meets the same record again.
        self.ledger.enter(&message.payload).inspect_err(|_| self.feed.restart())
    }
}
