//! One agent or single plant on a stream.

use std::fmt;
use std::time::Duration;

use fleetsup_runtime::{Entry, Reason};
use tokio::time::{Instant, timeout};

use crate::follower::Follower;
use crate::ledger::Verdict;
use crate::record::Body;
use crate::{Error, Stream};

/// How long an agent gives way to one ahead of it in the queue, which may have died.
const GRACE: Duration = Duration::from_secs(3);

/// Speaks for one agent or single plant on a [`Stream`].
///
/// Only one process does so at a time: attaching displaces the one before. Events go by the
/// agent's own names for them, `start` for `input[2].start`.
pub struct Agent<'a> {
    name: String,
    pub(crate) follower: Follower<'a>,
}

/// What would become of a request for an event, by the records that have been read.
enum Prospect {
    /// It is in the stream already.
    Repeated,
    /// It is allowed with these partners, but must give way to the first ticket, if there is one.
    Allowed(Vec<String>, Option<u64>),
}

impl<'a> Agent<'a> {
    /// Reads the stream and takes over the agent called `name`, in whatever state it is.
    /// From then on, no event of an earlier process for this agent can arrive late.
    ///
    /// # Errors
    /// If the agent is not in the fleet, the stream is corrupt or its settings can lose records, or
    /// the broker refuses or stays away.
    pub async fn attach(stream: &Stream<'a>, name: &str) -> Result<Self, Error> {
        Self::on(stream, name).await?.take_over(false).await
    }

    /// As [`attach`](Self::attach), but an agent that is not in the fleet joins it first.
    ///
    /// # Errors
    /// Also if the controllers are not proved for the larger fleet.
    pub async fn join(stream: &Stream<'a>, name: &str) -> Result<Self, Error> {
        let mut agent = Self::on(stream, name).await?;
        while agent.state().is_none() {
            agent.follower.ledger.run.check(&Entry::Join(name.to_owned()))?;
            agent.follower.submit(Body::Join { agent: name.to_owned() }).await?;
        }
        agent.take_over(false).await
    }

    pub(crate) async fn on(stream: &Stream<'a>, name: &str) -> Result<Self, Error> {
        let mut follower = stream.writer().await?;
        // Whatever else stands against joining, it tells a name that no agent can have.
        match follower.ledger.run.check(&Entry::Join(name.to_owned())) {
            Err(refusal) if refusal.reason() == Reason::Unknown => Err(refusal.into()),
            _ => Ok(Self { name: name.to_owned(), follower }),
        }
    }

    pub(crate) async fn take_over(mut self, operator: bool) -> Result<Self, Error> {
        while self.state().is_some() && self.check_holder().is_err() {
            self.follower.submit(Body::Attach { agent: self.name.clone(), operator }).await?;
        }
        if self.follower.is_at_snapshot() {
            // The next process finds a snapshot only through a request that points to it.
            self.follower.catch_up().await?;
            self.withdraw().await?;
        }
        if self.state().is_none() { Err(Error::Absent(self.name)) } else { Ok(self) }
    }

    /// The agent's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the agent's state; `None` once it has left.
    pub fn state(&self) -> Option<String> {
        self.follower.ledger.run.state(&self.name)
    }

    /// How many events the agent has taken since the stream was opened, through any process. A
    /// handshake counts for the agent that asked for it.
    pub fn taken(&self) -> u64 {
        self.follower.ledger.taken(&self.name)
    }

    /// The other agents of the last of those events, if it was a handshake.
    pub fn partners(&self) -> &[String] {
        self.last().map_or(&[], |(_, partners)| partners)
    }

    fn last(&self) -> Option<&(String, Vec<String>)> {
        self.follower.ledger.accounts.get(&self.name)?.last.as_ref()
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
    /// If the agent was displaced, the stream is corrupt, or the broker refuses or stays away.
    pub async fn catch_up(&mut self) -> Result<(), Error> {
        self.follower.catch_up().await?;
        self.check_holder()
    }

    pub(crate) fn check_holder(&self) -> Result<(), Error> {
        let is_holder = self.follower.ledger.is_holder(&self.name, &self.follower.writer);
        if is_holder { Ok(()) } else { Err(Error::Displaced(self.name.clone())) }
    }

    /// Puts `event` into the stream, once. Call it before doing what a controllable event stands
    /// for, and do that only on `Ok`; call it as soon as an uncontrollable one has happened.
    /// While the event is held back or impossible, it tries again for as long as `wait`.
    ///
    /// A controllable event gives way to agents that lost a race for the same place earlier, for
    /// three seconds each at most. An uncontrollable one never does.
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
        self.take_with(event, &[], number, wait).await
    }

    /// As [`take_numbered`](Self::take_numbered), for a handshake with `partners`, one of each other
    /// group. Without them, a controllable handshake picks its [`partners`](Self::partners).
    ///
    /// # Errors
    /// Also [`Error::NoPartners`].
    pub async fn take_with(
        &mut self,
        event: &str,
        partners: &[String],
        number: u64,
        wait: Duration,
    ) -> Result<bool, Error> {
        let start = Instant::now();
        self.settle().await?;
        // A refusal stands only on the stream as it was after the request.
        let mut is_current = false;
        // The ticket that the agent last gave way to, and for how long.
        let mut delay = (None, Duration::ZERO);
        loop {
            let rest = wait.saturating_sub(start.elapsed());
            let is_queued = self.follower.ledger.queue.holds(&self.name);
            match self.prospect(event, partners, number) {
                Ok(Prospect::Repeated) => return Ok(false),
                Ok(Prospect::Allowed(_, ahead @ Some(_))) if is_queued && delay.0 != ahead => {
                    delay = (ahead, Duration::ZERO);
                }
                Ok(Prospect::Allowed(_, Some(_))) if is_queued && delay.1 < GRACE => {
                    delay.1 += self.follow_for(GRACE - delay.1).await?;
                }
                Ok(Prospect::Allowed(with, ahead)) => {
                    let (agent, event) = (self.name.clone(), event.to_owned());
                    let overtakes = ahead.filter(|_| is_queued);
                    let request = Body::Event { agent, event, number, with, overtakes };
                    is_current = match self.follower.submit(request).await? {
                        Verdict::Taken(_) => return Ok(true),
                        verdict => !matches!(verdict, Verdict::Void),
                    };
                }
                Err(error) if may_pass(&error) && !rest.is_zero() => {
                    self.follow_for(rest).await?;
                    is_current = false;
                }
                Err(error) if may_pass(&error) && !is_current => {
                    self.follower.catch_up().await?;
                    is_current = true;
                }
                Err(error @ Error::Refused(_)) if is_queued => {
                    return self.withdraw().await.and(Err(error));
                }
                Err(error) => return Err(error),
            }
        }
    }

    fn prospect(&mut self, event: &str, with: &[String], number: u64) -> Result<Prospect, Error> {
        self.check_holder()?;
        let taken = self.taken();
        if number == taken && self.last().is_some_and(|(last, _)| last == event) {
            return Ok(Prospect::Repeated);
        }
        if number != taken + 1 {
            return Err(Error::OutOfTurn { given: number, taken });
        }
        let ledger = &mut self.follower.ledger;
        let entry = ledger.run.event_with(&self.name, event, with)?;
        let deployment = ledger.run.deployment();
        let mut partners = deployment.agents_of(&entry);
        // Which single plants take part is never in question.
        partners.retain(|one| *one != self.name && !deployment.program().plants.contains(one));
        if with.is_empty() && !partners.is_empty() && !ledger.run.is_controllable(&entry) {
            return Err(Error::NoPartners(event.to_owned()));
        }
        Ok(Prospect::Allowed(partners, ledger.check(&self.name, &entry)?.first().copied()))
    }

    /// Waits for one record, so that no state in which an event is allowed goes by unseen.
    async fn follow_for(&mut self, longest: Duration) -> Result<Duration, Error> {
        let start = Instant::now();
        timeout(longest, self.follower.follow()).await.ok().transpose()?;
        Ok(start.elapsed())
    }

    /// Ends what a call that failed or was dropped has left under way.
    async fn settle(&mut self) -> Result<(), Error> {
        self.follower.drain()?;
        self.check_holder()?;
        let is_queued = self.follower.ledger.queue.holds(&self.name);
        if is_queued || !self.follower.is_settled { self.withdraw().await } else { Ok(()) }
    }

    async fn withdraw(&mut self) -> Result<(), Error> {
        self.check_holder()?;
        self.follower.submit(Body::Withdraw { agent: self.name.clone() }).await?;
        self.check_holder()
    }

    /// Leaves the fleet.
    ///
    /// # Errors
    /// [`Error::Refused`] unless the agent is in its initial state and the proof for the smaller
    /// fleet covers the current state, and as for [`catch_up`](Self::catch_up).
    pub async fn leave(&mut self) -> Result<(), Error> {
        self.settle().await?;
        self.catch_up().await?;
        while self.state().is_some() {
            // On a copy, since the check may leave a note that the other readers would lack.
            self.follower.ledger.run.clone().check(&Entry::Leave(self.name.clone()))?;
            match self.follower.submit(Body::Leave { agent: self.name.clone() }).await? {
                Verdict::Refused(refusal) => return Err(refusal.into()),
                _ => self.check_holder()?,
            }
        }
        Ok(())
    }
}

/// Whether others' events may end the refusal.
fn may_pass(error: &Error) -> bool {
    let is_for_now = |reason| matches!(reason, Reason::HeldBack | Reason::Impossible);
    matches!(error, Error::Refused(refusal) if is_for_now(refusal.reason()))
}

impl fmt::Debug for Agent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut agent = f.debug_struct("Agent");
        agent.field("name", &self.name).field("sequence", &self.sequence()).finish_non_exhaustive()
    }
}
