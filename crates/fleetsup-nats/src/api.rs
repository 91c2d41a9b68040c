//! Requests to the broker. One that goes unanswered is repeated while patience lasts; one that is
//! refused ends at once, in the broker's words.

use std::sync::atomic::Ordering;
use std::time::Duration;

use async_nats::connection::State;
use async_nats::jetstream::response::Response;
use async_nats::jetstream::{self, ErrorCode};
use async_nats::{Client, Event, HeaderMap, Request, RequestErrorKind, ServerError};
use serde::de::DeserializeOwned;
use tokio::sync::watch;
use tokio::time::{Instant, sleep};

use crate::{Broker, Error};

pub(crate) const REQUEST_TIMEOUT: Duration = Duration::from_secs(3);
pub(crate) const RETRY_PAUSE: Duration = Duration::from_millis(100);

/// What a cluster says while it elects a leader or catches up.
const PASSING: [ErrorCode; 8] = [
    ErrorCode::CLUSTER_INCOMPLETE,
    ErrorCode::CLUSTER_NOT_ACTIVE,
    ErrorCode::CLUSTER_NOT_ASSIGNED,
    ErrorCode::CLUSTER_NOT_AVAILABLE,
    ErrorCode::CLUSTER_NOT_LEADER,
    ErrorCode::CONSUMER_CREATE,
    ErrorCode::STREAM_OFFLINE,
    ErrorCode::STREAM_TOO_MANY_REQUESTS,
];

/// Why one attempt came to nothing.
pub(crate) enum Setback {
    /// Nothing listens on the subject.
    NoResponders,
    Silence(String),
    Answer(jetstream::Error),
    Final(Error),
}

impl Setback {
    pub(crate) fn code(&self) -> Option<ErrorCode> {
        if let Self::Answer(answer) = self { Some(answer.error_code()) } else { None }
    }

    /// [`Error::Unavailable`] if another attempt to do `what` may succeed.
    pub(crate) fn into_error(self, what: &str) -> Error {
        match self {
            Self::NoResponders => Error::Unavailable(format!("no server responds to {what}")),
            Self::Silence(cause) => Error::Unavailable(cause),
            Self::Answer(answer) if PASSING.contains(&answer.error_code()) => {
                Error::Unavailable(answer.to_string())
            }
            Self::Answer(answer) => Error::Setup(format!("the broker refuses to {what}: {answer}")),
            Self::Final(error) => error,
        }
    }
}

/// Refusals that the server sends beside any request, which itself gets no answer.
#[derive(Clone, Debug)]
pub(crate) struct Refusals(watch::Receiver<String>);

impl Refusals {
    /// Waits for the next one.
    pub(crate) async fn next(&mut self) -> Error {
        if self.0.changed().await.is_err() {
            return Error::Unavailable("the connection is closed".to_owned());
        }
        Error::Setup(format!("the broker refuses: {}", *self.0.borrow_and_update()))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Api {
    pub(crate) client: Client,
    /// What the subjects of JetStream's requests begin with.
    pub(crate) prefix: String,
    pub(crate) patience: Duration,
    refusals: Refusals,
    /// What went wrong with the connection since it was last made.
    trouble: watch::Receiver<Option<String>>,
}

impl Api {
    pub(crate) async fn connect(broker: &Broker) -> Result<Self, Error> {
        let (refuse, refusals) = watch::channel(String::new());
        let (note, trouble) = watch::channel(None);
        let listener = move |event| match event {
            Event::Connected => _ = note.send(None),
            Event::ServerError(ServerError::Other(words)) if !is_refusal(&words) => {
                _ = note.send(Some(words));
            }
            Event::ServerError(ServerError::Other(words)) => _ = refuse.send(words),
            Event::ServerError(words @ ServerError::AuthorizationViolation) => {
                _ = refuse.send(words.to_string());
            }
            Event::ClientError(async_nats::ClientError::Other(words)) if is_refusal(&words) => {
                _ = refuse.send(words);
            }
            Event::ClientError(error) => _ = note.send(Some(format!("cannot reconnect: {error}"))),
            _ => {}
        };
        let client = broker.connect(listener).await?;
        let prefix = broker.domain.as_ref().map_or("$JS.API".into(), |d| format!("$JS.{d}.API"));
        let (patience, refusals) = (broker.patience, Refusals(refusals));
        Ok(Self { client, prefix, patience, refusals, trouble })
    }

    /// The refusals from now on.
    pub(crate) fn refusals(&self) -> Refusals {
        let mut refusals = self.refusals.clone();
        refusals.0.mark_unchanged();
        refusals
    }

    /// A number that tells this connection from earlier ones; `None` while there is none.
    pub(crate) fn connection(&self) -> Option<u64> {
        let is_up = self.client.connection_state() == State::Connected;
        is_up.then(|| self.client.statistics().connects.load(Ordering::Relaxed))
    }

    /// The error for a broker that has stayed away.
    pub(crate) fn gave_up(&self, cause: &str) -> Error {
        let trouble = self.trouble.borrow();
        Error::Unavailable(trouble.as_ref().map_or(cause.to_owned(), |t| format!("{cause} ({t})")))
    }

    /// Runs `attempt`, unless a refusal comes first.
    pub(crate) async fn unless_refused<T>(
        &self,
        attempt: impl Future<Output = Result<T, Setback>>,
    ) -> Result<T, Setback> {
        let mut refusals = self.refusals();
        tokio::select! {
            outcome = attempt => outcome,
            error = refusals.next() => Err(Setback::Final(error)),
        }
    }

    /// One attempt at a request that JetStream answers.
    pub(crate) async fn request<T: DeserializeOwned>(
        &self,
        subject: String,
        headers: Option<HeaderMap>,
        payload: Vec<u8>,
    ) -> Result<T, Setback> {
        let mut request = Request::new().payload(payload.into()).timeout(Some(REQUEST_TIMEOUT));
        request.headers = headers;
        let attempt = async {
            self.client.send_request(subject, request).await.map_err(|error| match error.kind() {
                RequestErrorKind::NoResponders => Setback::NoResponders,
                RequestErrorKind::MaxPayloadExceeded => {
                    Setback::Final(Error::Setup(format!("the broker refuses: {error}")))
                }
                _ => Setback::Silence(error.to_string()),
            })
        };
        match serde_json::from_slice(&self.unless_refused(attempt).await?.payload) {
            Ok(Response::Ok(answer)) => Ok(answer),
            Ok(Response::Err { error }) => Err(Setback::Answer(error)),
            Err(error) => Err(Setback::Silence(format!("the answer is not JetStream's: {error}"))),
        }
    }

    /// Repeats `attempt` to do `what` for as long as it may yet succeed.
    pub(crate) async fn persist<T, F>(
        &self,
        what: &str,
        attempt: impl Fn() -> F,
    ) -> Result<T, Error>
    where
        F: Future<Output = Result<T, Setback>>,
    {
        let start = Instant::now();
        loop {
            match attempt().await.map_err(|setback| setback.into_error(what)) {
                Err(Error::Unavailable(cause)) => self.pause(start, &cause).await?,
                outcome => return outcome,
            }
        }
    }

    /// Waits a moment before another attempt at what began at `start`, if patience is left.
    pub(crate) async fn pause(&self, start: Instant, cause: &str) -> Result<(), Error> {
        if start.elapsed() >= self.patience {
            return Err(self.gave_up(cause));
        }
        tracing::debug!("trying again: {cause}");
        sleep(RETRY_PAUSE).await;
        Ok(())
    }
}

/// Whether trying again is of no use. The protocol gives these errors no codes.
fn is_refusal(words: &str) -> bool {
    let words = words.to_lowercase();
    ["violation", "maximum subscriptions", "revoked"].iter().any(|word| words.contains(word))
}
