//! Reads a stream into a ledger, and adds requests to it.

use std::time::Duration;

use async_nats::jetstream::Message;
use tokio::time::{Instant, timeout};

use crate::Error;
use crate::api::REQUEST_TIMEOUT;
use crate::feed::Feed;
use crate::ledger::{Ledger, Verdict};
use crate::link::Link;
use crate::record::{Body, Record, random_id};

/// How long the feed may be silent while a record is known to be on its way, and at other times.
const EXPECTING: Duration = Duration::from_secs(1);
const IDLE: Duration = Duration::from_secs(4);

pub(crate) struct Follower<'a> {
    pub(crate) ledger: Ledger<'a>,
    pub(crate) writer: String,
    /// Whether the verdict on the last request has been read.
    pub(crate) is_settled: bool,
    turn: u64,
    /// In format 1, the time spent on offers that came too late, since the last that did not.
    wasted: Duration,
    feed: Feed,
}

impl<'a> Follower<'a> {
    pub(crate) fn new(link: Link, ledger: Ledger<'a>) -> Result<Self, Error> {
        let (writer, feed) = (random_id()?, Feed::new(link));
        Ok(Self { ledger, writer, is_settled: true, turn: 0, wasted: Duration::ZERO, feed })
    }

    /// Skips to the snapshot that the record at `end` points to, if any.
    pub(crate) async fn skip_ahead(&mut self, end: u64) -> Result<(), Error> {
        let get = async |sequence| {
            let payload = self.feed.link.record(sequence).await;
            payload.map(|payload| Record::parse(&payload?).ok())
        };
        let basis = get(end).await?.and_then(|record| record.basis);
        if let Some(basis) = basis.filter(|basis| basis.snapshot > 0)
            && let Some(record) = get(basis.snapshot).await?
        {
            self.ledger.resume(basis.snapshot, record)?;
        }
        Ok(())
    }

    /// Waits, however long, for one more record. Dropping the future loses nothing.
    pub(crate) async fn follow(&mut self) -> Result<Verdict, Error> {
        let message = self.feed.next(&self.ledger, IDLE).await?;
        self.enter(&message)
    }

    /// Reads a record that the broker is known to have.
    pub(crate) async fn read(&mut self) -> Result<Verdict, Error> {
        // A little longer than the feed's own requests, whose errors say more.
        let patience = self.feed.link.api.patience.saturating_add(2 * REQUEST_TIMEOUT);
        let Ok(message) = timeout(patience, self.feed.next(&self.ledger, EXPECTING)).await else {
            let late = format!("record {} did not arrive", self.ledger.records + 1);
            return Err(self.feed.link.api.gave_up(&late));
        };
        self.enter(&message?)
    }

    /// Reads what has arrived.
    pub(crate) fn drain(&mut self) -> Result<(), Error> {
        while let Some(message) = self.feed.ready(&self.ledger) {
            self.enter(&message)?;
        }
        Ok(())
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

    /// Publishes a request and reads up to it, so that it is the ledger's last record.
    pub(crate) async fn submit(&mut self, body: Body) -> Result<Verdict, Error> {
        (self.turn, self.is_settled) = (self.turn + 1, false);
        if self.ledger.format == 1 && !matches!(body, Body::Upgrade) {
            return self.offer(body).await;
        }
        let record = self.record(body)?;
        let (payload, start) = (record.to_bytes(), Instant::now());
        loop {
            self.feed.anchor(&self.ledger).await?;
            let (sequence, cause) = match self.feed.link.append(&payload).await {
                Ok(sequence) => {
                    (sequence, "a record that was acknowledged is not there".to_owned())
                }
                // Only the acknowledgement may be lost.
                Err(Error::Unavailable(cause)) => (self.end().await?, cause),
                Err(error) => return Err(error),
            };
            while self.ledger.records < sequence {
                let verdict = self.read().await?;
                if self.ledger.last_id() == record.id {
                    self.is_settled = true;
                    self.write_snapshot().await?;
                    return Ok(verdict);
                }
            }
            self.feed.link.api.pause(start, &cause).await?;
        }
    }

    /// Publishes a fact of format 1, which is void if another record has come first.
    async fn offer(&mut self, body: Body) -> Result<Verdict, Error> {
        // Any record voids the offers under way, and there is no queue to leave.
        let body = match body {
            Body::Withdraw { agent } => Body::Attach { agent, operator: false },
            other => other,
        };
        let (after, start) = (Some(self.ledger.last_id().to_owned()), Instant::now());
        let record = Record { after, basis: None, ..self.record(body)? };
        self.feed.anchor(&self.ledger).await?;
        self.feed.link.offer(&record.to_bytes(), self.ledger.records).await?;
        let verdict = self.read().await?;
        self.is_settled = true;
        if self.ledger.last_id() == record.id {
            self.wasted = Duration::ZERO;
            return Ok(verdict);
        }
        self.wasted += start.elapsed();
        if self.wasted > self.feed.link.api.patience {
            self.wasted = Duration::ZERO;
            return Err(Error::Starved);
        }
        self.drain().map(|()| Verdict::Void)
    }

    /// Whether a snapshot is due after the last record, which is a task for that record's writer.
    pub(crate) fn is_at_snapshot(&self) -> bool {
        self.ledger.snapshots.due == self.ledger.records
    }

    /// One attempt, since a snapshot that is missing only makes starts slower until the next.
    async fn write_snapshot(&mut self) -> Result<(), Error> {
        if self.is_at_snapshot() {
            let record = self.record(Body::Snapshot { state: self.ledger.state() })?;
            if let Err(error) = self.feed.link.append(&record.to_bytes()).await {
                tracing::warn!("a snapshot may not have been stored: {error}");
            }
        }
        Ok(())
    }

    fn record(&self, body: Body) -> Result<Record, Error> {
        let (writer, basis) = (self.writer.clone(), Some(self.ledger.basis(self.turn)));
        Ok(Record { id: random_id()?, after: None, writer, basis, body })
    }

    fn enter(&mut self, message: &Message) -> Result<Verdict, Error> {
        // After a wrong record the ledger stays where it is, and meets the same record again.
        self.ledger.enter(&message.payload).inspect_err(|_| self.feed.restart())
    }
}
