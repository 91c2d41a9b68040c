//! One agent or single plant, with its own local controller.

use std::fmt;
use std::time::Duration;

use fleetsup_runtime::{ClosedLoop, Entry, Reason};
use tokio::time::{Instant, timeout};

use crate::follower::Follower;
use crate::ledger::Ledger;
use crate::record::Body;
use crate::{Error, Stream};

/// Speaks for one agent or single plant on a [`Stream`].
///
/// Only one process does so at a time: attaching displaces the one before. Events go by the
/// agent's own names for them, `start` for `input[2].start`.
pub struct Agent<'a> {
    stream: Stream<'a>,
    name: String,
    pub(crate) follower: Follower<'a>,
}

impl<'a> Agent<'a> {
    /// Replays the stream and takes over the agent called `name`, in whatever state it is.
    /// From then on, no event of an earlier process for this agent can arrive late.
    ///
    /// # Errors
    /// If the agent is not in the fleet, the stream is corrupt, or the broker stays away.
    pub async fn attach(stream: &Stream<'a>, name: &str) -> Result<Self, Error> {
        Self::replay(stream, name).await?.take_over(false).await
    }

    /// As [`attach`](Self::attach), but an agent that is not in the fleet joins it first.
    ///
    /// # Errors
    /// Also if the controllers are not proved for the larger fleet.
    pub async fn join(stream: &Stream<'a>, name: &str) -> Result<Self, Error> {
        let mut agent = Self::replay(stream, name).await?;
        let join = |ledger: &mut Ledger<'a>| {
            if ledger.run.state(name).is_some() {
                return Ok(None);
            }
            ledger.run.check(&Entry::Join(name.to_owned()))?;
            Ok(Some(Body::Join { agent: name.to_owned() }))
        };
        agent.follower.commit(join).await?;
        agent.take_over(false).await
    }

    async fn replay(stream: &Stream<'a>, name: &str) -> Result<Self, Error> {
        Self::on(stream, name, ClosedLoop::local(stream.deployment, name)?).await
    }

    pub(crate) async fn on(
        stream: &Stream<'a>,
        name: &str,
        run: ClosedLoop<'a>,
    ) -> Result<Self, Error> {
        let mut follower = Follower::new(stream, run)?;
        follower.catch_up().await?;
        Ok(Self { stream: stream.clone(), name: name.to_owned(), follower })
    }

    pub(crate) async fn take_over(mut self, operator: bool) -> Result<Self, Error> {
        let agent = &self.name;
        let attach = |ledger: &mut Ledger<'a>| match ledger.run.state(agent) {
            Some(_) => Ok(Some(Body::Attach { agent: agent.clone(), operator })),
            None => Err(Error::Absent(agent.clone())),
        };
        self.follower.commit(attach).await?;
        Ok(self)
    }

    /// The agent's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the agent's state; `None` once it has left.
    pub fn state(&self) -> Option<String> {
        self.follower.ledger.run.state(&self.name)
    }

    /// How many events the agent has taken since the stream was opened, through any process.
    pub fn taken(&self) -> u64 {
        self.follower.ledger.taken(&self.name)
    }

    /// The sequence of the last record that the agent has read.
    pub fn sequence(&self) -> u64 {
        self.follower.ledger.records
    }

    /// The events that were allowed at [`sequence`](Self::sequence). This is no permission:
    /// another agent may be first.
    pub fn allowed(&self) -> Vec<&str> {
        self.follower.ledger.run.allowed(&self.name)
    }

    /// Reads everything that was published before this call.
    ///
    /// # Errors
    /// If the agent was displaced, the stream is corrupt, or the broker stays away.
    pub async fn catch_up(&mut self) -> Result<(), Error> {
        self.follower.catch_up().await?;
        self.check_holder()
    }

    pub(crate) fn check_holder(&self) -> Result<(), Error> {
        check_holder(&self.follower.ledger, &self.name, &self.follower.writer)
    }

    /// Puts `event` into the stream, once. Call it before doing what a controllable event stands
    /// for, and do that only on `Ok`; call it as soon as an uncontrollable one has happened.
    /// While the event is held back or impossible, it tries again for as long as `wait`.
    ///
    /// # Errors
    /// [`Error::Refused`] if the event is not allowed, and as for [`catch_up`](Self::catch_up).
    /// After [`Error::Unavailable`], or if the future is dropped, the event may yet be in the
    /// stream: repeat it with [`take_numbered`](Self::take_numbered).
    pub async fn take(&mut self, event: &str, wait: Duration) -> Result<(), Error> {
        self.take_numbered(event, self.taken() + 1, wait).await.map(drop)
    }

    /// As [`take`](Self::take), as the agent's event number `number`, counted from 1. If that is
    /// its last event already, nothing is published and the answer is `false`. So a program that
    /// does not know whether an event got through can simply send it again.
    ///
    /// # Errors
    /// Also [`Error::OutOfTurn`] for any other number than the next.
    pub async fn take_numbered(
        &mut self,
        event: &str,
        number: u64,
        wait: Duration,
    ) -> Result<bool, Error> {
        let start = Instant::now();
        loop {
            match self.try_take(event, number).await {
                Err(Error::Refused(refusal))
                    if matches!(refusal.reason(), Reason::HeldBack | Reason::Impossible) => {}
                outcome => return outcome,
            }
            let rest = wait.saturating_sub(start.elapsed());
            if rest.is_zero() {
                // A refusal stands only on the stream as it is now.
                self.follower.catch_up().await?;
                return self.try_take(event, number).await;
            }
            if let Ok(read) = timeout(rest, self.follower.follow()).await {
                read?;
            }
        }
    }

    async fn try_take(&mut self, event: &str, number: u64) -> Result<bool, Error> {
        let (agent, writer, mut is_new) = (&self.name, self.follower.writer.clone(), true);
        let decide = |ledger: &mut Ledger<'a>| {
            check_holder(ledger, agent, &writer)?;
            let account = &ledger.accounts[agent];
            if number == account.taken && account.last_event.as_deref() == Some(event) {
                is_new = false;
                return Ok(None);
            }
            if number != account.taken + 1 {
                return Err(Error::OutOfTurn { given: number, taken: account.taken });
            }
            let entry = ledger.run.event_of(agent, event)?;
            ledger.run.check(&entry)?;
            Ok(Some(Body::Event { agent: agent.clone(), event: event.to_owned(), number }))
        };
        self.follower.commit(decide).await?;
        Ok(is_new)
    }

    /// Leaves the fleet. Whether the proof allows it depends on every controller, so this replays
    /// the stream with all of them.
    ///
    /// # Errors
    /// [`Error::Refused`] unless the agent is in its initial state and the proof for the smaller
    /// fleet covers the current state, and as for [`catch_up`](Self::catch_up).
    pub async fn leave(&mut self) -> Result<(), Error> {
        let (agent, writer) = (&self.name, &self.follower.writer);
        let mut whole = self.stream.follower()?;
        whole.writer.clone_from(writer);
        whole.catch_up().await?;
        let decide = |ledger: &mut Ledger<'a>| {
            check_holder(ledger, agent, writer)?;
            if ledger.run.state(agent).is_none() {
                return Ok(None);
            }
            ledger.run.check(&Entry::Leave(agent.clone()))?;
            Ok(Some(Body::Leave { agent: agent.clone() }))
        };
        whole.commit(decide).await?;
        self.follower.catch_up().await
    }
}

fn check_holder(ledger: &Ledger<'_>, agent: &str, writer: &str) -> Result<(), Error> {
    if ledger.is_holder(agent, writer) { Ok(()) } else { Err(Error::Displaced(agent.to_owned())) }
}

impl fmt::Debug for Agent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut agent = f.debug_struct("Agent");
        agent.field("name", &self.name).field("sequence", &self.sequence()).finish_non_exhaustive()
    }
}
