//! One stream, known to be for one deployment.

use fleetsup_runtime::{ClosedLoop, Deployment};

use crate::follower::Follower;
use crate::ledger::Ledger;
use crate::link::Link;
use crate::record::{Body, FORMAT, Record, random_id};
use crate::settings::{Info, consumers_for};
use crate::{Broker, Error, fingerprint};

/// A connection to the JetStream stream that orders the events of one [`Deployment`].
///
/// Its one subject is `fleetsup.NAME`, and its first record holds the deployment's
/// [`fingerprint()`]. Clones share the connection.
#[derive(Clone, Debug)]
pub struct Stream<'a> {
    link: Link,
    /// The ledger after the first record.
    opened: Ledger<'a>,
    replicas: usize,
}

impl<'a> Stream<'a> {
    /// Begins a run with everything in its initial state, on a new stream that `replicas` servers
    /// keep. A stream that is open for the same deployment keeps its records, and gets more replicas
    /// and room for more consumers if it has too few.
    ///
    /// Agents never do this by themselves: after the loss of a stream they would take machines
    /// that are busy for idle.
    ///
    /// # Errors
    /// If the broker cannot be reached or refuses, the stream is for something else, or its
    /// settings can lose records.
    pub async fn open(
        broker: &Broker,
        name: &str,
        deployment: &'a Deployment,
        replicas: usize,
    ) -> Result<Self, Error> {
        let (groups, plants) = (&deployment.program().groups, &deployment.program().plants);
        let agents: u64 = groups.iter().map(|group| u64::from(group.agents)).sum();
        let consumers = consumers_for(agents + plants.len() as u64);
        let (link, info) = Link::new(broker, name).await?;
        let mut info = match info {
            Some(info) => info,
            None => link.create(replicas, consumers).await?,
        };
        info.check(name)?;
        if info.state.last_seq == 0 {
            let (model, fingerprint) = (deployment.name().to_owned(), fingerprint(deployment));
            let body = Body::Open { format: FORMAT, model, fingerprint };
            let (id, writer, after) = (random_id()?, random_id()?, Some(String::new()));
            link.offer(&Record { id, after, writer, basis: None, body }.to_bytes(), 0).await?;
        }
        let mut stream = Self::new(link, &info, deployment).await?;
        stream.link.raise(&mut info, "num_replicas", replicas as u64).await?;
        // The account may allow fewer, and the fleet may never run at once.
        if let Err(error) = stream.link.raise(&mut info, "max_consumers", consumers).await {
            tracing::warn!("{error}");
        }
        stream.replicas = info.number("num_replicas") as usize;
        Ok(stream)
    }

    /// Connects to a stream that has been [opened](Self::open).
    ///
    /// # Errors
    /// If the broker cannot be reached or refuses, or the stream is missing or for something else.
    pub async fn connect(
        broker: &Broker,
        name: &str,
        deployment: &'a Deployment,
    ) -> Result<Self, Error> {
        match Link::new(broker, name).await? {
            (link, Some(info)) if info.state.last_seq > 0 => {
                Self::new(link, &info, deployment).await
            }
            (_, info) => {
                info.map_or(Ok(()), |info| info.check(name))?;
                Err(Error::NotOpen(name.to_owned()))
            }
        }
    }

    async fn new(link: Link, info: &Info, deployment: &'a Deployment) -> Result<Self, Error> {
        let Some(first) = link.record(1).await? else {
            let mut cause = vec!["the broker has lost it".to_owned()];
            cause.extend(info.hazards());
            return Err(Error::Corrupt { sequence: 1, cause: cause.join("; ") });
        };
        let opened = Ledger::open(ClosedLoop::new(deployment), &fingerprint(deployment), &first)?;
        Ok(Self { link, opened, replicas: info.number("num_replicas") as usize })
    }

    /// How many servers keep the stream.
    pub fn replicas(&self) -> usize {
        self.replicas
    }

    /// Whether the stream is still in format 1, in which agents of the first release can take part.
    /// It then has no queue and no snapshots, and a slow link may [starve](Error::Starved).
    ///
    /// # Errors
    /// If the broker refuses or stays away.
    pub async fn is_outdated(&self) -> Result<bool, Error> {
        if self.opened.format == FORMAT {
            return Ok(false);
        }
        let last = self.link.record(self.reader()?.end().await?).await?;
        Ok(last.is_some_and(|last| Record::parse(&last).is_ok_and(|last| last.after.is_some())))
    }

    /// Lets an [outdated](Self::is_outdated) stream go on in the present format. Agents of this
    /// release follow as they run; any of the first release end with an error.
    ///
    /// # Errors
    /// If the stream is corrupt, or the broker refuses or stays away.
    pub async fn upgrade(&self) -> Result<(), Error> {
        if self.is_outdated().await? {
            self.writer().await?.submit(Body::Upgrade).await?;
        }
        Ok(())
    }

    /// A follower that has read the first record.
    pub(crate) fn reader(&self) -> Result<Follower<'a>, Error> {
        Follower::new(self.link.clone(), self.opened.clone())
    }

    /// A follower that has read to the end, from the latest snapshot, and may add to the stream.
    pub(crate) async fn writer(&self) -> Result<Follower<'a>, Error> {
        let info = self.link.info().await?.ok_or_else(|| Error::lost(1))?;
        info.check(&self.link.name)?;
        let mut follower = self.reader()?;
        // A snapshot would hide a gap before it.
        if info.state.is_whole() {
            follower.skip_ahead(info.state.last_seq).await?;
        }
        follower.catch_up().await?;
        Ok(follower)
    }
}
