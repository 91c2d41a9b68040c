//! One stream, known to be for one deployment.

use fleetsup_runtime::{ClosedLoop, Deployment};

use crate::follower::Follower;
use crate::link::Link;
use crate::record::{Body, FORMAT};
use crate::{Broker, Error, fingerprint};

/// A connection to the JetStream stream that orders the events of one [`Deployment`].
///
/// Its one subject is `fleetsup.NAME`, and its first record holds the deployment's
/// [`fingerprint`]. Clones share the connection.
#[derive(Clone, Debug)]
pub struct Stream<'a> {
    pub(crate) link: Link,
    pub(crate) deployment: &'a Deployment,
    pub(crate) fingerprint: String,
}

impl<'a> Stream<'a> {
    /// Begins a run with everything in its initial state, on a new stream that `replicas` servers
    /// keep. A stream that is open for the same deployment stays as it is.
    ///
    /// Agents never do this by themselves: after the loss of a stream they would take machines
    /// that are busy for idle.
    ///
    /// # Errors
    /// If the broker cannot be reached or refuses, or the stream is for something else.
    pub async fn open(
        broker: &Broker,
        name: &str,
        deployment: &'a Deployment,
        replicas: usize,
    ) -> Result<Self, Error> {
        let stream = Self::new(broker, name, deployment).await?;
        stream.link.create(replicas).await?;
        let mut follower = stream.follower()?;
        if follower.end().await? > 0 {
            follower.read().await?;
            return Ok(stream);
        }
        let opening = Body::Open {
            format: FORMAT,
            model: deployment.fleet().name().to_owned(),
            fingerprint: stream.fingerprint.clone(),
        };
        follower.commit(|ledger| Ok((ledger.records == 0).then(|| opening.clone()))).await?;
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
        let stream = Self::new(broker, name, deployment).await?;
        let mut follower = stream.follower()?;
        if follower.end().await? == 0 {
            return Err(Error::NotOpen(name.to_owned()));
        }
        follower.read().await?;
        Ok(stream)
    }

    async fn new(broker: &Broker, name: &str, deployment: &'a Deployment) -> Result<Self, Error> {
        let link = Link::new(broker, name).await?;
        Ok(Self { link, deployment, fingerprint: fingerprint(deployment) })
    }

    /// A follower with every controller and specification, which has read nothing yet.
    pub(crate) fn follower(&self) -> Result<Follower<'a>, Error> {
        Follower::new(self, ClosedLoop::new(self.deployment))
    }
}
