//! The records of a stream in order, each once, across lost connections and restarts.

use std::time::Duration;

use async_nats::jetstream::Message;
use async_nats::jetstream::consumer::push::Messages;
use futures_util::{FutureExt, StreamExt};
use tokio::time::{Instant, sleep_until};

use crate::Error;
use crate::api::Refusals;
use crate::ledger::Ledger;
use crate::link::Link;
use crate::record::Record;

pub(crate) struct Feed {
    pub(crate) link: Link,
    /// `None` until a consumer is made, and whenever it is in doubt.
    messages: Option<Box<Messages>>,
    /// The connection on which the stream was last seen to continue what had been read.
    connection: Option<u64>,
    refusals: Refusals,
    /// When the feed last knew that it was not behind, or got a record.
    heard: Instant,
}

impl Feed {
    pub(crate) fn new(link: Link) -> Self {
        let refusals = link.api.refusals();
        Self { link, messages: None, connection: None, refusals, heard: Instant::now() }
    }

    /// The sequence of the stream's last record, which cannot be below `seen`.
    pub(crate) async fn end(&self, seen: u64) -> Result<u64, Error> {
        let contents = self.link.info().await?.ok_or_else(|| Error::lost(1))?.state;
        if contents.first_seq > 1 {
            return Err(Error::lost(1));
        }
        if contents.last_seq < seen {
            return Err(Error::lost(contents.last_seq + 1));
        }
        let is_in_doubt = contents.last_seq > seen && !contents.is_whole();
        if is_in_doubt && self.link.record(seen + 1).await?.is_none() {
            return Err(Error::lost(seen + 1));
        }
        Ok(contents.last_seq)
    }

    /// Makes sure of a consumer that continues the history which `ledger` has read.
    pub(crate) async fn anchor(&mut self, ledger: &Ledger<'_>) -> Result<(), Error> {
        let (seen, api) = (ledger.records, &self.link.api);
        if self.messages.is_some() && self.connection.is_some_and(|c| api.connection() == Some(c)) {
            return Ok(());
        }
        self.messages = None;
        self.end(seen).await?;
        self.connection = api.connection();
        let last = self.link.record(seen).await?.and_then(|payload| Record::parse(&payload).ok());
        if last.is_none_or(|record| record.id != ledger.last_id()) {
            return Err(Error::lost(seen));
        }
        self.refusals = api.refusals();
        self.messages = Some(Box::new(self.link.subscribe(seen + 1).await?));
        self.heard = Instant::now();
        Ok(())
    }

    /// Waits for the record that `ledger` needs next. Dropping the future loses nothing.
    ///
    /// A record that is lost on the way leaves no gap until the next one comes, and all agents may
    /// be waiting for it. So after so much `silence` the feed asks where the stream ends.
    pub(crate) async fn next(
        &mut self,
        ledger: &Ledger<'_>,
        silence: Duration,
    ) -> Result<Message, Error> {
        loop {
            self.anchor(ledger).await?;
            let Some(messages) = &mut self.messages else { continue };
            let found = tokio::select! {
                biased;
                error = self.refusals.next() => return Err(error),
                delivery = messages.next() => self.accept(delivery.and_then(Result::ok), ledger),
                () = sleep_until(self.heard + silence) => {
                    let is_behind = self.end(ledger.records).await? > ledger.records;
                    self.heard = Instant::now();
                    let found = self.ready(ledger);
                    if is_behind && found.is_none() {
                        self.restart();
                    }
                    found
                }
            };
            if let Some(message) = found {
                return Ok(message);
            }
        }
    }

    /// The record that `ledger` needs next, if it has arrived.
    pub(crate) fn ready(&mut self, ledger: &Ledger<'_>) -> Option<Message> {
        let delivery = self.messages.as_mut()?.next().now_or_never()?;
        self.accept(delivery.and_then(Result::ok), ledger)
    }

    /// Gives up the consumer, so that the next one starts from the record that is needed.
    pub(crate) fn restart(&mut self) {
        self.messages = None;
    }

    fn accept(&mut self, delivery: Option<Message>, ledger: &Ledger<'_>) -> Option<Message> {
        let is_next = |m: &Message| m.info().is_ok_and(|i| i.stream_sequence == ledger.records + 1);
        let message = delivery.filter(is_next);
        match message {
            Some(_) => self.heard = Instant::now(),
            None => self.restart(),
        }
        message
    }
}
