//! What an operator does with a stream: audit it, and clear an agent that has died.

use std::time::Duration;

use fleetsup_runtime::{ClosedLoop, Entry};

use crate::ledger::{Ledger, Verdict};
use crate::{Agent, Error, Stream};

/// The outcome of [`Stream::audit`]: the state after the last record that is right.
#[derive(Debug)]
pub struct Audit<'a> {
    ledger: Ledger<'a>,
    fault: Option<Error>,
}

impl<'a> Audit<'a> {
    /// The first record that is wrong or missing, as [`Error::Corrupt`]; `None` if all is well.
    pub fn fault(&self) -> Option<&Error> {
        self.fault.as_ref()
    }

    /// The number of records before that, or in all.
    pub fn records(&self) -> u64 {
        self.ledger.records
    }

    /// How many of them are snapshots, each found equal to the state that the replay reached.
    pub fn snapshots(&self) -> u64 {
        self.ledger.snapshots.checked
    }

    /// Each agent that has ever attached, in the order of names, with its number of events.
    pub fn taken(&self) -> impl Iterator<Item = (&str, u64)> {
        self.ledger.accounts.iter().map(|(agent, account)| (agent.as_str(), account.taken))
    }

    /// The state that those records lead to.
    pub fn closed_loop(&self) -> &ClosedLoop<'a> {
        &self.ledger.run
    }
}

impl<'a> Stream<'a> {
    /// Replays the whole stream, as it is now, against the templates, the single plants, every
    /// controller and every specification. It also checks that no record is missing, that each
    /// agent's events are numbered without gap or repetition, and that every snapshot is right.
    /// `trace` gets each event, join and leave.
    ///
    /// # Errors
    /// If the broker stays away. A wrong record is no error but a finding.
    pub async fn audit(&self, mut trace: impl FnMut(Entry)) -> Result<Audit<'a>, Error> {
        let mut follower = self.reader()?;
        let replay = async {
            let end = follower.end().await?;
            while follower.ledger.records < end {
                if let Verdict::Taken(entry) = follower.read().await? {
                    trace(entry);
                }
            }
            Ok(())
        };
        let fault = match replay.await {
            Err(error @ Error::Corrupt { .. }) => Some(error),
            other => other.map(|()| None)?,
        };
        Ok(Audit { ledger: follower.ledger, fault })
    }

    /// Takes over `agent`, publishes `events` on its behalf and, with `leave`, takes it out of the
    /// fleet. The operator vouches that the plant is as if those events had happened. They pass the
    /// same checks as any others, so clearing cannot break a specification.
    ///
    /// # Errors
    /// If a step is refused. All steps are tried on a copy first, so a mistake publishes nothing
    /// and displaces nobody; only a race with other agents can stop the rest halfway.
    pub async fn clear(
        &self,
        agent: &str,
        events: &[impl AsRef<str>],
        leave: bool,
    ) -> Result<Agent<'a>, Error> {
        let absent = Agent::on(self, agent).await?;
        let mut trial = absent.follower.ledger.run.clone();
        for event in events {
            trial.apply(&trial.event_of(agent, event.as_ref())?)?;
        }
        if leave {
            trial.apply(&Entry::Leave(agent.to_owned()))?;
        }
        let mut proxy = absent.take_over(true).await?;
        for event in events {
            proxy.take(event.as_ref(), Duration::ZERO).await?;
        }
        if leave {
            proxy.leave().await?;
        }
        Ok(proxy)
    }
}
